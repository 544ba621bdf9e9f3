"""Calendars: a step lies in open time, and a resumable one gets its work done there.

A clock runs only while none of some closures holds. It reads a time less all the closed time
before it. A calendar that repeats often within the horizon is not unrolled: the time is split into
whole cycles and a phase, so that the model does not grow with the horizon.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from math import lcm
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import Domain, LinearExpr

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.general.hours import Closures
from makespan.models.oracles.cpsat.general.steps import Option, Steps, Task

MAX_UNROLLED = 40  # cycles
_MAX_PIECES = 20_000  # of one step


class Stretch(NamedTuple):
    begin: int
    end: int
    lost: int  # the closed time before it


class Dial(NamedTuple):
    """A moment is open if its phase is in one of `phases` and it is itself in one of `spells`."""

    cycle: int
    phases: list[Stretch]
    spells: list[Stretch]

    @property
    def open_time(self) -> int:
        return sum(end - begin for begin, end, _ in self.phases)


class Clocks:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._model = steps, steps.model
        self._dial = cache(self._new_dial)
        self._reading = cache(self._new_reading)
        self._split = cache(self._new_split)

    def keep_hours(self) -> None:
        for option in self._steps.options:
            if option.pauses:
                self._work_when_open(option)
            else:
                for closure in sorted(option.closures):
                    self._stay_open(option, frozenset([closure]), 0, option.mode.duration)

    def at_start(self, option: Option, closures: Closures) -> Any:
        """What the clock of some of a chosen option's closures reads at its start."""
        return self._reading(option.task, closures, 0) if closures else option.task.start

    def at_end(self, option: Option, closures: Closures) -> Any:
        if option.pauses and closures:
            return self._reading(option.task, closures, -1) + 1
        return self.at_start(option, closures) + option.mode.duration if closures else option.end

    def _work_when_open(self, option: Option) -> None:
        closures, dial = option.closures, self._dial(option.closures)
        if (
            dial.cycle > 1
            and option.mode.duration * len(dial.phases) > _MAX_PIECES * dial.open_time
        ):
            raise Declined(f"a step of more than {_MAX_PIECES:,} pieces is too much for CP-SAT")
        for tick in (0, -1):
            self._stay_open(option, closures, tick, 1)
        worked = self.at_end(option, closures) - self.at_start(option, closures)
        self._model.add(worked == option.mode.duration).only_enforce_if(option.when)

    def _stay_open(self, option: Option, closures: Closures, tick: int, length: int) -> None:
        """Nothing closes for some time from a step's first tick (0) or its last (-1)."""
        task, dial = option.task, self._dial(closures)
        places = [(_time(task, tick), _within(dial.spells, task))]
        if dial.cycle > 1:
            phases = list(dial.phases)
            if phases and (phases[0].begin, phases[-1].end) == (0, dial.cycle):
                phases[-1] = phases[-1]._replace(end=dial.cycle + phases[0].end)
            places.append((self._split(task, tick, dial.cycle)[1], phases))
        for time, stretches in places:
            self._steps.afford(len(stretches), "calendars")
            fits = Domain.from_intervals(
                [[a, b - length] for a, b, _ in stretches if b - a >= length]
            )
            self._model.add_linear_expression_in_domain(time, fits).only_enforce_if(option.when)

    def _new_reading(self, task: Task, closures: Closures, tick: int) -> Any:
        """It is right if that tick is open."""
        dial, time = self._dial(closures), _time(task, tick)
        passed = time
        if dial.cycle > 1:
            cycles, phase = self._split(task, tick, dial.cycle)
            passed = dial.open_time * cycles + phase - self._lost(phase, dial.phases)
        reading = self._model.new_int_var(
            -task.latest - 2 * dial.cycle - self._steps.horizon, task.latest, ""
        )
        self._model.add(reading == passed - self._lost(time, _within(dial.spells, task)))
        return reading

    def _lost(self, time: Any, stretches: Sequence[Stretch]) -> Any:
        """The `lost` of the stretch in which a time lies."""
        self._steps.afford(2 * len(stretches), "calendars")
        reached = [self._model.new_bool_var("") for _ in stretches[1:]]
        for literal, stretch in zip(reached, stretches[1:], strict=True):
            self._model.add(time >= stretch.begin).only_enforce_if(literal)
            self._model.add(time < stretch.begin).only_enforce_if(~literal)
        rises = [b.lost - a.lost for a, b in pairwise(stretches)]
        return LinearExpr.weighted_sum(reached, rises) + (stretches[0].lost if stretches else 0)

    def _new_split(self, task: Task, tick: int, cycle: int) -> tuple[Any, Any]:
        cycles = self._model.new_int_var(-1, task.latest // cycle, "")
        phase = self._model.new_int_var(0, cycle - 1, "")
        self._model.add(_time(task, tick) == cycle * cycles + phase)
        return cycles, phase

    def _new_dial(self, closures: Closures) -> Dial:
        hours, horizon = self._steps.hours, self._steps.horizon
        folded = {closure for closure in closures if closure.repeat}
        cycle = lcm(*(hours.supply(closure).cycle for closure in folded))
        if horizon <= MAX_UNROLLED * cycle:
            folded, cycle = set(), 1
        phases, open_time = [], 0
        for begin, end in hours.open(folded, 0, cycle):
            phases.append(Stretch(begin, end, begin - open_time))
            open_time += end - begin

        def by_phases(time: int) -> int:
            cycles, phase = divmod(time, cycle)
            if not (passed := bisect_right(phases, phase, key=lambda stretch: stretch.begin)):
                return cycles * open_time
            return cycles * open_time + min(phase, phases[passed - 1].end) - phases[passed - 1].lost

        spells, worked = [], 0
        for begin, end in hours.open(closures - folded, 0, horizon):
            spells.append(Stretch(begin, end, by_phases(begin) - worked))
            worked += by_phases(end) - by_phases(begin)
        return Dial(cycle, phases, spells)


def _time(task: Task, tick: int) -> Any:
    return task.end + tick if tick else task.start


def _within(spells: list[Stretch], task: Task) -> list[Stretch]:
    return [spell for spell in spells if spell.end > task.earliest and spell.begin < task.latest]
