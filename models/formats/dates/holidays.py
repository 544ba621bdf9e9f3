"""The days without work, from dates, ranges of dates, or a file of them."""

import os
import re
from collections.abc import Iterable
from datetime import date, time, timedelta

from makespan.models.errors import InputError, brief, located
from makespan.models.formats.dates.moments import is_date, moment, order_shown, spans
from makespan.models.formats.files import as_path, read_bytes

_MAX_DAYS = 100_000


def holidays_in(given: object, order: str | None) -> tuple[date, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    items = list(given) if several else [given]  # type: ignore[call-overload]
    order = order or order_shown(items)
    days: set[date] = set()
    for item in items:
        if isinstance(item, os.PathLike) or (isinstance(item, str) and _names_a_file(item)):
            with located(item):
                days.update(_in_file(read_bytes(as_path(item)), order))
        elif isinstance(item, str):
            days.update(_in_text(item, order, unwanted=r"[^\s,;]"))
        else:
            days.add(moment(item, order).at.date())
    return tuple(sorted(days))


def _names_a_file(text: str) -> bool:
    return os.path.exists(text) or (not is_date(text) and bool(re.search(r"\.[a-z]{3,4}$", text)))


def _in_file(data: bytes, order: str | None) -> list[date]:
    """A date a line. A heading, comments and the holidays' names are passed over."""
    if b"\0" in data:
        raise InputError("expected a text file in UTF-8, with a date a line")
    lines = [line.partition("#")[0] for line in data.decode("utf-8-sig", "replace").splitlines()]
    order = order or order_shown(lines)
    days: list[date] = []
    for number, line in enumerate(lines, 1):
        with located(f"line {number}"):
            found = _in_text(line, order, unwanted=r"\d+[-/.]\d")
            if days and not found and re.search(r"\w", line):
                raise InputError(f"expected a date such as 2027-01-01, found {brief(line)}")
        days += found
    if not days:
        raise InputError("the file holds no date")
    return days


def _in_text(text: str, order: str | None, unwanted: str) -> list[date]:
    found, rest = spans(text, order)
    if slip := re.search(unwanted, rest):
        shown = brief(rest[slip.start() :].strip())
        raise InputError(f"expected a date such as 2027-01-01, found {shown}")
    days: list[date] = []
    for begin, end in found:
        if begin.time() != time() or end.time() != time():
            raise InputError(f"a holiday is a whole day, found {begin} to {end}")
        if (end - begin).days > _MAX_DAYS:
            raise InputError(f"{begin.date()} to {end.date()} is too long for a holiday")
        days += [begin.date() + timedelta(later) for later in range((end - begin).days)]
    return days
