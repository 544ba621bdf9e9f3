"""A user's own algorithm as a solver."""

from collections.abc import Callable
from functools import partial

from makespan.verify.processes.solver import Solver
from makespan.verify.processes.user import identity
from makespan.verify.processes.user.attempt import UserAttempt
from makespan.verify.processes.user.command import Command
from makespan.verify.processes.user.source import locate


def from_callable(function: Callable[..., object]) -> Solver:
    inner = function.func if isinstance(function, partial) else function
    name = getattr(inner, "__name__", type(inner).__name__)
    return Solver(
        name, UserAttempt(name, lambda: function), identity=identity.of_callable(function)
    )


def from_spec(spec: str) -> Solver:
    """From `exec:COMMAND`, or `file.py:function` or `module:function` with `,key=value` options."""
    if spec.startswith("exec:"):
        command = Command.parse(spec.removeprefix("exec:"))
        return Solver(
            spec, UserAttempt(spec, lambda: command), identity=identity.of_command(command.words)
        )
    source, options = locate(spec)
    return Solver(
        spec, UserAttempt(spec, source.load, options), identity=identity.of_source(source.path)
    )
