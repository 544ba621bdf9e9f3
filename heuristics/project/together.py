"""A lower bound from the sets of jobs that can run together (Mingozzi et al. 1998).

Give each job a price so that no such set costs more than 1. No moment of a schedule then earns more
than 1, so the makespan is at least the sum of durations times prices. The best prices solve a
linear program, which iterative scaling approaches. What it finds is made valid in whole numbers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, unsigned
from makespan.heuristics.project.network import Network, reached
from makespan.heuristics.project.packing import packing_of
from makespan.heuristics.project.serial import Indices
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

Floats = NDArray[np.float64]

_MOST_JOBS = 20_000  # as each pair takes a bit
_MOST_SETS, _SETS_A_JOB = 6_000_000, 2000
_OUTLIER = 4  # times the usual count: a job with so many partners or sets is left out
_PASSES = 80
_SETS_A_STEP = 30  # a pass over which takes as long as placing one job
_HOT, _COLD = 0.05, 0.008  # how far the price of a set may be below 1, and still count
_STEP, _MOMENTUM = 0.25, 0.8
_UNIT = 2**30  # a price of 1


class _Jobs(NamedTuple):
    """By their places in the network's order."""

    follows: NDArray[np.uint8]  # (n, n / 8): in bits, the jobs that must come after each
    priced: NDArray[np.bool_]  # (n)
    need: Ints  # (n, words)
    guard: Ints  # (words)


class _Sets(NamedTuple):
    """A tree, in which a set is its parent and one later job. Node 0 is the empty set."""

    parent: Indices
    job: Indices


def prices_of(network: Network, run: Run) -> Floats | None:
    """Proves the bound, and returns each job's price. None if there are too many sets.

    The bound holds with splitting, and takes each calendar at its peak.
    """
    if network.size > _MOST_JOBS or (sets := _all_sets(network, run)) is None:
        return None
    duration = np.array(network.duration)[network.order]
    fitted = _fitted_prices(sets, duration / duration.mean(), run)
    valid = _made_valid(sets, (_UNIT * fitted).astype(np.int64))
    run.prove(-(-int(duration.astype(object) @ valid.astype(object)) // _UNIT))
    prices = np.zeros(network.size)  # of a job that is left out: its mean share of the resources
    for calendar, jobs, amounts in network.uses:
        prices[jobs] += amounts / max(1, calendar.peak) / len(network.uses)
    priced = np.bincount(sets.job[1:], minlength=network.size) > 0
    prices[np.array(network.order)[priced]] = fitted[priced]
    return prices


def _all_sets(network: Network, run: Run) -> _Sets | None:
    """Of the jobs that get a price. None if there is no room for those of nearly all."""
    size, order, packing = network.size, network.order, packing_of(network)
    place = np.argsort(order).tolist()
    later = reached(order[::-1], network.successors, place)
    earlier = reached(order, network.predecessors, place)
    partners = size - np.array([(a | b).bit_count() for a, b in zip(later, earlier, strict=True)])
    priced = (partners <= _OUTLIER * np.median(partners)) & (np.array(network.duration)[order] > 0)
    rows = b"".join(bits.to_bytes(size // 8 + 1, "little") for bits in later)
    follows = np.frombuffer(rows, np.uint8).reshape(size, -1)
    jobs = _Jobs(follows, priced, packing.need[order], packing.guard)

    room = min(_MOST_SETS, _SETS_A_JOB * size)
    sets, count, spare = _Sets(*np.zeros((2, room), np.uint32)), 1, size // 10
    free = np.empty((_OUTLIER * _SETS_A_JOB, len(packing.guard)), np.int64)
    capacity = packing.free([use.calendar.peak for use in network.uses])[0]
    for first in np.flatnonzero(priced)[::-1].tolist():
        free[0] = capacity - jobs.need[first]
        added = _add_sets(jobs, sets, free[: room - count], first, count) if count < room else 0
        count, spare, priced[first] = count + added, spare - (not added), added
        if spare < 0 or run.finished:
            return None
    return _Sets(sets.parent[:count], sets.job[:count]) if count > 1 else None


def _fitted_prices(sets: _Sets, duration: Floats, run: Run) -> Floats:
    """A set runs for longer the dearer it is. A job that runs too little then gets dearer."""
    prices, speed = np.full(len(duration), 0.2), np.zeros(len(duration))
    times, running = np.zeros(len(sets.job)), np.zeros(len(duration))
    for done in range(_PASSES):
        if run.finished:
            break
        softness = _HOT * (_COLD / _HOT) ** max(done / _PASSES, run.share_used)
        times[0], running[:] = np.exp(-1 / softness), 1e-9
        _run_sets(sets, np.exp(prices / softness), times, running)
        lack = np.log((duration / running).clip(1e-3, 1e3))
        speed = _MOMENTUM * speed + _STEP * softness * lack
        prices = (prices + speed).clip(0, 1)
        run.count(1 + len(times) // (_SETS_A_STEP * len(duration)))
    return prices


def _made_valid(sets: _Sets, prices: Ints) -> Ints:
    """Each is divided by the cost of its dearest set. Doing so again takes up some slack."""
    costs = np.zeros(len(sets.job), np.int64)
    for _ in range(4):
        _dearest_sets(sets, prices, costs, dearest := np.zeros_like(prices))
        prices = np.where(dearest, prices * _UNIT // dearest.clip(1), 0)
    return prices


@kernel
def _add_sets(jobs: _Jobs, sets: _Sets, free: Ints, first: int, root: int) -> int:
    """Those whose first job is `first`. Returns how many, or 0 if `free` has too few rows.

    A set is only extended by the last jobs of its later siblings, as no other can fit.
    """
    sets.parent[root], sets.job[root] = 0, first
    end = root + 1
    for job in range(first + 1, len(jobs.priced)):
        if jobs.priced[job] and end:
            end = _grow(jobs, sets, free, root, root, job, end)
    node = root + 1
    while node < end:
        sibling = node + 1
        while sibling < end and sets.parent[sibling] == sets.parent[node]:
            end = _grow(jobs, sets, free, root, node, sets.job[sibling], end)
            sibling += 1
        node += 1
    return max(0, end - root)


@inline
def _grow(jobs: _Jobs, sets: _Sets, free: Ints, root: int, node: int, job: int, end: int) -> int:
    """Add the set with one more job at `end`, if it can run. Returns the new end, or 0 if full."""
    if jobs.follows[sets.job[node], job >> 3] >> (job & 7) & 1:
        return end
    if end - root == len(free):
        return 0
    for word in range(len(jobs.guard)):
        free[end - root, word] = left = free[node - root, word] - jobs.need[job, word]
        if jobs.guard[word] & ~left:
            return end
    sets.parent[end], sets.job[end] = node, job
    return end + 1


@kernel
def _run_sets(sets: _Sets, factors: Floats, times: Floats, running: Floats) -> None:
    """A set's time is the product of its jobs' factors. It adds to the time of each of them."""
    for node in range(1, len(times)):
        times[unsigned(node)] = times[sets.parent[unsigned(node)]] * factors[sets.job[node]]
    for node in range(len(times) - 1, 0, -1):
        time = times[unsigned(node)]
        times[sets.parent[unsigned(node)]] += time
        running[sets.job[unsigned(node)]] += time


@kernel
def _dearest_sets(sets: _Sets, prices: Ints, costs: Ints, dearest: Ints) -> None:
    """For each job, the cost of the dearest set that it is in."""
    costs[0] = 0
    for node in range(1, len(costs)):
        costs[node] = costs[sets.parent[node]] + prices[sets.job[node]]
    for node in range(len(costs) - 1, 0, -1):
        costs[sets.parent[node]] = max(costs[sets.parent[node]], costs[node])
        dearest[sets.job[node]] = max(dearest[sets.job[node]], costs[node])
