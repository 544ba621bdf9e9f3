"""The time-indexed model with step variables (Pritsker and Watters 1968; Artigues 2017)."""

from collections.abc import Callable
from itertools import groupby
from math import gcd
from typing import Any, NamedTuple

import numpy as np
import pulp

from makespan.models.oracles.milp.base import MilpModel
from makespan.models.oracles.milp.project_calendars import patterns_of
from makespan.models.oracles.milp.project_paths import paths_of
from makespan.models.problems import Project
from makespan.models.results.schedule import Row, Schedule


class _Event(NamedTuple):
    """A moment from `earliest` on, as binaries that say whether it has come by each tick."""

    earliest: int
    binaries: list[Any]

    @property
    def ticks(self) -> range:
        return range(self.earliest, self.earliest + len(self.binaries))

    def by(self, tick: int) -> Any:
        if tick in self.ticks:
            return self.binaries[tick - self.earliest]
        return int(tick >= self.earliest)

    def time(self, value: Callable[[Any], Any]) -> int:
        return self.ticks.stop - sum(round(value(binary)) for binary in self.binaries)


class Steps:
    """Counts time in ticks of `unit`, which must divide every duration and period."""

    def __init__(self, owner: MilpModel[Project], unit: int) -> None:
        self._owner, self._problem, self._unit = owner, owner.problem, unit
        paths = paths_of(self._problem)
        self._horizon = horizon = max(owner.horizon, *paths.tails) // unit
        self._finish = self._event("finished", max(paths.tails) // unit, horizon)
        self._begins: list[_Event] = []
        self._ends: list[_Event] = []
        self._runs: list[dict[int, Any]] = []  # by job and tick
        for job, (head, tail) in enumerate(zip(paths.heads, paths.tails, strict=True)):
            self._add_job(job, head // unit, horizon - tail // unit)
        for end, successors in zip(self._ends, self._problem.successors, strict=True):
            for later in [self._begins[other] for other in successors] or [self._finish]:
                for tick in later.ticks:
                    self._at_most(later.by(tick), end.by(tick))
        self._share_resources()
        self.makespan = self._time_of(self._finish, "makespan")
        self.starts = [self._time_of(begin, f"start_{j}") for j, begin in enumerate(self._begins)]
        self.ends = [unit * (end.ticks.stop - pulp.lpSum(end.binaries)) for end in self._ends]

    def read(self, value: Callable[[Any], Any]) -> Schedule:
        rows = []
        for job, duration in enumerate(self._problem.duration.tolist()):
            if self._is_split(job):
                ticks = [tick for tick, runs in self._runs[job].items() if value(runs) > 0.5]
                rows += rows_of(job, ticks)
            else:
                start = self._begins[job].time(value) * self._unit
                rows.append(Row(job, 0, None, start, start + duration))
        return Schedule(rows)

    def hints(self, objective: int, schedule: Schedule) -> dict[str, float]:
        if any(row.start % self._unit for row in schedule):
            return {}
        pieces: list[list[Row]] = [[] for _ in self._begins]
        for row in sorted(schedule, key=lambda row: row.start):
            pieces[row.job].append(row)
        hints: dict[str, float] = {self.makespan.name: objective}
        moments = [(self._finish, objective)]
        for job, rows in enumerate(pieces):
            hints[self.starts[job].name] = rows[0].start
            moments += [(self._begins[job], rows[0].start), (self._ends[job], rows[-1].end)]
            if self._is_split(job):
                for tick, runs in self._runs[job].items():
                    hints[runs.name] = int(any(row.start <= tick < row.end for row in rows))
        for event, time in moments:
            hints.update({event.by(t).name: int(time <= t * self._unit) for t in event.ticks})
        return hints

    def _add_job(self, job: int, earliest: int, latest: int) -> None:
        duration = int(self._problem.duration[job]) // self._unit
        begin = self._event(f"begun_{job}", earliest, latest)
        window = range(earliest, latest + duration) if duration else range(0)
        if self._is_split(job):
            end = self._event(f"ended_{job}", earliest + duration, latest + duration)
            runs = {tick: self._owner._binary(f"runs_{job}_{tick}") for tick in window}
            self._owner.model += pulp.lpSum(runs.values()) == duration
            for tick in window:
                self._at_most(runs[tick], begin.by(tick) - end.by(tick))
                self._at_most(begin.by(tick) - begin.by(tick - 1), runs[tick])
                self._at_most(end.by(tick), begin.by(tick - duration))
                if self._owner.editable:  # `end` is then that of the last piece, and no later
                    self._at_most(end.by(tick + 1) - end.by(tick), runs[tick])
        else:
            end = begin._replace(earliest=earliest + duration)
            runs = {tick: begin.by(tick) - end.by(tick) for tick in window}
        self._begins.append(begin)
        self._ends.append(end)
        self._runs.append(runs)

    def _share_resources(self) -> None:
        """A finished project has no capacity, so the relaxation sees all the work to be done."""
        for resource, pattern in enumerate(patterns_of(self._problem)):
            capacities = pattern.capacities(self._unit * np.arange(self._horizon)).tolist()
            demands = self._problem.demands[:, resource].tolist()
            users = [(a, runs) for a, runs in zip(demands, self._runs, strict=True) if a]
            for tick in range(self._horizon):
                if terms := [(amount, runs[tick]) for amount, runs in users if tick in runs]:
                    capacity = min(capacities[tick], sum(a for a, _ in terms))
                    load = pulp.lpSum(amount * runs for amount, runs in terms)
                    self._at_most(load, capacity * (1 - self._finish.by(tick)))

    def _event(self, name: str, earliest: int, latest: int) -> _Event:
        ticks = range(earliest, latest)
        event = _Event(earliest, [self._owner._binary(f"{name}_{tick}") for tick in ticks])
        for tick in ticks:
            self._at_most(event.by(tick), event.by(tick + 1))
        return event

    def _time_of(self, event: _Event, name: str) -> Any:
        time = self._owner._variable(name, 0, self._owner.horizon, integer=True)
        self._owner.model += time == self._unit * (event.ticks.stop - pulp.lpSum(event.binaries))
        return time

    def _at_most(self, low: Any, high: Any) -> None:
        self._owner._go_on()
        if not (isinstance(high, int) and isinstance(low, int) and low <= high):
            self._owner.model += pulp.lpSum([low]) <= high

    def _is_split(self, job: int) -> bool:
        return bool(self._problem.splittable[job] and self._problem.duration[job] > 1)


def time_unit(problem: Project) -> int:
    """Unless jobs may pause, some optimal schedule starts them all at multiples of this."""
    if problem.splittable.any():
        return 1
    lengths = (length for resource in problem.resources for length, _ in resource.calendar or ())
    return gcd(*problem.duration.tolist(), *lengths) or 1


def rows_of(job: int, ticks: list[int]) -> list[Row]:
    """A row for each unbroken stretch of the ticks."""
    stretches = (list(pairs) for _, pairs in groupby(enumerate(ticks), lambda p: p[1] - p[0]))
    return [Row(job, 0, None, s[0][1], s[-1][1] + 1) for s in stretches]
