"""Tabu search on the N7 neighbourhood (Zhang, Li, Guan and Rao 2007).

A move takes a step of a critical block to either end of the block, or an end step into it. It is
written as two places on the critical path: the step at `source` moves just past that at `target`.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, unsigned
from makespan.heuristics.job_shop.graph import (
    Graph,
    can_pass,
    critical_path,
    longest_through,
    mirror,
    move,
)
from makespan.heuristics.job_shop.pairs import Pairs, entry_of, new_pairs
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.heuristics.rng import Rng, below
from makespan.models.problems.times import Ints

CLOCK, BEST, IMPROVED_AT, PATIENCE, TENURE, GOAL = range(6)
NO_MOVE = 2**62


class Tabu(NamedTuple):
    forbidden: Pairs  # until when "a before b" must not come back
    path: Steps  # (N)
    best_order: Steps  # (N)
    counters: Ints  # by the names above
    rng: Rng


class Choice(NamedTuple):
    estimate: int
    ties: int
    source: int
    target: int


def new_tabu(shop: Shop, rng: Rng) -> Tabu:
    path, best_order = np.zeros((2, shop.size), np.uint32)
    counters = np.zeros(6, np.int64)
    counters[TENURE] = 4 + min(len(shop.first_steps) // shop.num_machines, 20)
    return Tabu(new_pairs(shop), path, best_order, counters, rng)


def restart(tabu: Tabu, graph: Graph, patience: int, goal: int) -> None:
    """Begin a search that ends at `goal`, or after `patience` moves that do not improve."""
    tabu.best_order[:] = graph.order
    counters = tabu.counters
    counters[CLOCK] += 4 * counters[TENURE]  # all that was forbidden runs out
    counters[[BEST, IMPROVED_AT, PATIENCE, GOAL]] = NO_MOVE, counters[CLOCK], patience, goal


@kernel
def search(graph: Graph, tabu: Tabu, entries: Steps, budget: int) -> int:
    """Make up to `budget` moves and return how many. Fewer means that the search has ended."""
    counters, path = tabu.counters, tabu.path
    for moves in range(budget):
        length = critical_path(graph, entries, path, tabu.rng)
        longest = longest_through(graph, path[0])
        if longest < counters[BEST]:
            counters[BEST], counters[IMPROVED_AT] = longest, counters[CLOCK]
            for place in range(unsigned(graph.stretch[0]), unsigned(graph.stretch[1])):
                tabu.best_order[place] = graph.order[place]
        choice = best_move(graph, tabu, length)
        if choice.estimate == NO_MOVE:
            choice = random_swap(graph, tabu, length)
        forbid_return(tabu, choice.source, choice.target)
        if choice.source != choice.target:
            move(graph, path[choice.source], path[choice.target])
        counters[CLOCK] += 1
        if has_ended(counters):
            return moves + 1
    return budget


@inline
def has_ended(counters: Ints) -> bool:
    stalled = counters[CLOCK] - counters[IMPROVED_AT] > counters[PATIENCE]
    return bool(stalled or counters[BEST] <= counters[GOAL])


@inline
def best_move(graph: Graph, tabu: Tabu, length: int) -> Choice:
    path = tabu.path
    choice = Choice(NO_MOVE, 0, 0, 0)
    # Nothing is gained at the very start of the schedule, or at its very end.
    opens = graph.finish[path[0]] == graph.duration[path[0]]
    closes = graph.tail[path[length - 1]] == graph.duration[path[length - 1]]
    first = 0
    for last in range(length):
        if last + 1 < length and graph.after[path[last]] == path[last + 1]:
            continue
        at_front, at_back = first > 0 or not opens, last < length - 1 or not closes
        if at_front and last > first:
            choice = _best_at_front(graph, tabu, first, last, 1, choice)
        if at_back and last > first + at_front:
            choice = _best_at_front(mirror(graph), tabu, last, first, -1, choice)
        first = last + 1
    return choice


@inline
def _best_at_front(
    graph: Graph, tabu: Tabu, first: int, last: int, direction: int, choice: Choice
) -> Choice:
    """Judge the moves at one end of a block by the longest path through the steps they shift.

    This is the estimate of Balas and Vazacopoulos (1998), in constant time a move: four numbers
    sum up the steps between the two. Entered at time t, those end at max(t + work, done), and
    the longest path that leaves them along a job has the length max(t + out, inner).
    """
    finish, tail = graph.finish, graph.tail
    front = tabu.path[unsigned(first)]
    entry = finish[graph.before[front]]
    front_ready, front_rest = finish[graph.job_before[front]], tail[graph.job_after[front]]
    work = done = out = inner = 0
    for place in range(first + direction, last + direction, direction):
        step = tabu.path[unsigned(place)]
        ready, rest = finish[graph.job_before[step]], tail[graph.job_after[step]]
        behind = tail[graph.after[step]]

        if work:  # `step` goes to the front; for a neighbour, that is the move below
            step_end = max(entry, ready) + graph.duration[step]
            front_end = max(step_end, front_ready) + graph.duration[front]
            through = max(front_end + work, done) + behind
            estimate = max(step_end + rest, front_end + max(front_rest, out), inner, through)
            if estimate <= choice.estimate and can_pass(mirror(graph), step, front):
                choice = _consider(tabu, choice, estimate, place, first)

        work += graph.duration[step]
        done = max(done, ready) + graph.duration[step]
        out, inner = max(out, work + rest), max(inner, done + rest)

        front_end = max(entry + work, done, front_ready) + graph.duration[front]
        estimate = max(entry + out, inner, front_end + max(front_rest, behind))
        if estimate <= choice.estimate and can_pass(graph, front, step):
            choice = _consider(tabu, choice, estimate, first, place)
    return choice


@inline
def _consider(tabu: Tabu, choice: Choice, estimate: int, source: int, target: int) -> Choice:
    """Prefer this move unless it is tabu and promises no record. Ties are broken at random."""
    if estimate >= tabu.counters[BEST]:
        direction = 1 if source < target else -1
        for passed in range(source + direction, target + direction, direction):
            pair = _pair(tabu, max(source, passed), min(source, passed))
            if tabu.forbidden.values[pair] > tabu.counters[CLOCK]:
                return choice
    if estimate < choice.estimate:
        return Choice(estimate, 1, source, target)
    if below(tabu.rng, choice.ties + 1):
        source, target = choice.source, choice.target
    return Choice(estimate, choice.ties + 1, source, target)


@inline
def random_swap(graph: Graph, tabu: Tabu, length: int) -> Choice:
    """Two neighbours on the path and on a machine can swap, unless they are of one job.

    In a flexible shop, steps of duration 0 may lie between two such steps.
    """
    choice = Choice(NO_MOVE, 0, 0, 0)
    for place in range(length - 1):
        if can_pass(graph, tabu.path[place], tabu.path[place + 1]):
            chosen = choice.source if below(tabu.rng, choice.ties + 1) else place
            choice = Choice(NO_MOVE, choice.ties + 1, chosen, chosen + 1)
    return choice


@inline
def forbid_return(tabu: Tabu, source: int, target: int) -> None:
    tenure = tabu.counters[TENURE]
    until = tabu.counters[CLOCK] + tenure + below(tabu.rng, tenure + 1)
    direction = 1 if source < target else -1
    for passed in range(source + direction, target + direction, direction):
        tabu.forbidden.values[_pair(tabu, min(source, passed), max(source, passed))] = until


@inline
def _pair(tabu: Tabu, earlier: int, later: int) -> int:
    """The entry for "the step at this place of the path comes before the step at that one"."""
    return entry_of(tabu.forbidden, tabu.path[unsigned(earlier)], tabu.path[unsigned(later)])
