"""When machines, resources and modes are open. No answer takes longer for larger times."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, groupby

from makespan.models.errors import brief
from makespan.models.problems.general import General, Mode


class Hours:
    """The open time of one machine or renewable: its calendar, less its closed stretches."""

    def __init__(
        self,
        label: str,
        calendar: Sequence[tuple[int, int]],
        repeat: bool,
        closed: Sequence[tuple[int, int]],
    ) -> None:
        self.label = label
        runs = [
            (sum(length for length, _ in periods), is_open)
            for is_open, periods in groupby(calendar, key=lambda period: period[1] > 0)
        ]
        self._repeats = repeat and len(runs) > 1
        self._is_open: list[bool] = [is_open for _, is_open in runs]
        *begins, cycle = accumulate((length for length, _ in runs), initial=0)
        self._begins: list[int] = begins
        self._cycle: int = cycle
        self._open_before: list[int] = list(
            accumulate((n * is_open for n, is_open in runs), initial=0)
        )
        self._froms, self._tos = [a for a, _ in closed], [b for _, b in closed]
        lost = (self._scheduled(b) - self._scheduled(a) for a, b in closed)
        self._lost_before = list(accumulate(lost, initial=0))
        self.always_open = all(self._is_open) and not closed

    def open_time(self, start: int, end: int) -> int:
        """How much of [start, end) is open."""
        return self._open_until(end) - self._open_until(start)

    def next_closed(self, time: int) -> int | None:
        """The first closed moment from this time on."""
        index = bisect_right(self._tos, time)
        moments = [max(time, start) for start in self._froms[index : index + 1]]
        if (by_calendar := self._next(time, is_open=False)) is not None:
            moments.append(by_calendar)
        return min(moments, default=None)

    def next_open(self, time: int) -> int | None:
        """The first open moment from this time on."""
        while (moment := self._next(time, is_open=True)) is not None:
            index = bisect_right(self._tos, moment)
            if index == len(self._tos) or moment < self._froms[index]:
                return moment
            time = self._tos[index]
        return None

    def _locate(self, time: int) -> tuple[int, int, int]:
        """The whole cycles before a time, its run, and how far into its cycle it is."""
        cycles, offset = divmod(time, self._cycle) if self._repeats else (0, time)
        return cycles, max(0, bisect_right(self._begins, offset) - 1), offset

    def _next(self, time: int, *, is_open: bool) -> int | None:
        """The first moment from this time on at which the calendar alone is open, or is not."""
        cycles, run, _ = self._locate(time)
        if self._is_open[run] == is_open:
            return time
        if run + 1 < len(self._begins):
            return cycles * self._cycle + self._begins[run + 1]
        if not self._repeats:
            return None
        return (cycles + 1) * self._cycle + self._begins[self._is_open.index(is_open)]

    def _scheduled(self, time: int) -> int:
        """The open time in [0, time) by the calendar alone."""
        cycles, run, offset = self._locate(time)
        in_run = (offset - self._begins[run]) * self._is_open[run]
        return cycles * self._open_before[-1] + self._open_before[run] + in_run

    def _open_until(self, time: int) -> int:
        begun = bisect_left(self._froms, time)
        if begun and time < self._tos[begun - 1]:
            return self._scheduled(self._froms[begun - 1]) - self._lost_before[begun - 1]
        return self._scheduled(time) - self._lost_before[begun]


class Openness:
    """The hours of every machine and renewable of a problem."""

    def __init__(self, problem: General) -> None:
        self.machines = [
            Hours(f"machine {brief(label)}", m.calendar or [(1, 1)], m.repeat, m.closed)
            for label, m in zip(problem.machine_labels, problem.machines, strict=True)
        ]
        renewables = {
            k: Hours(
                problem.resource_label(k), r.calendar or [(1, r.capacity or 0)], r.repeat, r.closed
            )
            for k, r in enumerate(problem.resources)
            if r.budget is None
        }
        self._closing = {k: hours for k, hours in renewables.items() if not hours.always_open}

    def needed_by(self, mode: Mode) -> list[Hours]:
        """The hours that may close a mode."""
        needed = [hours for k, hours in self._closing.items() if mode.demands[k]]
        if mode.machine is not None and not self.machines[mode.machine].always_open:
            needed.append(self.machines[mode.machine])
        return needed


def first_open(needed: Sequence[Hours], start: int, end: int) -> int | None:
    """The first moment of [start, end) at which all are open."""
    while start < end:
        moments = [hours.next_open(start) for hours in needed]
        latest = max((end if moment is None else moment for moment in moments), default=start)
        if latest == start:
            return start
        start = latest
    return None
