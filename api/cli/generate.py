"""`makespan generate`."""

from pathlib import Path
from typing import Annotated

import typer

from makespan.cli import options
from makespan.cli.output import say, say_json
from makespan.models.errors import plural
from makespan.models.generators import GENERATORS, Spec
from makespan.writing import write


def generate(
    spec: Annotated[
        str,
        typer.Argument(
            help=f"Such as chiba,n=4..10,count=100. Generators: {', '.join(GENERATORS)}."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the JSON files.")],
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """Write seeded random instances."""
    files = []
    for _, problem in Spec(spec, seed):
        out.mkdir(parents=True, exist_ok=True)
        files.append(str(out / f"{problem.name}.json"))
        write(problem, files[-1])
    if as_json:
        say_json({"files": files})
    else:
        say(f"{plural(len(files), 'instance')} in {out}")
