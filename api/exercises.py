"""Small problems that between them reach every kernel, in the widths that ordinary times need."""

from collections.abc import Iterator
from random import Random

from makespan.models.generators import generate
from makespan.models.problems import Problem
from makespan.models.problems.general import General
from makespan.models.problems.general.model import Model

SPECS = {
    "general": [
        "plant,n=12,calendars=true,terms=true",
        "general,n=12,share=1",
        "general,n=12,features=modes",
    ],
    "job-shop": ["job-shop,n=12,m=12"],
    "flow-shop": ["flow-shop,n=30,m=12", "flow-shop,n=700,m=3", "flow-shop,n=9,m=2"],
    "project": ["project,n=50,slack=0.1", "project,n=400,arcs=6,slack=0.05"],
    "periodic-jit": ["chiba,n=40,m=3,count=3", "chiba,n=40,m=1,count=3"],
    "single-machine": ["mine,n=40,type=3,count=3", "carlier,n=50,count=3"],
}

_JOBS = 20


def exercises(kind: str) -> Iterator[Problem]:
    for spec in SPECS[kind]:
        yield from generate(spec)
    if kind == "general":
        yield from _structures(Random(0))


def _structures(draw: Random) -> Iterator[General]:
    """One of each structure for which `local-search` has a search of its own."""
    for longest in (99, 9999):
        yield _line(draw, "makespan", longest=longest, setups=5)
        yield _line(draw, "flow-time", longest=longest)
    yield _line(draw, "flow-time", setups=5)
    yield _line(draw, "makespan", max_wait=0)
    yield _line(draw, "makespan", width=3)
    yield _line(draw, "makespan", width=3, stages=1)
    yield _open_shop(draw)
    yield _project_with_modes(draw)


def _line(
    draw: Random,
    objective: str,
    *,
    stages: int = 5,
    width: int = 1,
    longest: int = 99,
    setups: int = 0,
    max_wait: int | None = None,
) -> General:
    model = Model(permutation=width == 1)
    model.minimize(objective)
    route = [[model.machine(setups=setups) for _ in range(width)] for _ in range(stages)]
    for family in range(_JOBS):
        job = model.job(family=family, max_wait=max_wait)
        for stage in route:
            job.step({machine: draw.randint(1, longest) for machine in stage})
    return model.problem()


def _open_shop(draw: Random) -> General:
    model = Model()
    machines = [model.machine() for _ in range(7)]
    for _ in machines:
        job = model.job(order="any")
        for machine in machines:
            job.step(machine, draw.randint(40, 60))
    return model.problem()


def _project_with_modes(draw: Random) -> General:
    """The budgets are too tight for a dispatching rule to keep them."""
    model = Model()
    crew = model.resource(capacity=10)
    budgets = [model.resource(budget=4 * _JOBS) for _ in range(2)]
    for _ in range(_JOBS):
        demands = [{supply: draw.randint(1, 9) for supply in (crew, *budgets)} for _ in range(2)]
        modes = [{"duration": draw.randint(1, 9), "demands": needs} for needs in demands]
        model.job().step(modes=modes)
    return model.problem()
