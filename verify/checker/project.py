"""The rules of a project: precedences, pieces, and capacities that may change with time."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

from makespan.models.problems import Project, Resource
from makespan.models.results.schedule import Row
from makespan.verify.checker.inspection import Inspection

_MAX_NAMED = 50  # jobs in one finding


def inspect(problem: Project, inspection: Inspection) -> int:
    """Report every violation, and return the makespan."""
    found = inspection.pieces([1] * problem.num_jobs)
    pieces: list[list[Row]] = []
    for (rows,), duration, splittable in zip(
        found, problem.duration.tolist(), problem.splittable.tolist(), strict=True
    ):
        if splittable and duration and len(rows) > 1:
            pieces.append(_split(inspection, rows, duration))
        else:
            pieces.append([row] if (row := inspection.single(rows, duration)) else [])
    for rows, successors in zip(pieces, problem.successors, strict=True):
        for successor in successors:
            if rows and pieces[successor]:
                inspection.in_sequence(max(rows, key=lambda row: row.end), pieces[successor][0])
    busy = [row for rows in pieces for row in rows if row.start < row.end]
    events = sorted([(r.end, -1, r.job) for r in busy] + [(r.start, 1, r.job) for r in busy])
    for resource in range(problem.num_resources):
        _within_capacity(problem, inspection, resource, events)
    return max((row.end for rows in pieces for row in rows), default=0)


def _split(inspection: Inspection, rows: list[Row], duration: int) -> list[Row]:
    """The pieces of a splittable job, in the order of time."""
    rows = sorted(rows, key=lambda row: row.start)
    job, label = rows[0].job, inspection.label(rows[0].job)
    for row in rows:
        if row.end <= row.start:
            message = f"{label} has the piece {inspection.span(row)}, in which no time passes"
            inspection.report("duration", message, [job], row.start)
    for earlier, later in pairwise(rows):
        if later.start < earlier.end:
            message = (
                f"{label} runs twice at once: "
                f"in {inspection.span(earlier)} and in {inspection.span(later)}"
            )
            inspection.report("overlap", message, [job], later.start)
    if (total := sum(row.end - row.start for row in rows)) != duration:
        message = (
            f"the pieces of {label} last {inspection.time(total)} in all, "
            f"but its duration is {inspection.time(duration)}"
        )
        inspection.report("duration", message, [job], rows[0].start)
    return rows


def _within_capacity(
    problem: Project, inspection: Inspection, resource: int, events: list[tuple[int, int, int]]
) -> None:
    """One finding for each stretch of unchanging load that is too much at some time."""
    demand, supply = problem.demands[:, resource].tolist(), _Supply(problem.resources[resource])
    if max(accumulate(sign * demand[job] for _, sign, job in events), default=0) <= supply.least:
        return
    running: dict[int, int] = {}
    load = 0
    for (time, change, job), (until, _, _) in pairwise(e for e in events if demand[e[2]]):
        load += change * demand[job]
        running[job] = running.get(job, 0) + change
        if not running[job]:
            del running[job]
        if load <= supply.least or time == until:
            continue
        for moment, capacity in supply.during(time, until):
            if load > capacity:
                jobs = sorted(islice(running, _MAX_NAMED))
                more = f" and {len(running) - len(jobs):,} more" if len(running) > len(jobs) else ""
                message = (
                    f"{problem.resource_label(resource)} has capacity {capacity} at "
                    f"{inspection.time(moment)}, but {load} is needed by "
                    f"{', '.join(map(inspection.label, jobs))}{more}"
                )
                inspection.report("capacity", message, jobs, moment)
                break


class _Supply:
    def __init__(self, resource: Resource) -> None:
        lengths, self._capacities = zip(
            *(resource.calendar or [(1, resource.capacity or 0)]), strict=True
        )
        *self._begins, self._length = accumulate(lengths, initial=0)
        self._repeats = resource.repeat
        self.least = min(self._capacities)

    def during(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Times in [start, end) with their capacities, until all that occur there have come."""
        origin = start - start % self._length if self._repeats else 0
        period = max(0, bisect_right(self._begins, start - origin) - 1)
        yield start, self._capacities[period]
        for later in range(period + 1, period + len(self._begins)):
            rounds, index = divmod(later, len(self._begins))
            time = origin + rounds * self._length + self._begins[index]
            if time >= end or (rounds and not self._repeats):
                return
            yield time, self._capacities[index]
