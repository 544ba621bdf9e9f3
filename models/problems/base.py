"""What the problem classes have in common."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from importlib import import_module
from typing import Any, ClassVar, Self

import numpy as np

from makespan.models.errors import InputError, brief, plural
from makespan.models.problems.fields import FORMAT_VERSION, listed, text
from makespan.models.problems.source import Source
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Machine

Names = Sequence[str | None] | None

_MOST_HASHED_STEPS = 500


class Problem(ABC):
    """An immutable, validated instance. Its times are integers: the user's, times `scale`."""

    kind: ClassVar[str]

    name: str | None
    job_names: tuple[str | None, ...]
    scale: int
    source: Source = Source()

    @property
    def num_jobs(self) -> int:
        return len(self.job_names)

    @property
    def num_steps(self) -> int:
        return self.num_jobs

    @property
    def objective_name(self) -> str:
        return "makespan"

    @property
    def objective_scale(self) -> int:
        """What an objective or a bound is divided by to give the user's unit."""
        return self.scale

    @property
    def size(self) -> str:
        """The dimensions in words, such as "3 jobs, 2 machines"."""
        return plural(self.num_jobs, "job")

    def job_label(self, job: int) -> str:
        """How messages name a job."""
        name = self.job_names[job]
        return f"job {job}" if name is None else f"job {job} ({name})"

    def step_name(self, job: int, step: int) -> str | None:
        """The user's own label for a step, such as "OP10"."""
        return None

    def with_source(self, source: Source) -> Self:
        """The same problem, with what its file says beside it."""
        twin = copy.copy(self)
        twin._set(source=source)
        return twin

    def named(self, name: str | None) -> Self:
        """The same problem under another name."""
        twin = copy.copy(self)
        twin._set(name=text(name, "name"))
        return twin

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, in the user's unit."""
        body = self._body()
        body["jobs"] = [
            job if name is None else {"name": name, **job}
            for name, job in zip(self.job_names, body["jobs"], strict=True)
        ]
        named = {} if self.name is None else {"name": self.name}
        return {"version": FORMAT_VERSION, "problem": self.kind, **named, **body}

    @classmethod
    @abstractmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        """The inverse of `to_dict`."""

    @abstractmethod
    def _body(self) -> dict[str, Any]:
        """The JSON keys of this kind, "jobs" among them, without the jobs' names."""

    def _identity(self) -> object:
        """What equal problems have in common."""
        return self.to_dict()

    def _set_names(self, count: int, name: object, job_names: Names) -> None:
        if count == 0:
            raise InputError("jobs: a problem needs at least one job")
        self._set(name=text(name, "name"), job_names=names(job_names, count, "jobs"))

    def _set(self, **fields: Any) -> None:
        for value in fields.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(fields)

    def _in_unit(self, ticks: Any) -> list[Any]:
        values: list[Any] = ticks.tolist()
        return values if self.scale == 1 else [in_unit(value, self.scale) for value in values]

    def _records(self, **columns: Any) -> list[dict[str, Any]]:
        """A JSON object for each job, from columns of times."""
        rows = zip(*map(self._in_unit, columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; build a new one")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._identity() == other._identity()

    def __hash__(self) -> int:
        # Small problems come in thousands of one size. A large one's content is too slow to hash.
        content = _frozen(self._identity()) if self.num_steps <= _MOST_HASHED_STEPS else None
        return hash((self.kind, self.name, self.num_steps, content))

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<{type(self).__name__}{name}: {self.size}>"


def _frozen(value: object) -> object:
    if isinstance(value, dict):
        return frozenset((key, _frozen(item)) for key, item in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def names(given: Names, count: int, place: str) -> tuple[str | None, ...]:
    """One optional name for each of `count` things."""
    if given is None:
        return (None,) * count
    given = listed(given, f"names of {place}")
    if len(given) != count:
        raise InputError(f"{place}: there are {count}, but {plural(len(given), 'name')}")
    if set(map(type, given)) <= {str, type(None)}:
        return tuple(given)
    return tuple(text(name, f"{place}[{index}].name") for index, name in enumerate(given))


def machine_label(value: object) -> Machine:
    """A machine as the user wrote it: a number from 0 or a name."""
    if type(value) is int and 0 <= value < 2**63:
        return value
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, int | np.integer) and not isinstance(value, bool) and 0 <= value < 2**63:
        return int(value)
    raise InputError(f"expected a machine's name or its number from 0, found {brief(value)}")


def module_for(package: str, kind: str) -> Any:
    """A package's module for one kind of problem: `job_shop.py` for "job-shop"."""
    return import_module(f"{package}.{kind.replace('-', '_')}")
