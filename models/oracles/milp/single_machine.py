"""One machine with a binary for each job and place in the order (Lasserre and Queyranne 1992).

It needs no big-M, except to give a user the start of a job rather than that of a place.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pulp

from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MilpModel
from makespan.models.problems import SingleMachine
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

_MAX_TRIES = 60


class Model(MilpModel[SingleMachine]):
    def _build(self) -> None:
        self._jobs = self.problem.jobs
        self._held = [job for job, (_, duration, _) in enumerate(self._jobs) if duration]
        self._latest = max(0, self.horizon - min(tail for _, _, tail in self._jobs))
        self.objective = self._variable("objective", self._floor(), self.horizon, integer=True)
        self._places = [
            self._variable(f"place_{k}", 0, self._latest) for k in range(len(self._held))
        ]
        self._is_at: list[dict[int, Any]] = [{} for _ in self._places]  # by place and job
        for job in self._held:
            places = self._possible_places(job)
            for place in places:
                self._is_at[place][job] = self._binary(f"at_{job}_{place}")
            self.model += pulp.lpSum(self._is_at[place][job] for place in places) == 1
        for place, (start, is_at) in enumerate(zip(self._places, self._is_at, strict=True)):
            release, duration, tail = (
                pulp.lpSum(self._jobs[job][field] * here for job, here in is_at.items())
                for field in range(3)
            )
            self.model += pulp.lpSum(is_at.values()) == 1
            self.model += start >= release
            self.model += self.objective >= start + duration + tail
            if place + 1 < len(self._places):
                self.model += self._places[place + 1] >= start + duration
        self._starts = []
        if self.editable:
            self._add_starts()

    def _floor(self) -> int:
        """The relaxation does not see that jobs released late and due early must all be done."""
        floor = max(map(sum, self._jobs))
        by_tail = sorted((self._jobs[job] for job in self._held), key=lambda job: -job[2])
        for earliest, _, _ in by_tail:
            end = earliest
            for release, duration, tail in by_tail:
                if release >= earliest:
                    end += duration
                    floor = max(floor, end + tail)
        return floor

    def _possible_places(self, job: int) -> range:
        """Behind the jobs that cannot follow it within the horizon, and likewise from the end."""
        release, duration, tail = self._jobs[job]
        others = [self._jobs[other] for other in self._held if other != job]
        before = sum(release + duration + b + c > self.horizon for _, b, c in others)
        after = sum(a + b + duration + tail > self.horizon for a, b, _ in others)
        return range(before, len(self._held) - after)

    def _add_starts(self) -> None:
        for job, (release, duration, tail) in enumerate(self._jobs):
            latest = self.horizon - tail - duration
            start = self._variable(f"start_{job}", release, latest, integer=True)
            self.model += self.objective >= start + duration + tail
            self._starts.append([start])
            for place, is_at in zip(self._places, self._is_at, strict=True):
                if job in is_at:
                    self.model += start <= place + max(0, latest) * (1 - is_at[job])
                    self.model += place <= start + max(0, self._latest - release) * (1 - is_at[job])

    def _read(self, value: Callable[[Any], Any]) -> Found:
        order = [max(is_at, key=lambda job: value(is_at[job])) for is_at in self._is_at]
        not_before = [round(value(start)) for (start,) in self._starts]
        return _timed(self.problem, order, not_before or self.problem.release.tolist())

    def _hint(self, objective: int, schedule: Schedule) -> None:
        order = sorted((row.start, row.job) for row in schedule if row.end > row.start)
        self._hints = {self.objective.name: objective}
        for (start, job), place, is_at in zip(order, self._places, self._is_at, strict=True):
            self._hints[place.name] = start
            self._hints.update({here.name: int(other == job) for other, here in is_at.items()})

    @classmethod
    def _decline_if_too_large(cls, problem: SingleMachine, horizon: int) -> None:
        # With due dates a small objective still allows late starts.
        super()._decline_if_too_large(problem, abs(horizon) - min(0, int(problem.tail.min())))

    @staticmethod
    def _rows(problem: SingleMachine, horizon: int) -> int:
        return 2 * int(np.count_nonzero(problem.duration)) ** 2 + problem.num_jobs

    @staticmethod
    def _serial_horizon(problem: SingleMachine) -> int:
        return int(problem.release.max() + problem.duration.sum() + problem.tail.max())

    @staticmethod
    def _first_schedule(problem: SingleMachine) -> Found:
        """Potts (1980): dispatch, make the job that held up the worst one wait for it, repeat."""
        release, duration, tail = problem.release.copy(), problem.duration, problem.tail
        tries = []
        for _ in range(_MAX_TRIES):
            ends = _dispatched(release, duration, tail)
            order = list(ends)
            tries.append(_timed(problem, order, problem.release.tolist()))
            worst = max(order, key=lambda job: ends[job] + tail[job], default=None)
            if worst is None:
                break
            earlier = [job for job in order[: order.index(worst)] if tail[job] < tail[worst]]
            if not earlier or release[earlier[-1]] >= release[worst]:
                break
            release[earlier[-1]] = release[worst]
        return min(tries, key=lambda found: found[0])


def _dispatched(release: Ints, duration: Ints, tail: Ints) -> dict[int, int]:
    """The jobs' ends, in order. Of those that can start soonest, the longest tail goes next."""
    left, ends, free = np.flatnonzero(duration), {}, 0
    while len(left):
        free = max(free, int(release[left].min()))
        ready = left[release[left] <= free]
        job = int(ready[tail[ready].argmax()])
        free = ends[job] = free + int(duration[job])
        left = left[left != job]
    return ends


def _timed(problem: SingleMachine, order: Iterable[int], not_before: list[int]) -> Found:
    """Whole times for an order of the jobs that hold the machine."""
    starts, free = list(not_before), 0
    for job in order:
        starts[job] = max(starts[job], free)
        free = starts[job] + int(problem.duration[job])
    return int((problem.duration + problem.tail + starts).max()), problem.schedule(starts)
