"""The checker, for the models that users extend. `models` may not import it, so it is handed in."""

from dataclasses import replace

from makespan.models.errors import SolverError
from makespan.models.oracles.formulation import Formulation
from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.verify.comparing.audit import audit


def check_users_models() -> None:
    """Pass every result of a model's `solve` through the checker."""
    Formulation.checked = staticmethod(_checked)


def _checked(problem: Problem, result: Result) -> Result:
    result, faults = audit(problem, result)
    if faults:
        raise SolverError(faults[0].message)
    if result.objective is None or result.bound is None or result.bound <= result.objective:
        return result
    note = (
        "a constraint holds `objective` above the schedule's own, so nothing is proved; "
        "to delay a schedule, constrain `start` or `end`"
    )
    return replace(result, status="feasible", bound=None, note=note)
