"""What a `Model` hands out. Each can be changed until the problem is built."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Number as AnyNumber
from typing import Any, Literal, SupportsIndex, TypeVar, overload

from makespan.models.errors import InputError
from makespan.models.problems.general.references import Index
from makespan.models.problems.times import Number

Family = str | int
Order = Literal["chain", "any", "free"]
LagType = Literal["end-start", "start-start", "end-end", "start-end"]
Periods = Sequence[tuple[Number, int]]  # (length, capacity)
Stretches = Sequence[tuple[Number, Number]]  # [from, to)
Setups = Number | Mapping[tuple[Any, Any], Number] | Sequence[Sequence[Number]]


@dataclass(eq=False, slots=True)
class Machine:
    name: str | None = None
    calendar: Periods | None = None
    repeat: bool = True
    closed: Stretches = ()
    setups: Setups = 0
    family: Family | None = None


@dataclass(eq=False, slots=True)
class Resource:
    name: str | None = None
    capacity: int | None = None
    calendar: Periods | None = None
    repeat: bool = True
    closed: Stretches = ()
    budget: int | None = None


@dataclass(eq=False, slots=True)
class Step:
    """`place` is its (job, step). A mode is a dict with the keys of its JSON."""

    place: tuple[int, int]
    modes: list[dict[str, Any]]
    name: str | None = None
    family: Family | None = None
    earliest: Number = 0
    latest: Number | None = None
    resumable: bool = False


Item = TypeVar("Item", bound="Machine | Resource | Job | Step")


class Named(list[Item]):
    """A list whose items can be looked up by name, too."""

    def __init__(self, noun: str) -> None:
        self._noun = noun

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Item | list[Item]:
        if isinstance(key, str):
            key = Index(self._noun, [item.name for item in self]).find(key)
        return super().__getitem__(key)

    def add(self, item: Item) -> Item:
        self.append(item)
        return item


@dataclass(eq=False, slots=True)
class Job:
    index: int
    name: str | None = None
    release: Number = 0
    deadline: Number | None = None
    due: Number | None = None
    weight: int = 1
    order: Order = "chain"
    max_wait: Number | None = None
    family: Family | None = None
    steps: Named[Step] = field(default_factory=lambda: Named("step"), repr=False)

    def step(
        self,
        on: Mapping[Any, Number] | Iterable[Machine | str] | Machine | Number | None = None,
        duration: Number | None = None,
        *,
        modes: Iterable[Mapping[str, Any]] | None = None,
        demands: Mapping[Any, int] | Sequence[int] | None = None,
        cost: Number | None = None,
        name: str | None = None,
        family: Family | None = None,
        earliest: Number = 0,
        latest: Number | None = None,
        resumable: bool = False,
    ) -> Step:
        """Add a step: `step(press, 3)`, `step({press: 3, spare: 5})`, or on no machine `step(3)`.

        `modes` are dicts of `machine`, `duration`, `demands` and `cost`. The `demands` and `cost`
        that are given here go for every mode that has none of its own.
        """
        if modes is None:
            modes = [{"machine": m, "duration": time} for m, time in _choices(on, duration)]
        elif on is not None or duration is not None:
            raise InputError("a step takes either machines and durations or modes, not both")
        shared = {"demands": demands, "cost": cost}
        own = [{**shared, **mode} if isinstance(mode, Mapping) else mode for mode in modes]
        place = self.index, len(self.steps)
        return self.steps.add(Step(place, own, name, family, earliest, latest, resumable))


def _choices(on: Any, duration: Number | None) -> Iterable[tuple[Any, Any]]:
    if duration is None and isinstance(on, Mapping):
        return on.items()
    if duration is None and isinstance(on, AnyNumber):
        return [(None, on)]
    if duration is None or isinstance(on, Mapping):
        raise InputError("a step needs a duration: step(machine, 3), step({machine: 3}) or step(3)")
    several = isinstance(on, Iterable) and not isinstance(on, str)
    return [(machine, duration) for machine in (on if several else [on])]
