"""A project as the native methods see it, with its critical-path pass."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from makespan.heuristics.project.calendars import (
    Calendar,
    calendars_of,
    refuse_misfits,
    sure_horizon,
)
from makespan.models.problems import Project
from makespan.models.problems.times import Ints

Links = Sequence[Sequence[int]]


class Use(NamedTuple):
    """A resource, and the jobs that hold some of it for some time."""

    calendar: Calendar
    jobs: Ints
    amounts: Ints


class Network(NamedTuple):
    duration: list[int]
    splittable: list[bool]  # and long enough to be split
    predecessors: Links
    successors: Links
    uses: list[Use]
    horizon: int  # enough, if there is any schedule within `LAST_TIME`
    order: list[int]  # every job after its predecessors
    heads: list[int]  # the longest path to a job's start
    tails: list[int]  # and from its start to the project's end

    @property
    def size(self) -> int:
        return len(self.duration)

    @property
    def has_calendar(self) -> bool:
        return any(use.calendar.varies and len(use.jobs) for use in self.uses)


def network_of(problem: Project) -> Network:
    """Raises `Infeasible` for a job that can never run."""
    refuse_misfits(problem)
    uses = []
    for calendar, column in zip(calendars_of(problem), problem.demands.T, strict=True):
        jobs = ((column > 0) & (problem.duration > 0)).nonzero()[0]
        uses.append(Use(calendar, jobs, column[jobs]))
    splittable = problem.splittable & (problem.duration > 1) & np.any(problem.demands, axis=1)
    duration = problem.duration.tolist()
    return Network(
        duration,
        splittable.tolist(),
        problem.predecessors,
        problem.successors,
        uses,
        sure_horizon(problem),
        *critical_paths(duration, problem.predecessors, problem.successors),
    )


def critical_paths(
    duration: list[int], predecessors: Links, successors: Links
) -> tuple[list[int], list[int], list[int]]:
    """A network's `order`, `heads` and `tails`."""
    waiting = list(map(len, predecessors))
    order = [job for job, count in enumerate(waiting) if not count]
    heads, tails = [0] * len(duration), list(duration)
    for job in order:
        end = heads[job] + duration[job]
        for other in successors[job]:
            if end > heads[other]:
                heads[other] = end
            waiting[other] -= 1
            if not waiting[other]:
                order.append(other)
    for job in reversed(order):
        if successors[job]:
            tails[job] += max(map(tails.__getitem__, successors[job]))
    return order, heads, tails


def reached(sweep: list[int], links: Links, place: Sequence[int]) -> list[int]:
    """For each job's place, the places to which links lead from it, in bits.

    In the sweep, a job comes after all to which it is linked.
    """
    bits = [0] * len(sweep)
    for job in sweep:
        for other in links[job]:
            bits[place[job]] |= bits[place[other]] | 1 << place[other]
    return bits
