"""What a search for a counterexample returns."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

from makespan.models.errors import plural
from makespan.models.problems import Problem
from makespan.models.results.result import Result


@dataclass(frozen=True, repr=False)
class Falsification:
    """`problem` is the shrunk instance, `result` the method's, `oracles` those that confirm it."""

    tried: int
    declined: int = 0
    problem: Problem | None = None
    reason: str | None = None
    result: Result | None = None
    oracles: list[Result] = field(default_factory=list)
    interrupted: bool = False

    @property
    def found(self) -> bool:
        return self.problem is not None

    def to_dict(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "tried": self.tried,
            "declined": self.declined,
            "problem": self.problem and self.problem.to_dict(),
            "reason": self.reason,
            "result": self.result and self.result.to_dict(),
            "oracles": [result.to_dict() for result in self.oracles],
        }

    def __str__(self) -> str:
        tries = f"{self.tried:,} {'try' if self.tried == 1 else 'tries'}"
        if self.problem is None:
            declined = (
                f" (the method declined {plural(self.declined, 'instance')})"
                if self.declined
                else ""
            )
            return f"no counterexample: none in {tries}{declined}, which is not a proof"
        return f"counterexample with {self.problem.size}, after {tries}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Falsification {self}>"

    def _repr_html_(self) -> str:
        instance = f"<pre>{escape(str(self.problem.to_dict()))}</pre>" if self.problem else ""
        return f"<p>{escape(str(self))}</p>{instance}"
