"""The same tasks on Dask. Each of its threads keeps a worker process, so a crash spares Dask."""

import queue
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

import cloudpickle

from makespan.models.errors import InputError, located
from makespan.verify.processes.pool import Outcome, Task
from makespan.verify.processes.worker import Worker

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 20
_AHEAD = 4  # tasks in flight for each thread of the cluster

_own = threading.local()


def run_on_cluster(
    address: str,
    tasks: Iterable[Task],
    perform: Callable[[Worker, Task], Outcome],
    collect: Callable[[Outcome], object],
    note: Callable[[str], object],
) -> bool:
    """Like `run_on_workers`. Dask hands a lost worker's tasks to the others."""
    pending = iter(tasks)
    running: set[Any] = set()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def submit(count: int) -> None:
        for task in islice(pending, count):
            future = client.submit(_remotely, cloudpickle.dumps((perform, task)), pure=False)
            running.add(future)
            future.add_done_callback(finished.put)

    with located(place := f"--scheduler {address}"):
        client = _connect(address)
    import distributed

    with client:
        try:
            submit(_AHEAD * max(8, sum(client.nthreads().values())))
            while running:
                with located(place):
                    running.remove(future := _next_finished(client, finished, note))
                collect(future.result())
                submit(1)
        except KeyboardInterrupt:
            return True
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            raise InputError(
                f"{place}: the cluster failed ({error}); the same command resumes"
            ) from None
    return False


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("this needs Dask: install the extra makespan[cluster]") from None
    if address.lower().startswith(("tls://", "wss://")) and not distributed.Security().tls_ca_file:
        raise InputError(
            "an encrypted address needs certificates, and Dask's configuration has none under "
            "distributed.comm.tls; add them there, or name a tcp:// address"
        )
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers: {error}") from None


def _next_finished(
    client: Any, finished: queue.SimpleQueue[Any], note: Callable[[str], object]
) -> Any:
    """Dask itself would wait for ever for a worker."""
    deadline = None
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=1)
        if client.nthreads():
            deadline = None
        elif deadline is None:
            deadline = time.monotonic() + _WORKERLESS_SECONDS
            note(f"the Dask scheduler has no workers; waiting {_WORKERLESS_SECONDS} s for one")
        elif time.monotonic() > deadline:
            raise InputError(
                f"it has no workers; start one with 'dask worker {client.scheduler.address}', "
                "and the same command resumes"
            )


def _remotely(pickled: bytes) -> object:
    perform, task = cloudpickle.loads(pickled)
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    return perform(_own.worker, task)
