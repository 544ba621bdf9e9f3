"""Periodic just-in-time scheduling with a binary for each job that may directly follow another.

Sub-tours are eliminated by numbers that rise along the arcs (Miller, Tucker and Zemlin 1960).
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations
from typing import Any

from pulp import lpSum

from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MilpModel
from makespan.models.problems import PeriodicJit
from makespan.models.results.schedule import Schedule


class Model(MilpModel[PeriodicJit]):
    def _build(self) -> None:
        problem, jobs = self.problem, range(self.problem.num_jobs)
        machines = min(problem.num_machines, problem.num_jobs)
        self._earliest = [_delay(problem, None, job) for job in jobs]
        self._delays = {
            (j, k): delay
            for j, k in permutations(jobs, 2)
            if self._earliest[j] + (delay := _delay(problem, j, k)) < self.horizon
        }
        self.objective = self._variable(
            "periods", max(self._earliest) + 1, self.horizon, integer=True
        )
        self._first = [self._binary(f"first_{job}") for job in jobs]
        self._next = {(j, k): self._binary(f"next_{j}_{k}") for j, k in self._delays}
        for job in jobs:
            self.model += self._first[job] + lpSum(self._next.get((j, job), 0) for j in jobs) == 1
            if leaving := [self._next[job, k] for k in jobs if (job, k) in self._next]:
                self.model += lpSum(leaving) <= 1
        # A job that moves to an idle machine ends no later, so an oracle leaves none idle.
        in_use = lpSum(self._first)
        self.model += in_use <= machines if self.editable else in_use == machines
        total = lpSum((1 + self._earliest[job]) * self._first[job] for job in jobs)
        total += lpSum(delay * self._next[arc] for arc, delay in self._delays.items())
        self.model += total <= machines * self.objective
        self._periods: list[Any] = []
        self._places: list[Any] = []
        if machines == 1 and not self.editable:
            self._add_places()
        else:
            self._add_periods()

    def _add_places(self) -> None:
        """Each job's place in the one order, with the lifting of Desrochers and Laporte (1991)."""
        count = self.problem.num_jobs
        self._places = [self._variable(f"place_{job}", 0, count - 1) for job in range(count)]
        for (j, k), follows in self._next.items():
            slack = count * (1 - follows) - (count - 2) * self._next.get((k, j), 0)
            self.model += self._places[j] + 1 <= self._places[k] + slack

    def _add_periods(self) -> None:
        """The period, from 0, in which each job ends. No sub-tour fits into a single period."""
        self._starts = []
        for job, (duration, due) in enumerate(self.problem.jobs):
            period = self._variable(
                f"period_{job}", self._earliest[job], self.horizon - 1, integer=self.editable
            )
            self.model += period + 1 <= self.objective
            self._periods.append(period)
            self._starts.append([self.problem.period * period + (due - duration)])
        for (j, k), follows in self._next.items():
            delay = self._delays[j, k]
            big_m = self.horizon - 1 + delay - self._earliest[k]
            self.model += self._periods[j] + delay <= self._periods[k] + big_m * (1 - follows)
            if j < k and (k, j) in self._next:
                self.model += follows + self._next[k, j] <= 1

    def _read(self, value: Callable[[Any], Any]) -> Found | None:
        following = {j: k for (j, k), follows in self._next.items() if value(follows) > 0.5}
        orders = [[job] for job, first in enumerate(self._first) if value(first) > 0.5]
        for order in orders:
            while order[-1] in following:
                order.append(following.pop(order[-1]))
        if sum(map(len, orders)) != self.problem.num_jobs:  # a sub-tour, within the tolerances
            return None
        not_before = [round(value(period)) for period in self._periods] if self.editable else None
        return _timed(self.problem, orders, not_before)

    def _hint(self, objective: int, schedule: Schedule) -> None:
        rows = sorted(schedule, key=lambda row: (row.machine or 0, row.start))
        arcs = {(a.job, b.job) for a, b in pairwise(rows) if (a.machine or 0) == (b.machine or 0)}
        followers = {k for _, k in arcs}
        self._hints = {follows.name: int(arc in arcs) for arc, follows in self._next.items()}
        self._hints[self.objective.name] = objective
        for place, row in enumerate(rows):
            self._hints[self._first[row.job].name] = int(row.job not in followers)
            if self._places:
                self._hints[self._places[row.job].name] = place
            else:
                self._hints[self._periods[row.job].name] = (row.end - 1) // self.problem.period

    @staticmethod
    def _rows(problem: PeriodicJit, horizon: int) -> int:
        return 3 * problem.num_jobs * (problem.num_jobs + 1) // 2

    @staticmethod
    def _serial_horizon(problem: PeriodicJit) -> int:
        work = int(problem.duration.sum()) + int(problem.setups.max(axis=1).sum())
        return work // problem.period + problem.num_jobs + 1

    @staticmethod
    def _first_schedule(problem: PeriodicJit) -> Found:
        """By due time, each job goes where it adds the least to the machine with the least."""
        orders: list[list[int]] = [[] for _ in range(min(problem.num_machines, problem.num_jobs))]
        loads = [0] * len(orders)
        for job in problem.due.argsort(kind="stable").tolist():
            machine = loads.index(min(loads))
            order = orders[machine]
            added = [
                _delay(problem, j, job)
                + (0 if k is None else _delay(problem, job, k) - _delay(problem, j, k))
                for j, k in pairwise([None, *order, None])
            ]
            loads[machine] += min(added) + (not order)
            order.insert(added.index(min(added)), job)
        return _timed(problem, orders)


def _delay(problem: PeriodicJit, previous: int | None, job: int) -> int:
    """By how many periods a job must wait for the one before it, or for time 0."""
    ready = 0 if previous is None else problem.due[previous] + problem.setups[previous, job]
    whole, part = divmod(int(ready + problem.duration[job] - problem.due[job]), problem.period)
    return whole + (part > 0)


def _timed(
    problem: PeriodicJit, orders: list[list[int]], not_before: Sequence[int] | None = None
) -> Found:
    """Whole periods for the order of each machine."""
    machines, periods = [0] * problem.num_jobs, list(not_before or [0] * problem.num_jobs)
    for machine, order in enumerate(orders):
        previous, period = None, 0
        for job in order:
            period = max(periods[job], period + _delay(problem, previous, job))
            machines[job], periods[job], previous = machine, period, job
    return max(periods) + 1, problem.schedule(machines, periods)
