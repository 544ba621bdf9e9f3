"""A machine's own hours and downtime, as a general problem's calendar and closed stretches."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.hours import WEEK, Stretch, stretches
from makespan.models.formats.dates.moments import is_date, spans
from makespan.models.formats.dates.timeline import Timeline
from makespan.models.formats.dates.working_time import FINEST, WorkingTime

Time = int | Decimal

_SPARE_WEEKS = 53
_MAX_WEEKS = 10_000
_NUMBERS = re.compile(r"(\d+(?:\.\d+)?) ?(?:to|\.\.|[-–]) ?(\d+(?:\.\d+)?)")


def calendar(time: WorkingTime, hours: str, work: Any = 0, capacity: int = 1) -> dict[str, Any]:
    """The keys `calendar` and `repeat`, in working time. Neither, if the hours are the works'.

    A holiday can put the weeks out of step, which no repeating calendar can say. The calendar is
    then written out, and ends closed: a year after the holidays and twice the time that `work`,
    the most that there may be to do, would take this machine.
    """
    own = stretches(hours)
    _require_within(own, time)
    week, tick = time.timeline.week, time.length() // FINEST
    weekly = sum(end - begin for begin, end in own)
    if weekly == week:
        return {}
    weeks = 4 + (max(_holiday_weeks(time), 0) if time.holidays else 0)
    opened = _open(time, own, weeks + 1)
    for cycle in sorted({*time.timeline.days, week} - {0}):
        if cycle % tick == 0 and _repeats(opened, cycle, _elapsed_after(time, weeks)):
            return {"calendar": _calendar(time, opened, cycle, capacity), "repeat": True}
    weeks += _SPARE_WEEKS + int(2 * work * time.length() // weekly)
    opened = _open(time, own, min(weeks, _MAX_WEEKS))
    return {"calendar": _calendar(time, opened, opened[-1][1] + week, capacity), "repeat": False}


def closed(time: WorkingTime, downtime: object) -> list[tuple[Time, Time]]:
    """The stretches of working time in a cell: days, ranges of dates, or ranges of times."""
    if not isinstance(downtime, str) and is_date(downtime):
        downtime = str(downtime).removesuffix(" 00:00:00")
    dates, rest = spans(str(downtime), time.settled([downtime]).dates)
    found: list[tuple[Time, Time]] = []
    for begin, end in _NUMBERS.findall(rest):
        if Decimal(end) <= Decimal(begin):
            raise InputError(f"{begin} to {end} does not end after it begins")
        found.append((Decimal(begin), Decimal(end)))
    if re.search(r"[^\s,;]", _NUMBERS.sub("", rest)):
        raise InputError(
            "expected days or ranges, as in '2027-01-05; 2027-01-07 10:00-14:00; "
            f"2027-01-11 to 2027-01-13', found {brief(downtime)}"
        )
    for span in dates:
        first, last = np.maximum(time.elapsed(span), 0).tolist()
        if first < last:
            found.append((time.rounded(first, up=False), time.rounded(last, up=True)))
    return sorted(found)


def _require_within(own: list[Stretch], time: WorkingTime) -> None:
    works = Timeline(time.stretches)
    for stretch in own:
        begin, end = works.worked(np.array(stretch))
        if end - begin < stretch.end - stretch.begin:
            raise InputError(
                f"{stretch} is outside the working hours; --hours must cover every machine's"
            )


def _holiday_weeks(time: WorkingTime) -> int:
    return (time.holidays[-1].toordinal() - 1) // 7 - _first_week(time)


def _first_week(time: WorkingTime) -> int:
    return int(time.timeline.wall(np.array([time.origin]), end=False)[0]) // WEEK


def _elapsed_after(time: WorkingTime, weeks: int) -> int:
    wall = (_first_week(time) + weeks) * WEEK
    return int(time.timeline.worked(np.array([wall]))[0]) - time.origin


def _open(time: WorkingTime, own: list[Stretch], weeks: int) -> list[tuple[int, int]]:
    """The machine's open stretches in microseconds of work, joined where they touch."""
    mondays = (_first_week(time) + np.arange(-1, weeks + 1)) * WEEK
    wall = (mondays[:, None] + np.ravel(own)).ravel()
    joined: list[tuple[int, int]] = []
    elapsed = np.maximum(time.timeline.worked(wall) - time.origin, 0)
    for begin, end in elapsed.reshape(-1, 2).tolist():
        if begin < end:
            joined.append((joined.pop()[0] if joined and joined[-1][1] == begin else begin, end))
    return joined


def _repeats(opened: list[tuple[int, int]], cycle: int, until: int) -> bool:
    def between(first: int, last: int) -> list[tuple[int, int]]:
        inside = ((max(begin, first), min(end, last)) for begin, end in opened)
        return [(begin - first, end - first) for begin, end in inside if begin < end]

    return between(0, until - cycle) == between(cycle, until)


def _calendar(
    time: WorkingTime, opened: list[tuple[int, int]], until: int, capacity: int
) -> list[tuple[Time, int]]:
    """Where the unit is too coarse for a stretch, it is rounded inwards."""
    changes: list[Time] = [0]
    for begin, end in opened:
        first, last = time.rounded(begin, up=True), time.rounded(min(end, until), up=False)
        if first < last:
            changes += [first, last]
    changes.append(time.rounded(until, up=False))
    return [(b - a, capacity * (k % 2)) for k, (a, b) in enumerate(pairwise(changes)) if a < b]
