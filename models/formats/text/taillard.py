"""Taillard's layouts: a flow shop with a row a machine, other shops as times and then machines."""

from typing import Any

import numpy as np

from makespan.models.errors import InputError
from makespan.models.formats.text.blocks import Line, counts, expect_rows, matrix
from makespan.models.formats.text.pairs import is_permutation
from makespan.models.problems import FlowShop, General, JobShop


def read_flow_shop(header: Line | None, rows: list[Line]) -> FlowShop:
    jobs = counts(header)[0] if header else rows[0].width
    if header:
        expect_rows(header, rows, counts(header)[1], "rows, one a machine,")
    return FlowShop(list(zip(*matrix(rows, jobs, "one a job"), strict=True)))


def read_job_shop(header: Line | None, times: list[Line], machines: list[Line]) -> JobShop:
    return JobShop(_routes(header, times, machines)[0])


def read_open_shop(header: Line | None, times: list[Line], machines: list[Line]) -> General:
    routes, first = _routes(header, times, machines)
    jobs = [
        {"order": "any", "steps": [{"machine": m - first, "duration": d} for m, d in route]}
        for route in routes
    ]
    return General(jobs, [{}] * len(routes[0]))


def _routes(
    header: Line | None, times: list[Line], machines: list[Line]
) -> tuple[list[list[tuple[Any, Any]]], int]:
    """Each job's pairs of machine and duration, and the number of the first machine."""
    jobs, count = counts(header) if header else (len(times), times[0].width)
    expect_rows(header or times[0], times, jobs, "rows of times")
    if not machines:
        raise times[-1].error(
            "the machines that follow the times are missing; is the file cut short?"
        )
    expect_rows(header or times[0], machines, jobs, "rows of machines")
    routes = matrix(machines, count, "one a step")
    first = min(1, *map(min, routes))
    for line, route in zip(machines, routes, strict=True):
        if not all(isinstance(m, int) and first <= m < first + count for m in route):
            raise line.error(f"expected machines from {first} to {first + count - 1}")
    rows = zip(routes, matrix(times, count, "one a step"), strict=True)
    return [list(zip(*row, strict=True)) for row in rows], first


def are_times_and_machines(rows: list[Line]) -> bool:
    half, odd = divmod(len(rows), 2)
    width = rows[0].width
    return not odd and width > 1 and all(is_permutation(row.values(), width) for row in rows[half:])


def write(problem: JobShop | FlowShop | General) -> str:
    lines: list[object] = [
        "number of jobs, number of machines",
        f"{problem.num_jobs} {problem.num_machines}",
    ]
    jobs = problem.to_dict()["jobs"]
    if isinstance(problem, FlowShop):
        lines += ["processing times:", *zip(*(job["durations"] for job in jobs), strict=True)]
    elif (np.diff(problem.first_step) != problem.num_machines).any():
        raise InputError("Taillard's layout needs as many steps in every job as there are machines")
    elif isinstance(problem, JobShop):
        lines += ["Times", *([step["duration"] for step in job["operations"]] for job in jobs)]
        lines += ["Machines", *(problem.step_machine.reshape(problem.num_jobs, -1) + 1).tolist()]
    elif problem.num_modes > problem.num_steps:
        raise InputError("Taillard's layout has no choice of machines")
    else:
        lines += ["processing times:", *([s["duration"] for s in job["steps"]] for job in jobs)]
        lines += ["machines:", *(problem.mode_machine.reshape(problem.num_jobs, -1) + 1).tolist()]
    return "".join(
        f"{' '.join(map(str, line)) if isinstance(line, list | tuple) else line}\n"
        for line in lines
    )
