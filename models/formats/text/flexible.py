"""Flexible job shops (Brandimarte 1993): `n m`, perhaps a mean, and then a record for each job.

A record is a number of steps, and for each step a number of choices and that many pairs of
machine and duration. It starts on a line of its own.
"""

from collections.abc import Iterator
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.hints import Hints, on_lines
from makespan.models.formats.text.blocks import Line, counts, expect_rows
from makespan.models.formats.text.pairs import first_machine
from makespan.models.problems import General, JobShop
from makespan.models.problems.times import in_unit

Route = list[list[tuple[Any, Any]]]


def read(header: Line, rows: list[Line], hints: Hints) -> General | JobShop:
    records, first = _checked(header, rows)
    routes = [route for _, route in records]
    with on_lines([line.number for line, _ in records]):
        if hints.kind != "general" and all(len(step) == 1 for route in routes for step in route):
            return JobShop([[step[0] for step in route] for route in routes])
        jobs = [
            {"steps": [{"modes": [_mode(m - first, d) for m, d in step]} for step in route]}
            for route in routes
        ]
        return General(jobs, [{}] * counts(header)[1])


def fits(header: Line, rows: list[Line]) -> bool:
    try:
        _checked(header, rows)
    except InputError:
        return False
    return True


def begins(rows: list[Line]) -> bool:
    """Whether the first line is a whole record, as it is in a file with a fault further down."""
    try:
        return bool(list(_records(rows[:1])))
    except InputError:
        return False


def write(problem: General | JobShop) -> str:
    routes: list[Route]
    if isinstance(problem, JobShop):
        number = {label: index for index, label in enumerate(problem.machines)}
        routes = [[[(number[m], d)] for m, d in route] for route in problem.jobs]
    elif (problem.mode_machine < 0).any():
        raise InputError("this layout needs a machine for every step")
    else:
        routes = [[[m[:2] for m in step.modes] for step in job.steps] for job in problem.jobs]
    choices = sum(len(step) for route in routes for step in route)
    lines = [f"{problem.num_jobs} {problem.num_machines} {round(choices / problem.num_steps, 2):g}"]
    for route in routes:
        steps = (
            " ".join([str(len(step)), *(f"{m + 1} {in_unit(d, problem.scale)}" for m, d in step)])
            for step in route
        )
        lines.append("  ".join([str(len(route)), *steps]))
    return "\n".join(lines) + "\n"


def _mode(machine: int, duration: Any) -> dict[str, Any]:
    return {"machine": machine, "duration": duration}


def _checked(header: Line, rows: list[Line]) -> tuple[list[tuple[Line, Route]], int]:
    """The records, and the number of the first machine."""
    jobs, machines = counts(header)
    records = list(_records(rows))
    expect_rows(header, [line for line, _ in records], jobs, "jobs")
    used = [(line, [m for step in route for m, _ in step]) for line, route in records]
    return records, first_machine(used, machines)


def _records(rows: list[Line]) -> Iterator[tuple[Line, Route]]:
    lines = iter(rows)
    for line in lines:
        values, at = line.times(), 1
        route: Route = []
        for _ in range(_count(values[0], "steps", line)):
            while at >= len(values) or at + 2 * _count(values[at], "choices", line) >= len(values):
                if (more := next(lines, None)) is None:
                    raise line.error(
                        f"the job ends after {len(route)} of its {values[0]} steps; "
                        "is the file cut short?"
                    )
                values += more.times()
            end = at + 1 + 2 * values[at]
            route.append(list(zip(values[at + 1 : end : 2], values[at + 2 : end : 2], strict=True)))
            at = end
        if at < len(values):
            raise line.error(
                f"the numbers of this job do not come out even with {len(route)} steps"
            )
        yield line, route


def _count(value: Any, noun: str, line: Line) -> int:
    if not isinstance(value, int) or value < 1:
        raise line.error(f"expected a number of {noun}, found {brief(value)}")
    return value
