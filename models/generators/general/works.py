"""A made-up plant. Its times are minutes."""

from random import Random
from typing import Annotated, Any

import numpy as np

from makespan.models.problems import General
from makespan.models.problems.sizes import MAX_STEPS, limit_steps
from makespan.models.runs.options import Between

_DAY, _SHIFT = 1440, 480
_ROUTE = (3, 5)  # the fewest and the most steps of a job
_USUAL_TIMES = (15, 30, 45, 60)
_MAINTENANCE = 60

Fields = dict[str, Any]


def plant(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    m: Annotated[int, Between(0, 10_000)] = 0,
    families: Annotated[int, Between(0, 40)] = 6,
    slack: Annotated[float, Between(0, 10)] = 0.5,
    crew: bool = True,
    calendars: bool = False,
    assemblies: bool = False,
    lags: bool = False,
    terms: bool = False,
) -> General:
    """n orders pass work centres of like machines, about m in all, for the least tardiness.

    Half the centres have setups between the families, and each machine is down once. An order is
    due up to `slack` times the busiest centre's load after it could be done. `crew` makes some
    centres share their workers. `calendars` closes the nights, and lets long steps pause.
    `assemblies` makes orders wait for others. `lags` adds cooling times and longest waits.
    `terms` adds the makespan, the setups and the modes' costs to the objective.
    """
    limit_steps(n * _ROUTE[1])
    draw = Random(int(random.integers(2**63)))
    m = m or max(12, n // 10)
    count = min(m, max(6, min(10, m // 10)))
    centres = [range(m * c // count, m * (c + 1) // count) for c in range(count)]
    usual = [draw.choice(_USUAL_TIMES) for _ in centres]
    manned = set(draw.sample(range(count), (count + 2) // 3)) if crew else set()
    loads = [0.0] * count

    def step(centre: int) -> Fields:
        time = usual[centre] * draw.uniform(0.4, 1.7)
        loads[centre] += time / len(centres[centre])
        modes: list[Fields] = []
        for machine in draw.sample(centres[centre], min(len(centres[centre]), draw.randint(2, 3))):
            pace = draw.uniform(0.85, 1.2)
            modes.append({"machine": machine, "duration": round(time * pace)})
            if crew:
                modes[-1]["demands"] = [int(centre in manned)]
            if terms:
                modes[-1]["cost"] = round(time / pace**2 / 4)
        return {"modes": modes, "resumable": calendars and usual[centre] > 30}

    routes = [
        [step(c) for c in sorted(draw.sample(range(count), min(count, draw.randint(*_ROUTE))))]
        for _ in range(n)
    ]
    span = round(max(loads) * (1.5 if calendars else 1))
    jobs = [_order(draw, route, span, slack, families) for route in routes]
    machines = [
        {**_downtime(draw, span, calendars), "setups": setups}
        for centre in centres
        for setups in [_setups(draw, families)] * len(centre)
    ]
    workers = max(1, round(0.7 * sum(len(centres[centre]) for centre in manned)))
    return General(
        jobs,
        machines,
        [_crew(workers, calendars)] if crew else [],
        [*(_assemblies(draw, jobs) if assemblies else ()), *(_waits(draw, jobs) if lags else ())],
        objective={"tardiness": 4, "makespan": 2, "setup-time": 1, "cost": 1}
        if terms
        else "tardiness",
    )


def _order(draw: Random, steps: list[Fields], span: int, slack: float, families: int) -> Fields:
    release = draw.randint(0, span // 2)
    return {
        "steps": steps,
        "release": release,
        "due": release + _work(steps) + round(draw.uniform(0, slack) * span),
        "weight": draw.choice((1, 1, 2, 4)),
        "family": draw.randrange(families) if families else None,
    }


def _work(steps: list[Fields]) -> int:
    return sum(min(mode["duration"] for mode in step["modes"]) for step in steps)


def _setups(draw: Random, families: int) -> list[list[int]] | None:
    if not families or draw.random() < 0.5:
        return None
    return [[draw.randint(5, 40) * (a != b) for b in range(families)] for a in range(families)]


def _downtime(draw: Random, span: int, calendars: bool) -> Fields:
    start = draw.randint(0, span)
    fields: Fields = {"closed": [(start, start + _MAINTENANCE)]}
    if calendars:
        hours = _SHIFT * draw.choice((1, 2, 2, 2, 2))
        fields |= {"calendar": [(hours, 1), (_DAY - hours, 0)], "repeat": True}
    return fields


def _crew(workers: int, calendars: bool) -> Fields:
    if not calendars:
        return {"name": "crew", "capacity": workers}
    shifts = [(_SHIFT, workers), (_SHIFT, max(1, workers * 3 // 4)), (_SHIFT, 0)]
    return {"name": "crew", "calendar": shifts, "repeat": True}


def _assemblies(draw: Random, jobs: list[Fields]) -> list[Fields]:
    """A third of the orders are parts, which the last step of one due a little later needs."""
    by_due, links = sorted(range(len(jobs)), key=lambda job: jobs[job]["due"]), []
    for rank, part in enumerate(by_due[:-1]):
        if draw.random() < 1 / 3:
            whole = draw.choice(by_due[rank + 1 : rank + 6])
            ends = [(job, len(jobs[job]["steps"]) - 1) for job in (part, whole)]
            links.append({"from": ends[0], "to": ends[1]})
    return links


def _waits(draw: Random, jobs: list[Fields]) -> list[Fields]:
    """An order can always start late enough to keep these, as no assembly lies between."""
    links: list[Fields] = []
    for index, job in enumerate(jobs):
        if len(job["steps"]) > 2 and draw.random() < 0.4:
            step = draw.randrange(len(job["steps"]) - 2)
            least = draw.choice((0, 15, 30, 60))
            most = least + draw.randint(30, 120) if draw.random() < 0.5 or not least else None
            links.append(
                {"from": (index, step), "to": (index, step + 1), "min": least, "max": most}
            )
    return links
