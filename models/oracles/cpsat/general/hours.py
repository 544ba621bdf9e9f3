"""When machines, renewables and modes are open."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from makespan.models.oracles.cpsat.calendars import Supply, stretches
from makespan.models.problems.general import General, MachineSpec, Mode, ResourceSpec
from makespan.models.problems.general.parts import Pairs


class Closure(NamedTuple):
    """One reason to be closed: a calendar of zeros and ones, or some one-off stretches."""

    calendar: Pairs = ((1, 1),)
    repeat: bool = False
    closed: Pairs = ()


Closures = frozenset[Closure]  # empty for what is always open


class Hours:
    """The closures and supplies of a problem. Equal calendars are one closure."""

    def __init__(self, problem: General) -> None:
        self.renewables = {
            k: Supply(_calendar(resource), resource.repeat, resource.closed)
            for k, resource in enumerate(problem.resources)
            if resource.budget is None
        }
        self.of_machine = [frozenset(_closures(machine)) for machine in problem.machines]
        self.of_resource = {k: frozenset(_closures(problem.resources[k])) for k in self.renewables}
        self._closing = {k: closures for k, closures in self.of_resource.items() if closures}
        self.supply = cache(lambda closure: Supply(*closure))

    def of_mode(self, mode: Mode) -> Closures:
        if not mode.duration:
            return frozenset()
        own = frozenset() if mode.machine is None else self.of_machine[mode.machine]
        return own.union(*(closures for k, closures in self._closing.items() if mode.demands[k]))

    def supplies(self) -> list[Supply]:
        """Everything that can change over time."""
        return [*self.renewables.values(), *map(self.supply, frozenset().union(*self.of_machine))]

    def open(self, closures: Iterable[Closure], begin: int, end: int) -> Iterator[tuple[int, int]]:
        """The longest stretches between two times that none of the closures touches."""
        return stretches([(self.supply(closure), 1) for closure in closures], begin, end)


def _calendar(spec: MachineSpec | ResourceSpec) -> Pairs:
    return spec.calendar or ((1, getattr(spec, "capacity", 1)),)


def _closures(spec: MachineSpec | ResourceSpec) -> Iterator[Closure]:
    runs = groupby(_calendar(spec), key=lambda period: min(period[1], 1))
    calendar = tuple((sum(length for length, _ in run), level) for level, run in runs)
    if not all(level for _, level in calendar):
        yield Closure(calendar, spec.repeat and len(calendar) > 1)
    if spec.closed:
        yield Closure(closed=spec.closed)
