"""`auto` for each kind: a module whose `solve` combines methods on one run."""

from makespan.methods import find_method
from makespan.models.errors import Declined
from makespan.models.problems import Problem
from makespan.models.runs.run import Run


def use(method: str, problem: Problem, run: Run, **options: object) -> None:
    """Let a method work on a run, or on a phase of one. If it declines, the run goes on."""
    if run.solved or (run.finished and run.objective is not None):
        return
    found = find_method(problem.kind, method)
    if found.family == "oracle":
        run = run.phase()
        run.engine = method
    try:
        found.load()(problem, run, **options)
    except Declined:
        return
    note_method(method, run)


def note_method(method: str, run: Run) -> None:
    run.stats["methods"] = list(dict.fromkeys([*run.stats.get("methods", ()), method]))
