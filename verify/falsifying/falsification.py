"""What a search for a counterexample returns."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

from makespan.models.errors import plural
from makespan.models.problems import Problem
from makespan.models.results.result import Result


@dataclass(frozen=True, repr=False)
class Falsification:
    """`problem` is the shrunk instance, `result` the method's, `oracles` those that confirm it.

    `largest` is the largest instance on which the claim was put to the test.
    """

    tried: int
    declined: int = 0
    problem: Problem | None = None
    reason: str | None = None
    result: Result | None = None
    oracles: list[Result] = field(default_factory=list)
    interrupted: bool = False
    largest: Problem | None = None
    worst_ratio: float | None = None
    too_slow_at: int | None = None  # the fewest jobs for which the method gave no answer in time

    @property
    def found(self) -> bool:
        return self.problem is not None

    def to_dict(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "tried": self.tried,
            "declined": self.declined,
            "largest_jobs": self.largest and self.largest.num_jobs,
            "largest_steps": self.largest and self.largest.num_steps,
            "worst_ratio": self.worst_ratio,
            "too_slow_at": self.too_slow_at,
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
            verdict = f"no counterexample: none in {tries}{declined}, which is not a proof"
        else:
            verdict = f"counterexample with {self.problem.size}, after {tries}: {self.reason}"
        facts = [
            self.largest and f"the largest instance tried had {self.largest.size}",
            self.worst_ratio and f"the worst ratio seen was {self.worst_ratio:.4g}",
            self.too_slow_at and f"with {self.too_slow_at} jobs the method gave no answer in time",
        ]
        return "\n".join([verdict, *(str(fact) for fact in facts if fact)])

    def __repr__(self) -> str:
        return f"<Falsification {str(self).splitlines()[0]}>"

    def _repr_html_(self) -> str:
        instance = f"<pre>{escape(str(self.problem.to_dict()))}</pre>" if self.problem else ""
        return "".join(f"<p>{escape(line)}</p>" for line in str(self).splitlines()) + instance
