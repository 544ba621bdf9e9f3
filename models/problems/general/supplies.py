"""Validating the machines and resources of a general problem."""

from collections.abc import Callable
from typing import Any

from makespan.models.errors import InputError, brief, located
from makespan.models.problems.fields import flattened, listed, record, text, truth
from makespan.models.problems.general.parts import MachineSpec, Pairs, ResourceSpec
from makespan.models.problems.sizes import MAX_SETUPS, MAX_TOTAL_TIME
from makespan.models.problems.times import Column, Ints, whole

_MACHINE_KEYS = ("name", "calendar", "repeat", "closed", "setups", "family")
_RESOURCE_KEYS = ("name", "capacity", "calendar", "repeat", "closed", "budget")


class Supply:
    """A machine or resource whose `times` still wait for the scale of the whole problem."""

    def __init__(self, given: dict[str, Any], place: str) -> None:
        self.place = place
        self.given = {key: value for key, value in given.items() if value is not None}
        self.name = text(given.get("name"), f"{place}.name")
        if self.name is not None and not self.name.strip():
            raise InputError(f"{place}.name: it is empty")
        self.repeat = truth(self.given.get("repeat", True), f"{place}.repeat")
        periods = self._pairs("calendar", "a length and a capacity")
        if "calendar" in self.given and len(periods) == 0:
            raise InputError(f"{place}.calendar: it needs at least one [length, capacity]")
        self.capacities = [
            amount(value, f"{place}.calendar[{i}]") for i, value in enumerate(periods[1::2])
        ]
        self.times = {
            f"{place}.calendar": Column(periods[::2], lambda i: f"{place}.calendar[{i}]"),
            f"{place}.closed": Column(
                self._pairs("closed", "from and to"), lambda i: f"{place}.closed[{i // 2}]"
            ),
        }

    def _pairs(self, key: str, meaning: str) -> Any:
        place = f"{self.place}.{key}"
        return flattened(listed(self.given.get(key, ()), place), 2, place + "[{}]", meaning)

    def _availability(self, ticks: dict[str, Ints]) -> tuple[Pairs | None, bool, Pairs]:
        lengths = ticks[f"{self.place}.calendar"].tolist()
        if 0 in lengths:
            place = f"{self.place}.calendar[{lengths.index(0)}]"
            raise InputError(f"{place}: its length must be above 0")
        stretches = ticks[f"{self.place}.closed"].reshape(-1, 2).tolist()
        for index, (start, end) in enumerate(stretches):
            if end < start:
                raise InputError(f"{self.place}.closed[{index}]: it ends before it begins")
        closed: list[tuple[int, int]] = []
        for start, end in sorted(stretches):
            if closed and start <= closed[-1][1]:
                closed[-1] = closed[-1][0], max(closed[-1][1], end)
            elif start < end:
                closed.append((start, end))
        calendar = tuple(zip(lengths, self.capacities, strict=True)) or None
        return calendar, self.repeat or calendar is None, tuple(closed)


class MachineDraft(Supply):
    def __init__(self, given: object, place: str, find_family: Callable[[object], int]) -> None:
        given = {"name": given} if isinstance(given, str) else given
        super().__init__(record(given, place, [], _MACHINE_KEYS), place)
        for index, capacity in enumerate(self.capacities):
            if capacity > 1:
                raise InputError(
                    f"{place}.calendar[{index}]: a machine's capacity is 0 or 1, found {capacity}"
                )
        with located(f"{place}.family"):
            self.family = find_family(self.given["family"]) if "family" in self.given else None
        setups, place = self.given.get("setups", 0), f"{place}.setups"
        self.width: int | None = None  # of its matrix
        if isinstance(setups, list | tuple) or getattr(setups, "ndim", None):
            self.width = width = len(setups)
            limit_setups(width**2)
            flat = flattened(setups, width, place + "[{}]", "a matrix is square")
            self.times[place] = Column(flat, lambda i: f"{place}[{i // width}][{i % width}]")
        else:
            self.times[place] = Column([setups], lambda _: place)

    def fit(self, families: int, *, named: bool) -> None:
        if self.width is not None and (self.width != families if named else self.width < families):
            wanted = f"there are {families}" if named else f"they go up to {families - 1}"
            raise InputError(
                f"{self.place}.setups: the matrix is {self.width} by {self.width}, "
                f"but it needs a row and a column for each family, and {wanted}"
            )

    def finish(self, ticks: dict[str, Ints]) -> MachineSpec:
        flat = ticks[f"{self.place}.setups"]
        flat.flags.writeable = False
        setups = flat.reshape(self.width, self.width) if self.width else int(flat.sum())
        return MachineSpec(self.name, *self._availability(ticks), setups, self.family)


class ResourceDraft(Supply):
    def __init__(self, given: object, place: str) -> None:
        super().__init__(record(given, place, [], _RESOURCE_KEYS), place)
        if len(self.given.keys() & {"capacity", "calendar", "budget"}) != 1:
            raise InputError(f"{place}: expected one of a capacity, a calendar and a budget")
        if "budget" in self.given and len(self.given.get("closed", ())):
            raise InputError(f"{place}.closed: a budget is used up, and has no closed time")
        self.capacity, self.budget = (
            amount(self.given[key], f"{place}.{key}") if key in self.given else None
            for key in ("capacity", "budget")
        )

    def finish(self, ticks: dict[str, Ints]) -> ResourceSpec:
        return ResourceSpec(self.name, self.capacity, *self._availability(ticks), self.budget)


def amount(value: object, place: str) -> int:
    """A capacity, a budget or a demand."""
    if (number := whole(value, place)) > MAX_TOTAL_TIME:
        raise InputError(f"{place}: {brief(number)} is past the limit of 2^53")
    return number


def limit_setups(entries: int) -> None:
    if entries > MAX_SETUPS:
        raise InputError(f"the matrices of setups are past the limit of {MAX_SETUPS:,} entries")
