"""A project as intervals, with a cumulative constraint for each resource.

A splittable job is a chain of intervals of length 1. Where a calendar is below its peak, a fixed
interval takes up the difference.
"""

from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from typing import Any

import numpy as np

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.cpsat.project_calendars import (
    reject_misfits,
    safe_horizon,
    supplies_of,
)
from makespan.models.oracles.formulation import Found
from makespan.models.problems import Project
from makespan.models.results.schedule import Row, Schedule

_MAX_EXTRA_INTERVALS = 50_000  # for units of splittable work, and for periods
_TOO_LATE = 2**62  # for any model


class Model(CpsatModel[Project]):
    def _build(self) -> None:
        problem, model = self.problem, self.model
        durations, tails = problem.duration.tolist(), _tails(problem)
        horizon = max(self.horizon, *tails)
        self.objective = model.new_int_var(max(tails), horizon, "makespan")
        model.add(self.objective <= self.horizon)
        self._sizes = np.where(problem.splittable & (problem.duration > 0), 1, durations).tolist()
        self._parts: list[list[Any]] = []  # by job, the start of each of its intervals
        for job, (duration, size) in enumerate(zip(durations, self._sizes, strict=True)):
            self._go_on()
            parts: list[Any] = []
            for done in range(0, duration, size) if duration else [0]:
                latest = horizon - tails[job] + done
                parts.append(model.new_int_var(done, latest, f"start_{job}_{done}"))
                if done:
                    model.add(parts[-1] > parts[-2])
            self._parts.append(parts)
        self._starts = [parts[:1] for parts in self._parts]
        self._ends = [[p[-1] + size] for p, size in zip(self._parts, self._sizes, strict=True)]
        for job, successors in enumerate(problem.successors):
            for later in [self._parts[other][0] for other in successors] or [self.objective]:
                model.add(later >= self._ends[job][0])
        self._share_resources()

    def _share_resources(self) -> None:
        fixed = self.model.new_fixed_size_interval_var
        intervals = [
            (job, fixed(start, size, ""))
            for job, size in enumerate(self._sizes)
            for start in self._parts[job]
            if size
        ]
        for resource, calendar in enumerate(supplies_of(self.problem)):
            self._go_on()
            demand = self.problem.demands[:, resource].tolist()
            uses = [(interval, demand[job]) for job, interval in intervals if demand[job]]
            uses += [
                (fixed(start, end - start, ""), calendar.peak - capacity)
                for start, end, capacity in calendar.periods(0, self.horizon)
                if capacity < calendar.peak
            ]
            self.model.add_cumulative([u[0] for u in uses], [u[1] for u in uses], calendar.peak)
            # The cumulative constraint is slow to see that the resource must do all its work.
            work = sum(demand[job] * self._sizes[job] for job, _ in intervals)
            if work:
                self.model.add(self.objective >= -(-work // calendar.peak))

    def _configure(self, parameters: Any, workers: int) -> None:
        # Clause learning does the work here; the linear relaxation only slows it down.
        parameters.linearization_level = 0
        if workers <= 4:
            parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])

    def _read(self, value: Callable[[Any], Any]) -> Found:
        rows: list[Row] = []
        for job, size in enumerate(self._sizes):
            for start in map(value, self._parts[job]):
                _extend(rows, job, start, start + size)
        return max(row.end for row in rows), Schedule(rows)

    def _hint(self, objective: int, schedule: Schedule) -> None:
        self.model.add_hint(self.objective, objective)
        parts = [iter(starts) for starts in self._parts]
        for job, _, _, start, end in sorted(schedule, key=lambda row: row.start):
            for time in range(start, end, self._sizes[job]) if end > start else [start]:
                self.model.add_hint(next(parts[job]), time)

    @classmethod
    def _decline_if_too_large(cls, problem: Project, horizon: int) -> None:
        reject_misfits(problem)
        super()._decline_if_too_large(problem, horizon)
        units = int(problem.duration[problem.splittable].sum())
        periods = sum(s.count(horizon) for s in supplies_of(problem) if s.least < s.peak)
        for count, what in ((units, "units of splittable work"), (periods, "calendar periods")):
            if count > _MAX_EXTRA_INTERVALS:
                raise Declined(f"a CP-SAT model of {count:,} {what} is too large")

    @staticmethod
    def _serial_horizon(problem: Project) -> int:
        return safe_horizon(problem)

    @staticmethod
    def _first_schedule(problem: Project) -> Found | None:
        """The longest tail first, and no job starts before the one that was placed before it."""
        calendars, demands = supplies_of(problem), problem.demands.tolist()
        load, ready = [0] * len(calendars), [0] * problem.num_jobs
        running: list[tuple[int, int]] = []
        rows: list[Row] = []
        time, looks = 0, 4 * (problem.num_jobs + _MAX_EXTRA_INTERVALS)
        for job in _longest_tail_first(problem):
            left, end = int(problem.duration[job]), ready[job]
            needs = [(k, amount) for k, amount in enumerate(demands[job]) if amount]
            if not left:
                rows.append(Row(job, 0, None, end, end))
            while left:
                time = end = max(time, end)
                while running and running[0][0] <= time:
                    load = [a - b for a, b in zip(load, demands[heappop(running)[1]], strict=True)]
                while end < time + left:
                    if (looks := looks - 1) < 0 or end >= _TOO_LATE:
                        return None
                    periods = [(*calendars[k].at(end, _TOO_LATE), load[k] + n) for k, n in needs]
                    change = min([_TOO_LATE, *(until for _, until, _ in periods)])
                    if any(capacity < wanted for capacity, _, wanted in periods):
                        break
                    end = min(change, time + left)
                if end == time + left or (end > time and problem.splittable[job]):
                    _extend(rows, job, time, end)
                    heappush(running, (end, job))
                    load = [a + b for a, b in zip(load, demands[job], strict=True)]
                    left -= end - time
                else:
                    end = min(change, running[0][0]) if running else change
            for successor in problem.successors[job]:
                ready[successor] = max(ready[successor], end)
        return max(row.end for row in rows), Schedule(sorted(rows))


def _extend(rows: list[Row], job: int, start: int, end: int) -> None:
    """Add a piece, as part of the last row if it follows on."""
    if rows and (rows[-1].job, rows[-1].end) == (job, start):
        start = rows.pop().start
    rows.append(Row(job, 0, None, start, end))


def _tails(problem: Project) -> list[int]:
    """The longest path from each job's start to the project's end."""
    tails: list[int] = problem.duration.tolist()
    waiting = [len(successors) for successors in problem.successors]
    known = [job for job, count in enumerate(waiting) if not count]
    for job in known:
        tails[job] += max((tails[other] for other in problem.successors[job]), default=0)
        for other in problem.predecessors[job]:
            waiting[other] -= 1
            if not waiting[other]:
                known.append(other)
    return tails


def _longest_tail_first(problem: Project) -> Iterator[int]:
    tails, waiting = _tails(problem), [len(before) for before in problem.predecessors]
    free = [(-tails[job], job) for job, count in enumerate(waiting) if not count]
    heapify(free)
    while free:
        yield (job := heappop(free)[1])
        for other in problem.successors[job]:
            waiting[other] -= 1
            if not waiting[other]:
                heappush(free, (-tails[other], other))
