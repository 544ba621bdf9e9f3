"""Patterson's projects: jobs and resources, the capacities, then a record for each job.

A record is a duration, the demands, a number of successors, and those. Line ends mean nothing.
"""

from typing import Any

from makespan.models.errors import brief
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text import networks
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
        later = take(count, f"successors of job {job}")
        successors.append(networks.indices(later, jobs, lines[at - 1]))
        durations.append(duration)
        demands.append(needs)
    if at < len(values):
        raise lines[at].error(f"more numbers follow the {jobs} jobs that the header promises")
    with on_lines(numbers):
        return Project(durations, demands, capacities, successors)


def write(problem: Project) -> str:
    modes, capacities, _ = networks.plain_parts(problem)
    rows = [[problem.num_jobs, len(capacities)], capacities]
    for (mode,), later in zip(modes, problem.successors, strict=True):
        rows.append([*mode, len(later), *(successor + 1 for successor in later)])
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
