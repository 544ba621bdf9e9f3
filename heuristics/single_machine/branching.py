"""Carlier's branch and bound in one direction of time (Kise 1994, sections 3.3 and 3.4)."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.heap import pop, push
from makespan.heuristics.single_machine.jobs import FAR, Jobs, order_by
from makespan.heuristics.single_machine.schrage import dispatch, preemptive_bound
from makespan.heuristics.single_machine.tree import (
    BOUND,
    LEAST_BOUND,
    NONE,
    PARENT,
    TIME,
    VALUE,
    Tree,
    add_child,
    is_roomy,
    let_go,
    new_tree,
    open_node,
    room,
    settle,
    take,
    with_room,
)
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_MOST_NODES = 2**20  # of 64 bytes each
_JOBS_A_TURN = 50_000  # summed over the nodes of a call, which then takes a few milliseconds


class _State(NamedTuple):
    given: Jobs
    given_by_release: Ints
    times: Ints  # (2n): the release times and then the tails at the current node
    by_release: Ints
    order: Ints
    best_order: Ints
    best: Ints  # (1): the objective to beat
    scratch: Ints  # (3, n)


class _Block(NamedTuple):
    """The paper's J: the places after c's, up to p's."""

    first: int
    last: int
    release: int  # the least, as is the tail
    work: int
    tail: int


class Search:
    """Looks for an order better than `best`. It has no need of one better than `floor`."""

    def __init__(
        self, jobs: Jobs, floor: int = -FAR, best: int = FAR, most_nodes: int = _MOST_NODES
    ) -> None:
        self.turn = 1 + _JOBS_A_TURN // (jobs.size + 10)
        self._tree = new_tree(floor, most_nodes)
        by_release, order, self.order = np.empty((3, jobs.size), np.int64)
        times, scratch = np.empty(2 * jobs.size, np.int64), np.empty((3, jobs.size), np.int64)
        self._state = _State(
            jobs, order_by(jobs.release), times, by_release, order, self.order, np.array([best]),
            scratch,
        )  # fmt: skip

    @property
    def best(self) -> int:
        return int(self._state.best[0])

    @property
    def bound(self) -> int:
        """No order is better than this, unless it is the floor."""
        return min(self.best, int(self._tree.counters[LEAST_BOUND]))

    def advance(self, run: Run, nodes: int, best: int = FAR) -> int:
        """Examine up to so many nodes, as iterations of the run, and return their number.

        `best` is an objective found elsewhere. `order` counts only if `self.best` falls below it.
        """
        self._state.best[0] = min(best, self.best)
        if run.limits.iterations is not None:
            nodes = min(nodes, run.limits.iterations - run.iterations)
        done = 0
        while done < nodes and self.bound < self.best and not (done and run.finished):
            self._tree = with_room(self._tree, len(self.order) + 2)
            examined = _search(self._state, self._tree, min(nodes - done, self.turn))
            if not examined:  # one path fills the whole memory
                break
            done += examined
        run.count(done)
        return done


@kernel
def _search(state: _State, tree: Tree, budget: int) -> int:
    size = len(state.order)
    jobs = Jobs(state.times[:size], state.given.duration, state.times[size:])
    for examined in range(budget):
        needed = size + 2 if is_roomy(tree) and examined else 2
        if tree.counters[LEAST_BOUND] >= state.best[0] or room(tree) < needed:
            return examined
        node = take(tree)
        bound = tree.nodes[node, BOUND]
        if bound < state.best[0]:
            _load(state, tree, node)
            bound = max(bound, preemptive_bound(jobs, state.by_release, state.scratch))
        if bound < state.best[0]:
            dispatch(jobs, state.by_release, state.scratch, state.order)
            _keep_if_better(state)
        if bound < state.best[0]:
            block = _critical_block(jobs, state.order)
            if block.first != NONE:
                node = _eliminate(state, jobs, tree, node, block)
                _branch(state, jobs, tree, node, block, bound)
        let_go(tree, node)
        settle(tree, state.best[0])
    return budget


@inline
def _load(state: _State, tree: Tree, node: int) -> None:
    """Set the node's times, and merge the jobs whose release has moved into the given order."""
    given, times, size = state.given, state.times, len(state.order)
    for job in range(size):
        times[job], times[size + job] = given.release[job], given.tail[job]
    while tree.nodes[node, PARENT] != NONE:
        time = tree.nodes[node, TIME]
        times[time] = max(times[time], tree.nodes[node, VALUE])
        node = tree.nodes[node, PARENT]

    keys, moved = state.scratch[0], state.scratch[1]
    place = waiting = 0
    for job in state.given_by_release:
        if times[job] > given.release[job]:
            waiting = push(keys, moved, waiting, times[job], job)
            continue
        while waiting and keys[0] < times[job]:
            state.by_release[place] = moved[0]
            place, waiting = place + 1, pop(keys, moved, waiting)
        state.by_release[place] = job
        place += 1
    while waiting:
        state.by_release[place] = moved[0]
        place, waiting = place + 1, pop(keys, moved, waiting)


@inline
def _keep_if_better(state: _State) -> None:
    """The order is judged by the given times, which can only flatter it."""
    given, time, objective = state.given, -FAR, -FAR
    for job in state.order:
        time = max(time, given.release[job]) + given.duration[job]
        objective = max(objective, time + given.tail[job])
    if objective < state.best[0]:
        state.best[0] = objective
        for place, job in enumerate(state.order):
            state.best_order[place] = job


@inline
def _critical_block(jobs: Jobs, order: Ints) -> _Block:
    """Equation 9. If there is no job c, the order is optimal at this node: `first` is NONE."""
    time, objective, since_idle, start, last = -FAR, -FAR, 0, 0, 0
    for place, job in enumerate(order):
        if jobs.release[job] > time:
            time, since_idle = jobs.release[job], place
        time += jobs.duration[job]
        if time + jobs.tail[job] >= objective:
            objective, start, last = time + jobs.tail[job], since_idle, place
    release, work, tail = FAR, 0, jobs.tail[order[last]]
    for place in range(last, start - 1, -1):
        job = order[place]
        if jobs.tail[job] < tail:
            return _Block(place + 1, last, release, work, tail)
        release, work = min(release, jobs.release[job]), work + jobs.duration[job]
    return _Block(NONE, last, release, work, tail)


@inline
def _eliminate(state: _State, jobs: Jobs, tree: Tree, node: int, block: _Block) -> int:
    """A job too long to fit inside the block goes to the only side left (Carlier 1982).

    Returns the node with these changes, which the caller holds in place of the old one.
    """
    slack = state.best[0] - (block.release + block.work + block.tail)
    for place, job in enumerate(state.order):
        excess = jobs.duration[job] - slack
        if excess < 0 or block.first - 1 <= place <= block.last or not is_roomy(tree):
            continue
        if jobs.release[job] + excess >= block.release:
            time, value = job, block.release + block.work
        elif jobs.tail[job] + excess >= block.tail:
            time, value = len(state.order) + job, block.work + block.tail
        else:
            continue
        if value > state.times[time]:
            parent, node = node, add_child(tree, node, time, value)
            let_go(tree, parent)
    return node


@inline
def _branch(state: _State, jobs: Jobs, tree: Tree, node: int, block: _Block, bound: int) -> None:
    """Equations 11 and 12: c goes before the whole block, or after it, which is tried first."""
    job = state.order[block.first - 1]
    work = block.work + jobs.duration[job]
    for time, value, path in (
        (len(state.order) + job, block.work + block.tail, jobs.release[job] + work + block.tail),
        (job, block.release + block.work, block.release + work + jobs.tail[job]),
    ):
        if path < state.best[0]:
            open_node(tree, add_child(tree, node, time, value), max(bound, path))
