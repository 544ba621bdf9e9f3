"""Optima of tiny instances by enumeration, written to be evidently right rather than fast."""

from makespan.models.errors import InputError
from makespan.models.problems import Model, Problem, require_problem
from makespan.models.problems.base import module_for
from makespan.models.results.result import Result


def brute_force(problem: Problem | Model) -> Result:
    """An optimal schedule, or the status `infeasible`. Refuses an instance that is not tiny."""
    problem = require_problem(problem)
    module = module_for(__name__, problem.kind)
    if (reason := module.too_large(problem)) is not None:
        raise InputError(f"too large for brute force: {reason}")
    if (best := module.enumerate_best(problem)) is None:
        return Result(status="infeasible", method="brute-force", problem=problem)
    objective, schedule = best
    return Result(
        status="optimal",
        objective=objective,
        bound=objective,
        schedule=schedule,
        method="brute-force",
        problem=problem,
    )
