"""A schedule's rows as they are written: in the user's unit, with names, and with dates."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from makespan.models.errors import InputError
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Schedule

if TYPE_CHECKING:
    from makespan.models.formats.dates.working_time import Dates, WorkingTime

_FIRST = ("job", "name", "step", "machine", "start", "end")
COLUMNS = (*_FIRST, "operation", "mode", "start_at", "end_at")
_OPTIONAL = ("name", "operation", "mode")


def row_dicts(
    problem: Problem | None, schedule: Schedule, time: "WorkingTime | None" = None
) -> list[dict[str, Any]]:
    columns = columns_of(problem, schedule, time)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for key in _OPTIONAL:
        for row in rows if None in columns.get(key, ()) else ():
            if row[key] is None:
                del row[key]
    return rows


def columns_of(
    problem: Problem | None,
    schedule: Schedule,
    time: "WorkingTime | None" = None,
    *,
    dated: bool = True,
) -> dict[str, Sequence[Any]]:
    """In the order of `COLUMNS`, without the optional ones that would be empty."""
    jobs, steps, machines, starts, ends = tuple(zip(*schedule, strict=True)) or ((),) * 5
    scale = problem.scale if problem else 1
    names = {j: name for j, name in enumerate(problem.job_names if problem else ()) if name}
    labels = getattr(problem, "step_names", ())
    places = flat_steps(problem, schedule) if problem and any(labels) else ()
    columns: dict[str, Sequence[Any]] = {
        "job": jobs,
        "name": list(map(names.get, jobs)) if names else (),
        "step": steps,
        "machine": machines,
        "start": [in_unit(start, scale) for start in starts],
        "end": [in_unit(end, scale) for end in ends],
        "operation": [None if place is None else labels[place] for place in places],
        "mode": schedule.modes() or (),
    }
    if dated and (dates := dates_of(problem, schedule, time)):
        columns["start_at"], columns["end_at"] = map(iso, dates)
    return {
        key: cells
        for key, cells in columns.items()
        if key not in _OPTIONAL or cells.count(None) < len(cells)
    }


def dates_of(
    problem: Problem | None, schedule: Schedule, time: "WorkingTime | None"
) -> "tuple[Dates, Dates] | None":
    if problem is None and time is not None:
        raise InputError("dates need the result's problem, and this result has none")
    if problem is None or (time := problem.source.dating(time)) is None:
        return None
    return time.spans([row[3] for row in schedule], [row[4] for row in schedule], problem.scale)


def iso(dates: "Dates") -> list[str]:
    """As 2027-01-04T06:00:00, with parts of a second only where there are some."""
    texts: list[str] = np.datetime_as_string(dates, "us").tolist()
    return [text.removesuffix(".000000") for text in texts]


def flat_steps(problem: Problem, rows: Sequence[Sequence[Any]]) -> list[int | None]:
    """Each row's place among all steps, job by job. None where there is no such step."""
    each, jobs = problem.num_steps // problem.num_jobs, problem.num_jobs
    first = getattr(problem, "first_step", np.arange(jobs + 1) * each).tolist()
    return [
        first[job] + step
        if type(job) is type(step) is int
        and 0 <= job < jobs
        and 0 <= step < first[job + 1] - first[job]
        else None
        for job, step in (row[:2] for row in rows)
    ]
