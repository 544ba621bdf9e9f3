"""`write`. A result's workbook needs more than the file formats know."""

from collections.abc import Callable

from makespan.models.formats import schedules, writing
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.files import PathLike, suffix_of
from makespan.models.formats.schedules import book
from makespan.models.garbage import collector_paused
from makespan.models.problems import Model, Problem
from makespan.models.results.result import Result
from makespan.planning.workbook import sheets_of


def write(
    problem: Problem | Model | Result,
    path: PathLike,
    format: str | None = None,
    *,
    time: WorkingTime | None = None,
    on_note: Callable[[str], object] | None = None,
) -> None:
    """Save a problem, its MILP model (.lp, .mps) or a result, in the format that the name says.

    A result gets dates from `time`, or else from the working time that its problem was read with.
    """
    if isinstance(problem, Result):
        write_result(problem, path, time=time)
    else:
        writing.write(problem, path, format, on_note=on_note)


@collector_paused()
def write_result(result: Result, path: PathLike, *, time: WorkingTime | None = None) -> None:
    if suffix_of(path, schedules.SCHEDULE_SUFFIXES) == ".xlsx" and result.schedule is not None:
        book.save(sheets_of(result, result.schedule, time), path)
    else:
        schedules.write_result(result, path, time=time)
