"""What a project's calendars allow: a horizon, and whether every job has room in them."""

from typing import Any

import numpy as np

from makespan.models.errors import Infeasible
from makespan.models.oracles.milp.calendars import (
    Pattern,
    count_segments,
    segments_of,
    steady_state,
)
from makespan.models.problems import Project
from makespan.models.problems.times import Ints, in_unit

_MAX_CELLS = 10**7  # of segments, jobs and resources, beyond which the solver must find out


def patterns_of(problem: Project) -> list[Pattern]:
    return [Pattern(r.calendar or ((1, r.capacity or 0),), r.repeat) for r in problem.resources]


def enough_time(problem: Project) -> int:
    """In the steady state, an idle time of a whole cycle can be cut out of any schedule.

    So less than a cycle is lost before each job, or before each tick of one that may pause.
    """
    steady, cycle = steady_state(patterns_of(problem))
    jobs = zip(problem.duration.tolist(), problem.splittable.tolist(), strict=True)
    return steady + sum(
        time * cycle if splittable else time + cycle - 1 for time, splittable in jobs if time
    )


def require_room(problem: Project) -> None:
    """Raise `Infeasible` if the calendars have no room for some job, even alone."""
    patterns, working = patterns_of(problem), np.flatnonzero(problem.duration)
    for resource, pattern in enumerate(patterns):
        for job in working[problem.demands[working, resource] > pattern.peak][:1].tolist():
            raise Infeasible(
                f"{problem.job_label(job)} needs {problem.demands[job, resource]} of "
                f"{problem.resource_label(resource)}, which never has more than {pattern.peak}"
            )
    steady, cycle = steady_state(patterns)
    horizon = steady + 2 * cycle  # so that a gap across the cycle's end is seen whole
    cells = count_segments(patterns, horizon) * problem.demands.size
    if all(p.is_constant for p in patterns) or cells > _MAX_CELLS or horizon >= 2**62:
        return
    edges, capacity = segments_of(patterns, horizon)
    for job in working.tolist():
        enough = capacity >= problem.demands[job, :, None]
        if not _has_room(problem, job, edges, enough.all(axis=0), steady):
            scarce = map(problem.resource_label, np.flatnonzero(~enough.all(axis=1)).tolist())
            raise Infeasible(
                f"{problem.job_label(job)} fits nowhere in the calendar of {' and '.join(scarce)}: "
                f"it takes {in_unit(int(problem.duration[job]), problem.scale)}"
            )


def _has_room(problem: Project, job: int, edges: Ints, usable: Any, steady: int) -> bool:
    recurring = usable[edges[1:] > steady]
    offered = (np.diff(edges) * usable).cumsum()
    if problem.splittable[job]:
        return bool(recurring.any() or offered[-1] >= problem.duration[job])
    unbroken = offered - np.maximum.accumulate(np.where(usable, 0, offered))
    return bool(recurring.all() or unbroken.max() >= problem.duration[job])
