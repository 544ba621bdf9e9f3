"""Holding results against the checker and against each other."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

from makespan.models.errors import plural
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result, row_dicts
from makespan.models.results.schedule import Schedule
from makespan.verify.checker import Violation, check
from makespan.verify.processes.solver import Solver

Verdict = Literal["confirmed", "proved", "open", "infeasible", "contradiction"]
Fault = Literal["invalid-schedule", "false-objective", "false-bound", "false-infeasible"]


@dataclass(frozen=True)
class Contradiction:
    """A method's false statement. The evidence is its invalid schedule, or a valid one."""

    method: str
    kind: Fault
    message: str
    schedule: Schedule | None = field(default=None, repr=False)
    violations: Sequence[Violation] = field(default=(), repr=False)

    def to_dict(self, problem: Problem) -> dict[str, Any]:
        return {
            "method": self.method,
            "kind": self.kind,
            "message": self.message,
            "violations": [violation.message for violation in self.violations],
            "schedule": None if self.schedule is None else row_dicts(problem, self.schedule),
        }

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Judgement:
    """What audited results on one problem establish together."""

    verdict: Verdict
    best: int | None
    bound: int | None
    provers: list[str]
    contradictions: list[Contradiction]

    @property
    def optimum(self) -> int | None:
        return self.best if self.best == self.bound else None


def audit(problem: Problem, result: Result) -> tuple[Result, list[Contradiction]]:
    """Check a result's schedule. Returns it with the true objective, and its false statements.

    Afterwards "optimal" is stated as a bound, which `refute` can hold against other schedules.
    """
    result = replace(result, problem=problem, terms=None)
    method, schedule = result.method, result.schedule
    if schedule is None:
        if result.objective is None and result.status not in ("optimal", "feasible"):
            return result, []
        note = "it reported success but returned no schedule"
        return replace(result, status="error", objective=None, bound=None, note=note), []

    finding = check(problem, schedule)
    if not finding.valid:
        first, more = finding.violations[0], len(finding.violations) - 1
        note = f"invalid schedule: {first}" + (f" (and {plural(more, 'other')})" if more else "")
        message = f"{method} returned an {note}"
        failed = replace(result, status="error", objective=None, bound=None, schedule=None)
        fault = Contradiction(method, "invalid-schedule", message, schedule, finding.violations)
        return replace(failed, note=note), [fault]

    faults = []
    if result.objective not in (None, finding.objective):
        message = (
            f"{method} reported {problem.objective_name} {_shown(problem, result.objective)}, "
            f"but its schedule has {_shown(problem, finding.objective)}"
        )
        faults.append(Contradiction(method, "false-objective", message, schedule))
    assert finding.objective is not None
    bound, status = result.bound, result.status
    if status == "optimal" and (bound is None or bound < finding.objective):
        bound = finding.objective
    if status != "infeasible":
        status = "optimal" if bound == finding.objective else "feasible"
    true = replace(result, objective=finding.objective, terms=finding.terms)
    return replace(true, status=status, bound=bound), faults


def refute(problem: Problem, result: Result, witness: Result) -> Contradiction | None:
    """A bound or an "infeasible" that the witness's valid schedule proves false."""
    if witness.objective is None:
        return None
    evidence = (
        f"{witness.method} has a valid schedule "
        f"with {problem.objective_name} {_shown(problem, witness.objective)}"
    )
    if result.status == "infeasible":
        message = f"{result.method} said infeasible, but {evidence}"
        return Contradiction(result.method, "false-infeasible", message, witness.schedule)
    if result.bound is not None and result.bound > witness.objective:
        claim = "is optimal" if result.status == "optimal" else "is a lower bound"
        message = f"{result.method} said {_shown(problem, result.bound)} {claim}, but {evidence}"
        return Contradiction(result.method, "false-bound", message, witness.schedule)
    return None


def judge(
    problem: Problem, entries: Sequence[tuple[Solver, Result]], faults: Sequence[Contradiction] = ()
) -> Judgement:
    """Weigh audited results. A method that was caught in one falsehood proves nothing."""
    witnesses = [result for _, result in entries if result.objective is not None]
    witness = min(witnesses, key=lambda result: result.objective or 0, default=Result())
    refuted = (refute(problem, result, witness) for _, result in entries)
    contradictions = [*faults, *filter(None, refuted)]
    caught = {contradiction.method for contradiction in contradictions}
    trusted = [(s, result) for s, result in entries if s.engines and result.method not in caught]

    best = witness.objective
    bound = max((result.bound for _, result in trusted if result.bound is not None), default=None)
    provers = [
        solver
        for solver, result in trusted
        if result.status == "infeasible" or (best is not None and result.bound == best)
    ]
    verdict: Verdict
    if contradictions:
        verdict = "contradiction"
    elif not provers:
        verdict = "open"
    elif best is None:
        verdict, bound = "infeasible", None
    else:
        independent = any(a.engines.isdisjoint(b.engines) for a, b in combinations(provers, 2))
        verdict = "confirmed" if independent else "proved"
    return Judgement(verdict, best, bound, [solver.name for solver in provers], contradictions)


def without_claims(result: Result) -> Result:
    """A user's result, less what no engine has proved."""
    if result.status == "infeasible":
        return replace(result, status="unknown", note="it says infeasible, which is not proved")
    if result.bound is None:
        return result
    status = "feasible" if result.status == "optimal" else result.status
    return replace(result, status=status, bound=None, note="its bound is a claim, and not proved")


def ratio(objective: int | None, best: int | None, bound: int | None) -> list[float] | None:
    """The interval [objective / best, objective / bound] that holds the ratio to the optimum."""
    if objective is None or best is None or bound is None or bound <= 0:
        return None
    return [objective / best, objective / bound]


def _shown(problem: Problem, objective: int | None) -> Any:
    return in_unit(objective, problem.objective_scale)
