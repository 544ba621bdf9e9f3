"""How much of a renewable resource is in use, and how much there is."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, chain, cycle
from typing import Any

from makespan.planning.spans import Spans
from makespan.planning.timetable import Task, Timetable
from makespan.verify.checker.capacity import Supply


class Load:
    """One resource under a schedule. `levels[i]` is in use from `times[i]` to the next time."""

    def __init__(self, timetable: Timetable[Any], resource: int) -> None:
        self.resource = given = timetable.resources[resource]
        self._calendar = given.calendar or ((1, given.capacity or 0),)
        self._supply, self._closed = Supply(self._calendar, given.repeat), Spans(given.closed)
        self.leaving: dict[int, list[Task]] = defaultdict(list)  # who lets go of it, by time
        changes = Counter({0: 0})
        for task in timetable.tasks:
            if task.start < task.end and (demand := timetable.demands(task)[resource]):
                for start, end in task.pieces:
                    changes[start] += demand
                    changes[end] -= demand
                    self.leaving[end].append(task)
        self.times = sorted(changes)
        self.levels = list(accumulate(changes[time] for time in self.times))

    def capacity(self, time: int) -> int:
        return (
            0 if self._closed.within(time, time + 1) else next(self._supply.during(time, time))[1]
        )

    def is_short(self, time: int, demand: int) -> bool:
        """Whether it is open at this time, but has no room for that much more."""
        level = self.levels[bisect_right(self.times, time) - 1]
        return 0 < self.capacity(time) < level + demand

    def changes(self, until: int) -> Iterator[int]:
        """The times before `until` at which the capacity may change, in no order."""
        lengths = [length for length, _ in self._calendar]
        repeats = self.resource.repeat and len(lengths) > 1
        yield from (time for time in chain(*self.resource.closed) if time < until)
        for time in accumulate(cycle(lengths) if repeats else lengths[:-1], initial=0):
            if time >= until:
                return
            yield time
