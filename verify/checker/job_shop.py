"""The rules of the job shop."""

from makespan.models.problems import JobShop
from makespan.models.results.schedule import Machine, Row
from makespan.verify.checker.inspection import Inspection


def inspect(problem: JobShop, inspection: Inspection) -> int:
    """Report every violation, and return the makespan."""
    found = inspection.pieces([len(route) for route in problem.jobs])
    on_machine: dict[Machine, list[Row]] = {machine: [] for machine in problem.machines}
    makespan = 0
    for route, steps in zip(problem.jobs, found, strict=True):
        previous = None
        for (machine, duration), rows in zip(route, steps, strict=True):
            if (row := inspection.single(rows, duration)) is None:
                continue
            inspection.on_machine(row, machine)
            if previous is not None:
                inspection.in_sequence(previous, row)
            on_machine[machine].append(row)
            makespan = max(makespan, row.end)
            previous = row
    for machine, rows in on_machine.items():
        inspection.one_at_a_time(machine, rows)
    return makespan
