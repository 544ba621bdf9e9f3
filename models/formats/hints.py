"""What the user adds to a file, and what a reader finds in one."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from makespan.models.errors import InputError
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
    column: Sequence[str] = ()  # each is ROLE=HEADING
    ignore: Sequence[str] = ()
    transpose: bool = False
    objective: Any = None  # a term's name, "term=weight,...", or a mapping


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
