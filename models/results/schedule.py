"""A schedule is a list of rows. It makes no promise: only the checker says that it is valid."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, Self, overload

import numpy as np

from makespan.models.errors import InputError, brief
from makespan.models.garbage import collector_paused

Machine = int | str


class _Fields(NamedTuple):
    job: int
    step: int
    machine: Machine | None
    start: int
    end: int


class Row(_Fields):
    """One step, or one piece of a step that pauses, running in [start, end).

    In a general problem it also has the index of its `mode`, which is no part of the tuple.
    """

    mode: int | None = None

    def __new__(
        cls,
        job: int,
        step: int,
        machine: Machine | None,
        start: int,
        end: int,
        mode: int | None = None,
    ) -> Self:
        row = tuple.__new__(cls, (job, step, machine, start, end))
        if mode is not None:
            row.mode = mode
        return row

    def _replace(self, **changes: Any) -> Self:
        mode = changes.pop("mode", self.mode)
        return type(self)(**self._asdict() | changes, mode=mode)

    def __repr__(self) -> str:
        text = super().__repr__()
        return text if self.mode is None else f"{text[:-1]}, mode={self.mode!r})"


class Schedule(Sequence[Row]):
    """Immutable rows, given as `Row`s, as tuples in that order, or as dicts with those keys."""

    __slots__ = ("_rows",)

    def __init__(self, rows: Iterable[Sequence[Any] | Mapping[str, Any]] = ()) -> None:
        self._rows = tuple(_row(number, row) for number, row in enumerate(rows))

    @classmethod
    @collector_paused()
    def from_columns(
        cls, job: Any, step: Any, machine: Any, start: Any, end: Any, mode: Any = None
    ) -> "Schedule":
        """Build from lists or arrays of one length."""
        *columns, modes = [
            column.tolist() if isinstance(column, np.ndarray) else column
            for column in (job, step, machine, start, end, mode)
        ]
        schedule = cls()
        # Twice as fast as Row._make.
        schedule._rows = tuple(map(partial(tuple.__new__, Row), zip(*columns, strict=True)))
        if modes is not None:
            for row, index in zip(schedule._rows, modes, strict=True):
                row.mode = index
        return schedule

    def modes(self) -> list[int | None] | None:
        """The mode of every row, or None if no row has one."""
        modes = [row.mode for row in self._rows]
        return None if modes.count(None) == len(modes) else modes

    def starts(self) -> list[int]:
        """The start of every row, by job and then by step."""
        return [row.start for row in sorted(self._rows, key=lambda r: (r.job, r.step, r.start))]

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        return self._rows[index]

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and self._rows == other._rows
            and self.modes() == other.modes()
        )

    def __hash__(self) -> int:
        return hash(self._rows)

    def __reduce__(self) -> tuple[Any, ...]:
        # Columns pickle several times faster than named tuples.
        columns = tuple(zip(*self._rows, strict=True)) or ((),) * 5
        return Schedule.from_columns, (*columns, self.modes())

    def __repr__(self) -> str:
        more = f", ... {len(self) - 6} more" if len(self) > 6 else ""
        return f"Schedule([{', '.join(map(repr, self._rows[:6]))}{more}])"


def _row(number: int, given: Any) -> Row:
    try:
        if isinstance(given, Mapping):
            job, start, end = given["job"], given["start"], given["end"]
            given = job, given.get("step", 0), given.get("machine"), start, end, given.get("mode")
        elif isinstance(given, Row):
            given = *given, given.mode
        return Row(*map(_plain, given))
    except KeyError as error:
        raise InputError(f"schedule[{number}]: {error} is missing") from None
    except TypeError:
        raise InputError(
            f"schedule[{number}]: expected (job, step, machine, start, end), found {brief(given)}"
        ) from None


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value
