"""Several solvers on one problem, each alone in a process, and the verdict on them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from typing import Any

from makespan.models.display import html_table, text_table
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import Progress
from makespan.verify.comparing.audit import (
    Contradiction,
    Judgement,
    audit,
    judge,
    ratio,
    without_claims,
)
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker

_CERTIFIED = "certified: the checker has accepted a proof of this"
_NOT_CERTIFIED = "not certified: no proof of an optimum or of infeasibility was accepted"


@dataclass(frozen=True, repr=False)
class Crosscheck(Judgement):
    """The verdict, with every method's result in the order in which they were named."""

    problem: Problem
    results: list[Result]
    interrupted: bool = False
    certified: bool | None = None  # if it was asked for: whether a proof of the verdict was checked

    def ratio(self, result: Result) -> list[float] | None:
        """[objective / best, objective / bound]; equal once the optimum is proved."""
        return ratio(result.objective, self.best, self.bound)

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "optimum": self._shown(self.optimum),
            "best": self._shown(self.best),
            "bound": self._shown(self.bound),
            "contradictions": [fault.to_dict(self.problem) for fault in self.contradictions],
            "results": [{**r.to_dict(), "ratio": self.ratio(r)} for r in self.results],
            **({} if self.certified is None else {"certified": self.certified}),
        }

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header, and a row of text for each result."""
        header = ["method", "status", self.problem.objective_name, "bound", "ratio", "time", "note"]
        rows = [_row(result, self.ratio(result)) for result in self.results]
        width = len(header) if any(result.note for result in self.results) else -1
        return header[:width], [row[:width] for row in rows]

    def conclusion(self) -> str:
        """The verdict in a sentence, followed by any contradictions."""
        if self.certified is None:
            return self._verdict()
        return f"{self._verdict()}\n{_CERTIFIED if self.certified else _NOT_CERTIFIED}"

    def _verdict(self) -> str:
        best, bound, by = self._shown(self.best), self._shown(self.bound), ", ".join(self.provers)
        if self.verdict == "contradiction":
            return "\n".join(["contradiction:", *(f"  {fault}" for fault in self.contradictions)])
        if self.verdict == "infeasible":
            return f"infeasible: no schedule exists, as proved by {by}"
        if self.verdict != "open":
            return f"{self.verdict}: the optimum is {best}, as proved by {by}"
        if best is None:
            return "open: no schedule was found" + ("" if bound is None else f"; bound {bound}")
        if bound is None:
            return f"open: the optimum is at most {best}"
        return f"open: the optimum lies in [{bound}, {best}]"

    def _shown(self, objective: int | None) -> Any:
        return in_unit(objective, self.problem.objective_scale)

    def __repr__(self) -> str:
        return f"<Crosscheck {self._verdict()}>"

    def __str__(self) -> str:
        header, rows = self.table()
        return f"{text_table([header, *rows])}\n\n{self.conclusion()}"

    def _repr_html_(self) -> str:
        return f"{html_table(*self.table())}<pre>{escape(self.conclusion())}</pre>"


def _row(result: Result, interval: list[float] | None) -> list[str]:
    facts = result.facts()
    objective = facts.get(result.problem.objective_name if result.problem else "", "-")
    ends = "–".join(dict.fromkeys(f"{end:.3f}" for end in interval or ())) or "-"
    bound, note = facts.get("bound", "-"), facts.get("note", "")
    return [result.method, result.status, objective, bound, ends, facts["time"], note]


def crosscheck(
    problem: Problem,
    solvers: Sequence[Solver],
    limits: Limits,
    *,
    on_result: Callable[[Result], object] | None = None,
    on_progress: Callable[[str, Progress], object] | None = None,
) -> Crosscheck:
    """Run the solvers, `limits.workers` at a time. None of them learns anything from another."""
    entries: list[tuple[Solver, Result]] = []
    faults: list[Contradiction] = []
    at_once = min(limits.workers, len(solvers))
    share = replace(limits, workers=limits.workers // at_once)

    def perform(worker: Worker, solver: Solver) -> tuple[Solver, Result]:
        tell = partial(on_progress, solver.name) if on_progress else None
        with worker:  # a fresh process for each
            return solver, worker.attempt(solver, problem, share, on_progress=tell)

    def collect(outcome: tuple[Solver, Result]) -> None:
        result, found = audit(problem, outcome[1])
        entries.append((outcome[0], result))
        faults.extend(found)
        if on_result:
            on_result(result)

    interrupted = run_on_workers(at_once, solvers, perform, collect)
    caught = {fault.method for fault in judge(problem, entries, faults).contradictions}
    again = [s.second_opinion for s in solvers if s.second_opinion and s.name in caught]
    if again and not interrupted:
        interrupted = run_on_workers(at_once, again, perform, collect)

    named = [solver.name for solver in (*solvers, *again)]
    entries.sort(key=lambda entry: named.index(entry[0].name))
    judgement = judge(problem, entries, faults)
    results = [as_shown(solver, result, judgement) for solver, result in entries]
    return Crosscheck(**vars(judgement), problem=problem, results=results, interrupted=interrupted)


def as_shown(solver: Solver, result: Result, judgement: Judgement) -> Result:
    """A user's claim stays where it is proved, or where it is the evidence against them."""
    if solver.engines or any(fault.method == solver.name for fault in judgement.contradictions):
        return result
    proved = judgement.verdict == "infeasible" or (
        result.bound is not None and judgement.bound is not None and result.bound <= judgement.bound
    )
    return result if proved else without_claims(result)
