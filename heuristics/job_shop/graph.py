"""The disjunctive graph of one solution, kept up to date as steps move on their machines.

Moves may be confined to a *stretch* of the order. Times outside it are then left to go stale.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, signed, unsigned
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.heuristics.rng import Rng, below
from makespan.models.problems.times import Ints


class Graph(NamedTuple):
    duration: Ints  # (N + 1), as are the next seven
    job_before: Steps
    job_after: Steps
    before: Steps  # on the machine
    after: Steps
    finish: Ints  # the longest path up to the end of a step
    tail: Ints  # the longest path from the start of a step
    place: Steps  # in `order`
    order: Steps  # (N)
    carried: Steps  # (N + 1): scratch for `move`, as is the next
    is_carried: Steps
    stretch: Ints  # its first place, and the place after its last


def new_graph(shop: Shop) -> Graph:
    before, after, place, carried, is_carried = np.zeros((5, shop.size + 1), np.uint32)
    finish, tail = np.zeros((2, shop.size + 1), np.int64)
    order = np.zeros(shop.size, np.uint32)
    links = shop.job_before, shop.job_after, before, after
    stretch = np.zeros(2, np.int64)
    return Graph(shop.duration, *links, finish, tail, place, order, carried, is_carried, stretch)


def load(shop: Shop, graph: Graph, order: Steps) -> None:
    graph.order[:], graph.stretch[:] = order, (0, shop.size)
    graph.place[shop.size] = shop.size
    graph.after[:] = shop.size
    _link(graph, shop.machine, np.full(shop.num_machines, shop.size, np.uint32))


@kernel
def _link(graph: Graph, machine: Steps, last: Steps) -> None:
    for place, step in enumerate(graph.order):
        graph.place[step] = place
        graph.before[step] = last[machine[step]]
        graph.after[last[machine[step]]] = step
        last[machine[step]] = step
    retime(graph, 0, len(graph.order) - 1)


@inline
def mirror(g: Graph) -> Graph:
    """The graph with time running backwards, so that code for one direction serves both."""
    return Graph(
        g.duration, g.job_after, g.job_before, g.after, g.before, g.tail, g.finish,
        g.place, g.order, g.carried, g.is_carried, g.stretch,
    )  # fmt: skip


@inline
def longest_through(graph: Graph, step: int) -> int:
    return signed(graph.finish[step] - graph.duration[step] + graph.tail[step])


@inline
def critical_path(graph: Graph, entries: Steps, path: Steps, rng: Rng) -> int:
    """Write a random longest path through the stretch into `path`, and return its number of steps.

    `entries` holds every step at which such a path may enter the stretch.
    """
    step, longest, ties = entries[0], 0, 0
    for entry in entries:
        through = longest_through(graph, entry)
        if through < longest:
            continue
        if through > longest or graph.tail[entry] > graph.tail[step]:
            step, longest, ties = entry, through, 1
        elif graph.tail[entry] == graph.tail[step]:
            ties += 1
            if below(rng, ties) == 0:
                step = entry
    length = 0
    while graph.place[step] < graph.stretch[1]:
        path[length] = step
        length += 1
        in_job, on_machine = graph.job_after[step], graph.after[step]
        lead = graph.tail[in_job] - graph.tail[on_machine]
        step = in_job if lead > 0 else on_machine
        if lead == 0 and below(rng, 2):
            step = in_job
    return length


@inline
def can_pass(graph: Graph, step: int, other: int) -> bool:
    """Whether `step` surely closes no cycle by moving behind `other`, later on its machine.

    It would if a path led from its job successor to `other` (Balas and Vazacopoulos 1998).
    """
    successor = graph.job_after[step]
    return bool(
        successor != other
        and (
            graph.tail[successor] - graph.duration[successor] < graph.tail[other]
            or graph.finish[successor] > graph.finish[other] - graph.duration[other]
        )
    )


@inline
def move(graph: Graph, step: int, other: int) -> None:
    """Move `step` just past `other`, in whichever direction that is."""
    here, there = signed(graph.place[step]), signed(graph.place[other])
    if here < there:
        _move_behind(graph, step, other, 1)
    else:
        _move_behind(mirror(graph), step, other, -1)
    retime(graph, min(here, there), max(here, there))


@inline
def _move_behind(graph: Graph, step: int, other: int, direction: int) -> None:
    before, after = graph.before, graph.after
    after[before[step]], before[after[step]] = after[step], before[step]
    before[step], after[step] = other, after[other]
    before[after[other]] = step
    after[other] = step

    # Only the stretch of the order between the two changes: whatever depends on `step` is
    # carried along behind `other`.
    free = signed(graph.place[step])
    count = 0
    for place in range(free, graph.place[other] + direction, direction):
        passed = graph.order[place]
        depends = graph.is_carried[graph.job_before[passed]] | graph.is_carried[before[passed]]
        if depends or passed == step:
            graph.is_carried[passed] = 1
            graph.carried[count] = passed
            count += 1
        else:
            graph.order[free], graph.place[passed] = passed, free
            free += direction
    for passed in graph.carried[:count]:
        graph.is_carried[passed] = 0
        graph.order[free], graph.place[passed] = passed, free
        free += direction


@inline
def retime(graph: Graph, first: int, last: int) -> None:
    """After a change between two places: finish times from there on, and tails up to there."""
    finish, tail = graph.finish, graph.tail
    for place in range(unsigned(first), unsigned(graph.stretch[1])):
        step = graph.order[place]
        ready = max(finish[graph.job_before[step]], finish[graph.before[step]])
        finish[step] = ready + graph.duration[step]
    for place in range(last, graph.stretch[0] - 1, -1):
        step = graph.order[unsigned(place)]
        rest = max(tail[graph.job_after[step]], tail[graph.after[step]])
        tail[step] = rest + graph.duration[step]
