"""The capacity of a machine or a renewable at any time, found without unrolling its calendar."""

from collections.abc import Sequence
from itertools import accumulate, chain, groupby
from math import lcm
from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.general.records import Records, records
from makespan.models.problems.general import MachineSpec, ResourceSpec
from makespan.models.problems.times import Ints

LATEST = 2**61  # no step ends after this, so that times can be added safely


class Calendars(NamedTuple):
    """A supply has the ends of its periods from `first` on, then the edges of closed stretches."""

    supplies: Records  # first, closed and last, in `changes`; cycle, or 0; peak
    changes: Ints  # (changes, 2): the time, and the capacity before it
    settled: int  # from this time on all calendars repeat ...
    cycle: int  # ... with this cycle


def calendars_of(supplies: Sequence[MachineSpec | ResourceSpec]) -> Calendars:
    changes: list[tuple[int, int]] = []
    rows, settled, common = [], 0, 1
    for supply in supplies:
        constant = 1 if isinstance(supply, MachineSpec) else supply.capacity or 0
        runs = groupby(supply.calendar or [(1, constant)], key=lambda period: period[1])
        periods = [(capacity, sum(length for length, _ in run)) for capacity, run in runs]
        capacities = [capacity for capacity, _ in periods]
        ends = list(accumulate(length for _, length in periods))
        cycle = ends[-1] if supply.repeat and len(periods) > 1 else 0
        if cycle:
            common = min(lcm(common, cycle), LATEST)
        else:
            settled, ends[-1] = max([settled, *ends[:-1]]), LATEST
        edges = list(chain.from_iterable(supply.closed))
        settled = max([settled, *edges])
        first = len(changes)
        changes += [*zip(ends, capacities, strict=True), *((edge, 0) for edge in edges)]
        rows.append((first, first + len(ends), len(changes), cycle, max(capacities)))
    names = ("first", "closed", "last", "cycle", "peak")
    table = records(len(rows), **dict(zip(names, np.array(rows).T, strict=True)))
    return Calendars(table, np.array(changes), settled, common)


@routine
def period(supplies: Records, changes: Ints, supply: int, time: int) -> tuple[int, int, int]:
    """The capacity at a time below `LATEST`, and since and until when it surely is the same."""
    own = supplies[supply]
    origin = time - time % own.cycle if own.cycle else 0
    at = _first_after(changes, own.first, own.closed, time - origin)
    since = origin + changes[at - 1, 0] if at > own.first else origin
    capacity, until = changes[at, 1], min(origin + changes[at, 0], LATEST)
    edge = _first_after(changes, own.closed, own.last, time)
    if (edge - own.closed) & 1:
        return 0, changes[edge - 1, 0], changes[edge, 0]
    if edge > own.closed:
        since = max(since, changes[edge - 1, 0])
    if edge < own.last:
        until = min(until, changes[edge, 0])
    return capacity, since, until


@inline
def _first_after(changes: Ints, low: int, high: int, time: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if changes[middle, 0] > time:
            high = middle
        else:
            low = middle + 1
    return low
