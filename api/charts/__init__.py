"""Gantt charts. One `Drawing` says what is shown, for the figure and for the page alike."""

from typing import TYPE_CHECKING

from makespan.charts.describing import describe
from makespan.charts.page import Page
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.files import PathLike, replacing, suffix_of
from makespan.models.problems import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".html")


def gantt(
    problem: Problem, schedule: object, title: str | None = None, *, time: WorkingTime | None = None
) -> "Figure":
    """A matplotlib figure of a schedule, which may be invalid. It does not touch pyplot."""
    from makespan.charts.figure import draw

    return draw(describe(problem, schedule, title, time))


def gantt_page(
    problem: Problem, schedule: object, title: str | None = None, *, time: WorkingTime | None = None
) -> Page:
    """The chart as one offline web page, with zoom, search and details. It has `save(path)`."""
    return Page(describe(problem, schedule, title, time))


def save(problem: Problem, schedule: object, path: PathLike) -> None:
    """The page or the figure, by the path's ending."""
    if (suffix := suffix_of(path, SUFFIXES)) == ".html":
        gantt_page(problem, schedule).save(path)
    else:
        with replacing(path) as temporary:
            gantt(problem, schedule).savefig(temporary, format=suffix[1:])
