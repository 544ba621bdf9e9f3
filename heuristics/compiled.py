"""Compiling hot loops with numba, and keeping the machine code between runs."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from makespan.models.runs import clock

F = TypeVar("F", bound=Callable[..., Any])

# Without its runtime numba counts no references, which is faster to compile and to run. The price
# is that compiled code cannot create arrays or assign to slices: Python hands it all its memory.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^from (makespan\.heuristics[\w.]*) import", re.MULTILINE)

# Casts for kernels. An unsigned index spares the test for a negative one, but mixing the two
# kinds in arithmetic gives a float.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL, and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if (root := _cache_root()) is not None:
        # numba takes the folder from its global settings, at this moment only.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(root / _fingerprint(function.__module__))
        try:
            dispatcher.enable_caching()
            _tolerate_disk_faults(dispatcher._cache)
        except RuntimeError:  # nowhere to write: compile in every process
            pass
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(F, dispatcher)


def inline(function: F) -> F:
    """Compile a function into the kernels that call it. From Python it stays plain Python."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def routine(function: F) -> F:
    """Like `inline`, for a long function with several callers: one copy compiles sooner."""
    return cast(F, register_jitable(**_OPTIONS)(function))


@cache
def _cache_root() -> Path | None:
    chosen = os.environ.get("MAKESPAN_CACHE") or platformdirs.user_cache_dir("makespan")
    try:
        Path(chosen).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=chosen).close()
    except OSError:
        return None
    return Path(chosen)


@cache
def _fingerprint(module: str) -> str:
    """A hash of a module and all it imports from here: numba itself watches one file only."""
    spec = find_spec(module)
    assert spec
    source = Path(str(spec.origin)).read_bytes()
    imported = "".join(_fingerprint(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


def _tolerate_disk_faults(store: Any) -> None:
    """A full disk or a damaged cache file costs a compilation, not the run."""

    def tolerant(action: Callable[..., Any]) -> Callable[..., Any]:
        def attempt(*arguments: Any) -> Any:
            try:
                return action(*arguments)
            except Exception:
                return None

        return attempt

    store.load_overload = tolerant(store.load_overload)
    store.save_overload = tolerant(store.save_overload)


class _ClockStopper(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        clock.pause()

    def on_end(self, _: object) -> None:
        clock.resume()


event.register("numba:compile", _ClockStopper())
cpu_target.target_context.refresh()  # numba's own start-up, which the first search would pay for
