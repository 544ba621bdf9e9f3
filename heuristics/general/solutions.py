"""From a timetable to its exact objective and its rows, and from rows back to a list."""

from collections.abc import Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.general.decoder import decode_all
from makespan.heuristics.general.network import Network, network_of
from makespan.heuristics.general.records import Indices, indices
from makespan.heuristics.general.shop import Budgets, Shop, budgets_of, shop_of
from makespan.heuristics.general.timetable import Timetable, new_timetable, opening
from makespan.models.problems.general import NEVER, General
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run


class Solution(NamedTuple):
    """What the decoder needs, and what it made of that. Of two solutions the lesser is better."""

    excess: float  # 0 if it keeps all rules
    objective: int
    order: Indices
    mode: Indices
    not_before: Ints

    @property
    def rank(self) -> tuple[float, int]:
        return self.excess, self.objective


class Task(NamedTuple):
    """A problem in both of its forms, and the run that wants its schedules."""

    problem: General
    shop: Shop
    budgets: Budgets
    network: Network
    run: Run

    @classmethod
    def of(cls, problem: General, run: Run) -> "Task":
        shop = shop_of(problem)
        return cls(problem, shop, budgets_of(problem), network_of(problem, shop), run)

    @contextmanager
    def phase(self, share: float = 1.0) -> Iterator["Task"]:
        """The same for a share of what is left of the run, which can be stopped by itself."""
        run, most = self.run, self.run.limits.iterations
        if most is None:
            phase = run.phase(seconds=share * run.seconds_left)
        else:
            phase = run.phase(iterations=max(1, int(share * (most - run.iterations))))
        try:
            yield self._replace(run=phase)
        finally:
            run.count(phase.iterations)

    def decode(self, table: Timetable) -> Solution:
        decode_all(self.shop, table)
        return self.offer(table)

    def offer(self, table: Timetable) -> Solution:
        """The solution in a decoded timetable. The run gets its schedule, if that is valid."""
        problem, timings = self.problem, table.timings[: self.shop.size].view(np.ndarray)
        start, end, mode = timings["start"].copy(), timings["end"].copy(), table.mode.copy()
        excess = float(timings["excess"].sum(dtype=float))
        for spending, limit in zip(self.budgets.spending.T, self.budgets.limits, strict=True):
            excess += max(0, exact_sum(spending[mode]) - int(limit))
        ends = np.maximum.reduceat(end, problem.first_step[:-1])
        objective = objective_of(problem, ends, timings["setup"], problem.mode_cost[mode])
        if not excess:
            self.run.offer(objective, lambda: self._schedule(mode, start, end))
        return Solution(excess, objective, table.order.copy(), mode, table.not_before.copy())

    def load(self, table: Timetable, solution: Solution) -> None:
        table.order[:], table.mode[:] = solution.order, solution.mode
        table.not_before[:] = solution.not_before
        decode_all(self.shop, table)

    def best_or(self, solution: Solution) -> Solution:
        """The run's schedule as a solution, if that is better than this one."""
        objective = self.run.objective
        if objective is None or solution.rank <= (0, objective):
            return solution
        schedule = self.run.schedule
        assert schedule is not None
        return min(solution, self._adopt(schedule), key=lambda one: one.rank)

    def _adopt(self, schedule: Schedule) -> Solution:
        """The list of a valid schedule. Its starts are kept only if it would be worse without."""
        problem, size, table = self.problem, self.shop.size, new_timetable(self.shop)
        job, step, start, end, mode = np.array(
            [(row.job, row.step, row.start, row.end, self._mode_of(row)) for row in schedule]
        ).T
        step += problem.first_step[job]
        starts, ends = np.full(size, NEVER), np.zeros(size, np.int64)
        np.minimum.at(starts, step, start)
        np.maximum.at(ends, step, end)
        table.mode[step] = problem.first_mode[step] + mode
        table.order[:] = np.lexsort((ends, starts))
        if problem.permutation:
            table.order[:] = _job_by_job(problem, table.order, problem.mode_machine[table.mode])
        tried = []
        for table.not_before[:] in (0, starts):
            tried.append(self.decode(table))
        return min(tried, key=lambda solution: solution.rank)

    def _mode_of(self, row: Any) -> int:
        """A row that does not say has only one mode that fits: that on its machine, as a rule."""
        if row.mode is not None:
            return int(row.mode)
        problem = self.problem
        step = problem.first_step[row.job] + row.step
        modes = range(problem.first_mode[step], problem.first_mode[step + 1])
        labels = (*problem.machine_labels, None)
        misfits = [
            (
                row.machine not in (machine := problem.mode_machine[mode], labels[machine]),
                problem.mode_duration[mode] != row.end - row.start,
            )
            for mode in modes
        ]
        return misfits.index(min(misfits))

    def _schedule(self, mode: Indices, start: Ints, end: Ints) -> Schedule:
        if (end - start == self.problem.mode_duration[mode]).all():
            return self.problem.schedule(start, mode)
        steps: Ints = np.column_stack((mode, start, end)).astype(np.int64)
        table = new_timetable(self.shop)
        pieces = np.empty((_cut(self.shop, table, steps, steps[:0]), 3), np.int64)
        _cut(self.shop, table, steps, pieces)
        return self.problem.schedule(pieces[:, 1], pieces[:, 0], pieces[:, 2])


def objective_of(problem: General, ends: Ints, setups: Ints, costs: Ints) -> int:
    """The objective from the jobs' ends, exact at any size."""
    has_due, weight = problem.job_due != NEVER, problem.job_weight
    late = np.where(has_due, ends - problem.job_due, 0)
    if float(weight.max()) * float(max(np.abs(late).max(), ends.max())) >= 2**62:
        weight = weight.astype(object)
    terms = {
        "makespan": lambda: int(ends.max()),
        "tardiness": lambda: exact_sum(weight * np.maximum(late, 0)),
        "earliness": lambda: exact_sum(weight * np.maximum(-late, 0)),
        "tardy-jobs": lambda: exact_sum(weight[late > 0]) * problem.scale,
        "max-tardiness": lambda: int((weight * np.maximum(late, 0)).max()),
        "flow-time": lambda: exact_sum(weight * (ends - problem.job_release)),
        "setup-time": lambda: exact_sum(setups),
        "cost": lambda: exact_sum(costs),
    }
    return sum(factor * terms[term]() for term, factor in problem.objective.items())


def exact_sum(values: Ints) -> int:
    """Of numbers from 0 on."""
    fits = len(values) * int(values.max(initial=0)) < 2**63
    return int(values.sum()) if fits else sum(values.tolist())


def _job_by_job(problem: General, order: Indices, machine: Ints) -> Indices:
    """The list with each job's steps together, and the jobs in the order that the machines saw."""
    on_machines = order[np.argsort(machine[order], kind="stable")]
    job, on = problem.step_job[on_machines], machine[on_machines]
    follows = (job[1:] != job[:-1]) & (on[1:] == on[:-1]) & (on[1:] >= 0)
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(problem.num_jobs), ()))
    for earlier, later in zip(job[:-1][follows].tolist(), job[1:][follows].tolist(), strict=True):
        sorter.add(later, earlier)
    try:
        rank = np.argsort(list(sorter.static_order()))
    except CycleError:  # steps of no duration at one moment
        rank = np.arange(problem.num_jobs)
    return indices(order[np.argsort(rank[problem.step_job[order]], kind="stable")])


@kernel
def _cut(shop: Shop, table: Timetable, steps: Ints, pieces: Ints) -> int:
    """Cut rows of (mode, start, end) at their pauses. Counts the pieces, and writes what fits."""
    count = 0
    for step in range(len(steps)):
        mode, time, end = steps[step, 0], steps[step, 1], steps[step, 2]
        pauses, began = end - time > shop.modes[mode].duration, time
        while True:
            is_open, until = opening(shop, table, shop.modes[mode], time) if pauses else (True, end)
            stop = min(until, end) if is_open else time
            if stop == end or (not is_open and began < time):
                if count < len(pieces):
                    pieces[count, 0], pieces[count, 1], pieces[count, 2] = mode, began, stop
                count += 1
            if stop == end:
                break
            time, began = until, began if is_open else until
    return count
