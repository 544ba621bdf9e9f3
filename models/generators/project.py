"""Random projects."""

from typing import Annotated

import numpy as np

from makespan.models.errors import InputError
from makespan.models.problems import Project
from makespan.models.problems.sizes import MAX_DEMANDS, MAX_STEPS
from makespan.models.runs.options import Between

_REACH = 50  # how far ahead in the numbering a successor may lie


def project(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    resources: Annotated[int, Between(0, 1000)] = 4,
    arcs: Annotated[float, Between(0, 10)] = 1.5,
    use: Annotated[float, Between(0, 1)] = 0.75,
    slack: Annotated[float, Between(0, 1)] = 0.2,
) -> Project:
    """n jobs with durations and demands in 1..10, after Kolisch, Sprecher and Drexl (1995).

    A job has about `arcs` successors, and needs each resource with the probability `use`. A
    capacity goes from the largest demand, at a `slack` of 0, to the peak load of the earliest
    starts, at 1.
    """
    if n * resources > MAX_DEMANDS:
        raise InputError(f"jobs times resources is past the limit of {MAX_DEMANDS:,}")
    duration = random.integers(1, 11, n)
    demands = random.integers(1, 11, (n, resources)) * (random.random((n, resources)) < use)
    tails = random.integers(0, n, round(arcs * (n - 1)))
    heads = tails + random.integers(1, 1 + np.clip(n - 1 - tails, 1, _REACH))
    successors: list[list[int]] = [[] for _ in range(n)]
    starts, durations = [0] * n, duration.tolist()
    for tail, head in sorted(set(zip(tails.tolist(), heads.tolist(), strict=True))):
        if head < n:
            successors[tail].append(head)
            starts[head] = max(starts[head], starts[tail] + durations[tail])
    changes = np.zeros(((duration + starts).max() + 1, resources), np.int64)
    np.add.at(changes, starts, demands)
    np.subtract.at(changes, duration + starts, demands)
    least, peak = demands.max(axis=0), changes.cumsum(axis=0).max(axis=0)
    capacities = least + np.rint(slack * (peak - least)).astype(np.int64)
    return Project(duration, demands, capacities.tolist(), successors)
