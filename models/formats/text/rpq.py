"""One machine: a count, then release, duration and tail for each job."""

from makespan.models.errors import InputError
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text.blocks import Line, are_numbered, counts, expect_rows, matrix
from makespan.models.problems import SingleMachine


def read(header: Line | None, rows: list[Line]) -> SingleMachine:
    if rows[0].width == 4 and are_numbered(rows):
        rows = [row.without(1) for row in rows]
    jobs = matrix(rows, 3, "release, duration and tail")
    if header:
        expect_rows(header, rows, counts(header, ("jobs",))[0], "jobs")
    with on_lines([row.number for row in rows]):
        return SingleMachine(jobs)


def write(problem: SingleMachine) -> str:
    if problem.due is not None:
        raise InputError("this layout has tails, not due dates")
    rows = (f"{j['release']} {j['duration']} {j['tail']}\n" for j in problem.to_dict()["jobs"])
    return f"{problem.num_jobs}\n{''.join(rows)}"
