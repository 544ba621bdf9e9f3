"""The job shop with a binary for each pair of steps on a machine (Manne 1960)."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MilpModel
from makespan.models.problems import JobShop
from makespan.models.results.schedule import Machine, Schedule


class _Step(NamedTuple):
    job: int
    step: int
    duration: int
    head: int  # the job's work before it
    tail: int  # and after it
    start: Any


class Model(MilpModel[JobShop]):
    def _build(self) -> None:
        self.objective = self._variable("makespan", 0, self.horizon, integer=True)
        self._starts = []
        self._pairs: list[tuple[_Step, _Step, Any]] = []
        on_machine = defaultdict(list)
        for job, route in enumerate(self.problem.jobs):
            starts: list[Any] = []
            head, total = 0, sum(step.duration for step in route)
            for step, (machine, duration) in enumerate(route):
                latest = self.horizon - (total - head)
                # A user's constraints must hold for the very times that are returned.
                start = self._variable(f"start_{job}_{step}", head, latest, integer=self.editable)
                if step:
                    self.model += start >= starts[-1] + route[step - 1].duration
                if duration:
                    tail = total - head - duration
                    on_machine[machine].append(_Step(job, step, duration, head, tail, start))
                starts.append(start)
                head += duration
            self.model += self.objective >= starts[-1] + route[-1].duration
            self._starts.append(starts)
        for steps in on_machine.values():
            self._keep_apart(steps)

    def _keep_apart(self, steps: list[_Step]) -> None:
        """One machine. Each big-M is the most by which its row could be broken."""
        for a, b in combinations(steps, 2):
            if a.job != b.job:
                a_first = self._binary(f"before_{a.job}_{a.step}_{b.job}_{b.step}")
                m_a, m_b = (max(0, self.horizon - x.tail - y.head) for x, y in ((a, b), (b, a)))
                self.model += a.start + a.duration <= b.start + m_a * (1 - a_first)
                self.model += b.start + b.duration <= a.start + m_b * a_first
                self._pairs.append((a, b, a_first))
        # The relaxation does not see by itself that a machine must do all its work.
        for head in {step.head for step in steps}:
            later = [step for step in steps if step.head >= head]
            work = sum(step.duration for step in later)
            self.model += self.objective >= head + work + min(step.tail for step in later)

    def _read(self, value: Callable[[Any], Any]) -> Found:
        times = [[round(value(start)) for start in starts] for starts in self._starts]
        order = sorted(
            (t, job, step) for job, row in enumerate(times) for step, t in enumerate(row)
        )
        return _timed(self.problem, ((t if self.editable else 0, job) for t, job, _ in order))

    def _hint(self, objective: int, schedule: Schedule) -> None:
        times = {(row.job, row.step): row.start for row in schedule}
        self._hints = {self._starts[job][step].name: time for (job, step), time in times.items()}
        self._hints[self.objective.name] = objective
        for a, b, a_first in self._pairs:
            self._hints[a_first.name] = int(times[a.job, a.step] < times[b.job, b.step])

    @staticmethod
    def _rows(problem: JobShop, horizon: int) -> int:
        return int((np.bincount(problem.step_machine) ** 2).sum()) + problem.num_steps

    @staticmethod
    def _serial_horizon(problem: JobShop) -> int:
        return int(problem.step_duration.sum())

    @staticmethod
    def _first_schedule(problem: JobShop) -> Found:
        """The steps by the work that their jobs have left, the most first."""
        steps = []
        for job, route in enumerate(problem.jobs):
            left = sum(step.duration for step in route)
            for step in route:
                steps.append((-left, job))
                left -= step.duration
        return _timed(problem, ((0, job) for _, job in sorted(steps)))


def _timed(problem: JobShop, order: Iterable[tuple[int, int]]) -> Found:
    """Whole times for a list of (not before, job), each of which is that job's next step."""
    starts: list[list[int]] = [[] for _ in problem.jobs]
    job_free = [0] * problem.num_jobs
    machine_free: dict[Machine, int] = defaultdict(int)
    for not_before, job in order:
        machine, duration = problem.jobs[job][len(starts[job])]
        start = max(not_before, job_free[job], machine_free[machine] if duration else 0)
        starts[job].append(start)
        job_free[job] = start + duration
        if duration:
            machine_free[machine] = start + duration
    return max(job_free), problem.schedule([start for row in starts for start in row])
