"""The options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from makespan.cli.output import note
from makespan.models.errors import located
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.reading import read
from makespan.models.formats.schedules import read_schedule
from makespan.models.problems import Problem
from makespan.models.problems.times import exact

ProblemFile = Annotated[
    Path, Argument(metavar="FILE", help="A problem, in any known format.", readable=False)
]
TimeLimit = Annotated[float, Option(metavar="S", help="Seconds of wall clock for a method.")]
Workers = Annotated[int | None, Option(metavar="N", help="Cores to use.  [default: all]")]
Seed = Annotated[int, Option(metavar="N", help="The seed of all random choices.")]
Iterations = Annotated[int | None, Option(metavar="N", help="Stop after this many iterations.")]
Target = Annotated[float | None, Option(metavar="N", help="Stop at this objective or better.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]

METHOD_HELP = "NAME[,option=value], file.py:function, module:function or exec:COMMAND."


def _text(metavar: str, explanation: str) -> Any:
    return Option(metavar=metavar, help=explanation)


@dataclass(frozen=True)
class Reading:
    """What a file may leave open."""

    problem: Annotated[str | None, _text("KIND", "The kind of problem in the file.")] = None
    format: Annotated[str | None, _text("F", "The file's layout, if it cannot be told.")] = None
    instance: Annotated[str | None, _text("NAME|NUMBER", "Which one of a collection.")] = None
    encoding: Annotated[str | None, _text("NAME", "The text encoding, such as cp1252.")] = None
    decimal: Annotated[str | None, _text("point|comma", "The decimal mark in a table.")] = None
    period: Annotated[str | None, _text("TIME", "For a periodic table: the period.")] = None
    machines: Annotated[int | None, _text("N", "For a periodic table: the machines.")] = None
    setup: Annotated[str | None, _text("TIME", "For a periodic table: the setup time.")] = None
    capacity: Annotated[
        list[str] | None, _text("[NAME=]N,...", "For a project table: the capacities.")
    ] = None
    transpose: Annotated[bool, Option("--transpose", help="Swap rows and columns.")] = False
    column: Annotated[
        list[str] | None,
        _text("ROLE=HEADING", "What a table's column holds, as in 'duration=Setup + Run * Qty'."),
    ] = None
    ignore: Annotated[list[str] | None, _text("HEADING", "A column or sheet to leave out.")] = None
    objective: Annotated[
        str | None, _text("TERM[=W],...", "What to minimise, such as tardiness=10,makespan=1.")
    ] = None
    start: Annotated[str | None, _text("DATE", "When time 0 is, as in '2027-01-04 06:00'.")] = None
    unit: Annotated[str | None, _text("UNIT", "Of times: seconds, minutes, hours or days.")] = None
    hours: Annotated[
        str | None, _text("HOURS", "The working hours, as in 'Mon-Fri 06:00-14:00'.")
    ] = None
    holidays: Annotated[
        list[str] | None, _text("DATES|FILE", "Days without work, or a file of them.")
    ] = None
    dates: Annotated[str | None, _text("day-first|month-first", "How to read 03/04/2027.")] = None

    def arguments(self) -> dict[str, Any]:
        """As `read` takes them."""
        given = asdict(self)
        timing = {key: given.pop(key) for key in ("start", "unit", "hours", "holidays", "dates")}
        stated = {key: value for key, value in timing.items() if value not in (None, [], ())}
        return {**given, "time": WorkingTime(**stated) if stated else None}

    def read(self, path: Path) -> Problem:
        return read(path, **self.arguments(), on_note=note)

    def read_schedule(self, path: Path, problem: Problem) -> object:
        return read_schedule(
            path, problem, encoding=self.encoding, decimal=self.decimal, on_note=note
        )


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show the fields of `Reading` as options, and pass them to the command as `reading`."""
    own = inspect.signature(command).parameters
    shared = inspect.signature(Reading).parameters

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        reading = Reading(**{name: arguments.pop(name) for name in shared})
        command(reading=reading, **arguments)

    parameters = [p for p in (*own.values(), *shared.values()) if p.name != "reading"]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def target_in_ticks(problem: Problem, target: float | None) -> int | None:
    if target is None:
        return None
    with located("--target"):
        return exact(target) * problem.objective_scale // 1
