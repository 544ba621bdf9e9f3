"""The random one-machine problems of two papers."""

from typing import Annotated, Literal

import numpy as np

from makespan.models.problems import SingleMachine
from makespan.models.problems.sizes import MAX_STEPS
from makespan.models.runs.options import Between

_MINE_RANGES = {  # of release times and tails, and of durations
    1: ((1, 100), (1, 1000)),
    2: ((1, 1000), (1, 1000)),
    3: ((100, 1000), (1, 100)),
}


def mine(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    type: Literal[1, 2, 3] = 1,
) -> SingleMachine:
    """Mine, Ibaraki and Kise (1974), table 4: long, middling or short jobs."""
    return _uniform(random, n, *_MINE_RANGES[type])


def carlier(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    k: Annotated[int, Between(1, 10**6)] = 19,
) -> SingleMachine:
    """Kise (1994), section 3.5: release times and tails in 1..kn, durations in 1..50."""
    return _uniform(random, n, (1, k * n), (1, 50))


def _uniform(
    random: np.random.Generator, n: int, waits: tuple[int, int], durations: tuple[int, int]
) -> SingleMachine:
    release, duration, tail = (
        random.integers(low, high + 1, n) for low, high in (waits, durations, waits)
    )
    return SingleMachine(release=release, duration=duration, tail=tail)
