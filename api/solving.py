"""`solve` and `crosscheck`."""

import threading
from collections.abc import Callable, Iterable
from pathlib import Path

from makespan import certifying
from makespan.methods import METHODS, ORACLES
from makespan.models.errors import InputError, SolverError
from makespan.models.formats.files import PathLike
from makespan.models.problems import Model, Problem, require_problem
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.supervisor import Progress
from makespan.planning.conflicts import with_conflict
from makespan.planning.tightening import tightened
from makespan.resolving import MethodSpec, as_list, impatient, resolve, resolve_all
from makespan.verify.answers import as_schedule
from makespan.verify.checker import check
from makespan.verify.comparing import crosschecking
from makespan.verify.comparing.audit import audit, refute, without_claims
from makespan.verify.comparing.crosschecking import Crosscheck
from makespan.verify.processes.solver import Solver


def solve(
    problem: Problem | Model,
    method: MethodSpec = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
    workers: int | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    target: int | None = None,
    initial: object = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: threading.Event | None = None,
    certificate: PathLike | None = None,
) -> Result:
    """Find a schedule, and pass it through the checker.

    The search ends at a proof, after `time_limit` seconds or `iterations`, at an objective of
    `target`, or on Ctrl-C, which gives the best so far with `interrupted` set. Another thread
    does the same by setting the event `cancel`. `initial` is a schedule to start from. `workers`
    defaults to every core that this process may use. With `certificate`, a proof is written to
    that file, and the result claims only what the file shows.
    """
    problem = require_problem(problem)
    solver = impatient(resolve(method, problem.kind))
    limits = Limits.checked(time_limit, workers, seed, iterations, target, cancel)
    start = None if initial is None else checked_initial(problem, initial)
    path = None if certificate is None else certifying.certificate_path(problem, certificate)
    return search(problem, solver, limits, on_progress, initial=start, certificate=path)


def search(
    problem: Problem,
    solver: Solver,
    limits: Limits,
    on_progress: Callable[[Progress], object] | None,
    *,
    initial: tuple[int, Schedule] | None,
    certificate: Path | None,
) -> Result:
    """`solve`, once its arguments have been read."""
    share = certifying.share_for_search(problem, limits) if certificate else limits
    result = solver.attempt(problem, share, initial=initial, on_progress=on_progress)
    result = checked(problem, solver, result)
    if solver.name == "auto" and not (initial and result.schedule == initial[1]):
        result = tightened(result)
    if certificate:
        result = certifying.with_certificate(problem, result, limits, certificate, on_progress)
    return with_conflict(result, limits)


def crosscheck(
    problem: Problem | Model,
    methods: MethodSpec | Iterable[MethodSpec] | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    workers: int | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    target: int | None = None,
    on_result: Callable[[Result], object] | None = None,
    on_progress: Callable[[str, Progress], object] | None = None,
    certify: bool = False,
) -> Crosscheck:
    """Run methods and both oracles, each in a process of its own, and compare all they say.

    By default the methods are the main one from the kind's paper and the tuned ones. The limits
    are for each method. `on_result` gets every result as it arrives. With `certify`, a
    certificate of the verdict is then written and checked, under the same limits.
    """
    problem = require_problem(problem)
    if methods is None:
        methods = [name for name, method in METHODS[problem.kind].items() if method.crosschecked]
    solvers = resolve_all([*as_list(methods), *ORACLES], problem.kind)
    limits = Limits.checked(time_limit, workers, seed, iterations, target)
    report = crosschecking.crosscheck(
        problem, solvers, limits, on_result=on_result, on_progress=on_progress
    )
    return certifying.certified(report, limits) if certify else report


def checked_initial(problem: Problem, initial: object) -> tuple[int, Schedule]:
    schedule = as_schedule(problem, initial)
    finding = check(problem, schedule)
    if finding.objective is None:
        raise InputError(f"the initial schedule is not valid: {finding.violations[0]}")
    return finding.objective, schedule


def checked(problem: Problem, solver: Solver, result: Result) -> Result:
    """The result, if the checker passes it and it agrees with itself."""
    result, faults = audit(problem, result)
    if fault := faults[0] if faults else refute(problem, result, result):
        raise SolverError(fault.message)
    if result.status == "error":
        raise SolverError(f"{solver.name} failed: {result.note}")
    return result if solver.engines else without_claims(result)
