"""Where an old plan has the steps of a problem that may have changed since."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from makespan.models.garbage import collector_paused
from makespan.models.problems import General
from makespan.models.results.schedule import Machine, Row, Schedule

Step = tuple[int, int]  # a job, and one of its steps


class Place(NamedTuple):
    """`mode` is None if the step can no longer run on that machine."""

    machine: Machine | None
    mode: int | None
    start: int


@collector_paused()
def places_of(problem: General, schedule: Schedule) -> dict[Step, Place]:
    machines = {str(label): index for index, label in enumerate(problem.machine_labels)}
    rows = sorted(schedule, key=attrgetter("job", "step", "start"))
    return {
        (job, step): _place(problem, machines, list(pieces))
        for (job, step), pieces in groupby(rows, attrgetter("job", "step"))
        if 0 <= job < problem.num_jobs and 0 <= step < len(problem.jobs[job].steps)
    }


def _place(problem: General, machines: dict[str, int], rows: Sequence[Row]) -> Place:
    """Modes may have been edited, so the machine counts first, then the length, then the index."""
    first, work = rows[0], sum(row.end - row.start for row in rows)
    modes = problem.jobs[first.job].steps[first.step].modes
    at = None if first.machine is None else machines.get(str(first.machine), first.machine)
    fitting = [k for k, mode in enumerate(modes) if at is None or mode.machine == at]

    def misfit(index: int) -> tuple[bool, ...]:
        return modes[index].machine != at, modes[index].duration != work, index != first.mode

    if (mode := min(fitting, key=misfit, default=None)) is None:
        return Place(first.machine, None, first.start)
    machine = modes[mode].machine
    return Place(None if machine is None else problem.machine_labels[machine], mode, first.start)
