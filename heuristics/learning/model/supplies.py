"""The tasks on each machine, renewable and `any` job, and the work that they add up to."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from makespan.heuristics.learning.core.state import NONE, ONE
from makespan.heuristics.learning.model.pairs import Pairs
from makespan.heuristics.learning.model.steps import Steps
from makespan.models.problems.general import CHAIN, General
from makespan.models.problems.times import Ints

TASK_FIELDS = (
    "task_step", "task_start", "task_end", "task_offset", "amount", "amount_unit", "length",
    "length_unit", "pauses", "task_open",
)  # fmt: skip


class Supplies:
    def __init__(self, steps: Steps, pairs: Pairs) -> None:
        self._steps, self._pairs, machines = steps, pairs, steps.problem.num_machines
        self.names: list[str] = []
        self.first_task, self.tasks = [0], list[int]()
        self.capacity: list[int] = []
        self.least_capacity: list[int] = []
        self.calendar: list[int] = []
        self.irregular: list[bool] = []
        self.timetabled: list[int] = []
        self.energetic: list[int] = []
        self._users: list[dict[int, int]] = []  # each supply's modes, with their amounts
        users: dict[int, dict[int, int]] = defaultdict(dict)
        for mode, held in enumerate(steps.holds):
            for supply, amount in held.items():
                users[supply][mode] = amount
        calendars = steps.calendars
        for supply, amounts in sorted(users.items()):
            if supply >= machines or supply in pairs.unordered:
                self.timetabled.append(len(self.names))
            name = f"M{supply}" if supply < machines else f"R{supply - machines}"
            limits = calendars.peaks[supply], calendars.lows[supply], calendars.of_supply(supply)
            self._add(name, amounts, *limits)
        for job, modes in pairs.free_jobs.items():
            if modes:
                self._add(f"J{job}", dict.fromkeys(modes, 1), 1, 1, NONE)

    def _add(self, name: str, amounts: dict[int, int], peak: int, low: int, calendar: int) -> None:
        steps, count = self._steps, 0
        users = dict.fromkeys(steps.step_of[mode] for mode in amounts)
        for step in users:
            modes = steps.modes[step]
            times = step, steps.start[step].view, *steps.end[step]
            numbers = [amounts.get(mode, 0) for mode in modes]
            if steps.pauses[step] or (name[0] == "M" and 0 in numbers):
                for k in filter(amounts.__contains__, modes):
                    self.tasks += *times, steps.chosen[k], amounts[k], ONE, steps.durations[k]
                    self.tasks += steps.pauses[step], steps.opens[k]
                    count += 1
            else:
                length = steps.value(step, steps.lengths(step))
                self.tasks += *times, *steps.value(step, numbers), *length, False, NONE
                count += 1
        if len(users) > 2 and (peak + sum(amounts.values())) * (steps.horizon + 1) < 2**60:
            self.energetic.append(len(self.names))
        self.names.append(name)
        self.first_task.append(self.first_task[-1] + count)
        self.capacity.append(peak)
        self.least_capacity.append(low)
        self.calendar.append(calendar)
        self.irregular.append(calendar != NONE or any(steps.pauses[step] for step in users))
        self._users.append(amounts)

    def bound(self, makespan: int) -> None:
        """The work that the choice of modes and of setups puts on a supply must fit."""
        steps, pools = self._steps, list[tuple[set[int], list[int]]]()
        heads, tails = (
            column[steps.problem.mode_step] for column in heads_and_tails(steps.problem)
        )
        for supply in self.energetic:
            name, modes = self.names[supply], list(self._users[supply])
            flexible = {steps.step_of[mode] for mode in modes if steps.chosen[mode] != ONE}
            if flexible:
                self._fit([supply], makespan, heads, tails)
            if name[0] == "M" and flexible:
                joined = [pool for pool in pools if pool[0] & flexible]
                pools = [pool for pool in pools if not pool[0] & flexible]
                members = [supply, *(member for _, others in joined for member in others)]
                pools.append((flexible.union(*(pool[0] for pool in joined)), members))
            if name[0] == "M" and (changes := self._pairs.changes.get(int(name[1:]))):
                terms = [(steps.durations[mode], steps.chosen[mode]) for mode in modes]
                terms += [*((1, change) for change in changes), (1, makespan ^ 1)]
                steps.formula.at_most(terms, -int(tails[modes].min()), f"busy {name[1:]}")
        for _, members in pools:
            if 1 < len(members) < 2**60 // (steps.horizon + 1):
                self._fit(members, makespan, heads, tails)

    def _fit(self, supplies: Iterable[int], makespan: int, heads: Ints, tails: Ints) -> None:
        """The sum of their `work`, in which each step counts with the least that is left to it."""
        steps, work = self._steps, defaultdict[int, int](int)
        terms, limit, parts = [], 0, []
        for supply in supplies:
            modes, peak = list(self._users[supply]), self.capacity[supply]
            terms.append((peak, makespan ^ 1))
            limit -= peak * int(heads[modes].min() + tails[modes].min())
            parts.append((1, f"work {self.names[supply]}"))
            for mode, amount in self._users[supply].items():
                work[mode] += amount * steps.durations[mode]
        for step in dict.fromkeys(steps.step_of[mode] for mode in work):
            numbers = [work.get(mode, 0) for mode in steps.modes[step]]
            if 0 in numbers or len(numbers) == 1:
                terms += zip(numbers, (steps.chosen[k] for k in steps.modes[step]), strict=True)
            else:
                view, factor = steps.value(step, numbers)
                terms.append((factor, view))
                parts.append((1, f"value {steps.value_name(step, numbers)} -"))
        steps.formula.at_most(terms, limit, tuple(parts))


def heads_and_tails(problem: General) -> tuple[Ints, Ints]:
    """The least time before and after each step, from its job's release and chain."""
    least = np.minimum.reduceat(problem.mode_duration, problem.first_mode[:-1])
    done, jobs = np.append(0, least.cumsum()), problem.step_job
    chained = problem.job_order[jobs] == CHAIN
    before, after = (
        done[:-1] - done[problem.first_step[jobs]],
        done[problem.first_step[jobs + 1]] - done[1:],
    )
    return problem.job_release[jobs] + before * chained, after * chained
