"""`makespan convert`."""

from pathlib import Path
from typing import Annotated

import typer

from makespan.cli import options
from makespan.cli.output import note, say_json
from makespan.writing import write


@options.with_reading_options
def convert(
    reading: options.Reading,
    file: options.ProblemFile,
    out: Annotated[
        Path, typer.Argument(help="Ends in .json, .csv, .tsv, .xlsx, .txt, .sm, .rcp, .lp or .mps.")
    ],
    to: Annotated[
        str | None, typer.Option(metavar="F", help="The layout to write, if not the suffix's.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Write a problem in another format, or its MILP model."""
    problem = reading.read(file)
    write(problem, out, to, on_note=note)
    if as_json:
        say_json({"problem": problem.kind, "file": str(out)})
