"""The starts and ends of a schedule's rows, from numbers, from dates, or from both."""

from datetime import datetime
from fractions import Fraction
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief, located, plural, unknown
from makespan.models.formats.dates.hours import SECOND
from makespan.models.formats.dates.moments import is_date, moment
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.hints import Hints
from makespan.models.formats.schedules.listing import WRITTEN, Listing
from makespan.models.formats.tables import numbers
from makespan.models.problems.times import exact, in_unit

_MINUTE = 60 * SECOND


def ticks(value: object, scale: int, place: str) -> Any:
    """A time that is finer than the problem's stays a fraction, for the checker to report."""
    if type(value) is int:
        return value * scale
    with located(place):
        return exact(exact(value) * scale)


class Timing:
    """`earlier` says that the plan was made for another calendar, so that its dates count."""

    def __init__(
        self, listing: Listing, scale: int, time: WorkingTime | None, hints: Hints, earlier: bool
    ) -> None:
        self._listing, self._scale, self._time = listing, scale, time
        self._note, self._earlier = hints.note, earlier
        if hints.decimal is not None and hints.decimal not in numbers.MARKS:
            raise unknown("decimal mark", hints.decimal, numbers.MARKS)
        cells = (cell for role in ("start", "end", "duration") for cell in listing[role])
        self._mark = numbers.MARKS.get(hints.decimal or "") or numbers.decimal_mark(cells)
        self._dated = {role: self._column_of_dates(role) for role in ("start", "end")}
        if time:
            self._time = time.settled(c for role in self._dated.values() for c in listing[role])
        elif listing.has("start_at") and listing.has("start"):
            self._note("the dates were not compared with the times; --start gives them a meaning")

    def spans(self) -> tuple[list[Any], list[Any]]:
        starts = self._times("start")
        if not any(map(self._listing.has, ("end", "end_at"))) and self._listing.has("duration"):
            lengths = self._filled(self._numbers("duration"), "duration")
            return starts, [exact(a + b) for a, b in zip(starts, lengths, strict=True)]
        return starts, self._times("end")

    def _column_of_dates(self, role: str) -> str:
        return role if any(map(is_date, self._listing[role][:20])) else f"{role}_at"

    def _times(self, role: str) -> list[Any]:
        listing, dated = self._listing, self._dated[role]
        times = [None] * len(listing) if dated == role else self._numbers(role)
        if not listing.has(dated) or (self._time is None and None not in times):
            return self._filled(times, role)
        if self._time is None:
            row = times.index(None)
            if listing[dated][row] == "":
                return self._filled(times, role)
            cell = brief(listing[dated][row])
            raise listing.error(row, f"{cell} is a date; say when time 0 is with --start")
        return self._filled(self._reconciled(role, times, self._time), role)

    def _reconciled(self, role: str, times: list[Any], time: WorkingTime) -> list[Any]:
        """A number is exact, where a spreadsheet may have cut its date to whole minutes."""
        tick, dates = time.length() // self._scale, self._dates(role, time)
        elapsed = time.elapsed([at or datetime.min for at in dates]).tolist()
        apart = {}
        for row, (given, at, since) in enumerate(zip(times, dates, elapsed, strict=True)):
            if at is None:
                continue
            if given is None:
                times[row] = _snapped(since, tick)
            elif abs(given * tick - since) >= (SECOND if at.second or at.microsecond else _MINUTE):
                apart[row] = _snapped(since, tick)
        shifted = len(apart) == len(times) > 1 and len({d - times[r] for r, d in apart.items()}) < 2
        followed, written = 0, self._listing[WRITTEN]
        for row, by_date in apart.items():
            first = self._as_written(written[row], role)
            if first == by_date:  # the number was changed
                continue
            if not (first == times[row] or shifted or self._earlier):
                end = role == "end"
                meant = time.at(np.array([round(times[row])]), self._scale, end=end)[0].item()
                raise self._listing.error(
                    row,
                    f"the {role} {in_unit(times[row], self._scale)} is {meant}, but {role}_at is "
                    f"{dates[row]}; empty the cell that is out of date, or give the --start and "
                    "--hours that the plan was made with",
                )
            times[row] = by_date
            followed += 1
        if followed and not self._earlier:
            self._note(f"{role} and {role}_at differ in {plural(followed, 'row')}; the dates count")
        return times

    def _dates(self, role: str, time: WorkingTime) -> list[datetime | None]:
        """In a user's column of days without hours, a step ends with its last day."""
        cells = self._listing[self._dated[role]]
        known = {}
        for cell in dict.fromkeys(cell for cell in cells if cell != ""):
            try:
                known[cell] = moment(cell, time.dates)
            except InputError as error:
                raise self._listing.error(cells.index(cell), str(error)) from None
        days = self._dated[role] == "end" and all(given.whole_day for given in known.values())
        dates = {cell: given.end if days else given.at for cell, given in known.items()}
        return list(map(dates.get, cells))

    def _as_written(self, cell: object, role: str) -> Any:
        try:
            return exact(Fraction(str(cell)[:60].split(" to ")[role == "end"]) * self._scale)
        except (ValueError, IndexError, ZeroDivisionError):
            return None

    def _numbers(self, role: str) -> list[Any]:
        listing = self._listing
        known: dict[object, Any] = {"": None}
        for row, cell in enumerate(cells := listing[role]):
            if type(cell) is int:
                known[cell] = cell * self._scale
            elif listing.is_table and type(cell) is str and cell.isdecimal() and len(cell) < 19:
                known[cell] = int(cell) * self._scale
            elif cell not in known:
                place = f"{listing.place(row)}{': ' if listing.is_table else '.'}{role}"
                with located(place):
                    value = self._number(cell) if listing.is_table else cell
                known[cell] = ticks(value, self._scale, place)
        return [known[cell] for cell in cells]

    def _number(self, cell: object) -> object:
        if isinstance(cell, float):  # a formula's sum has noise in its last digits
            return float(f"{cell:.13g}") if abs(cell) < 1e8 else cell
        return numbers.number(cell, self._mark, self._listing.usual_mark)

    def _filled(self, times: list[Any], role: str) -> list[Any]:
        if None in times:
            raise self._listing.error(times.index(None), f"the {role} is missing")
        return times


def _snapped(elapsed: int, tick: int) -> Any:
    """Spreadsheets keep dates to the second at best."""
    nearest = (2 * elapsed + tick) // (2 * tick)
    return nearest if abs(nearest * tick - elapsed) < SECOND else Fraction(elapsed, tick)
