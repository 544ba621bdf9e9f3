"""Depth-first search for a schedule within a number of periods (Carpaneto and Toth 1980).

A node of the tree is a least-cost flow. If that has a cycle, or a path that is too long, one of
those arcs must go: child i bans the i-th and fixes those before it, and one augmentation repairs
the flow.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine
from makespan.heuristics.periodic_jit.assignment import Assignment, Flow, augment
from makespan.heuristics.periodic_jit.connection import Components, can_connect
from makespan.heuristics.periodic_jit.network import NEVER, NONE, Gaps, gap
from makespan.heuristics.periodic_jit.routes import Routes, label, new_routes
from makespan.models.problems.times import Ints

DEPTH, ALLOWED, FOUND, CUT_SHORT = range(4)
_MAX_ENTRIES = 2**22  # in each array that is by depth and node


class Stack(NamedTuple):
    """By depth, and the first two also by node."""

    after: Ints
    price: Ints
    total: Ints
    tail: Ints  # of the arc that is banned in the present child, or of the one to begin with
    banned: Ints  # the head of that arc, or NONE before the first child
    arcs_left: Ints  # the arcs from that one on, fixed or not


class Tree(NamedTuple):
    gaps: Gaps  # a copy, in which a banned arc has all its bits flipped
    assignment: Assignment  # `fixed` holds the depth, from 1, at which an arc was fixed
    routes: Routes
    components: Components
    stack: Stack
    counters: Ints  # by the names above


def new_tree(flow: Flow) -> Tree:
    nodes = flow.gaps.shape[1]
    depths = min(nodes * nodes, _MAX_ENTRIES // nodes) + 1
    stack = Stack(*np.empty((2, depths, nodes), np.int64), *np.empty((4, depths), np.int64))
    stack.after[0], stack.price[0] = flow.assignment.after, flow.assignment.price
    stack.total[0] = flow.total
    return Tree(
        flow.gaps.copy(),
        Assignment(*np.array(flow.assignment)),
        new_routes(flow.gaps, flow.assignment.after)[0],
        Components(*np.zeros((len(Components._fields), nodes), np.int64)),
        stack,
        np.array([NONE, 0, 0, 0]),
    )


def restart(tree: Tree, allowed: int) -> None:
    """Begin a search for at most so many periods, once the one before has ended."""
    tree.counters[:] = 0, allowed, 0, 0
    tree.stack.arcs_left[0] = NONE


@kernel
def explore(tree: Tree, budget: int) -> int:
    """Visit up to `budget` nodes and return how many.

    It stops early when DEPTH is NONE, or when it has FOUND a schedule, which is in `routes`.
    """
    counters, stack = tree.counters, tree.stack
    visited = counters[FOUND] = 0
    while visited < budget and counters[DEPTH] != NONE and not counters[FOUND]:
        depth = counters[DEPTH]
        if stack.arcs_left[depth] == NONE:
            _examine(tree, depth)
            visited += 1
        elif not _find_next_arc(tree, depth):
            _release(tree.assignment, depth)
            counters[DEPTH] -= 1
        elif _enter_child(tree, depth):
            counters[DEPTH] += 1
        else:
            visited += 1
    return visited


@routine
def _load(tree: Tree, depth: int) -> None:
    assignment = tree.assignment
    for node, head in enumerate(tree.stack.after[depth]):
        assignment.after[node], assignment.before[head] = head, node
        assignment.price[node] = tree.stack.price[depth, node]


@inline
def _slack(tree: Tree, depth: int) -> int:
    """By how much the total of all periods may still rise. No total comes near the cap."""
    machines = len(tree.routes.load)
    allowed = min(tree.counters[ALLOWED], NEVER // 2 // machines)
    return int(machines * allowed - tree.stack.total[depth])


@inline
def _examine(tree: Tree, depth: int) -> None:
    """Choose the arcs to branch on. A schedule is examined again, with fewer periods allowed."""
    gaps, assignment, routes, components, stack, counters = tree
    stack.arcs_left[depth], stack.banned[depth] = 0, NONE
    if _slack(tree, depth) < 0:
        return
    _load(tree, depth)
    for node, head in enumerate(assignment.after):
        routes.after[node] = head
    cycles = label(gaps, routes)
    if (
        cycles
        and _slack(tree, depth) == 0
        and not can_connect(gaps, assignment, routes, components)
    ):
        return
    tail, arcs = _fewest_children(gaps, routes, assignment.fixed, counters[ALLOWED])
    if tail == NONE:
        counters[ALLOWED] = 0
        for load in routes.load:
            counters[ALLOWED] = max(counters[ALLOWED], load)
        counters[FOUND], stack.arcs_left[depth] = 1, NONE
    elif depth + 1 == len(stack.total):
        counters[CUT_SHORT] = 1
    else:
        stack.tail[depth], stack.arcs_left[depth] = tail, arcs


@inline
def _fewest_children(gaps: Gaps, routes: Routes, fixed: Ints, allowed: int) -> tuple[int, int]:
    """The first node and the number of arcs of a cycle, or of a path up to where it is too long."""
    jobs, cycle = len(gaps) - 1, len(routes.load)
    fewest, choice = NEVER, (NONE, 0)
    for first in range(len(routes.after)):
        name = routes.machine[first]
        if first < jobs and name == cycle:  # cycles are numbered by their lowest jobs
            cycle += 1
        elif first < jobs or routes.load[name] < allowed:
            continue
        node, arcs, children = first, 0, 0
        while arcs == 0 or (node != first if first < jobs else routes.period[node] < allowed):
            node, arcs = routes.after[node], arcs + 1
            children += not fixed[node]
        if children < fewest:
            fewest, choice = children, (first, arcs)
    return choice


@inline
def _find_next_arc(tree: Tree, depth: int) -> bool:
    """Fix the arc that was banned, and go on to the next that is not fixed, if there is one."""
    stack, fixed = tree.stack, tree.assignment.fixed
    if stack.banned[depth] != NONE:
        _flip(tree.gaps, stack.tail[depth], stack.banned[depth])
        fixed[stack.banned[depth]] = depth + 1
    while stack.arcs_left[depth] and fixed[stack.after[depth, stack.tail[depth]]]:
        stack.tail[depth] = stack.after[depth, stack.tail[depth]]
        stack.arcs_left[depth] -= 1
    return stack.arcs_left[depth] > 0 and _slack(tree, depth) >= 0


@inline
def _enter_child(tree: Tree, depth: int) -> bool:
    """Ban the arc and repair the flow. Returns False if that costs too much."""
    gaps, assignment, _, _, stack, _ = tree
    _load(tree, depth)
    tail = stack.tail[depth]
    head = stack.banned[depth] = assignment.after[tail]
    old_length = gap(gaps, tail, head) - assignment.price[head]
    _flip(gaps, tail, head)
    assignment.after[tail] = assignment.before[head] = NONE
    length, _ = augment(gaps, assignment, tail, old_length + _slack(tree, depth))
    if length == NEVER:
        return False
    for node in range(len(assignment.after)):
        stack.after[depth + 1, node] = assignment.after[node]
        stack.price[depth + 1, node] = assignment.price[node]
    stack.total[depth + 1] = stack.total[depth] + length - old_length
    stack.arcs_left[depth + 1] = NONE
    return True


@inline
def _flip(gaps: Gaps, tail: int, head: int) -> None:
    """Ban an arc, or lift its ban. Machines are alike, so a depot stands for them all."""
    gaps[min(tail, len(gaps) - 1), head] = ~gap(gaps, tail, head)


@inline
def _release(assignment: Assignment, depth: int) -> None:
    for head in range(len(assignment.fixed)):
        if assignment.fixed[head] == depth + 1:
            assignment.fixed[head] = 0
