"""Annealing, in which three nodes pass their successors round.

On one path that moves a segment (or-opt, of any length). On two it takes a segment from one
machine to the other, or swaps their ends, and on three it passes the ends round. What is
minimised is the total of all periods, plus a penalty on each machine that is no better than the
best schedule.

It warms all the time and cools with each worse move, so it suits costs of any size.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, routine, unsigned
from makespan.heuristics.periodic_jit.network import NEVER, NONE, Gaps, gap
from makespan.heuristics.periodic_jit.routes import Routes, exchange, follow, label
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

BEST, GOAL, CLOCK, STALLED = range(4)
TEMPERATURE, WARMING, PENALTY = range(3)

_COLD = 0.05  # a temperature at which nothing gets worse by a whole period
_COOLING = 0.95  # with each move that makes things worse
_WARMING, _WARMING_RANGE = 0.003, 300.0  # in a sweep, which is a move for each node
_PENALTY, _PENALTY_RANGE = 0.15, 20.0  # for a period too many; the range is for each machine
_EPOCH = 50  # sweeps
_RETURNS = 0.3  # the share of epochs that begin at the best schedule
_PATIENCE = 3  # epochs without a gain, after which half of each range is in use


class Annealing(NamedTuple):
    price: Ints  # the flow's, which tells a cheap arc from one into a job that is cheap to reach
    best: Ints  # the successors in the best schedule
    counters: Ints  # by the names above
    settings: NDArray[np.float64]  # likewise
    rng: Rng


def new_annealing(routes: Routes, price: Ints, rng: Rng) -> Annealing:
    counters = np.array([routes.load.max() + 1, 0, 0, 0])
    settings = np.array([_COLD, 1, 1])
    return Annealing(price, routes.after.copy(), counters, settings, rng)


@kernel
def anneal(gaps: Gaps, routes: Routes, state: Annealing, budget: int) -> int:
    """Try up to `budget` moves and return how many. Fewer means that the goal is met."""
    counters, settings, rng = state.counters, state.settings, state.rng
    for tried in range(budget):
        if counters[BEST] <= counters[GOAL]:
            return tried
        if counters[CLOCK] % (_EPOCH * len(routes.after)) == 0:
            _begin_epoch(gaps, routes, state)
        counters[CLOCK] += 1
        settings[TEMPERATURE] = min(settings[TEMPERATURE] * settings[WARMING], counters[BEST])
        a = _random_node(gaps, routes, state)
        b = routes.before[_cheap_head(gaps, routes, state, a)]
        if a == b:
            continue
        allowed = -settings[TEMPERATURE] * math.log(1 - uniform(rng))
        c, change = _best_third(gaps, routes, state, a, b, allowed)
        if c != NONE:
            _move(gaps, routes, a, b, c)
            _keep_if_best(routes, state)
            if change > 0:
                settings[TEMPERATURE] = max(_COLD, settings[TEMPERATURE] * _COOLING)
    return budget


@inline
def _begin_epoch(gaps: Gaps, routes: Routes, state: Annealing) -> None:
    """Draw the warming and the penalty: gentle ones, until the search has stalled for a while."""
    counters, rng, machines = state.counters, state.rng, len(routes.load)
    reach = counters[STALLED] / (counters[STALLED] + _PATIENCE)
    counters[STALLED] += 1
    warming = _WARMING * _WARMING_RANGE ** (reach * uniform(rng))
    penalty = _PENALTY * (_PENALTY_RANGE * machines) ** (reach * uniform(rng))
    state.settings[WARMING] = 1 + min(warming / len(routes.after), 0.02)
    state.settings[PENALTY] = penalty if machines > 1 else 0
    if uniform(rng) < _RETURNS:
        for node, head in enumerate(state.best):
            routes.after[node] = head
        label(gaps, routes)


@inline
def _random_node(gaps: Gaps, routes: Routes, state: Annealing) -> int:
    """Every other time, it is on a machine that takes too long."""
    node = below(state.rng, len(routes.after))
    if state.counters[CLOCK] % 2:
        for _ in range(len(routes.after)):
            if routes.load[routes.machine[node]] + 1 >= state.counters[BEST]:
                break
            node = below(state.rng, len(routes.after))
    return node


@inline
def _cheap_head(gaps: Gaps, routes: Routes, state: Annealing, tail: int) -> int:
    """The cheapest new successor in a sample, whose size is anything from one to all."""
    nodes = len(routes.after)
    least, cheapest = NEVER, routes.after[tail]
    for _ in range(int(nodes ** uniform(state.rng) ** 0.7)):
        head = below(state.rng, nodes)
        cost = gap(gaps, tail, head)
        if cost >= 0 and cost - state.price[head] < least and head != routes.after[tail]:
            least, cheapest = cost - state.price[head], head
    return int(cheapest)


@inline
def _best_third(
    gaps: Gaps, routes: Routes, state: Annealing, a: int, b: int, allowed: float
) -> tuple[int, float]:
    """The node c for the best move, if its change is at most `allowed`, and that change.

    a takes the successor of b, b that of c, and c that of a. If c is b, a and b just swap.
    """
    after, machine, place = routes.after, routes.machine, routes.place
    limit, penalty = state.counters[BEST] - 2, state.settings[PENALTY]
    excess = _excess(routes, a, limit) + (machine[a] != machine[b]) * _excess(routes, b, limit)
    begun = gap(gaps, a, after[b]) - gap(gaps, a, after[a]) - gap(gaps, b, after[b])
    best, ties = NONE, 0
    for index in range(len(after)):
        c = unsigned(index)
        onward, back = gap(gaps, b, after[c]), gap(gaps, index, after[a])
        added = begun + back + (0 if index == b else onward - gap(gaps, index, after[c]))
        if added - penalty * (excess + _excess(routes, index, limit)) > allowed:
            continue
        if index == a or back < 0 or onward < 0:
            continue
        if _splits(machine, place, a, b, index):
            continue
        old = excess
        if machine[c] != machine[a] and machine[c] != machine[b]:
            old += _excess(routes, index, limit)
        change = added + penalty * (_excess_after(gaps, routes, (a, b, index), added, limit) - old)
        if change <= allowed:
            ties = ties + 1 if change == allowed else 1
            allowed = change
            if below(state.rng, ties) == 0:
                best = index
    return best, allowed


@inline
def _excess(routes: Routes, node: int, limit: int) -> int:
    return max(0, int(routes.load[unsigned(routes.machine[unsigned(node)])]) - limit)


@inline
def _splits(machine: Ints, place: Ints, a: int, b: int, c: int) -> bool:
    """Whether a cycle would come off. An arc that leads backwards needs two that lead on."""
    if b == c:
        return bool(machine[a] == machine[b])
    backwards = 0
    for tail, other in ((a, b), (b, c), (c, a)):
        backwards += machine[tail] == machine[other] and place[other] < place[tail]
    return bool(backwards > (machine[a] == machine[b] == machine[c]))


@routine
def _excess_after(
    gaps: Gaps, routes: Routes, move: tuple[int, int, int], added: int, limit: int
) -> int:
    """Of the machines that a move touches."""
    (a, b, c), machine, period = move, routes.machine, routes.period
    if machine[a] == machine[b] == machine[c]:
        return max(0, int(routes.load[machine[a]]) + added - limit)
    if b == c or machine[a] != machine[b] != machine[c] != machine[a]:
        excess = max(0, _joined(gaps, routes, a, b) - limit)
        excess += max(0, _joined(gaps, routes, c, a) - limit)
        return excess + (b != c) * max(0, _joined(gaps, routes, b, c) - limit)
    while machine[a] != machine[b]:  # so that the segment after a, up to b, moves behind c
        a, b, c = b, c, a
    segment = period[b] - period[a] - gap(gaps, a, routes.after[a])
    longer = period[c] + gap(gaps, c, routes.after[a]) + segment
    longer += _joined(gaps, routes, b, c) - period[b]
    return max(0, _joined(gaps, routes, a, b) - limit) + max(0, int(longer) - limit)


@routine
def _joined(gaps: Gaps, routes: Routes, tail: int, other: int) -> int:
    """The load of the path up to `tail`, continued by what comes after `other`."""
    head = routes.after[other]
    rest = routes.load[routes.machine[other]] - routes.period[other] - gap(gaps, other, head)
    return int(routes.period[tail] + gap(gaps, tail, head) + rest)


@inline
def _move(gaps: Gaps, routes: Routes, a: int, b: int, c: int) -> None:
    first, second, third = routes.machine[a], routes.machine[b], routes.machine[c]
    exchange(routes, a, b)
    exchange(routes, b, c)
    follow(gaps, routes, first)
    if second != first:
        follow(gaps, routes, second)
    if third != first and third != second:
        follow(gaps, routes, third)


@inline
def _keep_if_best(routes: Routes, state: Annealing) -> None:
    periods = 0
    for load in routes.load:
        periods = max(periods, load + 1)
    if periods < state.counters[BEST]:
        state.counters[BEST], state.counters[STALLED] = periods, 0
        for node, head in enumerate(routes.after):
            state.best[node] = head
