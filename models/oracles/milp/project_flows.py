"""The resource-flow model (Artigues, Michelon and Reusser 2003), whose size ignores the times.

A job gets the units that it needs from the stock, or from jobs that end before it starts.
"""

from collections.abc import Callable
from itertools import combinations, permutations
from typing import Any

import pulp

from makespan.models.oracles.milp.base import MilpModel
from makespan.models.oracles.milp.project_calendars import patterns_of
from makespan.models.oracles.milp.project_paths import paths_of
from makespan.models.problems import Project
from makespan.models.results.schedule import Schedule


class Flows:
    def __init__(self, owner: MilpModel[Project]) -> None:
        self._owner, self._problem = owner, owner.problem
        self._paths = paths = paths_of(owner.problem)
        self._durations = owner.problem.duration.tolist()
        self.makespan = owner._variable("makespan", 0, owner.horizon, integer=True)
        self.starts = [
            owner._variable(f"start_{job}", head, owner.horizon - tail, integer=owner.editable)
            for job, (head, tail) in enumerate(zip(paths.heads, paths.tails, strict=True))
        ]
        self.ends = [start + time for start, time in zip(self.starts, self._durations, strict=True)]
        for job, successors in enumerate(owner.problem.successors):
            for later in [self.starts[other] for other in successors] or [self.makespan]:
                owner.model += later >= self.ends[job]
        self._before: dict[tuple[int, int], Any] = {}
        for resource, pattern in enumerate(patterns_of(owner.problem)):
            self._pass_on(resource, pattern.peak)

    def read(self, value: Callable[[Any], Any]) -> Schedule:
        """Whole times, rebuilt from the order in the solution."""
        times = [round(value(start)) for start in self.starts]
        waits_for = [list(before) for before in self._problem.predecessors]
        for (first, second), binary in self._before.items():
            if value(binary) > 0.5:
                waits_for[second].append(first)
        starts = list(times) if self._owner.editable else [0] * len(times)
        for job in sorted(self._paths.order, key=times.__getitem__):
            starts[job] = max(
                [starts[job], *(starts[i] + self._durations[i] for i in waits_for[job])]
            )
        return self._problem.schedule(starts)

    def hints(self, objective: int, schedule: Schedule) -> dict[str, float]:
        """All but the flows, which the solver completes."""
        times = schedule.starts()
        hints: dict[str, float] = {self.makespan.name: objective}
        hints.update({start.name: time for start, time in zip(self.starts, times, strict=True)})
        for (i, j), binary in self._before.items():
            hints[binary.name] = int(times[i] + self._durations[i] <= times[j])
        return hints

    def _pass_on(self, resource: int, capacity: int) -> None:
        owner, column = self._owner, self._problem.demands[:, resource].tolist()
        demand = {job: a for job, a in enumerate(column) if a and self._durations[job]}
        if sum(demand.values()) <= capacity:
            return
        flow = {}
        for i, j in permutations(demand, 2):
            most = min(demand[i], demand[j])
            flow[i, j] = owner._variable(f"flow_{resource}_{i}_{j}", 0, most)
            owner.model += flow[i, j] <= most * self._order(i, j)
        for job, amount in demand.items():
            owner.model += pulp.lpSum(flow[job, j] for j in demand if j != job) <= amount
            owner.model += pulp.lpSum(flow[i, job] for i in demand if i != job) <= amount
        owner.model += sum(demand.values()) - pulp.lpSum(flow.values()) <= capacity
        # The relaxation sees none of what follows by itself.
        for i, j in combinations(demand, 2):
            either = self._order(i, j) + self._order(j, i)
            owner.model += either == 1 if demand[i] + demand[j] > capacity else either <= 1
        work = sum(amount * self._durations[job] for job, amount in demand.items())
        alone = sum(self._durations[job] for job, amount in demand.items() if 2 * amount > capacity)
        owner.model += self.makespan >= max(alone, -(-work // capacity))

    def _order(self, i: int, j: int) -> Any:
        """The binary that makes j wait for i. Its big-M is the most by which i could be late."""
        if (i, j) not in self._before:
            owner, duration = self._owner, self._durations[i]
            self._before[i, j] = binary = owner._binary(f"before_{i}_{j}")
            most = max(0, owner.horizon - self._paths.tails[i] + duration - self._paths.heads[j])
            owner.model += self.starts[i] + duration <= self.starts[j] + most * (1 - binary)
        return self._before[i, j]
