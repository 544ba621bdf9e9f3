"""The working hours of a week, from a text such as "Mon-Fri 06:00-14:00; Sat 06:00-12:00"."""

import re
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.moments import CLOCK, WEEKDAYS, clock, plain

# Lengths and moments are whole microseconds, which hold four decimals of any unit.
SECOND = 10**6
DAY = 86_400 * SECOND
WEEK = 7 * DAY

_DASH = r" ?(?:[-–]|to\b) ?"
_TIME = rf"{CLOCK}|\d\d?"
_PART = re.compile(rf"({_TIME}){_DASH}({_TIME})(?![\d:])|([a-z]+)\.?(?:{_DASH}([a-z]+)\.?)?:?|\S")
_GROUPS = {"daily": range(7), "weekdays": range(5), "weekends": range(5, 7)}
_EXAMPLE = "write hours as in 'Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00'"


class Stretch(NamedTuple):
    """Counted from the beginning of Monday. One that begins on Sunday may end past the week."""

    begin: int
    end: int

    def __str__(self) -> str:
        def shown(at: int) -> str:
            return "{:02}:{:02}".format(*divmod(at % DAY // (60 * SECOND), 60))

        end = "24:00" if self.end % DAY == 0 else shown(self.end)
        return f"{WEEKDAYS[self.begin // DAY][:3].title()} {shown(self.begin)}-{end}"


def microseconds(length: timedelta) -> int:
    return length // timedelta(microseconds=1)


def stretches(hours: object) -> list[Stretch]:
    """In order. Days without times work all day, and times without days hold for every day."""
    if not isinstance(hours, str):
        raise InputError(f"expected text, found {brief(hours)}; {_EXAMPLE}")
    found = sorted(
        Stretch(day * DAY + begin, day * DAY + end)
        for group in re.split(r"[;\n]", hours)
        for days, times in _clauses(plain(group.replace(",", " ")))
        for day in days or range(7)
        for begin, end in times or [Stretch(0, DAY)]
    )
    if not found:
        raise InputError(f"no day and no time is named; {_EXAMPLE}")
    for one, other in pairwise(found):
        if one.end > other.begin:
            raise InputError(f"{one} and {other} overlap")
    if found[-1].end > found[0].begin + WEEK:
        raise InputError(f"{found[-1]} and {found[0]} overlap")
    return found


def _clauses(text: str) -> list[tuple[list[int], list[Stretch]]]:
    """Days with the times that follow them."""
    clauses: list[tuple[list[int], list[Stretch]]] = [([], [])] if text else []
    for part in _PART.finditer(text):
        days, times = clauses[-1]
        if part[1]:
            times.append(_stretch(part, times))
        elif not part[3]:
            raise InputError(f"{brief(text[part.start() :])} is not understood; {_EXAMPLE}")
        elif not times:
            days += _days(part[3], part[4])
        elif days:
            clauses.append((_days(part[3], part[4]), []))
        else:
            raise InputError(f"the days come before their times; {_EXAMPLE}")
    return clauses


def _stretch(part: re.Match[str], earlier: list[Stretch]) -> Stretch:
    begin, end = microseconds(clock(part[1])), microseconds(clock(part[2]))
    if begin in (end, DAY):
        raise InputError(f"{brief(part[0])} has no clear length; a whole day is 00:00-24:00")
    if end < begin and not re.search("[:m]", part[1]) and begin <= DAY // 2:
        raise InputError(f"{brief(part[0])} could end by day or by night; write it as 09:00-17:00")
    if earlier and earlier[-1].end > DAY and begin < earlier[-1].begin:
        raise InputError(
            f"{brief(part[0])} could be on the same day or on the next; put it first, or give it "
            "days of its own, as in 'Mon-Fri 22:00-02:00; Tue-Sat 02:30-06:00'"
        )
    return Stretch(begin, end + DAY * (end < begin))


def _days(first: str, last: str | None) -> list[int]:
    if last is None and first in _GROUPS:
        return list(_GROUPS[first])
    begin, end = _weekday(first), _weekday(last or first)
    return [(begin + later) % 7 for later in range((end - begin) % 7 + 1)]


def _weekday(word: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if len(word) > 1 and name.startswith(word):
            return number
    raise InputError(f"{brief(word)} is no day of the week; {_EXAMPLE}")
