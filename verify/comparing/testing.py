"""For users' own test suites."""

from dataclasses import replace
from functools import partial

from makespan.models.errors import InputError
from makespan.models.problems import Problem, require_problem
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import supervise
from makespan.verify.comparing.audit import audit
from makespan.verify.falsifying.claims import Claim
from makespan.verify.processes.user.attempt import as_result


def assert_optimal(problem: Problem, answer: object, time_limit: float = 60) -> None:
    """Raise `AssertionError` unless CP-SAT proves that a schedule is optimal.

    `answer` is whatever a method may return, or a function that returns it for the problem.
    """
    __tracebackhide__ = True  # pytest then shows the caller
    truth = proved_by_cpsat(require_problem(problem), Limits.checked(time_limit, 1))
    if truth is None:
        raise AssertionError(f"CP-SAT proved no optimum in {time_limit} s; use a smaller problem")
    try:
        result = as_result(problem, answer(problem) if callable(answer) else answer)
    except InputError as error:
        raise AssertionError(f"the answer is not a schedule: {error}") from None
    result = replace(result, method=getattr(answer, "__name__", "the answer"))
    reason = Claim(optimal=True).breach(problem, result, truth)
    if reason is None and result.schedule is None and truth.schedule is not None:
        reason = "the answer has no schedule"
    if reason is not None:
        shown = problem.to_dict() if problem.num_steps <= 50 else problem
        raise AssertionError(f"{reason}\n{shown}")


def proved_by_cpsat(problem: Problem, limits: Limits) -> Result | None:
    """The optimum or the proof of infeasibility, if it comes in time."""
    from makespan.models.oracles.cpsat.base import solve

    result, _ = audit(problem, supervise(problem, partial(solve, problem), limits, method="cpsat"))
    if result.interrupted:
        raise KeyboardInterrupt
    return result if result.status in ("optimal", "infeasible") else None
