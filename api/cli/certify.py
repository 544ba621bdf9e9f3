"""`makespan certify`."""

from pathlib import Path
from typing import Annotated

import typer

from makespan.cli import options
from makespan.cli.output import Exit, say, say_json
from makespan.verify import certificates


@options.with_reading_options
def certify(
    reading: options.Reading,
    file: options.ProblemFile,
    certificate: Annotated[Path, typer.Argument(help="What solve --certificate has written.")],
    as_json: options.AsJson = False,
) -> None:
    """Check a proof of an optimum, a bound or infeasibility."""
    finding = certificates.certify(reading.read(file), certificate)
    if as_json:
        say_json(finding.to_dict())
    else:
        say(finding)
    if not finding.valid:
        raise typer.Exit(Exit.REFUTED)
