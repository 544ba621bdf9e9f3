"""`makespan study`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.progress import BarColumn, MofNCompleteColumn, TimeRemainingColumn

from makespan import studying
from makespan.cli import options
from makespan.cli.output import Exit, display, note, say, say_json
from makespan.models.runs.limits import DEFAULT_SECONDS


@options.with_reading_options
def study(
    reading: options.Reading,
    sources: Annotated[
        list[str], typer.Argument(metavar="SOURCE...", help="Files, folders or generator specs.")
    ],
    method: Annotated[
        list[str], typer.Option(metavar="M", help=f"{options.METHOD_HELP} Repeatable.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The study's folder; it resumes there.")],
    seeds: Annotated[int, typer.Option(metavar="N", help="Runs of each method an instance.")] = 1,
    oracle_time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for each engine of a reference.")
    ] = DEFAULT_SECONDS,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Run all engines, even after a proof.")
    ] = False,
    best_known: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Columns instance, lower and upper.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on Dask.")] = None,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    iterations: options.Iterations = None,
    as_json: options.AsJson = False,
) -> None:
    """Measure methods against the optimum, over many instances."""
    with display(BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left") as bar:
        task = bar.add_task("study", total=None)
        outcome = studying.study(
            sources,
            method,
            out,
            seeds=seeds,
            time_limit=time_limit,
            oracle_time_limit=oracle_time_limit,
            confirm=confirm,
            best_known=best_known,
            scheduler=scheduler,
            workers=workers,
            seed=seed,
            iterations=iterations,
            on_progress=lambda done, total: bar.update(task, completed=done, total=total),
            on_note=note,
            **reading.arguments(),
        )
    if as_json:
        say_json(outcome.to_dict())
    else:
        say(outcome)
    if outcome.interrupted:
        note("interrupted; the same command resumes")
        raise typer.Exit(Exit.INTERRUPTED)
    note(f"the report is {out / 'report.html'}, and each run's ratio is in {out / 'ratios.csv'}")
    if outcome.contradictions:
        raise typer.Exit(Exit.REFUTED)
