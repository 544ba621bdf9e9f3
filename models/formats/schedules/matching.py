"""Which job, step and machine a row means. The user's names and numbers come before indices."""

import re
from collections.abc import Callable
from datetime import date
from typing import Any

from makespan.models.errors import brief
from makespan.models.formats.dates.moments import is_date
from makespan.models.formats.schedules.labels import Names, plain
from makespan.models.formats.schedules.listing import Listing
from makespan.models.formats.schedules.steps import StepFinder
from makespan.models.problems import General, Problem
from makespan.models.results.schedule import Schedule

_DAMAGED = re.compile(r"^#[A-Z/0]+[!?]?$|[?\ufffdÃ]|^[\d.,]+E\+\d+$|^\d\d?-\w{3}$|^\w{3}-\d\d$")
_FRAGILE = re.compile(r"[=+\-@<]")


def matched(
    problem: Problem,
    listing: Listing,
    spans: tuple[list[Any], list[Any]],
    note: Callable[[str], object],
    *,
    earlier: bool = False,
) -> Schedule:
    """What fits nothing stays as it is, for the checker. Of an `earlier` plan it is dropped."""
    jobs = _jobs(problem, listing, note, earlier)
    machines = _machines(problem, listing)
    finder = StepFinder(problem, listing, jobs)
    routes, known = finder.routes, finder.known
    steps = finder.find(machines, spans, note, earlier)
    if isinstance(problem, General) and listing.is_table:
        machines = _from_one(problem, machines, [(r, routes[jobs[r]], steps[r]) for r in known])
    has_modes = isinstance(problem, General) and listing.has("mode")
    modes = [None if cell == "" else plain(cell) for cell in listing["mode"]]
    columns = [jobs, steps, machines, *spans, *([modes] if has_modes else [])]
    if earlier:
        kept = [row for row in known if steps[row] in range(len(routes[jobs[row]]))]
        columns = [[column[row] for row in kept] for column in columns]
    return Schedule.from_columns(*columns)


def _jobs(
    problem: Problem, listing: Listing, note: Callable[[str], object], earlier: bool
) -> list[Any]:
    names, ids = Names(problem.job_names), Names(problem.source.job_ids)
    cells = listing["job"]
    by_label = _job_column(problem, listing, names, ids, note)
    if not (names and listing.has("name")):
        for row, cell in enumerate(cells if listing.has("job") else listing["name"]):
            if listing.is_table and not earlier and type(by_label.get(cell)) is not int:
                twice = len(names[cell]) > 1
                fault = "has several jobs" if twice else "has no job"
                raise listing.error(row, f"the problem {fault} named {brief(cell)}")
        return [by_label[cell] for cell in cells]

    pairs = list(zip(cells, listing["name"], strict=True))
    found: dict[tuple[Any, Any], Any] = {}
    for cell, name in dict.fromkeys(pairs):
        fitting, job = names[name], by_label[cell]
        if len(fitting) == 1:
            found[cell, name] = fitting[0]
        elif fitting:
            found[cell, name] = next((j for j in (job, *ids[cell]) if j in fitting), name)
    in_order = all(by_label[cell] == job for (cell, _), job in found.items())
    for cell, name in dict.fromkeys(pairs).keys() - found.keys():
        job = by_label[cell]
        is_label = bool(names[cell] or ids[cell]) and type(plain(cell)) is not int
        own = problem.job_names[job] if job in range(problem.num_jobs) else ""
        trusted = name == "" or is_label or (in_order and _is_damaged(name, own))
        found[cell, name] = job if trusted else str(name)
    return [found[pair] for pair in pairs]


def _job_column(
    problem: Problem, listing: Listing, names: Names, ids: Names, note: Callable[[str], object]
) -> dict[Any, Any]:
    """The job for each cell, under the reading that explains the most of them."""
    cells = list(dict.fromkeys(listing["job"]))

    def among(labels: Names) -> dict[Any, Any]:
        given = (cell for cell in cells if listing.is_table or isinstance(cell, str))
        return {cell: found[0] for cell in given if len(found := labels[cell]) == 1}

    def counted_from(first: int) -> dict[Any, Any]:
        numbers = {cell: n - first for cell in cells if type(n := plain(cell)) is int}
        return {cell: job for cell, job in numbers.items() if 0 <= job < problem.num_jobs}

    readings = [among(names), among(ids), counted_from(0)]
    if listing.has("name") or not listing.is_table:  # as we write it
        readings.reverse()
    best = max(readings, key=len)
    if listing.is_table and len(best) < len(counted_from(1)) == len(cells) == problem.num_jobs:
        note("the schedule counts its jobs from 1")
        return counted_from(1)
    if not listing.is_table:
        best = best | among(names)
    elif best and best is not readings[0 if listing.has("name") else 2]:
        return {cell: best.get(cell, str(cell)) for cell in cells}
    return {cell: best.get(cell, plain(cell)) for cell in cells}


def _is_damaged(text: object, name: str | None) -> bool:
    """Whether a spreadsheet may have made this text of the name, by taking it for a formula."""
    if name is None or isinstance(text, date) or is_date(text):
        return True
    return bool(_DAMAGED.search(str(text)) or _FRAGILE.match(name))


def _machines(problem: Problem, listing: Listing) -> list[Any]:
    labels = getattr(problem, "machine_labels", getattr(problem, "machines", ()))
    labels = labels if isinstance(labels, tuple) else ()
    names, cells = Names(labels), listing["machine"]
    if listing.is_table and problem.kind == "project":  # its column names resources
        return [None] * len(cells)
    known = {c: labels[found[0]] if (found := names[c]) else plain(c) for c in set(cells)}
    return [None if cell == "" else known[cell] for cell in cells]


def _from_one(problem: General, machines: list[Any], rows: list[Any]) -> list[Any]:
    """Files like .fjs count their machines from 1, and so may a table that was made from one."""

    def fit(first: int) -> bool:
        return all(
            type(machines[row]) is int
            and step in range(len(route))
            and machines[row] - first in route[step]
            for row, route, step in rows
        )

    if len(rows) == len(machines) and not fit(0) and fit(1):
        return [machine - 1 for machine in machines]
    return machines
