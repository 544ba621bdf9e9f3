"""`write`. A result's workbook and a problem's MILP need more than the file formats know."""

from collections.abc import Callable

from makespan.models.formats import schedules, writing
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.files import PathLike, as_path, suffix_of
from makespan.models.formats.schedules import book
from makespan.models.garbage import collector_paused
from makespan.models.oracles.modelling import milp_model
from makespan.models.problems import Model, Problem, require_problem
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
        return
    problem = require_problem(problem)
    layout = writing.layout_for(problem, path, format)
    if layout in ("lp", "mps"):
        milp_model(problem).write(as_path(path))
    else:
        writing.write_problem(problem, path, layout, on_note)


@collector_paused()
def write_result(result: Result, path: PathLike, *, time: WorkingTime | None = None) -> None:
    if suffix_of(path, schedules.SCHEDULE_SUFFIXES) == ".xlsx" and result.schedule is not None:
        book.save(sheets_of(result, result.schedule, time), path)
    else:
        schedules.write_result(result, path, time=time)
