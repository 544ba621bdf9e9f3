"""How far in time the model has to reach."""

from functools import cache

import numpy as np

from makespan.models.oracles.milp.calendars import (
    Pattern,
    count_segments,
    segments_of,
    steady_state,
)
from makespan.models.oracles.milp.general.patterns import needed_by, patterns_of
from makespan.models.problems.general import NEVER, General, Job

_MAX_SEGMENTS = 10_000  # in a cycle, to count its open time


def enough_time(problem: General, patterns: list[Pattern] | None = None) -> int:
    """Some optimal schedule ends by this time, if there is any.

    After the last date that the problem names, all time is either taken by a step, or by a wait
    that a lag or a setup asks for, or else it is idle. An idle time as long as the calendars'
    common cycle can be removed. So there is less than that before each step.
    """
    patterns = patterns or patterns_of(problem)
    steady, cycle = steady_state(patterns)
    dates = [problem.job_release, problem.step_earliest]
    if "earliness" in problem.objective:
        dates.append(problem.job_due[problem.job_due != NEVER])
    total = max(steady, *(int(times.max()) for times in dates))
    total += sum(max(0, lag.min, -(lag.max or 0)) for lag in problem.lags)

    @cache
    def pace(rows: tuple[int, ...]) -> tuple[int, int]:
        return _open_time_per_cycle([patterns[row]._replace(closed=()) for row in rows])

    def stretched(work: int, rows: list[int]) -> int:
        open_time, length = pace(tuple(row for row in rows if patterns[row].cycle > 1))
        return -(-work // open_time) * length

    setups = [int(np.max(machine.setups)) for machine in problem.machines]
    for step in (step for job in problem.jobs for step in job.steps):
        longest = 0
        for mode in step.modes:
            rows = needed_by(problem, mode)
            time = stretched(mode.duration, rows) if step.resumable else mode.duration
            if mode.machine is not None and step.family is not None:
                time += stretched(setups[mode.machine], rows[-1:])
            longest = max(longest, time)
        total += longest + cycle - 1
    return total


def time_without_calendars(problem: General) -> int:
    """Where to begin, if `enough_time` is far off."""
    return enough_time(
        problem, [Pattern(((1, 1),))] * (problem.num_resources + problem.num_machines)
    )


def last_end(problem: General, job: Job, objective: int | None) -> int | None:
    """A job that ends after this time misses its deadline, or costs `objective` or more."""
    limits = [] if job.deadline is None else [job.deadline]
    for rate, since in _charges(problem, job) if objective is not None else ():
        limits.append(since + ((objective or 0) - 1) // rate)
    return min(limits, default=None)


def cost_of_ending(problem: General, job: Job, time: int) -> int:
    """No schedule in which the job ends at this time or later is better."""
    return max([0, *(rate * (time - since) for rate, since in _charges(problem, job))])


def _charges(problem: General, job: Job) -> list[tuple[int, int]]:
    """Each (rate, since) for which the objective is at least rate * (the job's end - since)."""
    weights = problem.objective
    charges = [
        (weights.get("makespan", 0), 0),
        (job.weight * weights.get("flow-time", 0), job.release),
    ]
    if job.due is not None:
        rate = weights.get("tardiness", 0) + weights.get("max-tardiness", 0)
        charges.append((job.weight * rate, job.due))
    return [(rate, since) for rate, since in charges if rate]


def _open_time_per_cycle(patterns: list[Pattern]) -> tuple[int, int]:
    """At least 1: what is never open holds no step in the steady state."""
    _, cycle = steady_state(patterns)
    if not patterns or cycle >= NEVER or count_segments(patterns, cycle) > _MAX_SEGMENTS:
        return 1, cycle
    edges, capacity = segments_of(patterns, cycle)
    return max(1, int(np.diff(edges) @ capacity.all(axis=0))), cycle
