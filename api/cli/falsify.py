"""`makespan falsify`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer
from rich.progress import SpinnerColumn, TimeElapsedColumn

from makespan import studying
from makespan.cli import options
from makespan.cli.output import Exit, display, note, say, say_json, say_schedule
from makespan.models.formats import json_format
from makespan.models.formats.files import require_writable
from makespan.models.runs.limits import DEFAULT_SECONDS
from makespan.verify.falsifying.falsification import Falsification
from makespan.writing import write


def falsify(
    kind: Annotated[str, typer.Argument(help="The kind of problem, such as job-shop.")],
    method: Annotated[str, typer.Option(metavar="M", help=options.METHOD_HELP)],
    claim: Annotated[str, typer.Option(help="valid, optimal or ratio=R.")] = "optimal",
    out: Annotated[
        Path | None, typer.Option(help="Where a find is saved.  [default: counterexample.json]")
    ] = None,
    variants: Annotated[
        bool,
        typer.Option("--variants", help="Also due dates, calendars, splitting, several machines."),
    ] = False,
    max_jobs: Annotated[
        int, typer.Option(metavar="N", help="The most jobs of an instance.")
    ] = studying.DEFAULT_MAX_JOBS,
    positive: Annotated[bool, typer.Option("--positive", help="No times of 0.")] = False,
    features: Annotated[
        str | None,
        typer.Option(metavar="A+B", help="Those that general problems may have.  [default: all]"),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds to search.")
    ] = DEFAULT_SECONDS,
    iterations: Annotated[int | None, typer.Option(metavar="N", help="The most tries.")] = None,
    seed: options.Seed = 0,
    workers: Annotated[
        int, typer.Option(metavar="N", help="Processes that search side by side.")
    ] = 1,
    as_json: options.AsJson = False,
) -> None:
    """Search for an instance that breaks a claim about a method."""
    if out:
        require_writable(out, (".json", ".csv", ".tsv", ".xlsx", ".txt", ".sm", ".rcp"))
    with display(SpinnerColumn(), TimeElapsedColumn(), "{task.completed} tries") as line:
        task = line.add_task("falsify", total=None)
        report = studying.falsify(
            kind,
            method,
            claim,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            variants=variants,
            max_jobs=max_jobs,
            positive=positive,
            features=features,
            workers=workers,
            on_progress=lambda tried: line.update(task, completed=tried),
        )
    if as_json:
        say_json(report.to_dict())
    else:
        _show(report)
    if report.problem is not None:
        path = out or _unused_name()
        write(report.problem, path)
        note(f"the instance is saved as {path}")
    if report.interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
    if report.found:
        raise typer.Exit(Exit.REFUTED)


def _show(report: Falsification) -> None:
    say(report)
    if report.problem is None or report.result is None:
        return
    say(f"\n{json_format.dumps(report.problem.to_dict())}")
    for result in (report.result, report.oracles[0]):
        if result.schedule is not None:
            say(f"{result.method}:")
            say_schedule(report.problem, result.schedule)
    for oracle in report.oracles:
        optimum = oracle.facts().get(report.problem.objective_name, "")
        say(f"{oracle.method}: {oracle.status} {optimum}")


def _unused_name() -> Path:
    names = (Path(f"counterexample{f'-{n}' if n > 1 else ''}.json") for n in count(1))
    return next(path for path in names if not path.exists())
