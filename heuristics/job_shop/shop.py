"""A job shop as the kernels see it, and a solution as an order of its steps.

Steps of duration 0 hold no machine, so they are left out and put back when a schedule is made.
The others are numbered 0 to N − 1, job by job. N stands for "no step" and has duration 0.
An *order* lists all steps, each after its predecessors; it fixes every machine's sequence.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import kernel
from makespan.models.problems import JobShop
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run

Steps = NDArray[np.uint32]  # unsigned, which spares numba its test for negative indices


class Shop(NamedTuple):
    duration: Ints  # (N + 1)
    machine: Steps  # (N)
    job: Steps  # (N): an index into `first_steps`
    job_before: Steps  # (N + 1)
    job_after: Steps  # (N + 1)
    first_steps: Steps  # (jobs)
    first_slot: Ints  # (machines + 1): the number of steps on earlier machines

    @property
    def size(self) -> int:
        return len(self.machine)

    @property
    def num_machines(self) -> int:
        return len(self.first_slot) - 1


def shop_of(problem: JobShop) -> Shop:
    kept = problem.step_duration > 0
    job, machine = problem.step_job[kept], problem.step_machine[kept]
    size = len(job)
    linked = np.flatnonzero(job[1:] == job[:-1])
    job_before, job_after = np.full((2, size + 1), size, np.uint32)
    job_before[linked + 1], job_after[linked] = linked, linked + 1
    return Shop(
        np.append(problem.step_duration[kept], 0),
        machine.astype(np.uint32),
        (np.cumsum(job_before[:size] == size) - 1).astype(np.uint32),
        job_before,
        job_after,
        np.flatnonzero(job_before[:size] == size).astype(np.uint32),
        np.append(0, np.bincount(machine, minlength=problem.num_machines).cumsum()),
    )


def mirrored(shop: Shop) -> Shop:
    """The same shop with every route reversed. An order of one, read backwards, suits the other."""
    last_steps = np.flatnonzero(shop.job_after[: shop.size] == shop.size).astype(np.uint32)
    return shop._replace(
        job_before=shop.job_after, job_after=shop.job_before, first_steps=last_steps
    )


def work_before(shop: Shop) -> Ints:
    """For each step, the time that its job needs before it."""
    work = np.zeros(shop.size, np.int64)
    _sum_along_jobs(shop, work)
    return work


def work_after(shop: Shop) -> Ints:
    """For each step, the time that its job needs after it."""
    return work_before(mirrored(shop))


def finish_times(shop: Shop, order: Steps) -> Ints:
    """When each step ends if all start as early as the order allows, and 0 for "no step"."""
    finish = np.zeros(shop.size + 1, np.int64)
    _time_steps(shop, order, np.zeros(shop.num_machines, np.int64), finish)
    return finish


def order_by(keys: NDArray[np.number]) -> Steps:
    return np.argsort(keys, kind="stable").astype(np.uint32)


def order_of(problem: JobShop, schedule: Schedule) -> Steps:
    return order_by(np.array(schedule.starts())[problem.step_duration > 0])


def offer(problem: JobShop, run: Run, shop: Shop, order: Steps) -> None:
    """Give the run the schedule of an order."""
    finish = finish_times(shop, order)
    run.offer(int(finish.max()), lambda: _schedule(problem, finish[:-1]))


def _schedule(problem: JobShop, finish: Ints) -> Schedule:
    kept = problem.step_duration > 0
    ends = np.zeros(problem.num_steps, np.int64)
    ends[kept] = finish
    # A step of duration 0 takes the end of the last real step before it in its job.
    anchors = kept.copy()
    anchors[problem.first_step[:-1]] = True
    source = np.maximum.accumulate(np.where(anchors, np.arange(problem.num_steps), 0))
    return problem.schedule(ends[source] - problem.step_duration)


@kernel
def _sum_along_jobs(shop: Shop, work: Ints) -> None:
    for step in shop.first_steps:
        while shop.job_after[step] != len(work):
            work[shop.job_after[step]] = work[step] + shop.duration[step]
            step = shop.job_after[step]


@kernel
def _time_steps(shop: Shop, order: Steps, free: Ints, finish: Ints) -> None:
    for step in order:
        start = max(finish[shop.job_before[step]], free[shop.machine[step]])
        finish[step] = free[shop.machine[step]] = start + shop.duration[step]
