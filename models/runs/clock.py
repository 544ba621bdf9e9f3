"""The clock that time limits run on. It stands still while a kernel is being compiled."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_compilations = 0
_paused_at = 0.0
_lost = 0.0


def now() -> float:
    with _lock:
        return (_paused_at if _compilations else time.perf_counter()) - _lost


def is_paused() -> bool:
    return _compilations > 0


def pause() -> None:
    global _compilations, _paused_at
    with _lock:
        if not _compilations:
            _paused_at = time.perf_counter()
        _compilations += 1


def resume() -> None:
    global _compilations, _lost
    with _lock:
        _compilations -= 1
        if not _compilations:
            _lost += time.perf_counter() - _paused_at


@contextmanager
def paused() -> Iterator[None]:
    pause()
    try:
        yield
    finally:
        resume()
