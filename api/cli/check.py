"""`makespan check`."""

from pathlib import Path
from typing import Annotated

import typer

from makespan.cli import options
from makespan.cli.output import Exit, say, say_json
from makespan.models.errors import located
from makespan.verify import checker


@options.with_reading_options
def check(
    reading: options.Reading,
    file: options.ProblemFile,
    schedule: Annotated[
        Path, typer.Argument(help="A schedule as JSON, CSV or xlsx, in times or in dates.")
    ],
    as_json: options.AsJson = False,
) -> None:
    """List every rule that a schedule breaks."""
    problem = reading.read(file)
    rows = reading.read_schedule(schedule, problem)
    with located(schedule):
        finding = checker.check(problem, rows)
    if as_json:
        say_json(finding.to_dict())
    else:
        say(finding)
    if not finding.valid:
        raise typer.Exit(Exit.REFUTED)
