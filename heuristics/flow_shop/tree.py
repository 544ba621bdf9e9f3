"""Depth-first search of the two-ended tree, which can be paused and split.

A level keeps only the child in hand. The next one is found by bounding the children again, which
costs little and keeps the memory to the size of the shop.
"""

import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.flow_shop.johnson import Pairs, pair_bound
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Table,
    count_lanes,
    equal,
    first_lane,
    least,
    less,
    load,
    store,
    where,
)
from makespan.heuristics.flow_shop.nodes import (
    BACK,
    FRONT,
    better_side,
    child_bounds,
    fix,
    flip,
    root_of,
)
from makespan.heuristics.flow_shop.shop import Times
from makespan.models.problems.times import Ints

SIDE, JOB, BOUND, LEFT = range(4)  # of a level: the child in hand, and how many follow it
DEPTH, FLOOR, FRESH, FOUND = range(4)


class Tree(NamedTuple):
    """What is left to search: the later children of the levels from `FLOOR` down to `DEPTH`.

    `FRESH` says that the node at `DEPTH` has not been branched on yet.
    """

    nodes: Times  # (n + 1, 3, m)
    levels: Ints  # (n, 4)
    free: Ints  # (blocks): at `DEPTH`
    is_free: NDArray[np.bool_]  # (n): the same, by job
    counters: Ints


def new_tree(durations: Times) -> Tree:
    root, free = root_of(durations)
    size = len(durations)
    nodes = np.empty((size + 1, *root.shape), root.dtype)
    nodes[0] = root
    return Tree(
        nodes, np.zeros((size, 4), np.int64), free, np.ones(size, np.bool_), np.array([0, 0, 1, 0])
    )


def has_ended(tree: Tree) -> bool:
    return bool(tree.counters[DEPTH] < tree.counters[FLOOR])


def open_bound(tree: Tree) -> int:
    """Whatever is left lies under the child in hand, or a later one, of the first open level."""
    branched = tree.counters[DEPTH] + 1 - tree.counters[FRESH]
    return int(tree.levels[: min(_first_open(tree) + 1, branched), BOUND].max(initial=0))


def split(tree: Tree) -> Tree | None:
    """Give away the later children of the first level that has any."""
    level, depth = _first_open(tree), tree.counters[DEPTH]
    if level >= depth:
        return None
    part = copy.deepcopy(tree)
    jobs = part.levels[level:depth, JOB]
    np.bitwise_or.at(part.free, jobs // WIDTH, 1 << jobs % WIDTH)
    part.is_free[jobs] = True
    part.counters[:] = level, level, 0, 0
    tree.counters[FLOOR] = level + 1
    return part


def _first_open(tree: Tree) -> int:
    floor, depth = tree.counters[FLOOR], tree.counters[DEPTH]
    return int(floor + np.argmax(np.append(tree.levels[floor:depth, LEFT], 1) > 0))


@kernel
def search(
    tree: Tree, blocks: Table, pairs: Pairs, bounds: Table, ceiling: int, budget: int
) -> int:
    """Look for an order below the ceiling in at most `budget` nodes, and return their number.

    It stops at the first such order, which is then in the levels, and sets `FOUND`.
    """
    nodes, levels, free, is_free, counters = tree
    depth, fresh, count = counters[DEPTH], counters[FRESH], 0
    counters[FOUND] = 0
    while depth >= counters[FLOOR] and count < budget:
        node, level = nodes[depth], levels[depth]
        if fresh:
            count += 1
            level[SIDE] = better_side(blocks, node, free, ceiling, bounds)
            level[JOB] = level[BOUND] = -1
            alive = _take_next(level, free, bounds, ceiling)
            alive = alive and pair_bound(pairs, is_free, node[FRONT], node[BACK]) < ceiling
        elif level[LEFT]:
            for block in range(len(free)):
                if free[block]:
                    store(
                        bounds, level[SIDE], block, child_bounds(blocks, block, node, level[SIDE])
                    )
            alive = _take_next(level, free, bounds, ceiling)
        else:
            alive = False
        if not alive:
            depth, fresh = depth - 1, 0
            if depth >= 0:
                flip(free, levels[depth, JOB])
                is_free[levels[depth, JOB]] = True
        elif depth == len(levels) - 1:
            counters[FOUND], fresh = 1, 0
            break
        else:
            fix(blocks, node, level[SIDE], level[JOB], nodes[depth + 1])
            flip(free, level[JOB])
            is_free[level[JOB]] = False
            depth, fresh = depth + 1, 1
    counters[DEPTH], counters[FRESH] = depth, fresh
    return count


@inline
def _take_next(level: Ints, free: Ints, bounds: Table, ceiling: int) -> bool:
    """Step to the next child below the ceiling, if any: by rising bound, and then by job."""
    best, job, count = ceiling, -1, 0
    for block in range(len(free)):
        if free[block]:
            lanes = load(bounds, level[SIDE], block)
            later_jobs = -1 << min(max(level[JOB] + 1 - block * WIDTH, 0), WIDTH)
            later = ~less(lanes, level[BOUND] + 1) | (equal(lanes, level[BOUND]) & later_jobs)
            children = free[block] & later & less(lanes, ceiling)
            if children:
                count += count_lanes(children)
                lowest = least(where(children, lanes, ceiling))
                if lowest < best:
                    best, job = lowest, block * WIDTH + first_lane(children & equal(lanes, lowest))
    level[JOB], level[BOUND], level[LEFT] = job, best, count - 1
    return count > 0
