"""`lcg` for a job shop or a project, on its general form."""

from makespan.heuristics.forms import FormRun
from makespan.heuristics.learning import solving
from makespan.heuristics.learning.model.encoding import MAX_STEPS
from makespan.models.errors import Declined
from makespan.models.problems import General, JobShop, Project
from makespan.models.runs.run import Run


def solve(problem: JobShop | Project, run: Run) -> None:
    inner = form_run(problem, run)
    solving.solve(inner.form, inner)


def form_run(problem: JobShop | Project, run: Run, form: General | None = None) -> FormRun:
    """It declines before the form is built, which takes long for a large problem."""
    if problem.num_steps > MAX_STEPS:
        raise Declined(f"lcg takes {MAX_STEPS:,} steps at most")
    if isinstance(problem, Project) and (problem.splittable & (problem.duration > 1)).any():
        raise Declined("lcg does not split jobs; bnb, cpsat and milp do")
    return FormRun(problem, run, form)
