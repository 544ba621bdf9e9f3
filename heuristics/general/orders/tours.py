"""A flow with one machine, or no wait, as an asymmetric travelling salesman's tour.

It fits a cost that is a sum over neighbours: makespan and setup time, with no releases.
An iteration reorders three short stretches, and descends by exchanging two adjacent stretches,
the only 3-opt move that turns nothing round (Kanellakis and Papadimitriou 1980).
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, signed
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    Stint,
    Walk,
    absorb,
    aim,
    record,
    tolerance,
    warm,
)
from makespan.heuristics.general.orders.flow import Flow
from makespan.heuristics.general.records import Floats, Indices, indices
from makespan.heuristics.rng import below
from makespan.models.problems.times import Ints

_NEIGHBOURS = 12
_ROUNDS, _SOFTNESS = 50, 0.1  # of the balancing of prices


class Roads(NamedTuple):
    """Town n is the start and the end."""

    distance: Ints  # (n + 1, n + 1), less amounts that all tours share
    nearest: Indices  # (n + 1, few)


class Tour(NamedTuple):
    towns: Ints  # (n + 1)
    place: Ints  # (n + 1)
    spare: Ints  # (n + 1)
    stack: Ints  # (n + 2): the towns to look at again, with their number at the end
    stacked: Ints  # (n + 1)


def roads_of(flow: Flow) -> Roads:
    kinds = np.ix_(np.append(flow.kind, -1), flow.kind)
    distance = flow.makespan_weight * flow.setups[:, :, 0][kinds].astype(np.int64)
    distance = np.pad(distance + flow.charges[kinds], ((0, 0), (0, 1)))
    others = ~np.eye(len(distance), dtype=bool)
    distance -= _prices(np.where(others, distance, np.inf))
    ranked = np.argsort(np.where(others, distance, np.inf), axis=1, kind="stable")
    return Roads(distance, indices(ranked[:, : min(_NEIGHBOURS, len(flow.kind))]))


def _prices(distance: Floats) -> Ints:
    """For entering each town, such that all are about as often the nearest (Sinkhorn 1964)."""
    distance -= distance.min(axis=1, keepdims=True)
    distance -= (least := distance.min(axis=0))
    spread = 1 + _SOFTNESS * np.median(distance[np.isfinite(distance)])
    closeness, scale = np.exp(-distance / spread) + 1e-12, np.ones(len(distance))
    for _ in range(_ROUNDS):
        scale = 1 / np.einsum("i,ij", 1 / np.einsum("ij,j", closeness, scale), closeness)
    return (least + spread * np.log(scale)).astype(np.int64)  # type: ignore[no-any-return]


def new_tour(roads: Roads) -> Tour:
    size = len(roads.distance)
    return Tour(*(np.zeros(size + more, np.int64) for more in (0, 0, 0, 1, 0)))


@kernel
def advance(roads: Roads, tour: Tour, walk: Walk, stint: Stint) -> int:
    order, size = walk.rows[CURRENT], len(tour.towns)
    longest = min(walk.style.block, (size - 1) // 3)
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, aim(walk, stint, done))
        for at in range(size):
            tour.towns[at] = town = order[at] if at < size - 1 else at
            tour.place[town] = at
        at = below(walk.rng, size)
        first, second = 1 + below(walk.rng, longest), 1 + below(walk.rng, longest)
        third = 1 + below(walk.rng, longest)
        loss = _exchange(roads, tour, at, first, first + second)
        loss += _exchange(roads, tour, at, first + second, first + second + third)
        while tour.stack[-1]:
            tour.stack[-1] -= 1
            town = tour.stack[tour.stack[-1]]
            tour.stacked[town] = 0
            loss += _improve(roads, tour, town)
        if loss <= tolerance(walk):
            absorb(walk, loss)
            for at in range(size - 1):
                order[at] = _town(tour, tour.place[size - 1] + 1 + at)
            record(walk, walk.costs[CURRENT] + loss)
    return stint.budget


@inline
def _improve(roads: Roads, tour: Tour, town: int) -> int:
    """Make the first move that gains and changes the town's successor. Returns the change."""
    distance, at = roads.distance, tour.place[town]
    successor = _town(tour, at + 1)
    for middle in roads.nearest[town]:
        gain = distance[town, successor] - distance[town, middle]
        if gain <= 0:
            break
        first = _ahead(tour, at, middle) - 1
        cut = _town(tour, at + first)
        for after in roads.nearest[cut]:
            more = gain + distance[cut, middle] - distance[cut, after]
            if more <= 0:
                break
            both = _ahead(tour, at, after) - 1
            last = _town(tour, at + both)
            if both > first and more + distance[last, after] > distance[last, successor]:
                return _exchange(roads, tour, at, first, both)
    return 0


@routine
def _exchange(roads: Roads, tour: Tour, at: int, first: int, both: int) -> int:
    """Of `both` towns after a place, move the `first` behind the others. Returns the change."""
    change, size = 0, len(tour.towns)
    for cut, joined in ((0, first), (first, both), (both, 0)):
        town, old = _town(tour, at + cut), _town(tour, at + cut + 1)
        change += roads.distance[town, _town(tour, at + joined + 1)] - roads.distance[town, old]
        if not tour.stacked[town]:
            tour.stack[tour.stack[-1]], tour.stacked[town] = town, 1
            tour.stack[-1] += 1
    for step in range(both):
        tour.spare[step - first + both * (step < first)] = _town(tour, at + 1 + step)
    for step in range(both):
        place = at + 1 + step - size * (at + 1 + step >= size)
        tour.towns[place], tour.place[tour.spare[step]] = tour.spare[step], place
    return change


@inline
def _town(tour: Tour, place: int) -> int:
    return int(tour.towns[place - len(tour.towns)])


@inline
def _ahead(tour: Tour, at: int, town: int) -> int:
    """How far a town is after a place: from 1 to a whole round."""
    steps = tour.place[town] - at
    return signed(steps if steps > 0 else steps + len(tour.towns))
