"""From the wall clock to the time worked, and back, for whole arrays at once.

Both are microseconds since the first of January of the year 1, which was a Monday.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal

import numpy as np

from makespan.models.formats.dates.hours import DAY, WEEK, Stretch
from makespan.models.problems.times import Ints


class Timeline:
    """A holiday takes away the stretches that begin on it, so a night shift is never cut."""

    def __init__(self, stretches: Sequence[Stretch], holidays: Iterable[date] = ()) -> None:
        begins, ends = np.array(stretches, np.int64).T
        self._shift = int(begins[0])  # so that no stretch passes the end of a week
        self._begins, self._lengths = begins - self._shift, ends - begins
        self._before = np.cumsum(self._lengths) - self._lengths
        self.week = int(self._lengths.sum())
        self.days = [int(self._lengths[begins // DAY == day].sum()) for day in range(7)]

        # A day's stretches follow each other, so a holiday is one gap in the plain weeks' time.
        weeks, days = np.divmod(np.array(sorted({d.toordinal() - 1 for d in holidays}), int), 7)
        lengths = np.array(self.days, np.int64)
        self._gaps = weeks * self.week + (np.cumsum(lengths) - lengths)[days]
        self._lost = np.concatenate([[0], np.cumsum(lengths[days])])

    def worked(self, wall: Ints) -> Ints:
        weeks, rest = np.divmod(wall - self._shift, WEEK)
        last = np.searchsorted(self._begins, rest, "right") - 1
        inside = np.minimum(rest - self._begins[last], self._lengths[last])
        plain: Ints = weeks * self.week + self._before[last] + inside
        begun = np.searchsorted(self._gaps, plain, "right")
        # Within a gap, the time stays where it was when the gap began.
        floor = np.concatenate([[np.iinfo(np.int64).min], self._gaps - self._lost[:-1]])
        return np.asarray(np.maximum(plain - self._lost[begun], floor[begun]))

    def wall(self, worked: Ints, *, end: bool) -> Ints:
        """At a break there are two answers: an end is before it, and a start after it."""
        side: Literal["left", "right"] = "left" if end else "right"
        plain = worked + self._lost[np.searchsorted(self._gaps - self._lost[:-1], worked, side)]
        weeks = (plain - end) // self.week
        rest = plain - weeks * self.week
        last = np.searchsorted(self._before, rest, side) - 1
        return np.asarray(
            self._shift + weeks * WEEK + self._begins[last] + rest - self._before[last]
        )
