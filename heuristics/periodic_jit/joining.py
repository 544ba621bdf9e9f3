"""The least that joining the flow's cycles can cost, on top of the flow (Fischetti and Toth 1992).

Every cycle must be reached from a depot, which at the flow's prices costs at least an arborescence.
This matters where setups are short only within families of jobs.
"""

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.periodic_jit.assignment import Assignment, Flow
from makespan.heuristics.periodic_jit.network import NEVER, Gaps, gap
from makespan.heuristics.periodic_jit.routes import new_routes
from makespan.models.problems.times import Ints

_MAX_GROUPS = 1000


def joined_bound(flow: Flow) -> int:
    """A bound on the periods of the longest machine."""
    routes, cycles = new_routes(flow.gaps, flow.assignment.after)
    machines, extra = len(routes.load), 0
    if cycles and machines + cycles <= _MAX_GROUPS:
        group = routes.machine + 1  # a path or a cycle; the depots are group 0
        group[-machines:] = 0
        costs = np.full((1 + machines + cycles,) * 2, NEVER)
        _cheapest_arcs(flow.gaps, flow.assignment, group, costs)
        # Only one arc leaves each depot. A toll, paid back that often, keeps the tree from more.
        toll = int(np.median(costs[1:, 1:]))
        costs[0, 1:] += toll
        extra = max(0, least_arborescence(costs) - machines * toll)
    return -(-(flow.total + extra) // machines)


@kernel
def _cheapest_arcs(gaps: Gaps, assignment: Assignment, group: Ints, costs: Ints) -> None:
    """From each group to each other, in reduced costs."""
    after, price = assignment.after, assignment.price
    for tail in range(len(after)):
        row, least = gaps[min(tail, len(gaps) - 1)], costs[group[tail]]
        own = gap(gaps, tail, after[tail]) - price[after[tail]]
        for head in range(len(after)):
            if row[head] >= 0:
                least[group[head]] = min(least[group[head]], row[head] - price[head] - own)


def least_arborescence(costs: Ints) -> int:
    """Its cost, from node 0 (Edmonds 1967). The matrix [tail, head] is used up."""
    total, left = 0, set(range(1, len(costs)))
    path: list[int] = []  # each node's cheapest arc comes from the next
    while path or left:
        path = path or [left.pop()]
        head = path[-1]
        costs[head, head] = NEVER
        tail = int(costs[:, head].argmin())
        cheapest = int(costs[tail, head])
        total += cheapest
        costs[:, head] -= cheapest
        if tail in left:
            left.remove(tail)
            path.append(tail)
        else:  # the root, or a cycle: contract it into `tail`
            kept = path.index(tail) + 1 if tail else 0
            path, merged = path[:kept], path[kept:]
            costs[tail] = costs[[tail, *merged]].min(axis=0)
            costs[:, tail] = costs[:, [tail, *merged]].min(axis=1)
            costs[merged] = NEVER
    return total
