"""A flow shop as the kernels see it, and a solution as an order of its jobs."""

from typing import Any

from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

Times = NDArray[Any]  # whole numbers of 16, 32 or 64 bits


def offer(problem: FlowShop, run: Run, order: Ints) -> int:
    """Hand an order to the run, and return its makespan."""
    ends = problem.durations.copy()
    _accumulate(ends, order)
    makespan = int(ends[order[-1], -1])
    run.offer(makespan, lambda: problem.schedule(ends - problem.durations))
    return makespan


def least_heads(durations: Ints) -> Ints:
    """The least time that any job needs to reach each machine."""
    heads: Ints = (durations.cumsum(axis=1) - durations).min(axis=0)
    return heads


def least_tails(durations: Ints) -> Ints:
    return least_heads(durations[:, ::-1])[::-1].copy()


@inline
def append(durations: Times, job: int, front: Times, after: Times) -> None:
    """Given when the machines fall free, find when they do so after one more job."""
    end = 0
    for machine in range(len(front)):
        end = max(end, front[machine]) + durations[job, machine]
        after[machine] = end


@inline
def prepend(durations: Times, job: int, back: Times, before: Times) -> None:
    """The mirror image of `append`: the times count back from the end of the schedule."""
    start = 0
    for machine in range(len(back) - 1, -1, -1):
        start = max(start, back[machine]) + durations[job, machine]
        before[machine] = start


@kernel
def _accumulate(times: Ints, order: Ints) -> None:
    """Turn durations into ends."""
    for machine in range(1, times.shape[1]):
        times[order[0], machine] += times[order[0], machine - 1]
    for at in range(1, len(order)):
        append(times, order[at], times[order[at - 1]], times[order[at]])
