"""The jobs as the methods see them, and a solution as an order of the jobs.

Jobs of duration 0 hold no machine, so they are left out and put back when a schedule is made.
Tails may be negative, and so may release times in a mirrored problem.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.models.problems import SingleMachine
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run

FAR = 2**60  # beyond any time, in either direction, with room to add a few


class Jobs(NamedTuple):
    release: Ints
    duration: Ints
    tail: Ints

    @property
    def size(self) -> int:
        return len(self.duration)

    def taken(self, order: NDArray[np.integer]) -> "Jobs":
        return Jobs(self.release[order], self.duration[order], self.tail[order])


def jobs_of(problem: SingleMachine) -> Jobs:
    kept = problem.duration > 0
    return Jobs(problem.release[kept], problem.duration[kept], problem.tail[kept])


def mirrored(jobs: Jobs) -> Jobs:
    """Time runs backwards. An order of one, reversed, has the same objective in the other."""
    return Jobs(jobs.tail, jobs.duration, jobs.release)


def order_by(keys: Ints) -> Ints:
    return np.argsort(keys, kind="stable")


def order_of(problem: SingleMachine, schedule: Schedule) -> Ints:
    return order_by(np.array(schedule.starts())[problem.duration > 0])


def simple_bound(problem: SingleMachine, jobs: Jobs) -> int:
    """The longest job, or all the work between the least release and the least tail."""
    longest = int((problem.release + problem.duration + problem.tail).max())
    if not jobs.size:
        return longest
    return max(longest, int(jobs.release.min() + jobs.duration.sum() + jobs.tail.min()))


def finish_times(jobs: Jobs) -> Ints:
    """When the jobs end if they run in the order given, each as early as it can."""
    work = jobs.duration.cumsum()
    ends: Ints = work + np.maximum.accumulate(jobs.release + jobs.duration - work)
    return ends


def offer(problem: SingleMachine, run: Run, jobs: Jobs, order: Ints) -> int:
    """Give the run the schedule of an order, and return its objective."""
    ends = problem.release.copy()
    ends[np.flatnonzero(problem.duration)[order]] = finish_times(jobs.taken(order))
    objective = int((ends + problem.tail).max())
    run.offer(objective, lambda: problem.schedule(ends - problem.duration))
    return objective


def offer_with_bound(problem: SingleMachine, run: Run, jobs: Jobs, order: Ints) -> None:
    run.prove(simple_bound(problem, jobs))
    offer(problem, run, jobs, order)
