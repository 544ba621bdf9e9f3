"""Yamada and Nakano's local search: procedures 1 and 3 on the critical-block neighbourhood.

The machines' sequences lie one after the other in *slots*, and a step's slot is its priority.
A neighbour moves the step in one slot to the first or the last slot of its critical block.
"""

import math
from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, signed
from makespan.heuristics.job_shop.active import NEVER, Draft, append, begin, extend, new_draft
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

SOURCE, TARGET, SIGN, VALUE = range(4)  # the columns of a neighbour
CURRENT, BEST = range(2)
_UNSEEN = -1
_TRIES_A_NEIGHBOUR = 30  # the paper draws until one is accepted, which may take for ever


class Walk(NamedTuple):
    slot: Ints  # (N), of each step
    sequence: Steps  # (N): the step in each slot
    order: Steps  # (N)
    place: Ints  # (N), in `order`
    finish: Ints  # (N + 1)
    best_order: Steps  # (N)
    makespans: Ints  # CURRENT and BEST
    neighbours: Ints  # (2N, 4)
    ranking: Ints  # (2N): rows of `neighbours`
    filled: Ints  # (machines): scratch
    draft: Draft
    rng: Rng


class Course(NamedTuple):
    guide: Ints  # (N): each step's place in the second parent
    pull: int  # 1 towards it (MSXF), −1 away from it (MSMF), 0 for plain local search
    temperature: float
    active: bool


def new_walk(shop: Shop, rng: Rng) -> Walk:
    slot, place = np.zeros((2, shop.size), np.int64)
    sequence, order, best_order = np.zeros((3, shop.size), np.uint32)
    finish, makespans = np.zeros(shop.size + 1, np.int64), np.zeros(2, np.int64)
    neighbours, ranking = np.zeros((2 * shop.size, 4), np.int64), np.zeros(2 * shop.size, np.int64)
    scratch = np.zeros(shop.num_machines, np.int64), new_draft(shop), rng
    return Walk(
        slot, sequence, order, place, finish, best_order, makespans, neighbours, ranking, *scratch
    )


def start_from(shop: Shop, walk: Walk, order: Steps) -> None:
    walk.makespans[BEST] = NEVER
    begin(shop, walk.draft, order, shop.size)
    _adopt(shop, walk)


@kernel
def advance(shop: Shop, walk: Walk, course: Course, steps: int) -> None:
    """Move to an accepted neighbour, `steps` times."""
    for _ in range(steps):
        count = _list_neighbours(shop, walk)
        _rank(walk, course, count)
        for tries_left in range(_TRIES_A_NEIGHBOUR * count - 1, -1, -1):
            rank = _draw_rank(walk.rng, count) if course.pull else below(walk.rng, count)
            neighbour = walk.neighbours[walk.ranking[rank]]
            seen = neighbour[VALUE] != _UNSEEN
            if not seen:
                neighbour[VALUE] = _draft_neighbour(shop, walk, neighbour, course.active)
            rise = neighbour[VALUE] - walk.makespans[CURRENT]
            accepted = rise <= 0 or uniform(walk.rng) < math.exp(-rise / course.temperature)
            if accepted or (tries_left == 0 and neighbour[VALUE] != NEVER):
                if seen:
                    _draft_neighbour(shop, walk, neighbour, course.active)
                _adopt(shop, walk)
                break
            _shift(walk.ranking, rank, count - 1)  # step 4: a rejected neighbour goes last


@kernel
def _adopt(shop: Shop, walk: Walk) -> None:
    """Make the draft the current schedule."""
    for machine in range(len(walk.filled)):
        walk.filled[machine] = shop.first_slot[machine]
    makespan = 0
    for place, step in enumerate(walk.draft.order):
        slot = walk.filled[shop.machine[step]]
        walk.filled[shop.machine[step]] += 1
        walk.slot[step], walk.sequence[slot] = slot, step
        walk.order[place], walk.place[step] = step, place
        walk.finish[step] = walk.draft.finish[step]
        makespan = max(makespan, walk.finish[step])
    walk.makespans[CURRENT] = makespan
    if makespan < walk.makespans[BEST]:
        walk.makespans[BEST] = makespan
        for place, step in enumerate(walk.order):
            walk.best_order[place] = step


@inline
def _list_neighbours(shop: Shop, walk: Walk) -> int:
    """Follow a random critical path backwards, block by block."""
    step = below(walk.rng, len(walk.order))
    while walk.finish[step] != walk.makespans[CURRENT]:
        step = (step + 1) % len(walk.order)
    count = 0
    while True:
        first = last = walk.slot[step]
        start = walk.finish[step] - shop.duration[step]
        while first > shop.first_slot[shop.machine[step]]:
            by_job = walk.finish[shop.job_before[step]] == start
            if walk.finish[walk.sequence[first - 1]] != start or (by_job and below(walk.rng, 2)):
                break
            first -= 1
            step = signed(walk.sequence[first])
            start -= shop.duration[step]
        for source in range(first, last + 1):
            for target in (first, last):
                if source != target and not (source == last == first + 1):  # one swap is enough
                    row = walk.neighbours[count]
                    row[SOURCE], row[TARGET], row[VALUE] = source, target, _UNSEEN
                    count += 1
        if start == 0:
            return count
        step = signed(shop.job_before[step])


@inline
def _rank(walk: Walk, course: Course, count: int) -> None:
    """Equation 3: by the sign of the change in distance to the guide, and else at random."""
    for index in range(count):
        source, target = walk.neighbours[index, SOURCE], walk.neighbours[index, TARGET]
        own, change = course.guide[walk.sequence[source]], 0
        for passed in range(min(source + 1, target), max(source - 1, target) + 1):
            agrees = (source < passed) == (own < course.guide[walk.sequence[passed]])
            change += 1 if agrees else -1
        walk.neighbours[index, SIGN] = course.pull * max(-1, min(1, change))
        other = below(walk.rng, index + 1)
        walk.ranking[index] = walk.ranking[other]
        walk.ranking[other] = index
    for index in range(1, count):
        at, sign = index, walk.neighbours[walk.ranking[index], SIGN]
        while at > 0 and walk.neighbours[walk.ranking[at - 1], SIGN] > sign:
            _shift(walk.ranking, at - 1, at)
            at -= 1


@inline
def _draw_rank(rng: Rng, count: int) -> int:
    """Rank i, counted from 1, with weight 1 / i."""
    total = 0.0
    for rank in range(count):
        total += 1 / (rank + 1)
    left = uniform(rng) * total
    for rank in range(count):
        left -= 1 / (rank + 1)
        if left < 0:
            return rank
    return count - 1


@inline
def _shift(items: Ints, source: int, target: int) -> None:
    for at in range(source, target):
        items[at], items[at + 1] = items[at + 1], items[at]


@kernel
def _draft_neighbour(shop: Shop, walk: Walk, neighbour: Ints, active: bool) -> int:
    """Procedure 7. Returns the makespan, or NEVER for a semi-active move that closes a cycle."""
    source, target = neighbour[SOURCE], neighbour[TARGET]
    first, last = min(source, target), max(source, target)
    for slot in range(first, last + 1):
        walk.slot[walk.sequence[slot]] += 1 if target < source else -1
    walk.slot[walk.sequence[source]] = target

    unchanged = walk.place[walk.sequence[first]]
    begin(shop, walk.draft, walk.order, unchanged)
    if active:
        extend(shop, walk.draft, walk.slot, walk.rng, unchanged, len(walk.order))
    complete = active or _follow_slots(shop, walk, unchanged)

    for slot in range(first, last + 1):
        walk.slot[walk.sequence[slot]] = slot
    makespan = 0
    for free in walk.draft.free:
        makespan = max(makespan, free)
    return makespan if complete else NEVER


@inline
def _follow_slots(shop: Shop, walk: Walk, placed: int) -> bool:
    """Complete the draft in exactly the slots' order, if that is possible."""
    for machine in range(len(walk.filled)):
        walk.filled[machine] = shop.first_slot[machine]
    for step in walk.order[:placed]:
        walk.filled[shop.machine[step]] += 1
    before = -1
    while before < placed:
        before = placed
        for step in walk.draft.ready:
            if step != len(walk.order) and walk.slot[step] == walk.filled[shop.machine[step]]:
                walk.filled[shop.machine[step]] += 1
                append(shop, walk.draft, placed, step)
                placed += 1
    return placed == len(walk.order)
