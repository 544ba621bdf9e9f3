"""Lowering many times at once, where Hypothesis, which lowers one or two, gets stuck."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any

from makespan.models.errors import InputError
from makespan.models.problems import Problem

_TIMES = ("release", "duration", "durations", "tail", "due", "period", "setups")


def simpler(problem: Problem) -> Iterator[Problem]:
    """With all times halved or 1 less, and then the same for each sort of time alone."""
    # Due times do not fall alone, or a periodic job might begin to span periods.
    for keys in (_TIMES, *([key] for key in _TIMES if key != "due")):
        for lower in (lambda time: time // 2, lambda time: max(0, time - 1)):
            with suppress(InputError):
                if (candidate := retimed(problem, lower, keys)) != problem:
                    yield candidate


def retimed(
    problem: Problem, change: Callable[[int], int], keys: Collection[str] = _TIMES
) -> Problem:
    """The problem with a change to the times under these keys of its JSON."""

    def changed(value: Any, is_time: bool) -> Any:
        if isinstance(value, dict):
            return {key: changed(part, key in keys) for key, part in value.items()}
        if isinstance(value, list):
            return [changed(part, is_time) for part in value]
        return change(value) if is_time else value

    return type(problem).from_dict(changed(problem.to_dict(), False))
