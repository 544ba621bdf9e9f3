"""Filling the cache of kernels ahead of time, by letting every native method solve something."""

from collections.abc import Callable, Iterable
from functools import partial
from io import StringIO

from makespan.exercises import SPECS, exercises
from makespan.methods import METHODS
from makespan.models.errors import InputError, SolverError
from makespan.models.problems import Problem, class_of
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import supervise
from makespan.resolving import resolve
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker

_LIMITS = Limits(seconds=0.3, workers=2)


def compile_kernels(kinds: Iterable[str], workers: int, on_done: Callable[[str], object]) -> bool:
    """Kinds go side by side, each in a process. Returns whether Ctrl-C cut that short."""
    from makespan.heuristics.compiled import cache_root

    named = {class_of(kind).kind for kind in kinds}
    if cache_root() is None:
        raise InputError("the cache cannot be written: set MAKESPAN_CACHE to a folder that can")
    tasks = [kind for kind in SPECS if kind in named]
    report = partial(_report, on_done)
    return run_on_workers(min(workers, len(tasks)), tasks, _exercise, report)


def _exercise(worker: Worker, kind: str) -> str | None:
    methods = [name for name, method in METHODS[kind].items() if method.family != "oracle"]
    solvers = [resolve(method, kind) for method in methods]
    if "lcg" in methods:
        solvers.append(Solver("writing a certificate", _write_a_proof))
    for problem in exercises(kind):
        for solver in solvers:
            result = worker.attempt(solver, problem, _LIMITS)
            if result.interrupted:
                return None
            if result.status == "error":
                raise SolverError(f"{solver.name} failed: {result.note}")
    return kind


def _write_a_proof(problem: Problem, limits: Limits, **_: object) -> Result:
    from makespan.heuristics.proving import prove

    return supervise(problem, partial(prove, problem, out=StringIO()), limits, method="lcg")


def _report(on_done: Callable[[str], object], kind: str | None) -> None:
    if kind:
        on_done(kind)
