"""Several workers side by side."""

import queue
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from makespan.verify.processes.worker import POLL_SECONDS, Worker

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def run_on_workers(
    count: int,
    tasks: Iterable[Task],
    perform: Callable[[Worker, Task], Outcome],
    collect: Callable[[Outcome], object],
) -> bool:
    """Perform every task, `count` at a time, and return whether Ctrl-C cut that short.

    Tasks are drawn as workers fall free. `collect` gets each outcome on the caller's thread.
    """
    workers = [Worker() for _ in range(count)]
    pending, drawing, stopping = iter(tasks), threading.Lock(), threading.Event()
    outbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    busy, interrupted = count, False

    def drive(worker: Worker) -> None:
        try:
            while not stopping.is_set():
                with drawing:
                    task = next(pending)
                outbox.put(("outcome", perform(worker, task)))
        except StopIteration:
            pass
        except BaseException as failure:
            outbox.put(("failure", failure))
        finally:
            worker.close()
            outbox.put(("done", None))

    def stop() -> None:
        stopping.set()
        for worker in workers:
            worker.interrupt()

    def gather() -> None:
        nonlocal busy
        while busy:
            try:
                kind, content = outbox.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            busy -= kind == "done"
            if kind == "failure":
                raise content
            if kind == "outcome":
                collect(content)

    try:
        for worker in workers:
            threading.Thread(target=drive, args=(worker,), daemon=True).start()
        try:
            gather()
        except KeyboardInterrupt:
            interrupted = True
            stop()
            with suppress(KeyboardInterrupt):
                gather()
    finally:
        stop()
        for worker in workers:
            worker.close()
    return interrupted
