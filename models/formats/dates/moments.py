"""Dates as people type them. Whether the day or the month comes first is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from makespan.models.errors import InputError, brief

ORDERS = ("day-first", "month-first")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
CLOCK = r"\d\d?(?::\d\d){1,2}(?:\.\d{1,6})?(?: ?[ap]m)?|\d\d? ?[ap]m"

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = rf"(?:{'|'.join(day[:3] for day in WEEKDAYS)})[a-z]*\.?,? "
_DATE = (
    r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)|"
    rf"\d\d?(?:st|nd|rd|th|\.)?[- ]{_MONTH},?[- ](?:\d{{4}}|\d\d)|"
    rf"{_MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{4}}"
)
_MOMENT = re.compile(rf"({_WEEKDAY})?({_DATE})(?:(?:t|,? )({CLOCK}))?")
_ANY_MOMENT = rf"(?:{_WEEKDAY})?(?:{_DATE})(?![\d:])(?:[t ](?:{CLOCK}))?"
_SPAN = re.compile(
    rf"(?<!\d)({_ANY_MOMENT})(?: ?(?:to|until|\.\.|[-–/]) ?({_ANY_MOMENT}|{CLOCK}))?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ][01]\d:\d\d(:\d\d)?", re.ASCII)
_ZONE = re.compile(r":\d\d(\.\d+)? ?(z|utc|gmt|[-+]\d\d:?\d\d)$")
_DAY = timedelta(days=1)


class Moment(NamedTuple):
    at: datetime
    whole_day: bool = False  # no time of day was given

    @property
    def end(self) -> datetime:
        if not self.whole_day:
            return self.at
        return self.at + _DAY if self.at.date() < date.max else datetime.max


def is_date(cell: object) -> bool:
    """Whether it has the form of a date, even of one that does not exist."""
    return isinstance(cell, date) or (isinstance(cell, str) and bool(_MOMENT.match(plain(cell))))


def moment(cell: object, order: str | None) -> Moment:
    """A date cell at midnight is a whole day, as a spreadsheet has no other way to hold one."""
    found = _readings(cell)
    if order in found:
        return found[order]
    if order:
        raise InputError(f"{brief(cell)} is no date if dates are {order}")
    if len(set(found.values())) > 1:
        one, other = (f"{at.day} {at:%B}" for at, _ in found.values())
        raise InputError(
            f"{brief(cell)} could be {one} or {other}; say --dates day-first or --dates month-first"
        )
    return next(iter(found.values()))


def order_shown(cells: Iterable[object]) -> str | None:
    """The order that these cells prove, as 13/04/2027 does. Other cells are passed over."""
    proofs: dict[str, str] = {}
    for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        if not text[:4].isdigit():
            for match in _MOMENT.finditer(plain(text)):
                with suppress(InputError):
                    if len(found := _readings(match[0])) == 1:
                        proofs.setdefault(next(iter(found)), match[0])
    if len(proofs) > 1:
        one, other = (brief(proofs[order]) for order in ORDERS)
        raise InputError(f"{one} has the day first, and {other} the month; write all dates alike")
    return next(iter(proofs), None)


def spans(text: str, order: str | None) -> tuple[list[tuple[datetime, datetime]], str]:
    """Every day and every range of dates in a text, as [from, to), and the text without them."""
    found = []
    for match in _SPAN.finditer(text := plain(text)):
        first = moment(match[1], order)
        if match[2] is None and not first.whole_day:
            raise InputError(f"{brief(match[0])} needs an end, as in 2027-01-05 10:00-14:00")
        if match[2] and re.fullmatch(CLOCK, match[2]):
            end = datetime.combine(first.at, time()) + clock(match[2])
            end += _DAY * (end < first.at)
        else:
            end = moment(match[2] or match[1], order).end
        if end <= first.at:
            raise InputError(f"{brief(match[0])} does not end after it begins")
        found.append((first.at, end))
    return found, _SPAN.sub(" ", text)


def clock(text: str) -> timedelta:
    """The time since midnight, up to 24:00."""
    hours, minutes, seconds = [*map(float, re.findall(r"[\d.]+", text)), 0, 0][:3]
    half = text.endswith("m")
    since = timedelta(
        hours=hours % 12 + 12 * text.endswith("pm") if half else hours,
        minutes=minutes,
        seconds=seconds,
    )
    if max(minutes, seconds) >= 60 or since > _DAY or (half and hours > 12):
        raise InputError(f"{brief(text)} is no time of day")
    return since


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def _readings(cell: object) -> dict[str, Moment]:
    """A cell's meaning under each order that makes it a date. There is at least one."""
    if isinstance(cell, datetime) and cell.tzinfo is None and cell == cell:  # pandas' NaT is not
        return dict.fromkeys(ORDERS, Moment(cell, cell.time() == time()))
    if isinstance(cell, date) and not isinstance(cell, datetime):
        return dict.fromkeys(ORDERS, Moment(datetime.combine(cell, time()), whole_day=True))
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        with suppress(ValueError):
            return dict.fromkeys(ORDERS, Moment(datetime.fromisoformat(cell)))
    text = plain(str(cell)[:100])
    if (match := _MOMENT.fullmatch(text)) is None:
        if _ZONE.search(text):
            raise InputError(f"{brief(cell)} has a time zone; give the local time without one")
        shown = "an empty cell" if cell == "" else brief(cell)
        raise InputError(f"expected a date such as 2027-01-04 or 2027-01-04 06:00, found {shown}")
    weekday, day, hour = match.groups()
    since, found = clock(hour or "0"), {}
    for order, fields in zip(ORDERS, _fields(day), strict=True):
        with suppress(ValueError, OverflowError):
            midnight = datetime(*fields)
            if weekday is None or WEEKDAYS[midnight.weekday()].startswith(weekday[:3]):
                found[order] = Moment(midnight + since, hour is None)
    if not found:
        raise InputError(f"{brief(cell)} is not in the calendar")
    return found


def _fields(text: str) -> list[tuple[int, int, int]]:
    """Year, month and day, under each order."""
    numbers = re.findall(r"\d+", text)
    *others, last = map(int, numbers)
    if len(numbers[0]) == 4:
        return [(others[0], others[1], last)] * 2
    year = last if len(numbers[-1]) == 4 else 2000 + last
    if name := re.search(_MONTH, text):
        return [(year, _MONTHS.index(name[0][:3]) + 1, others[0])] * 2
    return [(year, others[1], others[0]), (year, others[0], others[1])]
