"""The rules of the flow shop: those of a job shop, and one order of the jobs on all machines."""

from itertools import pairwise

from makespan.models.problems import FlowShop
from makespan.models.results.schedule import Row
from makespan.verify.checker.inspection import Inspection


def inspect(problem: FlowShop, inspection: Inspection) -> int:
    """Report every violation, and return the makespan."""
    found = inspection.pieces([problem.num_machines] * problem.num_jobs)
    on_machine: list[list[Row]] = [[] for _ in problem.machines]
    whole_jobs = []
    for durations, steps in zip(problem.jobs, found, strict=True):
        rows = [row for row in map(inspection.single, steps, durations) if row is not None]
        for row in rows:
            inspection.on_machine(row, problem.machines[row.step])
            on_machine[row.step].append(row)
        for earlier, later in pairwise(rows):
            inspection.in_sequence(earlier, later)
        if len(rows) == problem.num_machines:
            whole_jobs.append(rows)
    for machine, rows in zip(problem.machines, on_machine, strict=True):
        inspection.one_at_a_time(machine, rows)
    _in_one_order(problem, inspection, whole_jobs)
    return max((row.end for rows in on_machine for row in rows), default=0)


def _in_one_order(problem: FlowShop, inspection: Inspection, jobs: list[list[Row]]) -> None:
    """If any order suits all machines, this one does: by the first step whose times differ."""
    jobs = sorted(jobs, key=lambda rows: [time for row in rows for time in (row.start, row.end)])
    reported = set()
    for step, machine in enumerate(problem.machines if jobs else ()):
        ahead = jobs[0]  # of the jobs so far, the last to leave this machine
        for job in jobs[1:]:
            row, other = job[step], ahead[step]
            if row.start < other.end and (pair := (other.job, row.job)) not in reported:
                if row.end <= other.start:
                    reported.add(pair)
                    message = _overtaking(problem, ahead, job, step)
                    inspection.report(
                        "order", f"{message} at {inspection.time(row.start)}", pair, row.start
                    )
                elif row.start == row.end or other.start == other.end:
                    empty, busy = (row, other) if row.start == row.end else (other, row)
                    message = (
                        f"{inspection.label(empty.job, step)} passes machine {machine} at "
                        f"{inspection.time(empty.start)}, during "
                        f"{inspection.label(busy.job, step)} in {inspection.span(busy)}; "
                        "a step of duration 0 must wait its turn too"
                    )
                    inspection.report("order", message, pair, empty.start)
            if row.end >= other.end:
                ahead = job


def _overtaking(problem: FlowShop, ahead: list[Row], behind: list[Row], step: int) -> str:
    first = next(
        a for a, b in zip(ahead, behind, strict=True) if (a.start, a.end) != (b.start, b.end)
    )
    return (
        f"{problem.job_label(behind[0].job)} overtakes {problem.job_label(first.job)}: it follows "
        f"on machine {problem.machines[first.step]}, but goes first on machine "
        f"{problem.machines[step]}"
    )
