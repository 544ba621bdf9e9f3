"""Each step by itself: its mode, its length, and its pieces against closed time."""

from itertools import pairwise
from typing import NamedTuple

from makespan.models.errors import brief
from makespan.models.problems.general import General, Mode, Step
from makespan.models.results.schedule import Row
from makespan.verify.checker.general.openness import Hours, Openness, first_open
from makespan.verify.checker.inspection import Inspection


class Placed(NamedTuple):
    span: Row  # from the start of its first piece to the end of its last
    step: Step
    mode: Mode
    pieces: list[Row]


def place_steps(
    problem: General, inspection: Inspection, openness: Openness
) -> list[list[Placed | None]]:
    """By job and step. None for a step that has no row, or whose mode cannot be told."""

    def place(step: Step, rows: list[Row]) -> Placed | None:
        if not rows or (mode := _mode(problem, inspection, step, rows)) is None:
            return None
        if step.resumable and mode.duration and len(rows) > 1:
            rows = inspection.split(rows, mode.duration)
            span = rows[0]._replace(end=rows[-1].end)
        else:
            inspection.single(rows, mode.duration)
            span, rows = rows[0], rows[:1]
        if mode.duration:
            _in_open_time(inspection, openness.needed_by(mode), rows)
        return Placed(span, step, mode, rows)

    found = inspection.pieces([len(job.steps) for job in problem.jobs])
    return [
        list(map(place, job.steps, rows)) for job, rows in zip(problem.jobs, found, strict=True)
    ]


def _mode(problem: General, inspection: Inspection, step: Step, rows: list[Row]) -> Mode | None:
    first = rows[0]

    def report(rule: str, complaint: str) -> None:
        message = f"{inspection.label(first.job, first.step)} {complaint}"
        inspection.report(rule, message, [first.job], first.start)

    modes, named = step.modes, [row.mode for row in rows if row.mode is not None]
    if any(index != named[0] for index in named):
        report("mode", "has pieces in different modes")
    elif named and (type(named[0]) is not int or not 0 <= named[0] < len(modes)):
        report("mode", f"has no mode {brief(named[0])}; they are 0 to {len(modes) - 1}")
    elif named:
        modes = (modes[named[0]],)
    for machine in (row.machine for row in rows if row.machine is not None):
        if not (fitting := tuple(mode for mode in modes if _is_on(problem, mode, machine))):
            report("machine", f"is on machine {brief(machine)}, but {_needs(problem, modes)}")
        modes = fitting or modes
    if len(modes) == 1:
        return modes[0]
    length = sum(row.end - row.start for row in rows)
    as_long = [mode for mode in dict.fromkeys(modes) if mode.duration == length]
    as_long = [mode for mode in as_long if mode.machine is None] or as_long
    if not as_long:
        report("duration", f"lasts {inspection.time(length)}, as none of its modes does")
    elif len(as_long) > 1 and not named:
        choices = " and ".join(str(step.modes.index(mode)) for mode in as_long)
        report("mode", f"fits the modes {choices}; give its mode")
    return as_long[0] if len(as_long) == 1 else None


def _is_on(problem: General, mode: Mode, machine: object) -> bool:
    return mode.machine is not None and machine in (
        mode.machine,
        problem.machine_labels[mode.machine],
    )


def _needs(problem: General, modes: tuple[Mode, ...]) -> str:
    labels = [problem.machine_labels[m.machine] for m in modes if m.machine is not None]
    choices = " or ".join(map(brief, dict.fromkeys(labels)))
    return f"needs machine {choices}" if labels else "needs none"


def _in_open_time(inspection: Inspection, needed: list[Hours], pieces: list[Row]) -> None:
    for row in pieces:
        for hours in needed:
            if (moment := hours.next_closed(row.start)) is not None and moment < row.end:
                message = (
                    f"{inspection.label(row.job, row.step)} runs in {inspection.span(row)}, "
                    f"but {hours.label} is closed at {inspection.time(moment)}"
                )
                inspection.report("closed", message, [row.job], moment)
    for earlier, later in pairwise(pieces):
        if first_open(needed, earlier.start, earlier.start + 1) is None:
            continue  # reported already, and the hours may never be open together
        if (moment := first_open(needed, earlier.end, later.start)) is not None:
            message = (
                f"{inspection.label(later.job, later.step)} is paused at "
                f"{inspection.time(moment)}, but may pause only while it is closed"
            )
            inspection.report("pause", message, [later.job], moment)
