"""Random periodic just-in-time problems."""

from typing import Annotated

import numpy as np

from makespan.models.problems import PeriodicJit
from makespan.models.problems.sizes import MAX_PERIODIC_JOBS
from makespan.models.runs.options import Between

_PERIOD = 20


def chiba(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_PERIODIC_JOBS)],
    m: Annotated[int, Between(1, MAX_PERIODIC_JOBS)] = 1,
) -> PeriodicJit:
    """n jobs on m machines, as in section 5 of Chiba and Hiraishi.

    The period is 20, with due times in 1..20, durations in 1..due and setups in 0..20.
    """
    due = random.integers(1, _PERIOD + 1, n)
    duration = random.integers(1, due + 1)
    setups = random.integers(0, _PERIOD + 1, (n, n), np.int8)
    return PeriodicJit(duration=duration, due=due, period=_PERIOD, setups=setups, machines=m)
