"""One worker's population of activity lists, and the kernel that breeds it.

A child is justified: scheduled in one direction, then in the other by the order of its ends, for
as long as that gains (Valls, Ballestín and Quintanilla 2005). So a member has a list for each
direction, and children are bred in both (Debels and Vanhoucke 2007).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, routine, signed
from makespan.heuristics.heap import pop, push
from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.network import Network
from makespan.heuristics.project.serial import (
    BACKWARD,
    FORWARD,
    Indices,
    Jobs,
    Profile,
    generate,
    turn_round,
)
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

BEST, CHILDREN, _MEMBERS, _WORST, _DIRECTION, _PASSES, _SPAN, _FITNESS, _SPACING = range(9)

_NOISE = 0.5  # the most that is added to a founder's urgencies
_STRETCHES = 3  # that a crossover chooses from
_SHORTEST, _LONGEST = 0.1, 0.7  # stretch, as a share of the list
_MUTATIONS = 2  # at most, for a child
_NEAR = 0.5  # the distance to keep at first, as a share of that between the founders
_HOPE = 0.02  # a child that is this much worse than all members is justified no further


class Traits(NamedTuple):
    """What guides the breeding, by direction where there are two rows."""

    urgency: NDArray[np.float64]  # (2, n): the path that is left, as a share of the longest
    work: NDArray[np.float64]  # (n): duration times the shares of the resources


class Population(NamedTuple):
    """The row after the last member is the child in the making."""

    lists: Indices  # (size + 1, 2, n)
    times: NDArray[np.float32]  # (size + 1, 2, n): by job, its end in the pass that gave the list
    marks: NDArray[np.uint8]  # (size + 1, n): coarse forward ends, for distances
    makespan: Ints  # (size + 1)
    best: Indices  # (n): the best forward list
    scratch: Ints  # (3, n + 2)
    packed: NDArray[np.float64]  # (n + 1)
    counters: Ints
    rng: Rng


def traits_of(network: Network) -> Traits:
    duration = np.array(network.duration, float)
    work = np.zeros(network.size)
    for calendar, jobs, amounts in network.uses:
        work[jobs] += duration[jobs] * (amounts / max(1, calendar.peak))
    urgency = np.array([network.tails, duration + network.heads])
    return Traits(urgency / max(1, *network.tails), work)


def new_population(size: int, jobs: int, rng: Rng) -> Population:
    return Population(
        np.empty((size + 1, 2, jobs), np.uint32),
        np.empty((size + 1, 2, jobs), np.float32),
        np.empty((size + 1, jobs), np.uint8),
        np.empty(size + 1, np.int64),
        np.empty(jobs, np.uint32),
        np.empty((3, jobs + 2), np.int64),
        np.zeros(jobs + 1),
        np.array([FOREVER, 0, 0, 0, FORWARD, -1, 0, 0, 0]),
        rng,
    )


def adopt(population: Population, order: Indices) -> None:
    """Make a forward list the next child."""
    population.lists[-1, FORWARD] = order
    population.counters[_DIRECTION], population.counters[_PASSES] = FORWARD, 0


@kernel
def evolve(
    jobs: Jobs, profile: Profile, traits: Traits, population: Population, goal: int, budget: int,
    left: int, total: int,
) -> int:  # fmt: skip
    """Make up to `budget` schedules, and return how many. `left` of a `total` are to come."""
    state, child = population.counters, len(population.makespan) - 1
    for made in range(budget):
        if state[BEST] <= goal:
            return made
        if state[_PASSES] < 0:
            _conceive(jobs, traits, population)
        if not _justify(jobs, profile, population):
            population.makespan[child], state[_PASSES] = state[_FITNESS], -1
            _admit(population, (left - made) / total)
    return budget


@inline
def _conceive(jobs: Jobs, traits: Traits, population: Population) -> None:
    state, rng = population.counters, population.rng
    # A calendar cannot be read backward before the end is known.
    direction = below(rng, 2) if state[CHILDREN] and len(jobs.changes) == 1 else FORWARD
    order = population.lists[-1, direction]
    if state[_MEMBERS] < len(population.makespan) - 1:
        noise = _NOISE * uniform(rng) * min(1, 200 / len(order)) if state[CHILDREN] else 0.0
        _by_urgency(jobs, traits.urgency[direction], population, direction, noise)
    else:
        _cross(traits.work, population, direction)
        for _ in range(below(rng, 1 + _MUTATIONS)):
            _shift(jobs, population, direction, below(rng, len(order)))
    state[_DIRECTION], state[_PASSES] = direction, 0
    state[CHILDREN] += 1


@inline
def _justify(jobs: Jobs, profile: Profile, population: Population) -> bool:
    """One pass over the child. Returns whether another is worth its time."""
    state, lists = population.counters, population.lists[-1]
    direction, first = state[_DIRECTION], state[_PASSES] == 0
    if first:
        state[_SPAN] = state[_FITNESS] = FOREVER
    span = generate(jobs, profile, lists[direction], direction, state[_SPAN])
    turn_round(profile, lists[direction], lists[1 - direction])
    times = population.times[-1, 1 - direction]
    for job in range(len(times)):
        times[job] = profile.end[job]
    gained = span < (state[_FITNESS] if direction == FORWARD else state[_SPAN])
    if direction == FORWARD:
        state[_FITNESS] = min(state[_FITNESS], span)
        if span < state[BEST]:
            state[BEST] = span
            _copy(lists[FORWARD], population.best)
    state[_DIRECTION], state[_SPAN] = 1 - direction, span
    state[_PASSES] += 1
    if first or state[_MEMBERS] < len(population.makespan) - 1:
        return bool(first or gained)
    return bool(gained and span <= population.makespan[state[_WORST]] * (1 + _HOPE))


@inline
def _by_urgency(
    jobs: Jobs, urgency: NDArray[np.float64], population: Population, direction: int, noise: float
) -> None:
    """A founder: of the jobs whose predecessors are listed, the most urgent, give or take."""
    keys, items, waiting = population.scratch[0], population.scratch[1], population.scratch[2]
    order, size = population.lists[-1, direction], 0
    for job in range(len(order)):
        waiting[job] = jobs.first_link[direction, job + 1] - jobs.first_link[direction, job]
        population.packed[job] = -(urgency[job] + noise * uniform(population.rng)) * 2.0**50
        if waiting[job] == 0:
            size = push(keys, items, size, int(population.packed[job]), job)
    first_link, links = jobs.first_link[1 - direction], jobs.links[1 - direction]
    for place in range(len(order)):
        order[place] = job = items[0]
        size = pop(keys, items, size)
        for link in range(first_link[job], first_link[job + 1]):
            other = signed(links[link])
            waiting[other] -= 1
            if waiting[other] == 0:
                size = push(keys, items, size, int(population.packed[other]), other)


@inline
def _cross(work: NDArray[np.float64], population: Population, direction: int) -> None:
    """Keep a well-packed stretch of the mother. Before and after it, follow the father's order."""
    mother, father = _parent(population), _parent(population)
    hers, order = population.lists[mother, direction], population.lists[-1, direction]
    begin, end = _packed_stretch(work, population, hers, population.times[mother, direction])
    part, filled = population.scratch[0], population.scratch[1]
    for place in range(len(order)):
        part[hers[place]] = (place >= begin) + (place >= end)
    filled[0], filled[1], filled[2] = 0, begin, end
    for job in population.lists[father, direction]:
        order[filled[part[job]]] = job
        filled[part[job]] += 1
    for place in range(begin, end):
        order[place] = hers[place]


@inline
def _parent(population: Population) -> int:
    size = population.counters[_MEMBERS]
    one, other = below(population.rng, size), below(population.rng, size)
    return one if population.makespan[one] <= population.makespan[other] else other


@inline
def _packed_stretch(
    work: NDArray[np.float64], population: Population, order: Indices, times: NDArray[np.float32]
) -> tuple[int, int]:
    """Of a few stretches of one random length, the one that does the most work for its time."""
    done, size = population.packed, len(order)
    done[0] = 0
    for place in range(size):
        done[place + 1] = done[place] + work[order[place]]
    length = 1 + int(size * (_SHORTEST + (_LONGEST - _SHORTEST) * uniform(population.rng)))
    best, densest = 0, -1.0
    for _ in range(_STRETCHES):
        begin = below(population.rng, size + 1) - length // 2
        begin = max(0, min(begin, size - length))
        time = times[order[begin]] - times[order[begin + length - 1]]
        density = (done[begin + length] - done[begin]) / (time + 1)
        if density > densest:
            best, densest = begin, density
    return best, best + length


@inline
def _shift(jobs: Jobs, population: Population, direction: int, place: int) -> None:
    """Mutation: move a job some way along the list, but not past one that it is linked to."""
    order, side = population.lists[-1, direction], below(population.rng, 2)
    job, step = order[place], 2 * side - 1
    first_link, links = jobs.first_link[direction ^ side], jobs.links[direction ^ side]
    for _ in range(1 + below(population.rng, min(len(order), 60))):
        if not 0 <= place + step < len(order):
            return
        for link in range(first_link[job], first_link[job + 1]):
            if links[link] == order[place + step]:
                return
        order[place], order[place + step] = order[place + step], job
        place += step


@inline
def _admit(population: Population, share_left: float) -> None:
    """The child replaces the worst member, unless it is near another: then only that one.

    What counts as near shrinks to nothing as the run ends.
    """
    state, makespan, marks = population.counters, population.makespan, population.marks
    child, size = len(makespan) - 1, state[_MEMBERS]
    loser = size if size < child else state[_WORST]
    if size == child and makespan[child] > makespan[loser]:
        return
    times = population.times[child, BACKWARD]
    scale = 255 / (times[population.lists[child, BACKWARD, 0]] + 1.0)
    for job in range(len(times)):
        marks[child, job] = int(times[job] * scale)
    if size < child:
        state[_MEMBERS] += 1
        state[_SPACING] += _distance(marks[child], marks[size - 1]) if size else 0
    else:
        nearest = 1 + int(_NEAR * share_left * state[_SPACING] / size)
        spacing = nearest
        for member in range(size):
            distance = _distance(marks[child], marks[member])
            if distance < spacing and makespan[member] < makespan[child]:
                return
            if distance < nearest:
                loser, nearest = member, distance
    _replace(population, loser)


@inline
def _replace(population: Population, loser: int) -> None:
    """Put the child in a member's place, and find the worst member."""
    state, makespan, child = population.counters, population.makespan, len(population.makespan) - 1
    makespan[loser] = makespan[child]
    for job in range(len(population.best)):
        population.marks[loser, job] = population.marks[child, job]
    for direction in range(2):
        _copy(population.lists[child, direction], population.lists[loser, direction])
        for job in range(len(population.best)):
            population.times[loser, direction, job] = population.times[child, direction, job]
    # Of equals, the one after the last to be replaced, so that all get a turn.
    size, longest = state[_MEMBERS], -1
    for member in range(loser + 1, loser + 1 + size):
        member -= size * (member >= size)
        if makespan[member] > longest:
            state[_WORST], longest = member, makespan[member]


@routine
def _distance(one: NDArray[np.uint8], other: NDArray[np.uint8]) -> int:
    total = np.int32(0)
    for job in range(len(one)):
        total = np.int32(total + np.uint8(max(one[job], other[job]) - min(one[job], other[job])))
    return signed(total)


@routine
def _copy(source: Indices, target: Indices) -> None:
    for place in range(len(source)):
        target[place] = source[place]
