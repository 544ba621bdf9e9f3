"""The other end of a `Worker`: the loop inside its process."""

import _thread
import os
import pickle
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import IO

from makespan.models.errors import SolverError
from makespan.models.results.result import Result
from makespan.models.runs import clock
from makespan.models.runs.supervisor import searches_left_behind
from makespan.verify.processes.worker import kill_group

_HEARTBEAT = 0.25


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A solver that reads or prints must not touch the channel, or the parent's JSON output.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    lock = threading.Lock()

    def send(kind: str, content: object = None) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            replies.write(message)
            replies.flush()

    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    threading.Thread(target=_report_compiling, args=(send,), daemon=True).start()
    with suppress(KeyboardInterrupt, OSError):
        while True:
            result = _attempt(tasks.get(), send)
            send("last result" if searches_left_behind() else "result", result)
    send("last result", Result(status="unknown", note="interrupted", interrupted=True))


def _attempt(task: bytes, send: Callable[..., None]) -> Result:
    try:
        solver, problem, limits, initial, watched = pickle.loads(task)
        tell = (lambda progress: send("progress", progress)) if watched else None
        result: Result = solver.attempt(problem, limits, initial=initial, on_progress=tell)
    except SolverError as error:
        return Result(status="error", note=str(error))
    except (Exception, SystemExit) as error:
        return Result(status="error", note=describe(error))
    return replace(result, problem=None)


def describe(error: BaseException) -> str:
    """An exception in one line, with the place where it was raised."""
    frames = traceback.extract_tb(error.__traceback__)
    place = (
        f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    )
    return f"it raised {type(error).__name__}: {str(error)[:500]}{place}"


def _listen(requests: IO[bytes], tasks: queue.SimpleQueue[bytes]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            if (task := pickle.load(requests)) is None:
                _thread.interrupt_main()
            else:
                tasks.put(task)
    kill_group(os.getpid())  # the parent has gone


def _report_compiling(send: Callable[..., None]) -> None:
    with suppress(OSError):
        while True:
            time.sleep(_HEARTBEAT)
            if clock.is_paused():
                send("compiling", _HEARTBEAT)
