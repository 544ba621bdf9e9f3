"""What a problem's times mean on the calendar."""

import copy
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.formats.dates import durations
from makespan.models.formats.dates.holidays import holidays_in
from makespan.models.formats.dates.hours import DAY, SECOND, WEEK, microseconds, stretches
from makespan.models.formats.dates.moments import ORDERS, moment, order_shown
from makespan.models.formats.dates.timeline import Timeline
from makespan.models.formats.files import PathLike
from makespan.models.problems.sizes import MAX_DECIMALS
from makespan.models.problems.times import Ints, exact
from makespan.models.results.rows import iso

__all__ = ["FINEST", "Dates", "WorkingTime", "iso"]

Dates = NDArray[np.datetime64]

FINEST: int = 10**MAX_DECIMALS

_FIXED = {"seconds": SECOND, "minutes": 60 * SECOND, "hours": 3600 * SECOND}
_LAST = microseconds(datetime.max - datetime.min)
_EPOCH = microseconds(datetime(1970, 1, 1) - datetime.min)  # numpy counts from there


class WorkingTime:
    """Time 0 is `start`, and time stands still outside `hours` and on `holidays`.

    `unit` is seconds, minutes, hours or days, where a day is one working day. `hours` is a text
    such as "Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00"; by default every hour works.
    `holidays` are dates, ranges of dates, or a file of them. `dates` is day-first or month-first.
    All dates are local wall-clock time, without zones.
    """

    def __init__(
        self,
        start: str | date | None = None,
        unit: str | None = None,
        hours: str | None = None,
        holidays: PathLike | date | Iterable[PathLike | date] | None = None,
        dates: str | None = None,
    ) -> None:
        if dates not in (None, *ORDERS):
            raise unknown("order of dates", dates, ORDERS)
        self.hours, self.dates = hours, dates
        with located("--start"):
            self.start = None if start is None else moment(start, dates).at
        with located("--holidays"):
            self.holidays = () if holidays is None else holidays_in(holidays, dates)
        with located("--hours"):
            self.stretches = stretches("daily" if hours is None else hours)
        self.timeline = Timeline(self.stretches, self.holidays)
        self.unit = None if unit is None else durations.unit_named(unit)
        if self.unit == "days":
            self.length("days")

    def date(self, time: Any, *, end: bool = False) -> datetime:
        """The date of a time in the unit. At a break, a start is after it and an `end` before."""
        ticks = round(exact(time) * FINEST)
        found: datetime = self.at([ticks], FINEST, end=end)[0].item()
        return found

    def time(self, date: object, *, end: bool = False) -> int | Fraction:
        """The time of a date, in the unit. A date alone is its day's beginning, or its `end`."""
        given = moment(date, self.dates)
        return exact(
            Fraction(int(self.elapsed([given.end if end else given.at])[0]), self.length())
        )

    def at(self, ticks: ArrayLike, scale: int = 1, *, end: bool = False) -> Dates:
        """`date` for many of a problem's integer times at once."""
        given, tick = np.asarray(ticks), self.length() // scale
        room = (_LAST // WEEK + 1) * self.timeline.week // tick  # all weeks that have a date
        if given.size == 0 or max(-int(given.min()), int(given.max())) <= room:
            elapsed = given.astype(np.int64) * tick
            wall = self.timeline.wall(elapsed + self.origin, end=end)
            if end:  # nothing ends before the start
                wall[elapsed == 0] = self.timeline.wall(np.array([self.origin]), end=False)
            if ((wall >= 0) & (wall <= _LAST)).all():
                return (wall - _EPOCH).astype("datetime64[us]")
        raise InputError(f"in {self.unit}, a time lies outside the years 1 to 9999; check --unit")

    def spans(self, starts: ArrayLike, ends: ArrayLike, scale: int = 1) -> tuple[Dates, Dates]:
        """The dates of steps. One without length stays before a break, with what it follows."""
        last = self.at(ends, scale, end=True)
        return np.minimum(self.at(starts, scale), last), last

    def elapsed(self, dates: Sequence[datetime]) -> Ints:
        """The microseconds of work from the start to each date."""
        wall = np.array([_since_year_one(at) for at in dates], np.int64)
        return self.timeline.worked(wall) - self.origin

    def limits(
        self, cells: Sequence[object], place: Callable[[int], str], *, end: bool
    ) -> list[int | Decimal | None]:
        """The times of releases, or with `end` of due dates. An empty cell gives None.

        A time with too many decimals is rounded to the safe side. No release is before time 0.
        """
        order, known = self.settled(cells).dates, {}
        for index, cell in enumerate(cells):
            if cell not in known and cell not in ("", None):
                with located(place(index)):
                    given = moment(cell, order)
                    if self.start is None:
                        raise InputError(
                            f"{brief(cell)} is a date; say when time 0 is with --start"
                        )
                known[cell] = given.end if end else given.at
        if not known:
            return [None] * len(cells)
        elapsed = self.elapsed(list(known.values())).tolist()
        times = [self.rounded(e if end else max(e, 0), up=not end) for e in elapsed]
        return list(map(dict(zip(known, times, strict=True)).get, cells))

    def duration(self, cell: object, mark: str | None = None) -> int | Decimal | None:
        """A cell such as `90 min` or `1:30`, in the unit. None if it names no unit."""
        if (amounts := durations.amounts(cell, mark)) is None:
            return None
        length = sum((self.converted(n, unit) for unit, n in amounts.items()), Fraction())
        if (length * FINEST).denominator != 1:
            raise InputError(
                f"in {self.unit}, {brief(cell)} has more than {MAX_DECIMALS} decimal places; "
                "choose a finer --unit"
            )
        return _number(int(length * FINEST))

    def converted(self, amount: Any, unit: str) -> int | Fraction:
        """An amount of another unit, or of weeks, in this one."""
        if unit == self.unit:
            return exact(amount)
        own = self.length()
        if self.start is None and self.hours is None and not {unit, self.unit} <= _FIXED.keys():
            raise InputError(
                f"{unit} and {self.unit} are mixed; say how long days and weeks are, as in "
                '--hours "Mon-Fri 08:00-16:00"'
            )
        return exact(exact(amount) * Fraction(self.length(unit), own))

    def settled(self, cells: Iterable[object] = (), unit: str | None = None) -> Self:
        """With what was left open taken from a file: the order that its dates show, its unit."""
        twin = copy.copy(self)
        twin.dates = self.dates or order_shown(cells)
        twin.unit = self.unit or ("days" if unit == "weeks" else unit)
        return twin

    def length(self, unit: str | None = None) -> int:
        """The microseconds of work in a unit, by default in the own one."""
        if (unit := unit or self.unit) is None:
            raise InputError(
                "the unit of the times is not known; say --unit seconds, minutes, hours or days"
            )
        if unit != "days":
            return _FIXED.get(unit, self.timeline.week)
        lengths = sorted(set(self.timeline.days) - {0})
        if len(lengths) > 1:
            shortest, longest = (f"{24 * length / DAY:g}" for length in (lengths[0], lengths[-1]))
            raise InputError(
                f"a day is no unit here, as working days have from {shortest} to {longest} hours; "
                "give the times in hours or minutes"
            )
        return lengths[0]

    def rounded(self, elapsed: int, *, up: bool) -> int | Decimal:
        """Microseconds in the unit, with no more decimals than a problem may have."""
        finest, rest = divmod(elapsed * FINEST, self.length())
        return _number(finest + (up and rest > 0))

    @property
    def origin(self) -> int:
        """Where time 0 is on the timeline."""
        if self.start is None:
            raise InputError("dates need a start; say when time 0 is with --start")
        return int(self.timeline.worked(np.array([_since_year_one(self.start)]))[0])

    def __repr__(self) -> str:
        given = {"start": self.start and str(self.start), "unit": self.unit, "hours": self.hours}
        given |= {"holidays": ",".join(map(str, self.holidays)), "dates": self.dates}
        return f"WorkingTime({', '.join(f'{k}={v!r}' for k, v in given.items() if v)})"


def _since_year_one(at: datetime) -> int:
    seconds = (at.hour * 60 + at.minute) * 60 + at.second
    return (at.toordinal() - 1) * DAY + seconds * SECOND + at.microsecond


def _number(finest: int) -> int | Decimal:
    return Decimal(finest) / FINEST if finest % FINEST else finest // FINEST
