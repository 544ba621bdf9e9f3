"""Driving kernels, which see neither the clock nor Ctrl-C, in short calls and on threads."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextvars import copy_context
from functools import partial

from makespan.models.runs.run import Run

_CALL_SECONDS = 0.02
_FINE = 2**40


class Pacer:
    """Work budgets for one kernel on one thread, sized so that each call returns soon.

        for budget in pacer:
            run.count(kernel(state, budget))

    The loop ends when the run does, and may be left and entered again. Budgets follow the clock,
    so a kernel must search alike however its work is cut up, or runs would not repeat.
    """

    def __init__(self, run: Run, first_budget: int = 1) -> None:
        self._run = run
        self._budget = first_budget

    def __iter__(self) -> Iterator[int]:
        run = self._run
        while not run.finished:
            budget = self._budget
            if run.limits.iterations is not None:
                budget = max(1, min(budget, run.limits.iterations - run.iterations))
            began = time.perf_counter()
            yield budget
            speed_up = min(8.0, _CALL_SECONDS / (time.perf_counter() - began + 1e-9))
            self._budget = max(1, min(int(budget * speed_up), 2**40))


def progress(run: Run) -> tuple[int, int]:
    """The steps that a run has made, and all of them, for a kernel that changes as it goes on.

    The kernel adds its own iterations. Where the clock ends the run, those are too fine to count.
    """
    if run.limits.iterations is None:
        return int(run.share_used * _FINE), _FINE
    return run.iterations, min(run.limits.iterations, 2**62)


def side_by_side(run: Run, tasks: Sequence[Callable[[], object]]) -> None:
    """Run each task on a thread and wait for all. A failure stops the run and is raised here."""
    failures: list[BaseException] = []

    def guarded(task: Callable[[], object]) -> None:
        try:
            task()
        except BaseException as failure:
            failures.append(failure)
            run.stop()

    threads = [
        threading.Thread(target=copy_context().run, args=(guarded, task), daemon=True)
        for task in tasks[1:]
    ]
    for thread in threads:
        thread.start()
    guarded(tasks[0])
    for thread in threads:
        thread.join()
    if failures:
        raise failures[0]


def on_all_workers(run: Run, work: Callable[[int], object]) -> None:
    """Call `work` with each worker's number, side by side."""
    side_by_side(run, [partial(work, worker) for worker in range(run.limits.workers)])
