"""The job shop's tabu search, with two more moves for a critical step.

It may go to its best place on another machine (Mastrolilli and Gambardella 2000), and in an open
shop it may move within its job, which is a machine of the graph with the two roles exchanged.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, signed, unsigned
from makespan.heuristics.general.flexible.layout import Layout
from makespan.heuristics.general.records import Indices, indices
from makespan.heuristics.job_shop.graph import Graph, critical_path, longest_through, move, retime
from makespan.heuristics.job_shop.pairs import Pairs
from makespan.heuristics.job_shop.tabu import (
    BEST,
    CLOCK,
    IMPROVED_AT,
    NO_MOVE,
    TENURE,
    Tabu,
    best_move,
    forbid_return,
    has_ended,
    random_swap,
)
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

_PAIRS = 2**14  # pairs of steps share these entries at random
_TENURE, _MODE_TENURE = 4, 5.5  # moves for which an order, or a mode, may not come back
_THRIFT = 0.5  # what a unit of added work counts against a unit of the makespan


class Assignment(NamedTuple):
    mode: Indices  # (N)
    best_mode: Indices
    forbidden: Ints  # (modes): until when
    lines: Indices  # each machine's steps in turn, between two of "no step"
    lengths: Ints  # (machines)


class _Change(NamedTuple):
    estimate: int
    ties: int
    step: int
    mode: int
    slot: int  # in `lines`


def new_tabu(layout: Layout, rng: Rng) -> tuple[Tabu, Assignment]:
    size, count = layout.size, len(layout.first_slot) - 1
    path, best_order, mode, best_mode = np.zeros((4, size), np.uint32)
    row, column = np.random.default_rng(0).integers(_PAIRS, size=(2, size))
    tabu = Tabu(
        Pairs(np.zeros(_PAIRS, np.int64), row, column), path, best_order, np.zeros(6, np.int64), rng
    )
    tabu.counters[TENURE] = _TENURE + min(int(layout.job[-1] + 1) // layout.shared, 20)
    forbidden, lines = (
        np.zeros(len(layout.machine), np.int64),
        indices(np.full(layout.first_slot[-1], size)),
    )
    return tabu, Assignment(mode, best_mode, forbidden, lines, np.zeros(count, np.int64))


def line_up(layout: Layout, assignment: Assignment, order: Indices) -> None:
    machine = layout.machine[assignment.mode]
    steps = order[np.argsort(machine[order], kind="stable")]
    lengths = assignment.lengths
    lengths[:] = np.bincount(machine, minlength=len(lengths))
    shifts = layout.first_slot[:-1] + 1 - (lengths.cumsum() - lengths)
    assignment.lines[:] = layout.size
    assignment.lines[np.arange(layout.size) + shifts[machine[steps]]] = steps


@kernel
def search(layout: Layout, graph: Graph, tabu: Tabu, assignment: Assignment, budget: int) -> int:
    """Make up to `budget` moves and return how many. Fewer means that the search has ended."""
    counters, path = tabu.counters, tabu.path
    for moves in range(budget):
        length = critical_path(graph, layout.entries, path, tabu.rng)
        longest = longest_through(graph, path[0])
        if longest < counters[BEST]:
            counters[BEST], counters[IMPROVED_AT] = longest, counters[CLOCK]
            for step in range(unsigned(layout.size)):
                tabu.best_order[step] = graph.order[step]
                assignment.best_mode[step] = assignment.mode[step]
        estimate, source, target, in_job = NO_MOVE, 0, 0, False
        for side in range(1 + layout.is_open):
            choice = best_move(_exchanged(graph) if side else graph, tabu, length)
            if choice.estimate < estimate or (
                choice.estimate == estimate < NO_MOVE and below(tabu.rng, 2)
            ):
                estimate, source, target, in_job = (
                    choice.estimate,
                    choice.source,
                    choice.target,
                    side > 0,
                )
        change = _best_change(layout, graph, tabu, assignment, length, estimate)
        if change.step < layout.size:
            step, other = unsigned(change.step), _reassign(layout, graph, tabu, assignment, change)
            in_job = False
        else:
            if estimate == NO_MOVE:
                _, _, source, target = random_swap(graph, tabu, length)
            forbid_return(tabu, source, target)
            step, other = unsigned(path[source]), unsigned(path[target])
        if step != other:
            move(_exchanged(graph) if in_job else graph, step, other)
        if layout.has_choices:
            _rewrite_line(layout, graph, assignment, step)
        counters[CLOCK] += 1
        if has_ended(counters):
            return moves + 1
    return budget


@inline
def _exchanged(g: Graph) -> Graph:
    return Graph(
        g.duration, g.before, g.after, g.job_before, g.job_after, g.finish, g.tail,
        g.place, g.order, g.carried, g.is_carried, g.stretch,
    )  # fmt: skip


@inline
def _best_change(
    layout: Layout, graph: Graph, tabu: Tabu, assignment: Assignment, length: int, rival: int
) -> _Change:
    """The best move to another machine, if it is a match for the `rival` estimate.

    Only places are tried that surely close no cycle: the step before one ends no later than the
    moved step can start, or has a longer tail than it needs, and the step after it ends later.
    """
    finish, tail, lines = graph.finish, graph.tail, assignment.lines
    best = _Change(rival, 1, layout.size, 0, 0)
    for step in tabu.path[: length * layout.has_choices]:
        ready, rest = finish[graph.job_before[step]], tail[graph.job_after[step]]
        for mode in range(unsigned(layout.first_mode[step]), unsigned(layout.first_mode[step + 1])):
            machine, duration = layout.machine[mode], layout.duration[mode]
            length = duration + signed(_THRIFT * (duration - graph.duration[step]))
            if ready + length + rest > best.estimate or mode == assignment.mode[step]:
                continue
            slot = _first_to_end_after(layout, graph, assignment, machine, ready)
            least, best_slot, start = NO_MOVE, slot, ready
            while start + length + rest <= best.estimate:
                after = lines[unsigned(slot)]
                through = start + max(rest, tail[after])
                if through < least:
                    least, best_slot = through, slot
                if tail[after] <= rest:
                    break
                start, slot = finish[after], slot + 1
            estimate = least + length
            if estimate > best.estimate or (
                assignment.forbidden[mode] > tabu.counters[CLOCK]
                and least + duration >= tabu.counters[BEST]
            ):
                continue
            ties = best.ties + 1 if estimate == best.estimate else 1
            if ties == 1 or not below(tabu.rng, ties):
                best = _Change(estimate, ties, signed(step), signed(mode), best_slot)
            else:
                best = _Change(estimate, ties, best.step, best.mode, best.slot)
    return best


@inline
def _first_to_end_after(
    layout: Layout, graph: Graph, assignment: Assignment, machine: int, time: int
) -> int:
    slot, count = layout.first_slot[machine], assignment.lengths[machine] + 1
    while count > 1:  # without a branch, which would be mispredicted
        half = count >> 1
        slot += half * (graph.finish[assignment.lines[unsigned(slot + half)]] <= time)
        count -= half
    return slot + 1  # type: ignore[no-any-return]


@inline
def _reassign(
    layout: Layout, graph: Graph, tabu: Tabu, assignment: Assignment, change: _Change
) -> int:
    """Returns the new neighbour that the step must yet move past in the order, or else itself."""
    step, lines = unsigned(change.step), assignment.lines
    was = assignment.mode[step]
    tenure = signed(_MODE_TENURE * (1 + uniform(tabu.rng)))
    assignment.forbidden[was] = tabu.counters[CLOCK] + tenure
    machine = layout.machine[was]
    assignment.lengths[machine] -= 1
    first = layout.first_slot[machine] + 1
    for slot in range(first + assignment.lengths[machine], first - 1, -1):
        if lines[unsigned(slot)] == step:
            for later in range(unsigned(slot), unsigned(first + assignment.lengths[machine] + 1)):
                lines[later] = lines[later + unsigned(1)]
            break
    assignment.mode[step], graph.duration[step] = change.mode, layout.duration[change.mode]
    assignment.lengths[layout.machine[change.mode]] += 1
    earlier, later, place = lines[change.slot - 1], lines[change.slot], graph.place[step]
    if earlier < layout.size and graph.place[earlier] > place:
        return unsigned(earlier)
    if graph.place[later] < place:
        return unsigned(later)
    before, after = graph.before, graph.after
    after[before[step]], before[after[step]] = after[step], before[step]
    before[step], after[step], after[earlier], before[later] = earlier, later, step, step
    retime(graph, signed(place), signed(place))
    return step


@inline
def _rewrite_line(layout: Layout, graph: Graph, assignment: Assignment, step: int) -> None:
    """Of the machine on which a step has moved. Its first step is the old one, or a neighbour."""
    machine = layout.machine[assignment.mode[step]]
    first = layout.first_slot[machine] + 1
    if assignment.lines[first] < layout.size:
        step = unsigned(assignment.lines[first])
    while graph.before[step] < layout.size:
        step = unsigned(graph.before[step])
    for slot in range(unsigned(first), unsigned(first + assignment.lengths[machine])):
        assignment.lines[slot], step = step, unsigned(graph.after[step])
