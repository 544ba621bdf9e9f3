"""Local search by moving one job to another place, with a job in each lane.

A job whose times are all 0 delays nothing. So each lane takes its job out of the common order by
reading that job's times as 0, and then runs Taillard's tables like all the others.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, routine, unsigned
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Lanes,
    Table,
    add,
    equal,
    filled,
    first_lane,
    least,
    less,
    load,
    maximum,
    new_table,
    store,
    where,
)
from makespan.heuristics.flow_shop.neh import move
from makespan.heuristics.flow_shop.shop import Times
from makespan.heuristics.rng import Rng, below
from makespan.models.problems.times import Ints

_HEADS, _OWN = range(2)
_MAX_WORK = 8_000_000  # steps visited in one descent, so that it ends soon on any shop


class Neighbourhood(NamedTuple):
    durations: Times  # (n, m)
    tails: Table  # (n + 1, m): for the jobs from each place on
    rows: Table  # (2, m): the heads at the place in hand, and the times of each lane's job
    places: Table  # (1, 1): the best place for each lane's job
    lanes_of: Ints  # (n): for each job, the mask of its lane
    queue: Ints  # (n): the jobs in the order in which they are tried


def new_neighbourhood(durations: Times) -> Neighbourhood:
    n, m = durations.shape
    tails, rows = new_table(n + 1, m, durations.dtype), new_table(2, m, durations.dtype)
    places, lanes_of, queue = new_table(1, 1, np.int32), np.zeros(n, np.int64), np.arange(n)
    return Neighbourhood(durations, tails, rows, places, lanes_of, queue)


@routine
def descend(near: Neighbourhood, order: Ints, makespan: int, rng: Rng) -> int:
    """Move jobs until none gains by it, and return the makespan. Moves that tie are made too."""
    size, queue = len(order), near.queue
    for at in range(size):
        other = below(rng, at + 1)
        queue[at] = queue[other]
        queue[other] = order[at]
    width, first, failures = min(WIDTH, size), 0, 0
    for _ in range(1 + _MAX_WORK // near.durations.size):
        for index in range(width):
            _enter(near, queue[(first + index) % size], index)
        makespans = _best_places(near, order, below(rng, size + 1))
        for index in range(width):
            near.lanes_of[queue[(first + index) % size]] = 0
        makespans = where((1 << width) - 1, makespans, makespan + 1)
        best = least(makespans)
        if best <= makespan:
            index = first_lane(equal(makespans, best))
            _move_job(order, queue[(first + index) % size], near.places[0, 0, index])
        failures = 0 if best < makespan else failures + width
        makespan, first = min(makespan, best), first + width
        if failures >= size:
            break
    return makespan


@inline
def _enter(near: Neighbourhood, job: int, index: int) -> None:
    near.lanes_of[job] = 1 << index
    for machine in range(near.durations.shape[1]):
        near.rows[_OWN, machine, index] = near.durations[job, machine]


@inline
def _move_job(order: Ints, job: int, place: int) -> None:
    source = 0
    while order[source] != job:
        source += 1
    move(order, source, place - (place > source))


@inline
def _best_places(near: Neighbourhood, order: Ints, pivot: int) -> Lanes:
    """The least makespan of each lane's job at any place but its own. Ties go towards `pivot`."""
    durations, tails, rows, size = near.durations, near.tails, near.rows, len(order)
    zero, machines = filled(tails, 0), durations.shape[1]
    for machine in range(machines):
        store(tails, size, machine, zero)
        store(rows, _HEADS, machine, zero)
    for at in range(size - 1, -1, -1):
        times, absent, tail = durations[order[at]], near.lanes_of[order[at]], zero
        for step in range(machines):
            machine = machines - 1 - step
            tail = maximum(tail, load(tails, at + 1, machine))
            tail = where(absent, tail, add(tail, times[unsigned(machine)]))
            store(tails, at, machine, tail)

    best, places, was_absent = filled(tails, np.iinfo(tails.dtype).max), filled(near.places, 0), 0
    for at in range(size + 1):
        job = order[min(at, size - 1)]
        times, absent = durations[job], near.lanes_of[job]
        end = head = makespan = zero
        for machine in range(machines):
            free = load(rows, _HEADS, machine)
            end = add(maximum(end, free), load(rows, _OWN, machine))
            makespan = maximum(makespan, add(end, load(tails, at, machine)))
            head = maximum(head, free)
            head = where(absent, head, add(head, times[machine]))
            store(rows, _HEADS, machine, head)
        better = ~less(best, makespan) if at <= pivot else less(makespan, best)
        better &= ~(absent | was_absent)
        best, places = where(better, makespan, best), where(better, filled(places, at), places)
        was_absent = absent
    store(near.places, 0, 0, places)
    return best
