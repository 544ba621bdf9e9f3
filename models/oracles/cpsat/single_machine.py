"""One machine as intervals under one no-overlap constraint."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.formulation import Found
from makespan.models.problems import SingleMachine
from makespan.models.results.schedule import Schedule


class Model(CpsatModel[SingleMachine]):
    def _build(self) -> None:
        model, jobs = self.model, self.problem.jobs
        longest = max(map(sum, jobs))
        horizon = max(self.horizon, longest)
        self.objective = model.new_int_var(longest, horizon, "objective")
        model.add(self.objective <= self.horizon)
        self._starts = []
        intervals = []
        for job, (release, duration, tail) in enumerate(jobs):
            self._go_on()
            start = model.new_int_var(release, horizon - tail - duration, f"start_{job}")
            model.add(self.objective >= start + duration + tail)
            if duration:  # an empty interval would still keep others from spanning it
                intervals.append(model.new_fixed_size_interval_var(start, duration, ""))
            self._starts.append([start])
        model.add_no_overlap(intervals)

    def _read(self, value: Callable[[Any], Any]) -> Found:
        return _found(self.problem, [value(start) for (start,) in self._starts])

    def _hint(self, objective: int, schedule: Schedule) -> None:
        self.model.add_hint(self.objective, objective)
        for row in schedule:
            self.model.add_hint(self._starts[row.job][0], row.start)

    @classmethod
    def _decline_if_too_large(cls, problem: SingleMachine, horizon: int) -> None:
        # With due dates a small objective still allows late starts.
        super()._decline_if_too_large(problem, abs(horizon) - min(0, int(problem.tail.min())))

    @staticmethod
    def _serial_horizon(problem: SingleMachine) -> int:
        return int(problem.release.max() + problem.duration.sum() + problem.tail.max())

    @staticmethod
    def _first_schedule(problem: SingleMachine) -> Found:
        """The released job with the longest tail goes next."""
        jobs, starts = problem.jobs, problem.release.tolist()
        coming = sorted(((job[0], j) for j, job in enumerate(jobs) if job[1]), reverse=True)
        released: list[tuple[int, int]] = []
        time = 0
        while coming or released:
            if not released:
                time = max(time, coming[-1][0])
            while coming and coming[-1][0] <= time:
                _, job = coming.pop()
                heappush(released, (-jobs[job][2], job))
            _, job = heappop(released)
            starts[job], time = time, time + jobs[job][1]
        return _found(problem, starts)


def _found(problem: SingleMachine, starts: list[int]) -> Found:
    return int((problem.duration + problem.tail + starts).max()), problem.schedule(starts)
