"""The CP-SAT models' own reading of calendars: a walk from one change of capacity to the next."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from math import lcm
from operator import itemgetter

from makespan.models.errors import Declined

Pairs = Sequence[tuple[int, int]]

_MAX_LOOKS = 200_000  # in one walk


class Supply:
    """A capacity over time. From `settled` on, it repeats every `cycle`."""

    def __init__(self, periods: Pairs, repeat: bool = True, closed: Pairs = ()) -> None:
        runs = [(level, sum(n for n, _ in run)) for level, run in groupby(periods, itemgetter(1))]
        self._levels = [level for level, _ in runs]
        self._edges = [0, *accumulate(length for _, length in runs)]
        self._closed = [time for stretch in closed for time in stretch]
        self._repeats = repeat and len(runs) > 1
        self.peak = max(self._levels)
        self.least = 0 if closed else min(self._levels)
        self.dips = any(0 < level < self.peak for level in self._levels)
        self.cycle = self._edges[-1] if self._repeats else 1
        self.settled = max([0 if self._repeats else self._edges[-2], *self._closed])

    def at(self, time: int, end: int) -> tuple[int, int]:
        """The capacity at a time, and until when it holds, up to `end`."""
        passed = bisect_right(self._closed, time)
        if passed < len(self._closed):
            end = min(end, self._closed[passed])
        if passed % 2:
            return 0, end
        if not self._repeats and time >= self._edges[-2]:
            return self._levels[-1], end
        phase = time % self._edges[-1]
        period = bisect_right(self._edges, phase)
        return self._levels[period - 1], min(end, time - phase + self._edges[period])

    def periods(self, begin: int, end: int) -> Iterator[tuple[int, int, int]]:
        """Each (from, to, capacity) between two times."""
        while begin < end:
            level, until = self.at(begin, end)
            yield begin, until, level
            begin = until

    def count(self, length: int) -> int:
        """At least the number of its changes in any time of this length."""
        rounds = length // self.cycle + 1 if self._repeats else 1
        return rounds * len(self._levels) + len(self._closed)


def rhythm(supplies: Sequence[Supply]) -> tuple[int, int]:
    """The time from which all of them repeat, and their common cycle."""
    return max((s.settled for s in supplies), default=0), lcm(*(s.cycle for s in supplies))


def stretches(
    needs: Sequence[tuple[Supply, int]], begin: int, end: int
) -> Iterator[tuple[int, int]]:
    """The longest stretches between two times in which each supply has its amount."""
    time = opened = begin
    for _ in range(_MAX_LOOKS):
        if time >= end:
            if opened < end:
                yield opened, end
            return
        looks = [(*supply.at(time, end), amount) for supply, amount in needs]
        if short := [until for level, until, amount in looks if level < amount]:
            if opened < time:
                yield opened, time
            time = opened = max(short)
        else:
            time = min((until for _, until, _ in looks), default=end)
    raise Declined("the calendars change too often for a CP-SAT model")
