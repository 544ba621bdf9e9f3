"""Random flow shops."""

from typing import Annotated

import numpy as np

from makespan.models.problems import FlowShop
from makespan.models.problems.sizes import MAX_STEPS, limit_steps
from makespan.models.runs.options import Between


def kise(random: np.random.Generator, *, n: Annotated[int, Between(1, MAX_STEPS // 3)]) -> FlowShop:
    """n jobs on three machines, with times in 1..50 (Kise 1994, section 4.4)."""
    return FlowShop(random.integers(1, 51, (n, 3)))


def flow_shop(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    m: Annotated[int, Between(1, MAX_STEPS)],
) -> FlowShop:
    """n jobs on m machines, with times in 1..99 as in Taillard's instances."""
    limit_steps(n * m)
    return FlowShop(random.integers(1, 100, (n, m)))
