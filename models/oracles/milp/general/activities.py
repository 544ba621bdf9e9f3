"""The variables that all features share: starts, ends, modes, and who waits for whom."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pulp

from makespan.models.errors import Declined
from makespan.models.oracles.milp.base import MAX_ROWS, MilpModel
from makespan.models.problems.general import General, Job, Mode, Step


@dataclass(eq=False)
class Activity:
    """A step. It starts at `head` or later, and ends by `limit`."""

    job: int
    index: int
    step: Step
    head: int
    limit: int
    start: Any
    picks: list[Any]  # a binary for each mode, or just 1
    end: Any = None

    @property
    def name(self) -> str:
        return f"{self.job}_{self.index}"

    def amount(self, of: Callable[[Mode], int]) -> Any:
        """Of the chosen mode. It is a number if all modes agree."""
        amounts = [int(of(mode)) for mode in self.step.modes]
        if len(set(amounts)) == 1:
            return amounts[0]
        return pulp.lpSum(n * pick for n, pick in zip(amounts, self.picks, strict=True) if n)

    def visits(self, machine: int) -> Any:
        return self.amount(lambda mode: mode.machine == machine)

    def occupies(self, machine: int) -> Any:
        return self.amount(lambda mode: mode.machine == machine and mode.duration > 0)


class Plant:
    """The activities of a problem, and the means to add to their model."""

    def __init__(self, owner: MilpModel[General], last_ends: list[int]) -> None:
        self._owner, self.problem, self.horizon = owner, owner.problem, owner.horizon
        self._rows = 0
        self._precedes: dict[tuple[Activity, Activity], Any] = {}
        self.routes = [
            list(self._route(j, job, last_ends[j])) for j, job in enumerate(self.problem.jobs)
        ]
        self.activities = [activity for route in self.routes for activity in route]
        self.visitors: list[list[Activity]] = [[] for _ in self.problem.machines]
        for activity in self.activities:
            for machine in {mode.machine for mode in activity.step.modes}:
                if machine is not None:
                    self.visitors[machine].append(activity)

    def variable(self, name: str, low: int, high: int | None, *, integer: bool = False) -> Any:
        return self._owner._variable(name, low, high, integer=integer)

    def binary(self, name: str) -> Any:
        return self._owner._binary(name)

    def at_most(self, low: Any, high: Any) -> None:
        if not (isinstance(low, int) and isinstance(high, int) and low <= high):
            self._add(pulp.lpSum([low]) <= high)

    def equal(self, one: Any, other: Any) -> None:
        if not (isinstance(one, int) and isinstance(other, int) and one == other):
            self._add(pulp.lpSum([one]) == other)

    def occupants(self, machine: int) -> list[Activity]:
        """The visitors that may take some of its time."""
        return [
            activity
            for activity in self.visitors[machine]
            if any(mode.machine == machine and mode.duration for mode in activity.step.modes)
        ]

    def precedes(self, a: Activity, b: Activity) -> Any:
        """A binary that makes b wait for the end of a, or 1 where b does so anyway."""
        chained = a.job == b.job and self.problem.jobs[a.job].order == "chain"
        if chained or a.limit <= b.head:
            return int(not chained or a.index < b.index)
        if (a, b) not in self._precedes:
            self._precedes[a, b] = binary = self.binary(f"before_{a.name}_{b.name}")
            self.at_most(a.end, b.start + (a.limit - b.head) * (1 - binary))
        return self._precedes[a, b]

    def keep_apart(self, a: Activity, b: Activity, if_a: Any, if_b: Any) -> None:
        """One waits for the other if both conditions are 1. Each implies that time is taken."""
        either = self.precedes(a, b) + self.precedes(b, a)
        if isinstance(if_a + if_b, int) and if_a + if_b == 2:
            self.equal(either, 1)
        else:
            self.at_most(if_a + if_b - 1, either)

    def _route(self, j: int, job: Job, last_end: int) -> Iterator[Activity]:
        shortest = [min(mode.duration for mode in step.modes) for step in job.steps]
        heads = [max(job.release, step.earliest) for step in job.steps]
        limits = [last_end if s.latest is None else min(last_end, s.latest) for s in job.steps]
        if job.order == "chain":
            for k in range(1, len(heads)):
                heads[k] = max(heads[k], heads[k - 1] + shortest[k - 1])
                limits[-k - 1] = min(limits[-k - 1], limits[-k] - shortest[-k])
        for k, (step, head, limit) in enumerate(zip(job.steps, heads, limits, strict=True)):
            if head + shortest[k] > limit:
                self.at_most(1, 0)
                head, limit = 0, shortest[k]  # any window will do in a model without a solution
            start = self.variable(f"start_{j}_{k}", head, limit - shortest[k], integer=True)
            picks = [1]
            if len(step.modes) > 1:
                picks = [self.binary(f"mode_{j}_{k}_{m}") for m in range(len(step.modes))]
                self.equal(pulp.lpSum(picks), 1)
            yield Activity(j, k, step, head, limit, start, picks)

    def _add(self, row: Any) -> None:
        self._rows += 1
        if self._rows > MAX_ROWS:
            raise Declined(f"a MILP of more than {MAX_ROWS:,} rows is too large")
        self._owner.model += row
