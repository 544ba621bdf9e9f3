"""The rules of one machine with release times."""

from makespan.models.problems import SingleMachine
from makespan.verify.checker.inspection import Inspection


def inspect(problem: SingleMachine, inspection: Inspection) -> int:
    """Report every violation, and return the last delivery or the largest lateness."""
    found = inspection.pieces([1] * problem.num_jobs)
    releases, durations = problem.release.tolist(), problem.duration.tolist()
    rows = []
    for (pieces,), release, duration in zip(found, releases, durations, strict=True):
        if (row := inspection.single(pieces, duration)) is None:
            continue
        inspection.on_machine(row, 0)
        if release > 0 and row.start < release:  # a start before 0 is reported already
            message = (
                f"{inspection.label(row.job)} starts at {inspection.time(row.start)}, "
                f"before its release at {inspection.time(release)}"
            )
            inspection.report("release", message, [row.job], row.start)
        rows.append(row)
    inspection.one_at_a_time(0, rows)
    if problem.due is None:
        tails: list[int] = problem.tail.tolist()
        return max((row.end + tails[row.job] for row in rows), default=0)
    dues: list[int] = problem.due.tolist()
    return max((row.end - dues[row.job] for row in rows), default=0)
