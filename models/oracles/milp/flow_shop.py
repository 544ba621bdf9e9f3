"""The flow shop with a binary for each job and position (Wilson 1989). It needs no big-M."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pulp

from makespan.models.errors import Declined
from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MilpModel
from makespan.models.problems import FlowShop
from makespan.models.results.schedule import Schedule

_MAX_TERMS = 2_000_000


class Model(MilpModel[FlowShop]):
    def _build(self) -> None:
        jobs, steps = range(self.problem.num_jobs), range(self.problem.num_machines)
        self.objective = self._variable("makespan", 0, self.horizon, integer=True)
        self._holds = [[self._binary(f"holds_{at}_{job}") for job in jobs] for at in jobs]
        self._begins = [
            [self._variable(f"begin_{at}_{step}", 0, self.horizon) for step in steps] for at in jobs
        ]
        for one_of in (*self._holds, *zip(*self._holds, strict=True)):
            self.model += pulp.lpSum(one_of) == 1
        columns = self.problem.durations.T.tolist()
        for at, step in product(jobs, steps):
            end = self._begins[at][step] + pulp.lpDot(columns[step], self._holds[at])
            if at < jobs[-1]:
                self.model += self._begins[at + 1][step] >= end
            if step < steps[-1]:
                self.model += self._begins[at][step + 1] >= end
        self.model += self.objective >= end
        self._starts = [self._starts_of(job) for job in jobs] if self.editable else []

    def _starts_of(self, job: int) -> list[Any]:
        """For a user's constraints: a job starts when the position that holds it begins."""
        starts = []
        for step in range(self.problem.num_machines):
            start = self._variable(f"start_{job}_{step}", 0, self.horizon, integer=True)
            for holds, begins in zip(self._holds, self._begins, strict=True):
                leeway = self.horizon * (1 - holds[job])
                self.model += start <= begins[step] + leeway
                self.model += start >= begins[step] - leeway
            starts.append(start)
        return starts

    def _read(self, value: Callable[[Any], Any]) -> Found:
        order = np.argmax([list(map(value, holds)) for holds in self._holds], axis=1).tolist()
        times = [[round(value(start)) for start in starts] for starts in self._starts]
        return _timed(self.problem, order, times)

    def _hint(self, objective: int, schedule: Schedule) -> None:
        starts = np.reshape(schedule.starts(), self.problem.durations.shape)
        order = np.argsort((2 * starts + self.problem.durations).sum(axis=1))
        self._hints = {self.objective.name: objective}
        for job, holds, begins in zip(order, self._holds, self._begins, strict=True):
            self._hints.update({held.name: int(other == job) for other, held in enumerate(holds)})
            self._hints.update(zip((begin.name for begin in begins), starts[job], strict=True))

    @classmethod
    def _decline_if_too_large(cls, problem: FlowShop, horizon: int) -> None:
        super()._decline_if_too_large(problem, horizon)
        if (terms := 2 * problem.num_jobs * problem.num_steps) > _MAX_TERMS:
            raise Declined(
                f"a MILP of about {terms:,} terms is too large; the limit is {_MAX_TERMS:,}"
            )

    @staticmethod
    def _rows(problem: FlowShop, horizon: int) -> int:
        return 2 * (problem.num_steps + problem.num_jobs)

    @staticmethod
    def _serial_horizon(problem: FlowShop) -> int:
        return int(problem.durations.sum())

    @staticmethod
    def _first_schedule(problem: FlowShop) -> Found:
        """Palmer's rule: first the jobs whose times grow most along the route."""
        slopes = problem.durations @ np.linspace(-1, 1, problem.num_machines)
        return _timed(problem, np.argsort(-slopes, kind="stable").tolist())


def _timed(problem: FlowShop, order: list[int], not_before: Sequence[list[int]] = ()) -> Found:
    """Whole times for an order of the jobs."""
    jobs, free = problem.jobs, [0] * problem.num_machines
    starts = list(not_before) or [free.copy() for _ in jobs]
    for job in order:
        end = 0
        for step, duration in enumerate(jobs[job]):
            starts[job][step] = max(starts[job][step], end, free[step])
            end = free[step] = starts[job][step] + duration
    return free[-1], problem.schedule(starts)
