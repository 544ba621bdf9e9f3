"""Filling the cache of kernels ahead of time, by letting every native method solve something."""

from collections.abc import Callable, Iterable
from functools import partial

from makespan.methods import METHODS
from makespan.models.errors import InputError, SolverError
from makespan.models.generators import generate
from makespan.models.problems import class_of
from makespan.models.runs.limits import Limits
from makespan.resolving import resolve
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.worker import Worker

# Between them they reach every kernel, in the widths of number that ordinary times need.
EXERCISES = {
    "general": [
        "plant,n=12,calendars=true,terms=true",
        "general,n=12,share=1",
        "general,n=12,features=modes",
    ],
    "job-shop": ["job-shop,n=12,m=12"],
    "flow-shop": ["flow-shop,n=30,m=12", "flow-shop,n=700,m=3", "flow-shop,n=9,m=2"],
    "project": ["project,n=50,slack=0.1"],
    "periodic-jit": ["chiba,n=40,m=3,count=3", "chiba,n=40,m=1,count=3"],
    "single-machine": ["mine,n=40,type=3,count=3", "carlier,n=50,count=3"],
}

_LIMITS = Limits(seconds=0.3, workers=2)


def compile_kernels(kinds: Iterable[str], workers: int, on_done: Callable[[str], object]) -> bool:
    """Kinds go side by side, each in a process. Returns whether Ctrl-C cut that short."""
    from makespan.heuristics.compiled import cache_root

    named = {class_of(kind).kind for kind in kinds}
    if cache_root() is None:
        raise InputError("the cache cannot be written: set MAKESPAN_CACHE to a folder that can")
    tasks = [kind for kind in EXERCISES if kind in named]
    report = partial(_report, on_done)
    return run_on_workers(min(workers, len(tasks)), tasks, _exercise, report)


def _exercise(worker: Worker, kind: str) -> str | None:
    methods = [name for name, method in METHODS[kind].items() if method.family != "oracle"]
    for problem in (problem for spec in EXERCISES[kind] for problem in generate(spec)):
        for method in methods:
            result = worker.attempt(resolve(method, kind), problem, _LIMITS)
            if result.interrupted:
                return None
            if result.status == "error":
                raise SolverError(f"{method} failed: {result.note}")
    return kind


def _report(on_done: Callable[[str], object], kind: str | None) -> None:
    if kind:
        on_done(kind)
