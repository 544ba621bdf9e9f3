"""Depth-first search for a schedule within a horizon. Each level orders one pair of steps.

Only steps that overlap at their heads are ordered. No path joins those, so no arc closes a cycle.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, signed
from makespan.heuristics.job_shop.pairs import Pairs, count_pairs, entry_of, new_pairs
from makespan.heuristics.job_shop.shop import Shop
from makespan.heuristics.job_shop.windows import (
    FEASIBLE,
    Windows,
    add_arc,
    arc_ends,
    new_windows,
    remove_arc,
    reopen,
    sort_by_head,
    tighten,
    twin,
)
from makespan.models.problems.times import Ints

STATE, DEPTH, HORIZON, FAILURES = range(4)
SEARCHING, EXHAUSTED, FOUND, TOO_DEEP = range(4)

Branch = list[tuple[int, int]]  # a part of the tree, by the arcs that lead to it

_MAX_SAVED = 2**22  # heads, over all levels
_BLAME = 1024  # for one failure
_HALF_LIFE = 400  # of blame, in failures


class Tree(NamedTuple):
    windows: Windows
    saved: Ints  # (levels, 2N + 1): the heads before each level's arc
    untried: Ints  # (levels): whether the arc's reverse is still to be searched
    step_blame: Ints  # (N): for having had no room
    pair_blame: Pairs  # for having been ordered just before a failure
    counters: Ints  # by the names above


def new_tree(shop: Shop) -> Tree:
    levels = min(count_pairs(shop) // 2 + 1, _MAX_SAVED // (2 * shop.size + 1))
    return Tree(
        new_windows(shop, levels),
        np.empty((levels, 2 * shop.size + 1), np.int64),
        np.zeros(levels, np.int64),
        np.zeros(shop.size, np.int64),
        new_pairs(shop),
        np.zeros(4, np.int64),
    )


def enter(tree: Tree, horizon: int, branch: Branch) -> None:
    """Begin to search a branch. Blame is kept from earlier searches."""
    tree.counters[[STATE, DEPTH, HORIZON]] = SEARCHING, len(branch), horizon
    tree.untried[: len(branch)] = 0
    _follow(tree.windows, np.array(branch, np.int64).reshape(-1, 2))


def give_away(tree: Tree) -> Branch | None:
    """The untried branch nearest to the root, if any. This search will skip it."""
    untried = np.flatnonzero(tree.untried[: tree.counters[DEPTH]])
    if not len(untried):
        return None
    tree.untried[untried[0]] = 0
    *above, (first, second) = (arc_ends(tree.windows, level) for level in range(untried[0] + 1))
    return [*above, (second, first)]


def found_starts(tree: Tree) -> Ints:
    return tree.windows.head[:-1:2]


@kernel
def _follow(windows: Windows, branch: Ints) -> None:
    reopen(windows)
    for level in range(len(branch)):
        add_arc(windows, level, branch[level, 0], branch[level, 1])


@kernel
def explore(tree: Tree, budget: int) -> int:
    """Visit up to `budget` nodes, and return how many."""
    counters = tree.counters
    for nodes in range(budget):
        culprit = tighten(tree.windows, counters[HORIZON])
        if culprit == FEASIBLE:
            counters[STATE] = _descend(tree)
        else:
            _blame(tree, culprit)
            counters[STATE] = _backtrack(tree)
        if counters[STATE] != SEARCHING:
            return nodes + 1
    return budget


@inline
def _descend(tree: Tree) -> int:
    first, second = _tightest_pair(tree)
    level = tree.counters[DEPTH]
    if first == second:
        return FOUND
    if level == len(tree.untried):
        return TOO_DEEP
    _copy(tree.windows.head, tree.saved[level])
    add_arc(tree.windows, level, first, second)
    tree.untried[level], tree.counters[DEPTH] = 1, level + 1
    return SEARCHING


@inline
def _backtrack(tree: Tree) -> int:
    for level in range(tree.counters[DEPTH] - 1, -1, -1):
        first, second = arc_ends(tree.windows, level)
        remove_arc(tree.windows, level)
        if tree.untried[level]:
            _copy(tree.saved[level], tree.windows.head)
            add_arc(tree.windows, level, second, first)
            tree.untried[level], tree.counters[DEPTH] = 0, level + 1
            return SEARCHING
    return EXHAUSTED


@inline
def _tightest_pair(tree: Tree) -> tuple[int, int]:
    """The overlapping pair that is most urgent, in the order that leaves more slack."""
    windows = tree.windows
    first = second = 0
    most = 0.0
    for machine in range(len(windows.first_slot) - 1):
        steps = windows.by_head[windows.first_slot[machine] : windows.first_slot[machine + 1]]
        sort_by_head(steps, windows.head)
        for slot, one in enumerate(steps):
            for other in steps[slot + 1 :]:
                if windows.head[other] >= windows.head[one] + windows.duration[one]:
                    break
                urgency = _urgency(tree, one, other)
                if urgency > most:
                    first, second, most = signed(one), signed(other), urgency
    if most and _span(windows, first, second) > _span(windows, second, first):
        return second, first
    return first, second


@inline
def _urgency(tree: Tree, one: int, other: int) -> float:
    """High where both orders narrow the windows much, little slack is left, and failures gather."""
    windows = tree.windows
    slack = 2 * tree.counters[HORIZON] - _span(windows, one, other) - _span(windows, other, one)
    slack += min(windows.duration[one], windows.duration[other])
    blame = 1 + tree.step_blame[one >> 1] + tree.step_blame[other >> 1]
    blame += tree.pair_blame.values[_pair(tree, one, other)]
    narrowing = float(_narrowing(windows, one, other)) * _narrowing(windows, other, one)
    return float(blame * narrowing / slack)


@inline
def _span(windows: Windows, first: int, second: int) -> int:
    """The longest path through two steps in this order."""
    work = windows.duration[first] + windows.duration[second]
    return signed(windows.head[first] + work + windows.head[twin(second)])


@inline
def _narrowing(windows: Windows, first: int, second: int) -> int:
    """What this order adds to the head of the second step and to the tail of the first."""
    head, duration = windows.head, windows.duration
    later = head[first] + duration[first] - head[second]
    return signed(later + max(0, head[twin(second)] + duration[second] - head[twin(first)]))


@inline
def _blame(tree: Tree, culprit: int) -> None:
    counters = tree.counters
    tree.step_blame[culprit >> 1] += _BLAME
    if counters[DEPTH]:
        first, second = arc_ends(tree.windows, counters[DEPTH] - 1)
        tree.pair_blame.values[_pair(tree, first, second)] += 2 * _BLAME
    counters[FAILURES] += 1
    if counters[FAILURES] % _HALF_LIFE == 0:
        for blame in (tree.step_blame, tree.pair_blame.values):
            for index in range(len(blame)):
                blame[index] -= blame[index] >> 1


@inline
def _pair(tree: Tree, one: int, other: int) -> int:
    return entry_of(tree.pair_blame, min(one, other) >> 1, max(one, other) >> 1)


@inline
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]
