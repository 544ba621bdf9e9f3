"""The lines of a certificate from its claim to its end, for a problem of any kind."""

from typing import IO

from makespan.heuristics.forms import FormRun, Pure, shift_of
from makespan.heuristics.learning import proving
from makespan.heuristics.periodic_jit import prices
from makespan.models.problems import General, PeriodicJit, Problem
from makespan.models.runs.run import Run


def prove(problem: Problem, run: Run, out: IO[str]) -> None:
    if isinstance(problem, PeriodicJit):
        prices.prove(problem, run, out)
    elif isinstance(problem, General):
        proving.prove(problem, run, out)
    else:
        assert isinstance(problem, Pure)
        inner = FormRun(problem, run)
        proving.prove(inner.form, inner, out)


def claimed_bound(problem: Problem, first_line: str) -> int | None:
    """In the problem's own terms. None if the claim is that no schedule exists."""
    claim, *bound = first_line.split()
    return None if claim == "infeasible" else int(bound[0]) - shift_of(problem)
