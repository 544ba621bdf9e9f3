"""`makespan crosscheck`."""

from typing import Annotated

import typer

from makespan import solving
from makespan.cli import options
from makespan.cli.output import Exit, note, say, say_json, ticker
from makespan.models.results.result import Result
from makespan.models.runs.limits import DEFAULT_SECONDS


@options.with_reading_options
def crosscheck(
    reading: options.Reading,
    file: options.ProblemFile,
    method: Annotated[
        list[str] | None, typer.Option(metavar="M", help=f"{options.METHOD_HELP} Repeatable.")
    ] = None,
    certify: Annotated[
        bool, typer.Option("--certify", help="Also write a proof of the verdict, and check it.")
    ] = False,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    iterations: options.Iterations = None,
    target: options.Target = None,
    as_json: options.AsJson = False,
) -> None:
    """Run methods beside both oracles, and compare all they say."""
    problem = reading.read(file)
    with ticker(problem) as live:

        def arrived(result: Result) -> None:
            live.finish(result.method)
            facts = result.facts()
            note(f"{facts.pop('method')}: " + ", ".join(f"{k} {v}" for k, v in facts.items()))

        report = solving.crosscheck(
            problem,
            method or None,
            time_limit,
            workers,
            seed,
            iterations=iterations,
            target=options.target_in_ticks(problem, target),
            on_result=arrived,
            on_progress=live.update,
            certify=certify,
        )
    if as_json:
        say_json(report.to_dict())
    else:
        say(f"{problem.name or file.name}: {problem.kind}, {problem.size}\n")
        say(report)
    if report.interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
    if report.contradictions:
        raise typer.Exit(Exit.REFUTED)
    if report.best is None:
        raise typer.Exit(Exit.NO_SCHEDULE)
