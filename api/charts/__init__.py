"""Gantt charts. Each kind's module has `draw(problem, schedule, title)`."""

from typing import TYPE_CHECKING

from makespan.models.errors import InputError
from makespan.models.formats.files import PathLike, replacing, suffix_of
from makespan.models.problems import Problem
from makespan.models.problems.base import module_for
from makespan.models.problems.times import in_unit
from makespan.verify.answers import as_schedule
from makespan.verify.checker import check

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")
_UNDRAWABLE = ("unknown", "time", "machine")


def gantt(problem: Problem, schedule: object, title: str | None = None) -> "Figure":
    """A matplotlib figure of a schedule, which may be invalid. It does not touch pyplot."""
    schedule = as_schedule(problem, schedule)
    finding = check(problem, schedule)
    for violation in finding.violations:
        if violation.rule in _UNDRAWABLE:
            raise InputError(f"the schedule cannot be drawn: {violation}")
    if title is None:
        objective = in_unit(finding.objective, problem.objective_scale)
        outcome = f"{problem.objective_name} {objective}" if finding.valid else "not valid"
        title = f"{problem.name or problem.kind} ({problem.size}): {outcome}"
    figure: Figure = module_for(__name__, problem.kind).draw(problem, schedule, title)
    return figure


def save(figure: "Figure", path: PathLike) -> None:
    kind = suffix_of(path, SUFFIXES)[1:]
    with replacing(path) as temporary:
        figure.savefig(temporary, format=kind)
