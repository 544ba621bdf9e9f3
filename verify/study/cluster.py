"""The same tasks on Dask. Each of its threads keeps a worker process, so a crash spares Dask."""

import threading
from collections.abc import Callable, Iterable
from itertools import islice

import cloudpickle

from makespan.models.errors import InputError
from makespan.verify.processes.pool import Outcome, Task
from makespan.verify.processes.worker import Worker

_CONNECT_SECONDS = 10
_AHEAD = 4  # tasks in flight for each thread of the cluster

_own = threading.local()


def run_on_cluster(
    address: str,
    tasks: Iterable[Task],
    perform: Callable[[Worker, Task], Outcome],
    collect: Callable[[Outcome], object],
) -> bool:
    """Like `run_on_workers`. Dask hands a lost worker's tasks to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install the extra makespan[cluster]") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers: {error}") from None

    pending = iter(tasks)
    with client:
        running = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(pending, count):
                running.add(
                    client.submit(_remotely, cloudpickle.dumps((perform, task)), pure=False)
                )

        try:
            submit(_AHEAD * max(8, sum(client.nthreads().values())))
            for future in running:
                collect(future.result())
                submit(1)
        except KeyboardInterrupt:
            return True
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            raise InputError(
                f"--scheduler {address}: the cluster failed ({error}); the same command resumes"
            ) from None
    return False


def _remotely(pickled: bytes) -> object:
    perform, task = cloudpickle.loads(pickled)
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    return perform(_own.worker, task)
