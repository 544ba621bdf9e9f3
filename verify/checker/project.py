"""The rules of a project: precedences, pieces, and capacities that may change with time."""

from makespan.models.problems import Project
from makespan.models.results.schedule import Row
from makespan.verify.checker.capacity import Load, Supply
from makespan.verify.checker.inspection import Inspection


def inspect(problem: Project, inspection: Inspection) -> int:
    """Report every violation, and return the makespan."""
    found = inspection.pieces([1] * problem.num_jobs)
    pieces: list[list[Row]] = []
    for (rows,), duration, splittable in zip(
        found, problem.duration.tolist(), problem.splittable.tolist(), strict=True
    ):
        if splittable and duration and len(rows) > 1:
            pieces.append(inspection.split(rows, duration))
        else:
            pieces.append([row] if (row := inspection.single(rows, duration)) else [])
    for rows, successors in zip(pieces, problem.successors, strict=True):
        for successor in successors:
            if rows and pieces[successor]:
                inspection.in_sequence(max(rows, key=lambda row: row.end), pieces[successor][0])
    load = Load(inspection, (row for rows in pieces for row in rows))
    for resource in range(problem.num_resources):
        _within_capacity(problem, load, resource)
    return max((row.end for rows in pieces for row in rows), default=0)


def _within_capacity(problem: Project, load: Load, resource: int) -> None:
    capacity, calendar, repeat, _ = problem.resources[resource]
    demand = problem.demands[:, resource].tolist()
    supply = Supply(calendar or [(1, capacity or 0)], repeat)
    load.within(supply, problem.resource_label(resource), lambda row: demand[row.job])
