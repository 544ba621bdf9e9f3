"""Random job shops."""

from typing import Annotated, Literal

import numpy as np

from makespan.models.problems import JobShop
from makespan.models.problems.sizes import MAX_STEPS, limit_steps
from makespan.models.runs.options import Between


def job_shop(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    m: Annotated[int, Between(1, MAX_STEPS)],
    routes: Literal["random", "halves", "revisits"] = "random",
) -> JobShop:
    """n jobs of m steps, with times in 1..99.

    A route is a random order of the machines; or of one half of them and then the other, which
    is far harder; or m machines drawn with repeats.
    """
    limit_steps(n * m)
    keys = random.random((n, m))
    if routes == "halves":
        keys[:, m // 2 :] += 1
    machines = random.integers(0, m, (n, m)) if routes == "revisits" else keys.argsort(axis=1)
    return JobShop(np.stack((machines, random.integers(1, 100, (n, m))), axis=2).tolist())
