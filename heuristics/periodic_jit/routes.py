"""Paths from the depots, and the cycles that a flow leaves beside them."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import kernel, routine
from makespan.heuristics.periodic_jit.network import NONE, Gaps, gap
from makespan.models.problems.times import Ints


class Routes(NamedTuple):
    """All by node but `load` and `last`, which are by machine."""

    after: Ints
    before: Ints
    machine: Ints  # on a cycle, the number of machines plus the number of the cycle
    period: Ints  # from 0, in which the job ends
    place: Ints  # on its path, where the depot has 0
    load: Ints  # the period of the last job
    last: Ints


def new_routes(gaps: Gaps, after: Ints) -> tuple[Routes, int]:
    """The routes of these successors, and the number of cycles."""
    by_node = np.zeros((5, len(after)), np.int64)
    routes = Routes(*by_node, *np.zeros((2, len(after) - len(gaps) + 1), np.int64))
    routes.after[:] = after
    return routes, _label(gaps, routes)


@kernel
def _label(gaps: Gaps, routes: Routes) -> int:
    return label(gaps, routes)


@routine
def label(gaps: Gaps, routes: Routes) -> int:
    """Work out everything from `after`, and return the number of cycles."""
    machines, cycles = len(routes.load), 0
    for node in range(len(routes.after)):
        routes.machine[node], routes.before[routes.after[node]] = NONE, node
    for machine in range(machines):
        follow(gaps, routes, machine)
    for job in range(len(gaps) - 1):
        if routes.machine[job] == NONE:
            relabel_cycle(routes, job, machines + cycles)
            cycles += 1
    return cycles


@routine
def follow(gaps: Gaps, routes: Routes, machine: int) -> None:
    """Label the path of one machine."""
    jobs = len(gaps) - 1
    node, period, place = jobs + machine, 0, 0
    while True:
        routes.machine[node], routes.period[node], routes.place[node] = machine, period, place
        if routes.after[node] >= jobs:
            break
        period += gap(gaps, node, routes.after[node])
        node, place = routes.after[node], place + 1
    routes.load[machine], routes.last[machine] = period, node


@routine
def relabel_cycle(routes: Routes, job: int, name: int) -> None:
    while routes.machine[job] != name:
        routes.machine[job], job = name, routes.after[job]


@routine
def exchange(routes: Routes, one: int, other: int) -> None:
    """Swap the successors of two nodes. The labels are then out of date."""
    after = routes.after
    after[one], after[other] = after[other], after[one]
    routes.before[after[one]], routes.before[after[other]] = one, other
