"""From a schedule of any kind to its drawing."""

from itertools import islice
from typing import Any

from makespan.charts.clock import clock_of
from makespan.charts.drawing import Drawing, Panel
from makespan.charts.sections import Sections
from makespan.models.errors import InputError
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.garbage import collector_paused
from makespan.models.problems import PeriodicJit, Problem, require_problem
from makespan.models.problems.times import in_unit
from makespan.planning.kinds import timetable_of
from makespan.planning.loads import Load
from makespan.planning.timetable import Timetable, misplacement
from makespan.planning.wording import Wording
from makespan.verify.answers import as_schedule
from makespan.verify.checker import check

_MAX_PANELS = 12
_MAX_CHANGES = 20_000  # of a capacity, beyond which they cannot be told apart


@collector_paused()
def describe(
    problem: Problem, schedule: object, title: str | None, time: WorkingTime | None
) -> Drawing:
    problem = require_problem(problem)
    schedule = as_schedule(problem, schedule, time=time)
    finding = check(problem, schedule)
    if fault := misplacement(finding):
        raise InputError(f"the schedule cannot be drawn: {fault}")
    timetable, words = timetable_of(problem, schedule), Wording(problem, time)
    if title is None:
        objective = in_unit(finding.objective, problem.objective_scale)
        outcome = f"{problem.objective_name} {objective}" if finding.valid else "not valid"
        title = f"{problem.name or problem.kind} ({problem.size}): {outcome}"
    period = problem.period if isinstance(problem, PeriodicJit) else None
    until = _until(timetable) if period is None else -(-_until(timetable) // period) * period
    return Drawing(
        title,
        words,
        timetable,
        Sections(timetable, words, until, valid=finding.valid).all(),
        _panels(timetable, words, until),
        until,
        period,
        clock_of(words.time, problem.scale, until) if words.time else None,
    )


def _until(timetable: Timetable[Any]) -> int:
    """Tails count, and due times that are near: a far one would squeeze the rest."""
    ends = [1, timetable.end]
    for task in timetable.tasks:
        if (due := timetable.due(task.job)) is None:
            ends.append(timetable.outcome(task))
        elif due <= 1.25 * timetable.end:
            ends.append(due)
    return max(ends)


def _panels(timetable: Timetable[Any], words: Wording, until: int) -> list[Panel]:
    """Of the renewable resources, the fullest."""
    work = [0] * len(timetable.resources)
    for task in timetable.tasks if work else ():
        length = task.work
        work = [
            w + length * demand for w, demand in zip(work, timetable.demands(task), strict=True)
        ]
    fullness = {
        k: work[k] / max(1, r.capacity or 0, *(capacity for _, capacity in r.calendar or ()))
        for k, r in enumerate(timetable.resources)
        if r.budget is None
    }
    panels = []
    for resource in sorted(sorted(fullness, key=lambda k: -fullness[k])[:_MAX_PANELS]):
        load = Load(timetable, resource)
        changes = list(islice(load.changes(until), _MAX_CHANGES))
        changes = sorted(set(changes)) if len(changes) < _MAX_CHANGES else []
        capacity = list(map(load.capacity, changes))
        panels.append(Panel(words.resource(resource), load.times, load.levels, changes, capacity))
    return panels
