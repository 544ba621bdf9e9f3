"""Hypothesis strategies for small problems, full of zeros and ties.

Each takes `max_jobs`, `max_time`, `variants` and `positive`. Without `variants` a problem has its
classic form. With them come due dates, calendars, splitting, several periodic machines, jobs that
span periods, and general problems that have no schedule. `positive` leaves out times of 0.
"""

from collections.abc import Iterable
from random import Random
from typing import Any

from hypothesis import strategies as st

from makespan.models.generators.general.mixed import features_of
from makespan.models.problems import (
    FlowShop,
    General,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    SingleMachine,
    class_of,
)
from makespan.verify.falsifying.shapes import Shape

__all__ = [
    "flow_shops",
    "generals",
    "job_shops",
    "periodic_jits",
    "problems",
    "projects",
    "single_machines",
]


def problems(
    kind: str, max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[Problem]:
    """Problems of a kind, such as "job-shop"."""
    return shaped(Shape(class_of(kind).kind, max_jobs, max_time, variants, positive))


def single_machines(
    max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[SingleMachine]:
    return shaped(Shape("single-machine", max_jobs, max_time, variants, positive))


def flow_shops(
    max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[FlowShop]:
    return shaped(Shape("flow-shop", max_jobs, max_time, variants, positive))


def job_shops(
    max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[JobShop]:
    return shaped(Shape("job-shop", max_jobs, max_time, variants, positive))


def projects(
    max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[Project]:
    return shaped(Shape("project", max_jobs, max_time, variants, positive))


def periodic_jits(
    max_jobs: int = 6, max_time: int = 20, variants: bool = False, positive: bool = False
) -> st.SearchStrategy[PeriodicJit]:
    return shaped(Shape("periodic-jit", max_jobs, max_time, variants, positive))


def generals(
    max_jobs: int = 6,
    max_time: int = 20,
    variants: bool = False,
    positive: bool = False,
    features: str | Iterable[str] | None = None,
) -> st.SearchStrategy[General]:
    """Each has some of the `features`, such as "setups+lags". By default these are all."""
    return shaped(Shape("general", max_jobs, max_time, variants, positive, features_of(features)))


@st.composite
def shaped(draw: st.DrawFn, shape: Shape) -> Any:
    return shape.drawn(_Drawn(draw))


class _Drawn(Random):
    """Leaves its choices to Hypothesis. Whatever happens by chance shrinks to not happening."""

    def __init__(self, draw: st.DrawFn) -> None:
        super().__init__(0)
        self._draw = draw

    def random(self) -> float:
        return (19.5 - self._randbelow(20)) / 20

    def _randbelow(self, count: int) -> int:  # behind `randint`, `choice` and `sample`
        return self._draw(st.integers(0, count - 1))
