"""Differences between two views, each switched on by an atom."""

from makespan.heuristics.compiled import inline, routine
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


@inline
def follow_edges(c: Core, view: int) -> bool:
    """Those that leave a view, and those that it guards."""
    low, value = c.low, c.low[view]
    first, end = c.first_edge[view], c.first_edge[view + 1]
    c.ticks += (end - first) >> 2
    for edge in range(first, end):
        target, reach = c.target[edge], value + c.weight[edge]
        if reach > low[target]:
            guard, key = c.guard[edge], c.guard_key[edge]
            if low[guard] >= key:
                if not _relax(c, edge):
                    return False
            elif is_false(c, target, reach) and not is_false(c, guard, key):
                spare = reach + low[target ^ 1] - 1
                push(c, guard ^ 1, 1 - key, GUARD + KINDS * edge, value - (spare >> 1))
    for at in range(c.first_guarded[view], c.first_guarded[view + 1]):
        edge = c.guarded[at]
        binds = low[c.source[edge]] + c.weight[edge] > low[c.target[edge]]
        if binds and value >= c.guard_key[edge] and not _relax(c, edge):
            return False
    return True


@routine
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


@inline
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
