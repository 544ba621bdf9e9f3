"""`makespan compile`."""

from typing import Annotated

import typer

from makespan.cli import options
from makespan.cli.output import Exit, note, say, say_json
from makespan.compiling import compile_kernels
from makespan.models.problems import KINDS
from makespan.models.runs.limits import Limits


def compile(
    kinds: Annotated[
        list[str] | None, typer.Argument(help="Kinds of problem.  [default: all]")
    ] = None,
    workers: options.Workers = None,
    as_json: options.AsJson = False,
) -> None:
    """Compile the native methods now, so that no later run waits for that."""
    from makespan.heuristics.compiled import cache_root

    done: list[str] = []

    def arrived(kind: str) -> None:
        done.append(kind)
        note(f"{kind} is ready")

    interrupted = compile_kernels(kinds or KINDS, Limits.checked(workers=workers).workers, arrived)
    if as_json:
        say_json({"compiled": sorted(done), "cache": str(cache_root())})
    else:
        say(f"compiled into {cache_root()}: {', '.join(sorted(done)) or 'nothing'}")
    if interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
