"""`schrage`: whenever the machine is free, start the ready job with the longest tail."""

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.heap import pop, push
from makespan.heuristics.single_machine.jobs import FAR, Jobs, jobs_of, offer_with_bound, order_by
from makespan.models.problems import SingleMachine
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run


def solve(problem: SingleMachine, run: Run) -> None:
    jobs = jobs_of(problem)
    by_release, order = order_by(jobs.release), np.empty(jobs.size, np.int64)
    scratch = np.empty((3, jobs.size), np.int64)
    dispatch(jobs, by_release, scratch, order)
    offer_with_bound(problem, run, jobs, order)
    run.prove(preemptive_bound(jobs, by_release, scratch))


@kernel
def dispatch(jobs: Jobs, by_release: Ints, scratch: Ints, order: Ints) -> None:
    """Write Schrage's order. `scratch` has three rows of one entry a job."""
    keys, ready = scratch[0], scratch[1]
    time, coming, waiting = -FAR, 0, 0
    for place in range(len(order)):
        if not waiting:
            time = max(time, jobs.release[by_release[coming]])
        while coming < len(order) and jobs.release[by_release[coming]] <= time:
            waiting = push(keys, ready, waiting, -jobs.tail[by_release[coming]], by_release[coming])
            coming += 1
        order[place] = ready[0]
        time += jobs.duration[ready[0]]
        waiting = pop(keys, ready, waiting)


@kernel
def preemptive_bound(jobs: Jobs, by_release: Ints, scratch: Ints) -> int:
    """The optimum if jobs may be interrupted, which the same rule finds (Jackson's schedule)."""
    keys, ready, left = scratch[0], scratch[1], scratch[2]
    time, bound, waiting = -FAR, -FAR, 0
    for coming in range(len(by_release) + 1):
        arrival = jobs.release[by_release[coming]] if coming < len(by_release) else FAR
        while waiting and time + left[ready[0]] <= arrival:
            time += left[ready[0]]
            bound = max(bound, time - keys[0])
            waiting = pop(keys, ready, waiting)
        if coming < len(by_release):
            if waiting:
                left[ready[0]] -= arrival - time
            job, time = by_release[coming], arrival
            left[job] = jobs.duration[job]
            waiting = push(keys, ready, waiting, -jobs.tail[job], job)
    return bound
