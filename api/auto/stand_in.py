"""The first run: CP-SAT works for `auto` while another process compiles the kernels."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import makespan
from makespan.auto import note_method
from makespan.heuristics import compiled
from makespan.heuristics.compiler import Compiler
from makespan.models.errors import Declined
from makespan.models.problems import Problem
from makespan.models.runs import clock
from makespan.models.runs.run import Run
from makespan.models.runs.supervisor import search_thread

NOTE = "the native methods were not compiled yet, so CP-SAT stood in; 'makespan compile' does that"

_TURN = 2.0  # seconds for CP-SAT, in a run that waits for its kernels
_LULL = 0.5  # seconds of native search after which CP-SAT leaves it the cores
_OFTEN = 20  # after so many answers without them, the kernels are worth their wait

_answered: Counter[str] = Counter()


class _Over(BaseException):
    """Leaves the native search, through numba and whatever else catches exceptions."""


def with_stand_in(search: Callable[[Run], None], problem: Problem, run: Run) -> None:
    """A kind's first long run keeps its time limit. Later ones stop the clock to finish compiling.

    Otherwise a kernel that takes longer than the limit would never reach the cache.
    """
    if (cache := compiled.cache_root()) is None or _answered[problem.kind] >= _OFTEN:
        search(run)
        return
    mark = cache / f"{problem.kind}-{makespan.__version__}.cut-short"
    stand_in = _StandIn(problem, run, mark.exists)
    token = compiled.on_cache_miss.set(stand_in.await_kernel)
    try:
        search(run)
    except _Over:
        _answered[problem.kind] += 1
        if not run.seconds_left:
            with suppress(OSError):
                mark.touch()
    finally:
        compiled.on_cache_miss.reset(token)
        stand_in.close()


class _StandIn:
    def __init__(self, problem: Problem, run: Run, patient: Callable[[], bool]) -> None:
        self._patient = patient
        self._problem, self._run, self._began = problem, run, time.perf_counter()
        self._compiler: Compiler | None = None
        self._lull: threading.Timer | None = None
        self._phase: Run | None = None
        self._thread: threading.Thread | None = None
        self._failure: Exception | None = None

    def await_kernel(self, function: Any, signature: Any) -> None:
        run, patient = self._run, self._patient()
        self._compiler = self._compiler or Compiler()
        done = self._compiler.compile(function, signature)
        if self._lull:
            self._lull.cancel()

        def had_its_turn() -> bool:
            return patient and time.perf_counter() > self._began + _TURN

        if not had_its_turn() and (self._phase is None or self._phase.finished):
            self._start()
        with clock.paused():
            self._wait(done, lambda: run.objective is not None)
        self._wait(done, had_its_turn)
        if self._phase:
            self._lull = threading.Timer(0 if had_its_turn() else _LULL, self._phase.stop)
            self._lull.start()
        with clock.paused():
            self._wait(done, lambda: False)

    def close(self) -> None:
        if self._lull:
            self._lull.cancel()
        if self._compiler:
            self._compiler.close()
        if self._phase and self._thread:
            note_method("cpsat", self._run)
            self._phase.stop()
            self._thread.join(_LULL)
        if self._failure:
            raise self._failure

    def _wait(self, done: threading.Event, enough: Callable[[], bool]) -> None:
        run = self._run
        while not done.is_set() and not enough():
            if self._failure or run.stopped or (run.finished and run.objective is not None):
                raise _Over
            done.wait(0.01)

    def _start(self) -> None:
        self._phase = self._run.phase()
        self._phase.engine = "cpsat"
        self._run.remark(NOTE)
        self._thread = search_thread(self._work, self._phase)

    def _work(self, phase: Run) -> None:
        try:
            from makespan.models.oracles.cpsat import base

            base.offer_first_schedule(self._problem, phase)
            with suppress(Declined):
                base.solve(self._problem, phase)
        except Exception as failure:
            self._failure = failure
