"""Taillard's layouts: a flow shop with a row a machine, a job shop as times and then machines."""

from makespan.models.errors import InputError
from makespan.models.formats.text.blocks import Line, counts, expect_rows, matrix
from makespan.models.formats.text.pairs import is_permutation
from makespan.models.problems import FlowShop, JobShop


def read_flow_shop(header: Line | None, rows: list[Line]) -> FlowShop:
    jobs = counts(header)[0] if header else rows[0].width
    if header:
        expect_rows(header, rows, counts(header)[1], "rows, one a machine,")
    return FlowShop(list(zip(*matrix(rows, jobs, "one a job"), strict=True)))


def read_job_shop(header: Line | None, times: list[Line], machines: list[Line]) -> JobShop:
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
    return JobShop(map(zip, routes, matrix(times, count, "one a step")))


def are_times_and_machines(rows: list[Line]) -> bool:
    half, odd = divmod(len(rows), 2)
    width = rows[0].width
    return not odd and width > 1 and all(is_permutation(row.values(), width) for row in rows[half:])


def write(problem: JobShop | FlowShop) -> str:
    lines: list[object] = [
        "number of jobs, number of machines",
        f"{problem.num_jobs} {problem.num_machines}",
    ]
    jobs = problem.to_dict()["jobs"]
    if isinstance(problem, FlowShop):
        lines += ["processing times:", *zip(*(job["durations"] for job in jobs), strict=True)]
    elif any(len(route) != problem.num_machines for route in problem.jobs):
        raise InputError("Taillard's layout needs as many steps in every job as there are machines")
    else:
        lines += ["Times", *([step["duration"] for step in job["operations"]] for job in jobs)]
        lines += ["Machines", *(problem.step_machine.reshape(problem.num_jobs, -1) + 1).tolist()]
    return "".join(
        f"{' '.join(map(str, line)) if isinstance(line, list | tuple) else line}\n"
        for line in lines
    )
