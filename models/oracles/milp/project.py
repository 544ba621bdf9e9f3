"""A project indexed by time or, where the times are long and nothing forbids it, by flows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from makespan.models.errors import Declined
from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MAX_TIME, MilpModel
from makespan.models.oracles.milp.project_calendars import enough_time, patterns_of, require_room
from makespan.models.oracles.milp.project_flows import Flows
from makespan.models.oracles.milp.project_paths import paths_of
from makespan.models.oracles.milp.project_steps import Steps, rows_of, time_unit
from makespan.models.problems import Project
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Row, Schedule

_MAX_DEMAND = 10**5  # more could leak a whole unit through the integrality tolerance
_MAX_CELLS = 10**7  # of time by resource, for the first schedule
_TICKS_A_JOB = 8  # with a longer horizon than this, flows make the smaller model


class Model(MilpModel[Project]):
    def _build(self) -> None:
        problem = self.problem
        unit = 1 if self.editable else time_unit(problem)
        self._form = (
            Flows(self) if _suits_flows(problem, self.horizon // unit) else Steps(self, unit)
        )
        self.objective = self._form.makespan
        self._starts = [[start] for start in self._form.starts]
        self._ends = [[end] for end in self._form.ends]

    def _read(self, value: Callable[[Any], Any]) -> Found:
        schedule = self._form.read(value)
        return max(row.end for row in schedule), schedule

    def _hint(self, objective: int, schedule: Schedule) -> None:
        self._hints = self._form.hints(objective, schedule)

    @classmethod
    def _decline_if_too_large(cls, problem: Project, horizon: int) -> None:
        require_room(problem)
        if problem.demands[problem.duration > 0].max(initial=0) > _MAX_DEMAND:
            raise Declined(f"demands above {_MAX_DEMAND:,} are too large for a MILP's tolerances")
        work = problem.duration.astype(float) @ problem.demands
        peaks = [max(1, pattern.peak) for pattern in patterns_of(problem)]
        least = max([problem.duration.max(), *(work // peaks)])  # so as to decline early
        super()._decline_if_too_large(problem, max(horizon, int(least)))

    @staticmethod
    def _rows(problem: Project, horizon: int) -> int:
        ticks = horizon // time_unit(problem)
        if _suits_flows(problem, ticks):
            return problem.num_jobs**2 * (2 + problem.num_resources)
        arcs = sum(map(len, problem.successors))
        return ticks * (problem.num_jobs + arcs + problem.num_resources)

    @staticmethod
    def _serial_horizon(problem: Project) -> int:
        return enough_time(problem)

    @staticmethod
    def _first_schedule(problem: Project) -> Found | None:
        """By latest start, each job in the first gap of a table of what is free at every tick."""
        horizon = min(enough_time(problem), MAX_TIME, _MAX_CELLS // (problem.num_resources + 1))
        free = np.zeros((horizon, problem.num_resources), np.int64)
        for resource, pattern in enumerate(patterns_of(problem)):
            free[:, resource] = pattern.capacities(np.arange(horizon))
        paths = paths_of(problem)
        rows: list[Row] = []
        ends = [0] * problem.num_jobs
        for job in sorted(paths.order, key=lambda job: -paths.tails[job]):
            ready = max((ends[other] for other in problem.predecessors[job]), default=0)
            ticks = _first_gap(problem, job, free, ready)
            if len(ticks) < problem.duration[job]:
                return None
            free[ticks] -= problem.demands[job]
            rows += rows_of(job, ticks.tolist()) or [Row(job, 0, None, ready, ready)]
            ends[job] = rows[-1].end
        return max(ends), Schedule(sorted(rows))


def _first_gap(problem: Project, job: int, free: Ints, ready: int) -> Ints:
    """The ticks in which a job runs, or too few if the table ends first."""
    duration = int(problem.duration[job])
    ticks = ready + np.flatnonzero((free[ready:] >= problem.demands[job]).all(axis=1))
    if problem.splittable[job] or not 0 < duration <= len(ticks):
        return ticks[:duration]
    unbroken = ticks[duration - 1 :] - ticks[: len(ticks) - duration + 1] == duration - 1
    return ticks[unbroken.argmax() :][: duration * unbroken.any()]


def _suits_flows(problem: Project, ticks: int) -> bool:
    plain = not problem.splittable.any() and all(p.is_constant for p in patterns_of(problem))
    return plain and ticks > _TICKS_A_JOB * problem.num_jobs
