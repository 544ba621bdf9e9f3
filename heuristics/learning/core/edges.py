"""Differences between two views, each switched on by an atom."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.reasons import SUM, conclude, draft, mention, suppose
from makespan.heuristics.learning.core.state import (
    EDGE,
    GUARD,
    KINDS,
    NONE,
    Core,
    is_false,
    push,
)
from makespan.heuristics.learning.outlining import outlined

LIVE = 5  # words for an edge that may still bind: target, weight, guard, key and its number


@outlined
def sift_edges(c: Core) -> None:
    """With no decision made: pack the edges that the floors have not settled."""
    live, floor, at = c.live, c.floor, 0
    for view in range(c.views):
        c.first_live[view] = at
        for edge in range(c.first_edge[view], c.first_edge[view + 1]):
            live[at] = target = c.target[edge]
            live[at + 1] = weight = c.weight[edge]
            live[at + 2] = guard = c.guard[edge]
            live[at + 3] = key = c.guard_key[edge]
            live[at + 4] = edge
            binds = weight - floor[view ^ 1] > floor[target]
            at += LIVE * (binds & (floor[guard ^ 1] + key <= 0))
    c.first_live[c.views] = at
    c.next_sift = c.ticks + 4 * (c.first_edge[c.views] + c.views)


@outlined
def follow_edges(c: Core, view: int) -> bool:
    """Those that leave a view, and those that it guards."""
    low, live, value, count = c.low, c.live, c.low[view], 0
    at, end = c.first_live[view], c.first_live[view + 1]
    c.ticks += (end - at) >> 4
    while at < end:  # without branches, which could not be predicted
        target, reach, guard, key = live[at], value + live[at + 1], live[at + 2], live[at + 3]
        pushes = (reach > low[target]) & (low[guard] >= key)
        breaks = (reach + low[target ^ 1] > 0) & (low[guard ^ 1] + key <= 0)
        c.due[count] = at
        count += pushes | breaks
        at += LIVE
    for index in range(count):
        at = c.due[index]
        target, reach, guard, key = live[at], value + live[at + 1], live[at + 2], live[at + 3]
        if low[guard] >= key:
            if reach > low[target] and not _relax(c, live[at + 4]):
                return False
        elif not is_false(c, guard, key):
            spare = reach + low[target ^ 1] - 1
            push(c, guard ^ 1, 1 - key, GUARD + KINDS * live[at + 4], value - (spare >> 1))
    for at in range(c.first_guarded[view], c.first_guarded[view + 1]):
        edge = c.guarded[at]
        binds = low[c.source[edge]] + c.weight[edge] > low[c.target[edge]]
        if binds and value >= c.guard_key[edge] and not _relax(c, edge):
            return False
    return True


@inline
def _relax(c: Core, edge: int) -> bool:
    """A view that keeps rising may lie on a cycle, around which it would creep for ever."""
    source, target = c.source[edge], c.target[edge]
    latest = c.last[target]
    if latest != NONE and c.depth[latest] == c.level and c.repeats[latest] & 1:
        entry = c.last[source]
        while entry != NONE and c.changed[entry] != target and c.depth[entry] == c.level:
            entry = c.detail[entry] if c.cause[entry] & (KINDS - 1) == EDGE else NONE
        if entry != NONE and c.changed[entry] == target and _refute_cycle(c, edge, entry):
            return False
    return push(c, target, c.low[source] + c.weight[edge], EDGE + KINDS * edge, c.last[source])


@outlined
def _refute_cycle(c: Core, edge: int, origin: int) -> bool:
    draft(c, SUM)
    entry = c.last[c.source[edge]]
    for _ in range(c.views):  # a longer walk has an inner cycle, which will be found by itself
        mention(c, c.edge_fact[edge])
        suppose(c, c.guard[edge], c.guard_key[edge])
        if entry == origin:
            return not conclude(c)
        edge, entry = c.cause[entry] // KINDS, c.detail[entry]
    return False
