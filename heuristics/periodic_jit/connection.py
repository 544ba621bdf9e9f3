"""Whether the flows of least cost, all together, connect every job to a depot.

If they do not, none of them is free of cycles, and the bound rises by one. The nodes that can
pass their successors round at no cost are the strong components of the arcs that are tight at
the flow's prices (Tarjan 1972).
"""

from typing import NamedTuple

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.periodic_jit.assignment import Assignment
from makespan.heuristics.periodic_jit.network import NEVER, NONE, Gaps, gap
from makespan.heuristics.periodic_jit.routes import Routes
from makespan.models.problems.times import Ints


class Components(NamedTuple):
    """All by node but `leader`, which is by the name of a path or a cycle."""

    low: Ints  # the lowest place on the stack that it reaches; NONE before, and NEVER after
    cursor: Ints  # the next head to look at
    caller: Ints
    stack: Ints
    leader: Ints


@routine
def can_connect(gaps: Gaps, assignment: Assignment, routes: Routes, state: Components) -> bool:
    """`routes` are those of the assignment."""
    low, cursor, caller, stack, leader = state
    for node in range(len(low)):
        low[node], cursor[node], leader[node] = NONE, 0, 0 if node < len(routes.load) else node
    apart = 0  # the number of cycles that are not yet connected
    for name in routes.machine:
        apart = max(apart, name + 1 - len(routes.load))
    for root in range(len(low)):
        if low[root] != NONE:
            continue
        node, size = root, 1
        low[root], caller[root], stack[0] = 0, NONE, root
        while node != NONE:
            other = _next_unseen(gaps, assignment, state, node)
            if other != NONE:
                low[other], caller[other], stack[size] = size, node, other
                node, size = other, size + 1
                continue
            if stack[low[node]] == node:
                top, size = size, low[node]
                for member in stack[size:top]:
                    low[member] = NEVER
                    apart -= _unite(leader, routes.machine[member], routes.machine[node])
            else:
                low[caller[node]] = min(low[caller[node]], low[node])
            node = caller[node]
    return apart == 0


@inline
def _next_unseen(gaps: Gaps, assignment: Assignment, state: Components, node: int) -> int:
    """Go on through the nodes whose successor this one could take, up to one that is new."""
    after, before, price, fixed, _, _, _ = assignment
    if fixed[after[node]]:
        return NONE
    row = gaps[min(node, len(gaps) - 1)]
    least = gap(gaps, node, after[node]) - price[after[node]]
    for head in range(state.cursor[node], len(row)):
        if row[head] - price[head] == least and row[head] >= 0 and not fixed[head]:
            other: int = before[head]
            if state.low[other] == NONE:
                state.cursor[node] = head + 1
                return other
            state.low[node] = min(state.low[node], state.low[other])
    return NONE


@inline
def _unite(leader: Ints, one: int, other: int) -> bool:
    """Returns whether they were apart."""
    while leader[one] != one:
        leader[one] = leader[leader[one]]
        one = leader[one]
    while leader[other] != other:
        leader[other] = leader[leader[other]]
        other = leader[other]
    leader[max(one, other)] = min(one, other)
    return one != other
