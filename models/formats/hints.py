"""What the user adds to a file, and what a reader finds in one."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.problems import Problem


@dataclass(frozen=True)
class Hints:
    kind: str | None = None
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    period: Any = None
    machines: Any = None
    setup: Any = None
    capacity: Any = None
    note: Callable[[str], object] = lambda _: None
    column: Any = ()  # each is ROLE=HEADING
    ignore: Any = ()
    transpose: bool = False
    objective: Any = None  # a term's name, "term=weight,...", or a mapping
    time: WorkingTime | None = None
    on_mention: Callable[[str], object] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.time, WorkingTime | None):
            raise InputError(f"time: expected a WorkingTime, found {brief(self.time)}")
        column = self.column
        if isinstance(column, Mapping):
            column = [f"{role}={one}" for role, given in column.items() for one in _texts(given)]
        object.__setattr__(self, "column", _texts(column))
        object.__setattr__(self, "ignore", _texts(self.ignore))

    def mention(self, text: str) -> None:
        """Like `note`, for what cannot change the answer."""
        (self.on_mention or self.note)(text)


def _texts(given: object) -> tuple[str, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return () if given is None else (str(given),)
    return tuple(map(str, given))


class Entry(NamedTuple):
    """One instance in a file. It is parsed only if it is wanted."""

    name: str | None
    build: Callable[[], Problem]


@contextmanager
def on_lines(numbers: Sequence[int], unit: str = "line") -> Iterator[None]:
    """Add the line to an error that a problem class raises about its j-th job."""
    try:
        yield
    except InputError as error:
        if (job := re.match(r"jobs\[(\d+)\]", str(error))) is None:
            raise
        raise InputError(f"{unit} {numbers[int(job[1])]}: {error}") from None
