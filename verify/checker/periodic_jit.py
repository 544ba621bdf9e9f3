"""The rules of periodic just-in-time scheduling, from the times alone."""

from collections import defaultdict
from itertools import pairwise

from makespan.models.errors import brief
from makespan.models.problems import PeriodicJit
from makespan.models.results.schedule import Row
from makespan.verify.checker.inspection import Inspection


def inspect(problem: PeriodicJit, inspection: Inspection) -> int:
    """Report every violation, and return the number of periods up to the last end."""
    found = inspection.pieces([1] * problem.num_jobs)
    on_machine: dict[int, list[Row]] = defaultdict(list)
    last_end = 0
    for (duration, due), (rows,) in zip(problem.jobs, found, strict=True):
        if (row := inspection.single(rows, duration)) is None:
            continue
        if (row.end - due) % problem.period:
            message = (
                f"{inspection.label(row.job)} ends at {inspection.time(row.end)}, but is due at "
                f"{inspection.time(due)} in each period of {inspection.time(problem.period)}"
            )
            inspection.report("due", message, [row.job], row.end)
        if (machine := _machine(problem, inspection, row)) is not None:
            on_machine[machine].append(row)
        last_end = max(last_end, row.end)
    for machine, rows in on_machine.items():
        inspection.one_at_a_time(machine, rows)
        _inspect_setups(problem, inspection, machine, rows)
    return -(-last_end // problem.period)


def _machine(problem: PeriodicJit, inspection: Inspection, row: Row) -> int | None:
    if problem.num_machines == 1:
        inspection.on_machine(row, 0)
        return 0
    if type(row.machine) is int and 0 <= row.machine < problem.num_machines:
        return row.machine
    place = "no machine" if row.machine is None else f"machine {brief(row.machine)}"
    message = (
        f"{inspection.label(row.job)} is on {place} at {inspection.time(row.start)}; "
        f"the machines are 0 to {brief(problem.num_machines - 1)}"
    )
    inspection.report("machine", message, [row.job], row.start)
    return None


def _inspect_setups(
    problem: PeriodicJit, inspection: Inspection, machine: int, rows: list[Row]
) -> None:
    """Between consecutive jobs only. Two that overlap have been reported for that."""
    setups = problem.setups
    for earlier, later in pairwise(sorted(rows, key=lambda row: row.start)):
        setup = int(setups[earlier.job, later.job])
        if earlier.end <= later.start < earlier.end + setup:
            message = (
                f"{inspection.label(later.job)} starts at {inspection.time(later.start)} on "
                f"machine {machine}, but {inspection.label(earlier.job)} ends at "
                f"{inspection.time(earlier.end)} and the setup takes {inspection.time(setup)}"
            )
            inspection.report("setup", message, [earlier.job, later.job], later.start)
