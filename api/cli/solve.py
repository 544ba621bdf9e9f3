"""`makespan solve`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from makespan import charts
from makespan.cli import options
from makespan.cli.output import Exit, note, say, say_json, say_schedule, say_table, ticker
from makespan.models.errors import located
from makespan.models.formats.files import require_writable
from makespan.models.formats.schedules import (
    SCHEDULE_SUFFIXES,
)
from makespan.models.results.result import Result
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.supervisor import Progress
from makespan.resolving import impatient, resolve
from makespan.solving import checked, checked_initial
from makespan.verify.processes.worker import Worker
from makespan.writing import write_result

_SHORT = 40  # a schedule of up to this many rows is printed


@options.with_reading_options
def solve(
    reading: options.Reading,
    file: options.ProblemFile,
    method: Annotated[str, typer.Option(metavar="M", help=options.METHOD_HELP)] = "auto",
    out: Annotated[Path | None, typer.Option(help="Save the schedule: .json or .csv.")] = None,
    gantt: Annotated[Path | None, typer.Option(help="A chart: .html, .png, .svg or .pdf.")] = None,
    initial: Annotated[Path | None, typer.Option(help="A schedule to start from.")] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print the plan of order-pairs.")
    ] = False,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    iterations: options.Iterations = None,
    target: options.Target = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a schedule, and check it."""
    if out:
        require_writable(out, SCHEDULE_SUFFIXES, sparing=file)
    if gantt:
        require_writable(gantt, charts.SUFFIXES, sparing=file)
    problem = reading.read(file)
    if gantt:
        problem = problem.named(problem.name or file.stem)
    solver = impatient(resolve(method, problem.kind))
    goal = options.target_in_ticks(problem, target)
    limits = Limits.checked(time_limit, workers, seed, iterations, goal)
    start = None
    if initial:
        schedule = reading.read_schedule(initial, problem)
        with located(initial):
            start = checked_initial(problem, schedule)

    with ticker(problem) as live:
        tell = partial(live.update, solver.name)
        tell(Progress(0, None, None))
        if solver.engines:
            result = solver.attempt(problem, limits, initial=start, on_progress=tell)
        else:  # a user's code may crash, hang or print
            with Worker() as worker:
                result = worker.attempt(solver, problem, limits, initial=start)
    result = checked(problem, solver, result)

    saved = False
    try:
        if out and result.schedule is not None:
            write_result(result, out)
            saved = True
    finally:  # if the file could not be written, the whole schedule is printed instead
        _show(result, as_json, rows=not saved and (bool(out) or problem.num_steps <= _SHORT))
    if explain and not as_json:
        _explain(result)
    if gantt and result.schedule is not None:
        charts.save(problem, result.schedule, gantt, None)
    if result.interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
    if result.schedule is None:
        raise typer.Exit(Exit.NO_SCHEDULE)


def _show(result: Result, as_json: bool, rows: bool) -> None:
    if as_json:
        say_json(result.to_dict())
        return
    if rows and result.schedule is not None:
        say_schedule(result.problem, result.schedule)
    say_table(list(result.facts().items()))


def _explain(result: Result) -> None:
    if result.plan is None:
        note("this schedule has no plan to explain; --method order-pairs makes one")
        return
    for title, rows in result.plan.tables().items():
        say(f"\n{title}")
        say_table(rows)
