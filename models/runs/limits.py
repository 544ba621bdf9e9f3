"""When a search must stop, and what it may use."""

import threading
from dataclasses import dataclass
from numbers import Real

from makespan.models.errors import InputError, brief
from makespan.models.problems.times import whole
from makespan.models.runs.cores import usable_cores

DEFAULT_SECONDS = 10.0
_MAX_WORKERS = 1024


@dataclass(frozen=True)
class Limits:
    seconds: float = DEFAULT_SECONDS
    workers: int = 1
    seed: int = 0
    iterations: int | None = None
    target: int | None = None
    cancel: threading.Event | None = None

    @classmethod
    def checked(
        cls,
        time_limit: float | None = DEFAULT_SECONDS,
        workers: int | None = None,
        seed: int = 0,
        iterations: int | None = None,
        target: int | None = None,
        cancel: threading.Event | None = None,
    ) -> "Limits":
        """From a user's arguments. None is no limit, or for `workers` every core."""
        seconds = float("inf") if time_limit is None else time_limit
        if isinstance(seconds, bool) or not isinstance(seconds, Real) or not float(seconds) >= 0:
            raise InputError(f"time limit: expected 0 or more seconds, found {brief(time_limit)}")
        threads = usable_cores() if workers is None else whole(workers, "workers", least=1)
        if threads > _MAX_WORKERS:
            raise InputError(f"workers: must be at most {_MAX_WORKERS}, found {brief(threads)}")
        if cancel is not None and not callable(getattr(cancel, "is_set", None)):
            raise InputError(f"cancel: expected a threading.Event, found {brief(cancel)}")
        return cls(
            float(seconds),
            threads,
            whole(seed, "seed"),
            None if iterations is None else whole(iterations, "iterations", least=1),
            None if target is None else whole(target, "target", least=None),
            cancel,
        )

    @property
    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()
