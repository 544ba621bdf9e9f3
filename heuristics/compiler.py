"""A process that compiles kernels into the cache. Unlike a thread, it can be ended at any time."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; serve()"


class Compiler:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START.format(__name__), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )

    def compile(self, function: Callable[..., Any], signature: Any) -> threading.Event:
        """The event is set when that is done, or has failed."""
        done, process = threading.Event(), self._process

        def ask() -> None:
            assert process.stdin
            assert process.stdout
            with suppress(OSError, ValueError):
                pickle.dump((function.__module__, function.__name__, signature), process.stdin)
                process.stdout.read(1)
            done.set()

        threading.Thread(target=ask, daemon=True).start()
        return done

    def close(self) -> None:
        with self._process:
            self._process.kill()


def serve() -> None:
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        """Ends with the parent, also in the middle of a kernel."""
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        module, name, signature = requests.get()
        with suppress(Exception):  # the parent then compiles it, and hears why
            getattr(import_module(module), name).compile(signature)
        os.write(1, b".")
