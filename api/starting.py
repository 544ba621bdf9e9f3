"""Ctrl-C while the command still loads ends it quietly. The package imports this first."""

import os
import signal
import sys


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":
        program = sys.orig_argv[-len(sys.argv)]
    return os.path.basename(program) in ("makespan", "makespan.exe")


def _leave(*_: object) -> None:
    os._exit(130)  # an exception could reach an extension's import, and come back as another


def loaded() -> None:
    """From now on Ctrl-C is a `KeyboardInterrupt`, so that the best schedule can be given."""
    if signal.getsignal(signal.SIGINT) is _leave:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)
