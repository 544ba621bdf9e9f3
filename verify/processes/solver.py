"""A method as the verifying tools see it: a name and something to call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import Progress


class Attempt(Protocol):
    """Solves a problem, and returns a result that nobody has checked yet."""

    def __call__(
        self,
        problem: Problem,
        limits: Limits,
        *,
        initial: tuple[int, Schedule] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result: ...


@dataclass(frozen=True)
class Solver:
    name: str
    attempt: Attempt
    engines: frozenset[str] = frozenset()
    """Whose proofs it may use: "native", "cpsat", "milp". With none, its bounds are only claims."""
    identity: str = ""
    """Changes whenever the same name could give other results, as after editing a user's file."""
    second_opinion: "Solver | None" = None
    """Run as well if this solver is contradicted."""
