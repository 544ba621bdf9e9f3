"""Running a search so that the time limit and Ctrl-C hold even where the search is busy."""

import atexit
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from makespan.models.errors import Declined, Infeasible
from makespan.models.problems import Problem
from makespan.models.results.result import Result, Status
from makespan.models.results.schedule import Schedule
from makespan.models.runs import clock
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run

COMPILING = "compiling, once; this does not count against the time limit"

_GRACE = 0.35  # seconds that a search gets to notice that it should stop
_START_UP = 1.5  # seconds that it may always take to find its first schedule
_CHECKING = 5e-6  # seconds a step, kept back for building and checking the schedule
_POLLS_BEFORE_NOTICE = 30  # a shorter wait for the compiler needs no word
_THREAD_NAME = "makespan-search"


class Progress(NamedTuple):
    """A better schedule, a better bound, or a message."""

    seconds: float
    objective: int | None
    bound: int | None
    message: str | None = None


def supervise(
    problem: Problem,
    search: Callable[[Run], None],
    limits: Limits,
    *,
    method: str,
    initial: tuple[int, Schedule] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    prompt: bool = False,
) -> Result:
    """Run `search` on a thread, and return what it has found, unchecked.

    The caller's thread only waits. So it hears Ctrl-C, calls `on_progress`, and can leave behind
    a search that is stuck in a compiler or a solver's presolve. A `prompt` search returns to
    Python often. Unless it is watched, it runs right here, as a thread would cost it more than
    its work.
    """
    events: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
    failures: list[BaseException] = []
    ended = threading.Event()

    def report() -> None:
        if on_progress:
            events.put(Progress(run.seconds, run.objective, run.bound))

    def work() -> None:
        try:
            search(run)
        except Exception as failure:
            failures.append(failure)
        finally:
            ended.set()
            events.put(None)

    reserve = min(_CHECKING * problem.num_steps, limits.seconds / 2)
    run = Run(replace(limits, seconds=limits.seconds - reserve), report)
    if initial:
        run.offer(initial[0], lambda: initial[1])
    interrupted = False
    try:
        if prompt and not on_progress:
            work()
        else:
            search_thread(work)
            _wait(run, events, on_progress or (lambda _: None))
    except KeyboardInterrupt:
        interrupted = True
        run.stop()
        with suppress(KeyboardInterrupt):
            ended.wait(_GRACE)
    finally:
        run.stop()
    if limits.cancelled and not run.solved:
        interrupted = True
        ended.wait(_GRACE)
    return _result(problem, run, method, failures[0] if failures else None, interrupted)


def search_thread(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, name=_THREAD_NAME, daemon=True)
    thread.start()
    return thread


def searches_left_behind() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]


@atexit.register
def _let_searches_end() -> None:
    """Native code that returns into a closing interpreter can abort it."""
    deadline = time.monotonic() + _START_UP
    for thread in searches_left_behind():
        thread.join(max(0.0, deadline - time.monotonic()))


def _wait(
    run: Run, events: queue.SimpleQueue[Progress | None], tell: Callable[[Progress], object]
) -> None:
    paused_polls = 0
    while not run.limits.cancelled:
        with suppress(queue.Empty):
            if (event := events.get(timeout=0.05)) is None:
                return
            tell(event)
        if clock.is_paused() and (paused_polls := paused_polls + 1) == _POLLS_BEFORE_NOTICE:
            tell(Progress(run.seconds, run.objective, run.bound, COMPILING))
        patience = run.limits.seconds + _GRACE
        if run.seconds > (max(patience, _START_UP) if run.objective is None else patience):
            return


def _result(
    problem: Problem, run: Run, method: str, failure: BaseException | None, interrupted: bool
) -> Result:
    if failure is not None and not isinstance(failure, Declined | Infeasible):
        raise failure
    seconds = run.seconds
    objective, bound, schedule = run.findings()
    note = run.note if failure is None else str(failure)
    status: Status
    if isinstance(failure, Infeasible):
        status, bound = "infeasible", None
    elif schedule is None:
        status = "unknown"
        note = note or f"no schedule was found before the {'interrupt' if interrupted else 'limit'}"
    else:
        status = "optimal" if objective == bound else "feasible"
    if method == "auto" and bound is not None:
        run.stats["bound_by"] = run.bound_by
    return Result(
        status=status,
        objective=objective,
        bound=bound,
        schedule=schedule,
        method=method,
        seconds=seconds,
        stats=dict(run.stats),
        note=note,
        interrupted=interrupted,
        problem=problem,
        plan=run.plan,
    )
