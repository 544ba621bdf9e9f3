"""Rows on the times of a job's steps, and lags."""

from itertools import combinations, pairwise

from makespan.models.oracles.milp.general.activities import Plant


def add_routes(plant: Plant) -> None:
    for job, route in zip(plant.problem.jobs, plant.routes, strict=True):
        for a, b in pairwise(route) if job.order == "chain" else ():
            plant.at_most(a.end, b.start)
            if job.max_wait is not None and job.max_wait < plant.horizon:
                plant.at_most(b.start - a.end, job.max_wait)
        for a, b in combinations(route, 2) if job.order == "any" else ():
            plant.keep_apart(a, b, *(x.amount(lambda mode: mode.duration > 0) for x in (a, b)))


def add_lags(plant: Plant) -> None:
    """No two times differ by more than the horizon, so larger limits are cut down to that."""
    most = plant.horizon + 1
    for lag in plant.problem.lags:
        source, target = (plant.routes[job][step] for job, step in (lag.source, lag.target))
        distance = target.end if lag.type.endswith("end") else target.start
        distance = distance - (source.end if lag.type.startswith("end") else source.start)
        if lag.min > -most:
            plant.at_most(min(lag.min, most), distance)
        if lag.max is not None and lag.max < most:
            plant.at_most(distance, max(lag.max, -most))
