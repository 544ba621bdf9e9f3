"""How late a step can end in a schedule that matters."""

from bisect import bisect_right
from functools import partial
from math import lcm

import numpy as np

from makespan.models.oracles.cpsat.calendars import rhythm
from makespan.models.oracles.cpsat.general.hours import Closures, Hours
from makespan.models.problems.general import General, Job


def safe_horizon(problem: General, *, calendars: bool = True) -> int:
    """If there is a schedule, an optimal one ends by this time.

    Let each step cover its own time and the longest wait that it can force on another. Once
    nothing changes but the cycle of the calendars, a whole cycle that no step covers can be cut
    out. Without `calendars`, the result is only a guess.
    """
    hours = Hours(problem)
    settled, cycle = rhythm(hours.supplies()) if calendars else (0, 1)

    def elapsed(work: int, closures: Closures) -> int:
        repeating = [closure for closure in closures if closure.repeat and calendars]
        if len(repeating) != 1:
            return work * lcm(*(hours.supply(closure).cycle for closure in repeating))
        open_time = sum(length * level for length, level in repeating[0].calendar)
        return -(-work // open_time) * hours.supply(repeating[0]).cycle

    setups = [
        elapsed(int(np.max(machine.setups)), closures)
        for machine, closures in zip(problem.machines, hours.of_machine, strict=True)
    ]
    waits: dict[tuple[int, int], int] = {}
    for lag in problem.lags:
        waits[lag.source] = max(waits.get(lag.source, 0), lag.min)
        waits[lag.target] = max(waits.get(lag.target, 0), -(lag.max or 0))
    covered = max(setups, default=0)  # from the machines' first families
    for j, job in enumerate(problem.jobs):
        settled = max(settled, job.release, *(step.earliest for step in job.steps))
        if job.due is not None and "earliness" in problem.objective:
            settled = max(settled, job.due)
        for k, step in enumerate(job.steps):
            covered += cycle - 1
            covered += max(
                (elapsed(mode.duration, hours.of_mode(mode)) if step.resumable else mode.duration)
                + max(waits.get((j, k), 0), 0 if mode.machine is None else setups[mode.machine])
                for mode in step.modes
            )
    return settled + covered


def latest_ends(problem: General, horizon: int, objective: int | None) -> list[int]:
    """For each job, its last possible end in a schedule that is no worse than `objective`."""
    ends = []
    weights = dict(problem.objective)
    for job in problem.jobs:
        end = horizon if job.deadline is None else min(horizon, job.deadline)
        cost = partial(_cost, weights, problem.scale, job)
        if objective is not None and end < 2**62 and cost(end) > objective:
            end = bisect_right(range(end), objective, key=cost) - 1
        ends.append(end)
    return ends


def least_cost_beyond(problem: General, horizon: int, ends: list[int]) -> int | None:
    """The least objective if some job ends past the horizon, or None if `ends` let none do so."""
    weights = dict(problem.objective)
    late = (job for job, end in zip(problem.jobs, ends, strict=True) if end > horizon)
    return min((_cost(weights, problem.scale, job, horizon + 1) for job in late), default=None)


def _cost(weights: dict[str, int], scale: int, job: Job, end: int) -> int:
    """What the objective is at least, if this job ends then or later."""
    late = 0 if job.due is None else job.weight * max(0, end - job.due)
    terms = {
        "makespan": end,
        "tardiness": late,
        "max-tardiness": late,
        "tardy-jobs": job.weight * scale if late else 0,
        "flow-time": job.weight * max(0, end - job.release),
    }
    return sum(weight * terms.get(term, 0) for term, weight in weights.items())
