"""`makespan solve`."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil
from pathlib import Path
from typing import Annotated

import typer

from makespan import certifying, charts, solving
from makespan.cli import options
from makespan.cli.output import Exit, note, say, say_json, say_result, say_tables, ticker
from makespan.models.errors import InputError, located
from makespan.models.formats.files import require_writable
from makespan.models.formats.schedules import (
    SCHEDULE_SUFFIXES,
    read_schedule,
)
from makespan.models.formats.summary import summary
from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.supervisor import Progress
from makespan.planning import explaining
from makespan.planning.replanning import Replanning, solver_for, ticks_at
from makespan.planning.wording import Wording
from makespan.resolving import impatient, resolve
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker
from makespan.writing import write_result

Tell = Callable[[Progress], object]
Search = Callable[[Solver, Limits, Tell], Result]

_SHORT = 40  # a schedule of up to this many rows is printed


@options.with_reading_options
def solve(
    reading: options.Reading,
    file: options.ProblemFile,
    method: Annotated[str, typer.Option(metavar="M", help=options.METHOD_HELP)] = "auto",
    out: Annotated[Path | None, typer.Option(help="Save the plan: .xlsx, .csv or .json.")] = None,
    gantt: Annotated[Path | None, typer.Option(help="A chart: .html, .png, .svg or .pdf.")] = None,
    initial: Annotated[Path | None, typer.Option(help="A schedule to start from.")] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Say what sets the makespan, and why jobs are late.")
    ] = False,
    replan: Annotated[
        Path | None, typer.Option(metavar="OLD", help="An earlier plan, whose past is kept.")
    ] = None,
    now: Annotated[
        str | None, typer.Option(metavar="T", help="For --replan: a date, or a time in the unit.")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(help="Write a proof of what is claimed; .gz compresses it.")
    ] = None,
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
    if (replan is None) != (now is None):
        raise InputError("--replan and --now go together: the old plan, and the time it is now")
    if replan and initial:
        raise InputError("--replan starts from the old plan; leave out --initial")
    if replan and certificate:
        raise InputError("--replan takes no --certificate: the past is no part of the problem")
    problem = reading.read(file)
    if certificate:
        certifying.certificate_path(problem, certificate, sparing=file)
    if gantt:
        problem = problem.named(problem.name or file.stem)
    goal = options.target_in_ticks(problem, target)
    limits = Limits.checked(time_limit, workers, seed, iterations, goal)
    if replan and now is not None:
        solver, search = solver_for(method), _replanning(reading, problem, replan, now)
    else:
        solver = resolve(method, problem.kind)
        search = _solving(reading, problem, initial, certificate)

    note(f"read {summary(problem)}")
    with ticker(problem) as live, _sheltered(impatient(solver)) as solver:
        tell = partial(live.update, solver.name)
        tell(Progress(0, None, None))
        result = search(solver, limits, tell)

    saved = False
    try:
        if out and result.schedule is not None:
            write_result(result, out)
            saved = True
    finally:  # if the file could not be written, the whole schedule is printed instead
        if as_json:
            say_json(result.to_dict() | (_explanation(problem, result) if explain else {}))
        else:
            say_result(
                problem, result, rows=not saved and (bool(out) or problem.num_steps <= _SHORT)
            )
    if explain and not as_json and result.schedule is not None:
        say_tables(result.plan.tables() if result.plan else {})
        say_tables(explaining.explain(problem, result).tables())
    if not out and not as_json and result.schedule is not None:
        say("\nThe schedule is not saved; --out plan.xlsx keeps it.")
    if gantt and result.schedule is not None:
        charts.save(problem, result.schedule, gantt)
    if result.interrupted:
        raise typer.Exit(Exit.INTERRUPTED)
    if certificate and (result.note or "").startswith(certifying.NOT_WRITTEN):
        raise InputError(str(result.note))
    if result.schedule is None:
        raise typer.Exit(Exit.NO_SCHEDULE)


def _solving(
    reading: options.Reading, problem: Problem, initial: Path | None, certificate: Path | None
) -> Search:
    start = None
    if initial:
        schedule = reading.read_schedule(initial, problem)
        with located(initial):
            start = solving.checked_initial(problem, schedule)
    return partial(solving.search, problem, initial=start, certificate=certificate)


def _replanning(reading: options.Reading, problem: Problem, old: Path, now: str) -> Search:
    with located("--now"):
        is_number = re.fullmatch(r"-?\d+(\.\d+)?", now.strip())
        ticks = (
            ceil(Fraction(now) * problem.scale) if is_number else ticks_at(now, Wording(problem))
        )
    schedule = read_schedule(
        old, problem, encoding=reading.encoding, decimal=reading.decimal, earlier=True, on_note=note
    )
    with located(old):
        return Replanning(problem, schedule, ticks).result


@contextmanager
def _sheltered(solver: Solver) -> Iterator[Solver]:
    """A user's code may crash, hang or print, so it gets a process of its own."""
    if solver.engines:
        yield solver
    else:
        with Worker() as worker:
            yield replace(solver, attempt=partial(worker.attempt, solver))


def _explanation(problem: Problem, result: Result) -> dict[str, object]:
    found = None if result.schedule is None else explaining.explain(problem, result).to_dict()
    return {"explanation": found}
