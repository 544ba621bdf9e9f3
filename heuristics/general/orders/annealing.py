"""Simulated annealing as the searches here share it: a thermostat, moves, and the workers.

The thermostat aims at a share of moves that are accepted though they lose. So it needs to know
nothing of the size of times and weights.
"""

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, unsigned
from makespan.heuristics.general.records import Floats, Indices
from makespan.heuristics.pacing import Pacer, on_all_workers, progress
from makespan.heuristics.rng import Rng, below, new_rng, uniform
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run

CURRENT, BEST, TRIAL = range(3)
MOVES = 64  # in an iteration

_RESPONSE = 0.01  # of the temperature to one move that loses
_LONGEST = 600.0  # seconds of a cooling


class Style(NamedTuple):
    hot: float  # the share of moves that lose and are accepted, as a cooling begins
    cold: float  # and as it ends
    swaps: float = 0.0  # their share of the moves
    block: int = 1  # the most jobs that move together
    nearness: float = 0.0  # from 0 to 1: how much short moves are preferred


class Walk(NamedTuple):
    rows: Indices  # (3, n): an order of the jobs, or a mode for each
    costs: Ints  # (2)
    temperature: Floats  # (1)
    style: Style
    rng: Rng


class Stint(NamedTuple):
    """One call of a kernel: `budget` iterations, with `left` of the cooling's `total` to come."""

    budget: int
    left: int
    total: int
    goal: int


Advance = Callable[[Walk, Stint], int]  # a kernel with its own tables; returns its iterations
NewAdvance = Callable[[Indices], Advance]  # for one worker, which starts from the row


class Annealer:
    """Keeps the best row of all workers, and gives the run its schedule."""

    def __init__(self, run: Run, schedule_of: Callable[[Indices], Schedule]) -> None:
        self._run, self._schedule_of, self._lock = run, schedule_of, threading.Lock()
        self._rngs = [new_rng(run.limits.seed, worker) for worker in range(run.limits.workers)]
        self.row, self.cost = np.zeros(0, np.uint32), 2**63 - 1

    def offer(self, row: Indices, cost: int) -> None:
        with self._lock:
            if cost < self.cost:
                self.row, self.cost = row.copy(), int(cost)
                self._run.offer(cost, partial(self._schedule_of, self.row))

    def cool_to_the_end(self, style: Style, new_advance: NewAdvance) -> None:
        """A short cooling first, for a user who does not wait."""
        self.cool(0.05, style, new_advance)
        while not self._run.finished:
            self.cool(1, style, new_advance)

    def cool(self, share: float, style: Style, new_advance: NewAdvance) -> None:
        """Let each worker cool down once from the best row, in a share of what the run has left."""
        self.spend(share, partial(self._cool, style, new_advance))

    def spend(self, share: float, work: Callable[[Run], None]) -> None:
        """Give some work a share of what the run has left."""
        run, limit = self._run, self._run.limits.iterations
        if run.finished:
            return
        iterations = limit and math.ceil(share * (limit - run.iterations))
        seconds = math.inf if limit else share * min(run.seconds_left, _LONGEST)
        work(phase := run.phase(seconds=seconds, iterations=iterations))
        run.count(phase.iterations)

    def _cool(self, style: Style, new_advance: NewAdvance, cooling: Run) -> None:
        row, cost = self.row, self.cost

        def work(worker: int) -> None:
            rows, costs = np.tile(row, (3, 1)), np.full(2, cost)
            walk = Walk(rows, costs, np.ones(1), style, self._rngs[worker])
            advance = new_advance(row)
            for budget in Pacer(cooling):
                done, total = progress(cooling)
                cooling.count(advance(walk, Stint(budget, total - done, total, cooling.goal)))
                self.offer(rows[BEST], costs[BEST])

        on_all_workers(cooling, work)


@inline
def aim(walk: Walk, stint: Stint, done: int) -> float:
    """The share of moves that may lose, after `done` iterations of a stint."""
    hot, cold = walk.style.hot, walk.style.cold
    return cold * math.exp(math.log(hot / cold) * (stint.left - done) / stint.total)


@inline
def warm(walk: Walk, losses: float) -> None:
    """Add the heat that so many losses will take away."""
    walk.temperature[0] = min(2.0**55, walk.temperature[0] * (1 + _RESPONSE * losses))


@inline
def leeway(walk: Walk) -> float:
    """How much the next move may lose."""
    return float(-walk.temperature[0] * math.log(1 - uniform(walk.rng)))


@inline
def tolerance(walk: Walk) -> int:
    return int(leeway(walk))


@inline
def absorb(walk: Walk, loss: float) -> None:
    if loss > 0:
        walk.temperature[0] *= 1 - _RESPONSE


@inline
def propose(walk: Walk) -> tuple[int, int]:
    """Swap two jobs of the trial order or move a few. Returns the stretch that has changed."""
    order, trial, style, rng = walk.rows[CURRENT], walk.rows[TRIAL], walk.style, walk.rng
    size = len(order)
    share = uniform(rng)
    length = 2 + int((size - 1) * share * (1 - style.nearness + style.nearness * share * share))
    begin = below(rng, size - length + 1)
    end = begin + length
    if uniform(rng) < style.swaps:
        trial[begin], trial[end - 1] = order[end - 1], order[begin]
        return begin, end
    turn = 1 + below(rng, 1 + below(rng, min(style.block, length - 1)))
    turn = turn if below(rng, 2) else length - turn
    for place in range(begin, end - turn):
        trial[unsigned(place)] = order[unsigned(place + turn)]
    for place in range(begin, begin + turn):
        trial[unsigned(place + length - turn)] = order[unsigned(place)]
    return begin, end


@inline
def accept(walk: Walk, begin: int, end: int, cost: int) -> None:
    absorb(walk, cost - walk.costs[CURRENT])
    copy(walk, TRIAL, CURRENT, begin, end)
    record(walk, cost)


@inline
def record(walk: Walk, cost: int) -> None:
    walk.costs[CURRENT] = cost
    if cost < walk.costs[BEST]:
        walk.costs[BEST] = cost
        copy(walk, CURRENT, BEST, 0, walk.rows.shape[1])


@inline
def copy(walk: Walk, source: int, target: int, begin: int, end: int) -> None:
    for place in range(begin, end):
        walk.rows[target, unsigned(place)] = walk.rows[source, unsigned(place)]
