"""`johnson`: the rule that is optimal on two machines (Johnson 1954), and the bound it gives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import kernel, routine
from makespan.heuristics.flow_shop.shop import Times, least_heads, least_tails, offer
from makespan.models.errors import Declined
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run


class Pairs(NamedTuple):
    """Each machine with the next, and the first with the last: on three machines, every pair.

    The machines in between are relaxed to a lag (Lageweg, Lenstra and Rinnooy Kan 1978).
    """

    machines: Ints  # (pairs, 2)
    jobs: Ints  # (pairs, n, 4), in Johnson's order: job, first time, lag, second time


def solve(problem: FlowShop, run: Run) -> None:
    if problem.num_machines > 2:
        raise Declined(
            f"Johnson's rule is for two machines, and this shop has {problem.num_machines}; "
            "use neh or bnb"
        )
    run.prove(offer(problem, run, johnson_order(problem.durations[:, 0], problem.durations[:, -1])))


def johnson_order(first: Ints, second: Ints) -> Ints:
    """Jobs that are quicker on the first machine, by that time; the rest by falling second."""
    return np.argsort(np.where(first < second, first, 2**62 - second), kind="stable")


def pairs_of(durations: Ints) -> Pairs:
    count = durations.shape[1]
    machines = np.arange(count - 1)[:, None] + np.array([0, 1])
    if count > 2:
        machines = np.vstack((machines, [0, count - 1]))
    one, other = machines.T
    work = durations.cumsum(axis=1).T
    first, second, lag = durations.T[one], durations.T[other], work[other - 1] - work[one]
    orders = johnson_order(first + lag, second + lag)
    times = (np.take_along_axis(part, orders, axis=1) for part in (first, lag, second))
    return Pairs(machines, np.ascontiguousarray(np.stack((orders, *times), axis=2)))


def root_bound(durations: Ints) -> int:
    heads, tails = least_heads(durations), least_tails(durations)
    by_pairs = _pair_bound(pairs_of(durations), np.ones(len(durations), np.bool_), heads, tails)
    by_machines = (heads + durations.sum(axis=0) + tails).max()
    return int(max(by_pairs, by_machines, durations.sum(axis=1).max()))


@routine
def pair_bound(pairs: Pairs, free: NDArray[np.bool_], heads: Times, tails: Times) -> int:
    """A bound for the `free` jobs, if each machine has a head before them and a tail after."""
    bound, jobs = 0, pairs.jobs
    for pair in range(len(jobs)):
        one, other = pairs.machines[pair, 0], pairs.machines[pair, 1]
        first, second = heads[one], heads[other]
        for at in range(jobs.shape[1]):
            if free[jobs[pair, at, 0]]:
                first += jobs[pair, at, 1]
                second = max(second, first + jobs[pair, at, 2]) + jobs[pair, at, 3]
        bound = max(bound, first + tails[one], second + tails[other])
    return bound


@kernel
def _pair_bound(pairs: Pairs, free: NDArray[np.bool_], heads: Ints, tails: Ints) -> int:
    return pair_bound(pairs, free, heads, tails)
