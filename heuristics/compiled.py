"""Compiling hot loops with numba, and keeping the machine code between runs."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from makespan.heuristics.parts import PartCompiler
from makespan.models.runs import clock

F = TypeVar("F", bound=Callable[..., Any])

# Without its runtime numba counts no references, which is faster to compile and to run. The price
# is that compiled code cannot create arrays or assign to slices: Python hands it all its memory.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_PART_OPTIONS = {**_OPTIONS, "pipeline_class": PartCompiler}
_IMPORT = re.compile(r"^from (makespan\.[\w.]*) import (\([^)]*|.*)", re.MULTILINE)

# Asked first about a kernel and a signature that are not in the cache. It may put them there.
on_cache_miss: ContextVar[Callable[[Any, Any], None] | None] = ContextVar("miss", default=None)

# Casts for kernels. An unsigned index spares the test for a negative one, but mixing the two
# kinds in arithmetic gives a float.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL, and is cached on disk."""
    if numba.config.DISABLE_JIT:
        return np.errstate(over="ignore")(function)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if (root := cache_root()) is not None:
        # numba takes the folder from its global settings, at this moment only.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(root / _fingerprint(function.__module__))
        try:
            dispatcher.enable_caching()
            _guard(dispatcher._cache, function)
        except RuntimeError:  # nowhere to write: compile in every process
            pass
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(F, dispatcher)


def inline(function: F) -> F:
    """Compile a function into the kernels that call it. From Python it stays plain Python."""
    return cast(F, register_jitable(forceinline=True, **_PART_OPTIONS)(function))


def routine(function: F) -> F:
    """Like `inline`, for a long function with several callers: one copy compiles sooner."""
    return cast(F, register_jitable(**_PART_OPTIONS)(function))


@cache
def cache_root() -> Path | None:
    chosen = os.environ.get("MAKESPAN_CACHE") or platformdirs.user_cache_dir("makespan")
    try:
        Path(chosen).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=chosen).close()
    except OSError:
        return None
    return Path(chosen)


@cache
def _fingerprint(module: str) -> str:
    """A hash of a module and all that it can compile in: numba itself watches one file only."""
    parts = [source := Path(str(sys.modules[module].__file__)).read_text("utf-8")]
    for origin, names in _IMPORT.findall(source):
        if origin.startswith("makespan.heuristics"):
            parts.append(_fingerprint(origin))
        for name in re.findall(r"\w+", names):
            value = getattr(sys.modules[origin], name, None)
            if isinstance(value, int | float | tuple):
                parts.append(repr(value))
            elif isinstance(value, ModuleType) and origin.startswith("makespan.heuristics"):
                parts.append(_fingerprint(value.__name__))
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]


def _guard(store: Any, function: Callable[..., Any]) -> None:
    """A full disk or a damaged cache file costs one compilation, not the run."""
    load, save = store.load_overload, store.save_overload

    def load_or_clear(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:
            with suppress(OSError):
                store.flush()  # numba reads a damaged index before it saves, and so never mends it
            return None

    def load_or_ask(signature: Any, context: Any) -> Any:
        if (found := load_or_clear(signature, context)) is None and (ask := on_cache_miss.get()):
            ask(function, signature)
            return load_or_clear(signature, context)
        return found

    def try_to_save(*arguments: Any) -> None:
        with suppress(Exception):
            save(*arguments)

    store.load_overload = load_or_ask
    store.save_overload = try_to_save


class _ClockStopper(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        clock.pause()

    def on_end(self, _: object) -> None:
        clock.resume()


event.register("numba:compile", _ClockStopper())
cpu_target.target_context.refresh()  # numba's own start-up, which the first search would pay for
