"""`makespan check`."""

from pathlib import Path
from typing import Annotated

import typer

from makespan import charts
from makespan.cli import options
from makespan.cli.output import Exit, note, say, say_json, say_tables
from makespan.models.errors import located
from makespan.models.formats.files import require_writable
from makespan.planning import explaining
from makespan.planning.timetable import misplacement
from makespan.verify import checker


@options.with_reading_options
def check(
    reading: options.Reading,
    file: options.ProblemFile,
    schedule: Annotated[
        Path, typer.Argument(help="A schedule as JSON, CSV or xlsx, in times or in dates.")
    ],
    explain: Annotated[
        bool, typer.Option("--explain", help="Say what sets the makespan, and why jobs are late.")
    ] = False,
    gantt: Annotated[Path | None, typer.Option(help="A chart: .html, .png, .svg or .pdf.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List every rule that a schedule breaks."""
    if gantt:
        require_writable(gantt, charts.SUFFIXES, sparing=file)
    problem = reading.read(file)
    rows = reading.read_schedule(schedule, problem)
    with located(schedule):
        finding = checker.check(problem, rows)
    reasons = explaining.explain(problem, rows) if explain and finding.valid else None
    if as_json:
        asked = {"explanation": reasons and reasons.to_dict()} if explain else {}
        say_json(finding.to_dict() | asked)
    else:
        say(finding)
        say_tables(reasons.tables() if reasons else {})
    if gantt and (fault := misplacement(finding)):
        note(f"{gantt} is not drawn: {fault}")
    elif gantt:
        charts.save(problem.named(problem.name or file.stem), rows, gantt)
    if not finding.valid:
        raise typer.Exit(Exit.REFUTED)
