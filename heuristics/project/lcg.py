"""`lcg`: propagation with clause learning, on the general form."""

from makespan.heuristics.forms import FormRun
from makespan.heuristics.learning import solving
from makespan.models.problems import Project
from makespan.models.runs.run import Run


def solve(problem: Project, run: Run) -> None:
    inner = FormRun(problem, run)
    solving.solve(inner.form, inner)
