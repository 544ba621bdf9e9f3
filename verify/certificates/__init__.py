"""The checker of certificates, as docs/certificates.md defines them.

Plain Python on exact integers. It never searches, and shares nothing with any engine.
"""

from dataclasses import dataclass
from typing import Any, Literal

from makespan.models.formats.files import PathLike, as_path
from makespan.models.garbage import collector_paused
from makespan.models.problems import General, Model, PeriodicJit, Problem, require_problem
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Row, Schedule
from makespan.verify.certificates.prices import follow_prices
from makespan.verify.certificates.proof import Proof
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.text import OBJECT_BYTES, Lines, Rejected, integer, require
from makespan.verify.checker import check

HEADER = "makespan certificate 1"


@dataclass(frozen=True)
class Certification:
    """What a certificate has shown, or in `reason` the first line that fails."""

    problem: Problem
    status: Literal["optimal", "feasible", "infeasible", "unknown"] | None = None
    objective: int | None = None
    bound: int | None = None
    reason: str | None = None

    @property
    def valid(self) -> bool:
        return self.reason is None

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "status": self.status,
            "objective": in_unit(self.objective, self.problem.objective_scale),
            "bound": in_unit(self.bound, self.problem.objective_scale),
            "reason": self.reason,
        }

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        name, shown = self.problem.objective_name, self.to_dict()
        return {
            None: f"not certified: {self.reason}",
            "optimal": f"certified: {name} {shown['objective']} is optimal",
            "feasible": f"certified: {name} {shown['objective']}, and none below {shown['bound']}",
            "unknown": f"certified: no schedule has {name} below {shown['bound']}",
            "infeasible": "certified: no schedule exists",
        }[self.status]


@collector_paused()
def certify(problem: Problem | Model, certificate: PathLike) -> Certification:
    """Check a certificate against the problem. Only a file that cannot be opened is an error."""
    problem = require_problem(problem)
    with Lines(as_path(certificate), problem.num_steps) as lines:
        try:
            return _follow(problem, lines)
        except Rejected as fault:
            return Certification(problem, reason=f"line {lines.number}: {fault}")


def _follow(problem: Problem, lines: Lines) -> Certification:
    require(lines.next() == HEADER.split(), f"expected {HEADER!r}")
    rows = []
    while (words := lines.next())[0] == "row":
        rows.append(_row(problem, words))
        # Beyond one for each step, every row may bring findings of the schedule checker.
        lines.keep(OBJECT_BYTES * (1 if len(rows) <= problem.num_steps else 4))
    objective = _objective(problem, rows) if rows else None
    require(words == ["infeasible"] or (words[0], len(words)) == ("bound", 2), "expected a claim")
    bound = integer(words[1]) if words[0] == "bound" else None
    if isinstance(problem, PeriodicJit):
        follow_prices(problem, bound, lines)
    else:
        shop = Shop(problem)
        Proof(shop, bound, lines).follow()
        bound = None if bound is None else bound - shop.shift
    lines.finish()
    if bound is None:
        return Certification(problem, "infeasible")
    if objective is None:
        return Certification(problem, "unknown", None, bound)
    return Certification(problem, "optimal" if objective == bound else "feasible", objective, bound)


def _row(problem: Problem, words: list[str]) -> Row:
    require(len(words) == 6, "a row has a job, a step, a mode, a start and an end")
    job, step, mode, start, end = map(integer, words[1:])
    if isinstance(problem, General):
        return Row(job, step, None, start, end, mode)
    return Row(job, step, mode if isinstance(problem, PeriodicJit) else None, start, end)


def _objective(problem: Problem, rows: list[Row]) -> int:
    finding = check(problem, Schedule(rows))
    if finding.objective is None:
        raise Rejected(f"the rows above break a rule: {finding.violations[0].message}")
    return finding.objective
