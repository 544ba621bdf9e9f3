"""The checker. It shares no logic with any solver, and trusts nothing in a schedule."""

from dataclasses import dataclass
from typing import Any

from makespan.models.display import html_table
from makespan.models.garbage import collector_paused
from makespan.models.problems import Model, Problem, require_problem
from makespan.models.problems.base import module_for
from makespan.models.problems.times import in_unit
from makespan.models.results.result import terms_in_unit
from makespan.verify.answers import WorkingTime, as_schedule
from makespan.verify.checker.inspection import Inspection, Violation

__all__ = ["Check", "Violation", "check"]


@dataclass(frozen=True)
class Check:
    """The checker's finding. `objective` is None unless the schedule is valid.

    So are `terms`: in a general problem, the value of every term that applies.
    """

    problem: Problem
    objective: int | None
    violations: list[Violation]
    terms: dict[str, int] | None = None

    @property
    def valid(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "objective": in_unit(self.objective, self.problem.objective_scale),
            **({"terms": terms_in_unit(self.problem, self.terms)} if self.terms else {}),
            "violations": [
                {
                    "rule": violation.rule,
                    "message": violation.message,
                    "jobs": list(violation.jobs),
                    "time": in_unit(violation.time, self.problem.scale),
                }
                for violation in self.violations
            ],
        }

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            objective = in_unit(self.objective, self.problem.objective_scale)
            return f"valid: {self.problem.objective_name} {objective}"
        return "\n".join(["invalid:", *(f"  {v.rule}: {v.message}" for v in self.violations)])

    def _repr_html_(self) -> str:
        rows = [[violation.rule, violation.message] for violation in self.violations]
        return html_table(["rule", "violation"], rows) if rows else html_table([str(self)], [])


@collector_paused()
def check(problem: Problem | Model, schedule: object, *, time: WorkingTime | None = None) -> Check:
    """List every rule that a schedule breaks.

    `schedule` is a `Schedule`, a `Result`, a list of rows, or the plain form of the problem's kind,
    all in ticks; or a result's dict, a DataFrame or a file, in the user's unit or in dates.
    """
    problem = require_problem(problem)
    inspection = Inspection(problem, as_schedule(problem, schedule, time=time))
    objective = module_for(__name__, problem.kind).inspect(problem, inspection)
    if inspection.violations:
        return Check(problem, None, inspection.violations)
    return Check(problem, objective, [], inspection.terms)
