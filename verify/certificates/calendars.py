"""Capacity over time."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import inf

from makespan.verify.certificates.text import Rejected

Pairs = Sequence[tuple[int, int]]
Time = float  # a whole number, or infinity

MAX_STRETCHES = 10**6


class Calendar:
    def __init__(
        self, periods: Pairs | None, repeat: bool = False, closed: Pairs = (), otherwise: int = 1
    ) -> None:
        self.periods = periods or [(1, otherwise)]
        self.starts = [0, *accumulate(length for length, _ in self.periods)]
        self.cycle = self.starts[-1] if periods and repeat else None
        self.closed = closed
        self.largest = max(capacity for _, capacity in self.periods)
        self.closes = bool(closed) or any(capacity == 0 for _, capacity in periods or ())
        self.regular_from = max([0 if self.cycle else self.starts[-2], *(to for _, to in closed)])

    def at(self, time: int) -> tuple[int, Time]:
        """The capacity, and a later time up to which it stays."""
        place = bisect_right(self.closed, (time, inf))
        if place and time < self.closed[place - 1][1]:
            return 0, self.closed[place - 1][1]
        closing = self.closed[place][0] if place < len(self.closed) else inf
        base = time - time % self.cycle if self.cycle else 0
        period = min(bisect_right(self.starts, time - base), len(self.periods)) - 1
        lasts = len(self.periods) == 1 or (not self.cycle and period == len(self.periods) - 1)
        until = inf if lasts else base + self.starts[period + 1]
        return self.periods[period][1], min(until, closing)


def stretches(
    calendars: Sequence[Calendar], start: Time, end: Time
) -> Iterator[tuple[int, Time, list[int]]]:
    """[start, end) cut where any capacity may change: from, to, and the capacities."""
    for _ in range(MAX_STRETCHES):
        if start >= end:
            return
        found = [calendar.at(int(start)) for calendar in calendars]
        until = min([end, *(until for _, until in found)])
        yield int(start), until, [capacity for capacity, _ in found]
        start = until
    raise Rejected(f"the test spans more than {MAX_STRETCHES:,} periods of calendars")


def open_time(calendars: Sequence[Calendar], start: Time, end: Time, enough: Time = inf) -> Time:
    """For how long no capacity is 0 in [start, end). The count may stop at `enough`."""
    total: Time = 0
    for begin, until, capacities in stretches(calendars, start, end):
        if all(capacities) and (total := total + until - begin) >= enough:
            break
    return total
