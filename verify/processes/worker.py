"""A long-lived process that runs solvers, so that a crash or an endless loop harms nothing else.

It is started afresh rather than forked, so the user's script needs no `__main__` guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any, Self

import cloudpickle

from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import Progress
from makespan.verify.processes.solver import Solver

OVERRAN = "it overran the time limit, and was ended"
POLL_SECONDS = 0.2  # on Windows, a thread that waits does not hear Ctrl-C

_SLACK = 5.0  # seconds past the limit, for imports and for sending the result
_SLACK_PER_STEP = 2e-5
_AFTER_INTERRUPT = 0.6
_START = "from makespan.verify.processes.worker_process import serve; serve()"


class Worker:
    """Starts its process when it is needed, and again after a failure."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._lock = threading.RLock()
        self._interrupted = False
        self.compiled = 0.0  # about how long the last attempt spent on that

    def attempt(
        self,
        solver: Solver,
        problem: Problem,
        limits: Limits,
        *,
        initial: tuple[int, Schedule] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """The solver's unchecked result, or an `error` or `unknown` one that says what happened."""
        began, self.compiled = time.monotonic(), 0.0
        try:
            task = cloudpickle.dumps((solver, problem, limits, initial, on_progress is not None))
        except Exception as error:
            result = Result(status="error", note=f"it cannot be sent to a process: {error}")
        else:
            allowed = limits.seconds + _SLACK + _SLACK_PER_STEP * problem.num_steps
            result = self._await(task, allowed, on_progress or (lambda _: None))
        seconds = result.seconds or time.monotonic() - began
        return replace(result, method=solver.name, problem=problem, seconds=seconds)

    def interrupt(self) -> None:
        """From any thread: make the running attempt return its best, and refuse further ones."""
        with self._lock:
            self._interrupted = True
            self._inbox.put(("interrupt", None))

    def close(self) -> None:
        """End the process and whatever it has started."""
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            kill_group(process.pid)
            process.wait()
            with suppress(OSError):
                assert process.stdin
                process.stdin.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _await(self, task: bytes, allowed: float, tell: Callable[[Progress], object]) -> Result:
        with self._lock:
            if self._interrupted:
                return Result(status="unknown", note="interrupted", interrupted=True)
            process = self._process if self._process and self._process.poll() is None else None
            process = process or self._start()
        _send(process, task)
        deadline = time.monotonic() + allowed
        while (left := deadline - time.monotonic()) > 0:
            try:
                kind, content = self._inbox.get(timeout=min(left, POLL_SECONDS))
            except queue.Empty:
                continue
            if kind == "progress":
                tell(content)
            elif kind == "compiling" and not self._interrupted:
                deadline = time.monotonic() + allowed
                self.compiled += content
            elif kind == "interrupt":
                _send(process, None)
                deadline = min(deadline, time.monotonic() + _AFTER_INTERRUPT)
            elif kind in ("result", "last result"):
                if kind == "last result":
                    self.close()
                assert isinstance(content, Result)
                return content
            elif kind == "ended":
                with suppress(subprocess.TimeoutExpired):
                    process.wait(1)
                self.close()
                return Result(status="error", note=f"its process {fate(process.returncode)}")
        self.close()
        note = "interrupted" if self._interrupted else OVERRAN
        return Result(status="unknown", note=note, interrupted=self._interrupted)

    def _start(self) -> subprocess.Popen[bytes]:
        self.close()
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path),
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
        }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # this, or the flag on Windows, keeps Ctrl-C from it
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._inbox = queue.SimpleQueue()
        threading.Thread(
            target=_listen, args=(self._process.stdout, self._inbox), daemon=True
        ).start()
        return self._process


def kill_group(leader: int) -> None:
    """End a process that leads a session of its own, with its descendants."""
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
    else:
        kill_tree(leader)


def kill_tree(root: int) -> None:
    """End a process and those of its descendants that can still be traced to it."""
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(root)
        for process in (*parent.children(recursive=True), parent):
            with suppress(psutil.Error):
                process.kill()


def fate(exit_code: int) -> str:
    """How a process ended, in words."""
    if exit_code < 0:
        return f"crashed with signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"exited with code {exit_code}"


def _send(process: subprocess.Popen[bytes], message: bytes | None) -> None:
    assert process.stdin
    with suppress(OSError, ValueError):  # the listener reports a process that has gone
        pickle.dump(message, process.stdin)
        process.stdin.flush()


def _listen(channel: IO[bytes], inbox: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with channel, suppress(Exception):
        while True:
            inbox.put(pickle.load(channel))
    inbox.put(("ended", None))
