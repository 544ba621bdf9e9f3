"""Capacities over time, and the horizon that they lead to."""

from collections.abc import Iterable
from itertools import accumulate
from math import lcm
from typing import NamedTuple

import numpy as np

from makespan.heuristics.learning.core.state import NONE
from makespan.models.errors import Declined
from makespan.models.problems.general import NEVER, General, MachineSpec, ResourceSpec
from makespan.models.problems.times import Ints

Spec = MachineSpec | ResourceSpec
Needs = tuple[tuple[int, int], ...]  # supplies, each with an amount

_MAX_PERIODS = 1_000_000  # of all calendars together
_TOO_MANY = f"lcg takes calendars with {_MAX_PERIODS:,} periods at most before they all repeat"


class Calendar(NamedTuple):
    begins: Ints
    heights: Ints
    settled: int  # where a period begins, from which on it repeats
    cycle: int  # 0 if its last height stays


class Calendars:
    """Those of the supplies, which are the machines and then the resources, and of the modes."""

    def __init__(self, problem: General) -> None:
        self.specs: list[Spec] = [*problem.machines, *problem.resources]
        self.peaks = [max(_heights(spec)) for spec in self.specs]
        self.lows = [0 if spec.closed else min(_heights(spec)) for spec in self.specs]
        self.closes = [
            bool(s.closed) or (bool(s.calendar) and 0 in _heights(s)) for s in self.specs
        ]
        self.all: list[Calendar] = []
        self._numbers: dict[Needs, int] = {}
        self._periods = 0

    def of_supply(self, supply: int) -> int:
        return NONE if self.lows[supply] == self.peaks[supply] else self._number(((supply, 0),))

    def meeting(self, needs: Iterable[tuple[int, int]]) -> int:
        """The calendar that is 1 when there is enough of all these, unless there always is."""
        short = tuple(need for need in needs if need[1] > self.lows[need[0]])
        return self._number(short) if short else NONE

    def _number(self, needs: Needs) -> int:
        if needs not in self._numbers:
            self._numbers[needs] = len(self.all)
            self.all.append(self._combine(needs))
        return self._numbers[needs]

    def _combine(self, needs: Needs) -> Calendar:
        specs = [self.specs[supply] for supply, _ in needs]
        settled, cycle = max(map(_settled, specs)), lcm(*map(_cycle, specs))
        end = settled + cycle
        self._periods += sum(_rounds(s, end) * len(_heights(s)) + len(s.closed) for s in specs)
        if self._periods > _MAX_PERIODS or end >= 2**58:
            raise Declined(_TOO_MANY)
        times = np.unique(np.concatenate([[settled], *(_changes(spec, end) for spec in specs)]))
        times = times[times < end]
        heights = _heights_at(specs[0], times)
        if needs[0][1]:
            enough = [_heights_at(self.specs[k], times) >= amount for k, amount in needs]
            heights = np.all(enough, axis=0).astype(np.int64)
        kept = (np.diff(heights, prepend=-1) != 0) | (times == settled)
        times, heights = times[kept], heights[kept]
        return Calendar(times, heights, settled, cycle if times[-1] > settled else 0)

    def horizon(self, problem: General, opens: list[int]) -> int:
        """As docs/certificates.md derives it. `opens` has the calendar of each mode that pauses."""
        limits = (
            problem.job_release,
            problem.step_earliest,
            problem.job_due[problem.job_due < NEVER],
        )
        settled = max([*(int(x.max(initial=0)) for x in limits), *map(_settled, self.specs)])
        cycle = lcm(*map(_cycle, self.specs))
        waits = [int(problem.lag_min.max(initial=0)), -int(problem.lag_max.min(initial=0))]
        for machine in problem.machines:
            setup = int(np.max(machine.setups))
            if machine.repeat and (hours := sum(n * up for n, up in machine.calendar or ())):
                setup = -(-setup // hours) * _cycle(machine)
            waits.append(setup)
        lengths = [0] * problem.num_steps
        modes = zip(problem.mode_step.tolist(), problem.mode_duration.tolist(), opens, strict=True)
        for step, length, calendar in modes:
            if calendar != NONE and (hours := _open_time(self.all[calendar], cycle)):
                length = -(-length // hours) * cycle
            lengths[step] = max(lengths[step], length)
        return settled + sum(lengths) + len(lengths) * (max(waits) + cycle - 1)

    def arrays(self, horizon: int) -> dict[str, Ints | list[int]]:
        """The fields of a `Shop`."""
        cycles = [calendar.cycle or 2 * horizon + 2 for calendar in self.all]
        begins, heights, totals, cycle_totals = ([np.zeros(0, np.int64)] for _ in range(4))
        for calendar, cycle in zip(self.all, cycles, strict=True):
            begins.append(np.append(calendar.begins, calendar.settled + cycle))
            heights.append(np.append(calendar.heights, 0))
            totals.append(np.append(0, np.cumsum(np.diff(begins[-1]) * calendar.heights)))
            cycle_totals.append(totals[-1][-1:] - totals[-1][begins[-1] == calendar.settled])
        return {
            "first_period": list(accumulate(map(len, begins))),
            "settled": [calendar.settled for calendar in self.all],
            "cycle": cycles,
            "cycle_total": np.concatenate(cycle_totals),
            "begin": np.concatenate(begins),
            "height": np.concatenate(heights),
            "total": np.concatenate(totals),
        }


def _open_time(calendar: Calendar, cycle: int) -> int:
    if not calendar.cycle:
        return int(calendar.heights[-1]) * cycle
    lengths = np.diff(calendar.begins, append=calendar.settled + calendar.cycle)
    repeated = calendar.begins >= calendar.settled
    return int((lengths * calendar.heights)[repeated].sum()) * (cycle // calendar.cycle)


def _heights(spec: Spec) -> list[int]:
    if spec.calendar:
        return [height for _, height in spec.calendar]
    return [1 if isinstance(spec, MachineSpec) else spec.capacity or 0]


def _begins(spec: Spec) -> list[int]:
    return [0, *accumulate(length for length, _ in (spec.calendar or ())[:-1])]


def _cycle(spec: Spec) -> int:
    return sum(length for length, _ in spec.calendar) if spec.calendar and spec.repeat else 1


def _settled(spec: Spec) -> int:
    return max(0 if spec.repeat else _begins(spec)[-1], spec.closed[-1][1] if spec.closed else 0)


def _rounds(spec: Spec, end: int) -> int:
    return end // _cycle(spec) + 1 if spec.repeat and len(set(_heights(spec))) > 1 else 1


def _changes(spec: Spec, end: int) -> Ints:
    periods = np.arange(_rounds(spec, end))[:, None] * _cycle(spec) + _begins(spec)
    return np.append(periods, np.array(spec.closed, np.int64))


def _heights_at(spec: Spec, times: Ints) -> Ints:
    within = times % _cycle(spec) if spec.repeat else times
    heights = np.array(_heights(spec))[np.searchsorted(_begins(spec), within, "right") - 1]
    return np.where(np.searchsorted(np.ravel(spec.closed), times, "right") % 2, 0, heights)
