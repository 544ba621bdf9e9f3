"""The MILPs' own reading of calendars: a table of the capacities in each segment of time."""

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

import numpy as np

from makespan.models.problems.times import Ints


class Pattern(NamedTuple):
    """A calendar as given. A constant capacity is one period."""

    periods: Sequence[tuple[int, int]]
    repeat: bool = True
    closed: Sequence[tuple[int, int]] = ()

    @property
    def peak(self) -> int:
        return max(capacity for _, capacity in self.periods)

    @property
    def is_constant(self) -> bool:
        return not self.closed and len({capacity for _, capacity in self.periods}) == 1

    @property
    def cycle(self) -> int:
        if self.repeat and len({capacity for _, capacity in self.periods}) > 1:
            return sum(length for length, _ in self.periods)
        return 1

    @property
    def last_exception(self) -> int:
        """After this time only the cycle is left."""
        once = 0 if self.repeat else sum(length for length, _ in self.periods[:-1])
        return max([once, *(to for _, to in self.closed)])

    def capacities(self, times: Ints) -> Ints:
        lengths, capacities = np.array(self.periods, np.int64).T
        phases = times % lengths.sum() if self.repeat else times
        found = capacities[np.searchsorted(lengths.cumsum()[:-1], phases, side="right")]
        shut = np.searchsorted(np.ravel(self.closed), times, side="right") % 2
        return np.where(shut, 0, found)

    def changes(self, horizon: int) -> Ints:
        """The times before the horizon at which the capacity may change."""
        times = np.array([0, *(length for length, _ in self.periods[:-1])]).cumsum()
        if self.cycle > 1:
            times = np.add.outer(np.arange(0, horizon, self.cycle), times)
        times = np.append(times, np.array(self.closed, np.int64))
        return times[times < horizon]


class Segments(NamedTuple):
    """Segment k is [edges[k], edges[k + 1]), and no capacity changes within it."""

    edges: Ints
    capacity: Ints  # a row a pattern, and a column a segment


def count_segments(patterns: Sequence[Pattern], horizon: int) -> int:
    """No fewer than `segments_of` gives, without listing them."""
    return 1 + sum(
        len(p.periods) * (1 + (horizon // p.cycle if p.cycle > 1 else 0)) + 2 * len(p.closed)
        for p in set(patterns)
        if not p.is_constant
    )


def segments_of(patterns: Sequence[Pattern], horizon: int) -> Segments:
    times = np.unique(np.concatenate([[0], *(p.changes(horizon) for p in set(patterns))]))
    table = np.array([p.capacities(times) for p in patterns], np.int64).reshape(-1, len(times))
    differs = np.append(True, np.diff(table).any(axis=0))
    return Segments(np.append(times[differs], horizon), table[:, differs])


def steady_state(patterns: Sequence[Pattern]) -> tuple[int, int]:
    """A time and a cycle: from that time on, a shift by the cycle changes no capacity."""
    return max((p.last_exception for p in patterns), default=0), lcm(*(p.cycle for p in patterns))
