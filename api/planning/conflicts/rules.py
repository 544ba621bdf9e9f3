"""A problem as a list of hard rules, any of which can be left out."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from makespan.models.problems import Problem, Resource
from makespan.models.problems.general import ResourceSpec
from makespan.models.results.result import Rule
from makespan.planning.wording import Wording

P = TypeVar("P", bound=Problem)
Document = dict[str, Any]
Verdict = bool | None  # whether there is a schedule, if that is known


class Key(NamedTuple):
    """A rule, by its field and the indices of what has that field."""

    field: str
    owner: int = 0
    part: int = 0


class Rules(ABC, Generic[P]):
    def __init__(self, problem: P, words: Wording) -> None:
        self.problem, self.words = problem, words

    @abstractmethod
    def all(self) -> list[Key]:
        """In the order in which leaving them out is tried."""

    @abstractmethod
    def tell(self, key: Key) -> Rule: ...

    @abstractmethod
    def document(self, kept: Sequence[Key]) -> Document:
        """The JSON form, in ticks, with only these rules."""

    def hold(self, kept: Sequence[Key], probe: Callable[[Problem], Verdict]) -> Verdict:
        """Whether a schedule can keep these rules."""
        return probe(self.problem.from_dict(self.document(kept)))

    def suspects(self) -> Iterator[list[Key]]:
        """Small sets of rules that are likely to conflict on their own, and quick to try."""
        return iter(())

    def may_tighten(self, key: Key) -> bool:
        """Whether leaving this rule out can make others harder to keep."""
        return False

    def summary(self, kept: Sequence[Key]) -> str | None:
        """The conflict in one sentence, where it has such a simple reason."""
        return None

    @cached_property
    def _whole(self) -> Document:
        return with_scale(self.problem, 1).to_dict()


def peak_of(resource: Resource | ResourceSpec) -> int:
    return max([resource.capacity or 0, *(capacity for _, capacity in resource.calendar or ())])


def with_scale(problem: P, scale: int) -> P:
    """The same ticks. A part of a problem would otherwise get a scale of its own."""
    twin = copy.copy(problem)
    twin._set(scale=scale)
    return twin
