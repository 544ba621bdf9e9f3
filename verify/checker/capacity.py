"""The load on a renewable resource, against a capacity that may change with time."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, islice, pairwise

from makespan.models.results.schedule import Row
from makespan.verify.checker.inspection import Inspection

_MAX_NAMED = 50  # steps in one finding


class Supply:
    """A calendar of (length, capacity). If it does not repeat, its last capacity stays."""

    def __init__(self, calendar: Sequence[tuple[int, int]], repeat: bool) -> None:
        lengths, self._capacities = zip(*calendar, strict=True)
        *self._begins, self._length = accumulate(lengths, initial=0)
        self._repeats = repeat
        self.least = min(self._capacities)

    def during(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Times in [start, end) with their capacities, until all that occur there have come."""
        origin = start - start % self._length if self._repeats else 0
        period = max(0, bisect_right(self._begins, start - origin) - 1)
        yield start, self._capacities[period]
        for later in range(period + 1, period + len(self._begins)):
            rounds, index = divmod(later, len(self._begins))
            time = origin + rounds * self._length + self._begins[index]
            if time >= end or (rounds and not self._repeats):
                return
            yield time, self._capacities[index]


class Load:
    """The starts and ends of some rows, in the order of time."""

    def __init__(self, inspection: Inspection, rows: Iterable[Row]) -> None:
        self._inspection = inspection
        self._rows = [row for row in rows if row.start < row.end]
        self._events = sorted(
            [(row.end, -1, number) for number, row in enumerate(self._rows)]
            + [(row.start, 1, number) for number, row in enumerate(self._rows)]
        )

    def within(self, supply: Supply, label: str, demand_of: Callable[[Row], int]) -> None:
        """One finding for each stretch of unchanging load that is too much at some time."""
        demand = list(map(demand_of, self._rows))
        events = [event for event in self._events if demand[event[2]]]
        running: dict[int, Row] = {}
        load = 0
        for (time, change, number), (until, _, _) in pairwise(events):
            load += change * demand[number]
            if change > 0:
                running[number] = self._rows[number]
            else:
                del running[number]
            if load <= supply.least or time == until:
                continue
            for moment, capacity in supply.during(time, until):
                if load > capacity:
                    short = f"{label} has capacity {capacity} at {self._inspection.time(moment)}"
                    self._report(f"{short}, but {load} is needed by", running, moment)
                    break

    def _report(self, message: str, running: dict[int, Row], time: int) -> None:
        named = sorted(row[:2] for row in islice(running.values(), _MAX_NAMED))
        more = f" and {len(running) - len(named):,} more" if len(running) > len(named) else ""
        steps = ", ".join(self._inspection.label(*step) for step in named)
        self._inspection.report("capacity", f"{message} {steps}{more}", [j for j, _ in named], time)
