"""Patterson's projects: jobs and resources, the capacities, then a record for each job.

A record is a duration, the demands, a number of successors, and those. Line ends mean nothing.
"""

from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text.blocks import Line, counts
from makespan.models.problems import Project


def read(header: Line, rows: list[Line]) -> Project:
    lines = [row for row in (header, *rows) for _ in range(row.width)]
    values = [value for row in (header, *rows) for value in row.times()]
    jobs, at = counts(header, ("jobs",))[0], 1

    def take(count: Any, what: str) -> list[Any]:
        nonlocal at
        if not isinstance(count, int):
            raise lines[at - 1].error(f"expected the number of {what}, found {brief(count)}")
        if at + count > len(values):
            raise lines[-1].error(f"the data end before the {what}; is the file cut short?")
        at += count
        return values[at - count : at]

    capacities = take(take(1, "number of resources")[0], "resources")
    durations, demands, successors, numbers = [], [], [], []
    for job in range(1, jobs + 1):
        duration, *needs, count = take(len(capacities) + 2, f"record of job {job} of {jobs}")
        numbers.append(lines[at - 1].number)
        successors.append(from_one(take(count, f"successors of job {job}"), jobs, lines[at - 1]))
        durations.append(duration)
        demands.append(needs)
    if at < len(values):
        raise lines[at].error(f"more numbers follow the {jobs} jobs that the header promises")
    with on_lines(numbers):
        return Project(durations, demands, capacities, successors)


def from_one(successors: list[Any], jobs: int, line: Line) -> list[int]:
    """Indices, from the job numbers of a file."""
    for successor in successors:
        if not (isinstance(successor, int) and 1 <= successor <= jobs):
            raise line.error(f"there is no job {brief(successor)}; the jobs are 1 to {jobs}")
    return [successor - 1 for successor in successors]


def plain_project(problem: Project) -> tuple[list[int], list[dict[str, Any]]]:
    """The capacities and the jobs, for the layouts that hold nothing else."""
    capacities = [r.capacity for r in problem.resources if r.capacity is not None]
    if len(capacities) < problem.num_resources or problem.splittable.any():
        raise InputError("this layout has no calendars and no splittable jobs")
    return capacities, problem.to_dict()["jobs"]


def write(problem: Project) -> str:
    capacities, jobs = plain_project(problem)
    rows = [[len(jobs), len(capacities)], capacities]
    for job in jobs:
        later = [successor + 1 for successor in job["successors"]]
        rows.append([job["duration"], *job["demands"], len(later), *later])
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
