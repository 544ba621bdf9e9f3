"""Hypothesis strategies for small problems, full of zeros and ties.

Each takes `max_jobs`, `max_time` and `variants`. Without `variants` a problem has its classic
form. With them come due dates, calendars, splitting, several periodic machines, and jobs that
span periods.
"""

from collections.abc import Callable
from typing import TypeVar

from hypothesis import strategies as st

from makespan.models.problems import (
    FlowShop,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    Resource,
    SingleMachine,
    class_of,
)

__all__ = ["flow_shops", "job_shops", "periodic_jits", "problems", "projects", "single_machines"]

T = TypeVar("T")


def problems(
    kind: str, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> st.SearchStrategy[Problem]:
    """Problems of a kind, such as "job-shop"."""
    return _BY_KIND[class_of(kind).kind](max_jobs, max_time, variants)


@st.composite
def single_machines(
    draw: st.DrawFn, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> SingleMachine:
    times = st.integers(0, max_time)
    jobs = draw(_some(st.tuples(times, times, times), max_jobs))
    if variants and draw(st.booleans()):
        release, duration, due = zip(*jobs, strict=True)
        return SingleMachine(release=release, duration=duration, due=due)
    return SingleMachine(jobs)


@st.composite
def flow_shops(
    draw: st.DrawFn, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> FlowShop:
    machines = draw(st.integers(1 if variants else 2, 4))
    return FlowShop(draw(_some(st.tuples(*[st.integers(0, max_time)] * machines), max_jobs)))


@st.composite
def job_shops(
    draw: st.DrawFn, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> JobShop:
    steps = st.tuples(st.integers(0, draw(st.integers(1, 3))), st.integers(0, max_time))
    return JobShop(draw(_some(_some(steps, 4 if variants else 3), max_jobs)))


@st.composite
def projects(
    draw: st.DrawFn, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> Project:
    capacities = draw(st.lists(st.integers(1, 6), min_size=1, max_size=2))
    demands = st.tuples(*(st.integers(0, capacity) for capacity in capacities))
    # A successor is so many jobs further on, which keeps its meaning as Hypothesis shrinks.
    hops = st.tuples(st.integers(0, 2 * max_jobs), st.integers(0, 4 * max_jobs))
    splittable = st.booleans() if variants and draw(st.booleans()) else st.just(False)
    jobs = draw(_some(st.tuples(st.integers(0, max_time), demands, hops, splittable), max_jobs))
    durations, needs, ahead, flags = zip(*jobs, strict=True)
    successors = [
        [j + hop for hop in own if 0 < hop < len(jobs) - j] for j, own in enumerate(ahead)
    ]
    resources = [Resource(capacity) for capacity in capacities]
    if variants and draw(st.booleans()):
        lengths = st.integers(1, max(1, max_time))
        shifts = [
            (draw(lengths), draw(st.integers(0, capacities[0]))),
            (draw(lengths), capacities[0]),
        ]
        resources[0] = Resource(calendar=draw(st.permutations(shifts)), repeat=draw(st.booleans()))
    return Project(durations, needs, resources, successors, flags)


@st.composite
def periodic_jits(
    draw: st.DrawFn, max_jobs: int = 6, max_time: int = 20, variants: bool = False
) -> PeriodicJit:
    period = draw(st.integers(1, max(1, max_time)))
    times, setups = st.integers(1, period), st.tuples(*[st.integers(0, period)] * max_jobs)
    lengths = st.integers(1, 2 * period) if variants else times
    rows = draw(_some(st.tuples(lengths, times, setups), max_jobs))
    jobs = [(a, b) if variants else (min(a, b), max(a, b)) for a, b, _ in rows]
    machines = draw(st.integers(1, 3)) if variants else 1
    return PeriodicJit(jobs, period, [row[: len(rows)] for _, _, row in rows], machines)


def _some(items: st.SearchStrategy[T], most: int) -> st.SearchStrategy[list[T]]:
    """One to `most`, and mostly many: of Hypothesis's own lists, four in ten have a single item."""
    slots = st.tuples(*[st.tuples(st.integers(0, 7), items)] * most)
    return slots.map(lambda drawn: [item for kept, item in drawn if kept] or [drawn[0][1]])


_BY_KIND: dict[str, Callable[[int, int, bool], st.SearchStrategy[Problem]]] = {
    "single-machine": single_machines,
    "flow-shop": flow_shops,
    "job-shop": job_shops,
    "project": projects,
    "periodic-jit": periodic_jits,
}
