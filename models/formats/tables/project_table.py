"""A project from a table: a row a job, a column a resource, and a row for the capacities."""

import re
from collections.abc import Mapping
from typing import Any

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.formats.hints import on_lines
from makespan.models.formats.tables import numbers
from makespan.models.formats.tables.headers import bare, folded
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.shop_tables import own_names
from makespan.models.formats.tables.table import Table
from makespan.models.problems import Project, Resource

_CAPACITY = ("capacity", "capacities", "availability", "kapazität", "容量")
_NOTHING = ("", "-", "–", "—", "none", "n/a")
_YES, _NO = (
    ("yes", "y", "true", "1", "x", "ja", "wahr"),
    ("no", "n", "false", "0", "nein", "falsch"),
)
_OWN_ROLES = ("job", "name", "duration", "predecessors", "successors", "splittable")
_LAG = re.compile(r".+?\s*((FS|SS|FF|SF)\s*([-+]\s*\d.*)?|[-+]\s*\d+\s*[a-z]*)", re.IGNORECASE)


def capacity_row(table: Table) -> Cells | None:
    """It is called "capacity" where a job has its name, and has no duration."""
    labels = [c for c, role in enumerate(table.roles) if c == 0 or role in ("job", "name")]
    timed = [column for column, role in enumerate(table.roles) if role == "duration"]
    for row in (*table.rows[:10], *table.rows[-10:]):
        cells = dict(enumerate(row.cells))
        called = any(bare(cells.get(column, "")) in _CAPACITY for column in labels)
        if called and all(cells.get(column, "") in (*_NOTHING, "0", 0) for column in timed):
            return row
    return None


def project(table: Table) -> Project:
    if (row := capacity_row(table)) is not None:
        table.rows.remove(row)
    capacities = _capacities(table, row)
    titles = {column: str(table.header.cells[column]) for column in capacities}
    resources = [
        Resource(capacities[column], name=None if title == f"resource {index}" else title)
        for index, (column, title) in enumerate(titles.items())
    ]
    columns = [table.numbers(column, empty=0) for column in capacities]
    with on_lines([row.number for row in table.rows], table.unit):
        return Project(
            table.numbers(table.require("duration")),
            list(zip(*columns, strict=True)) or None,
            resources,
            _successors(table),
            _splittable(table),
            job_names=own_names(table),
        )


def _capacities(table: Table, row: Cells | None) -> dict[int, Any]:
    """By column. What the user gives goes before what the table says."""
    columns = [column for column, role in enumerate(table.roles) if role not in _OWN_ROLES]
    stated = {
        column: table.number(row, column, row.cells[column])
        for column in columns
        if row
        and column < len(row.cells)
        and row.cells[column] != ""
        and (table.is_numeric(column) or numbers.readings(row.cells[column]))
    }
    demands = [
        c for c in columns if c in stated or (table.roles[c] is None and table.is_numeric(c))
    ]
    titles = ", ".join(map(table.title, demands))
    with located("--capacity"):
        named, unnamed = _given(table.hints.capacity)
        if unnamed and len(unnamed) != len(demands):
            raise InputError(
                f"expected a number for each of {titles or 'no column'}, found {len(unnamed)}"
            )
        stated.update(zip(demands, unnamed, strict=False))
        by_title = {folded(table.header.cells[column]): column for column in columns}
        for name, capacity in named.items():
            if folded(name) not in by_title:
                raise unknown("resource", name, by_title)
            stated[by_title[folded(name)]] = capacity
    if demands and not stated:
        raise table.error(
            table.header,
            f"the capacity of {titles} is missing; add a row 'capacity', or give --capacity NAME=N",
        )
    return dict(sorted(stated.items()))


def _given(capacity: Any) -> tuple[dict[str, Any], list[Any]]:
    if isinstance(capacity, Mapping):
        return dict(capacity), []
    items = [] if capacity is None else [capacity] if isinstance(capacity, str | int) else capacity
    parts = [part.rpartition("=") for item in items for part in str(item).split(",")]
    values = [(name.strip(), numbers.number(text.strip(), ".", ".")) for name, _, text in parts]
    return {name: value for name, value in values if name}, [v for name, v in values if not name]


def _successors(table: Table) -> list[list[int]]:
    jobs: dict[str, list[int]] = {}
    columns = [column for column in (table.find("job"), table.find("name")) if column is not None]
    for labels in [table.texts(column) for column in columns] or [
        [str(number) for number in range(1, len(table.rows) + 1)]
    ]:
        own: dict[str, list[int]] = {}
        for job, label in enumerate(labels):
            own.setdefault(folded(label), []).append(job)
        jobs = own | jobs
    successors: list[list[int]] = [[] for _ in table.rows]
    for role in ("predecessors", "successors"):
        if (column := table.find(role)) is None:
            continue
        for job, (row, cell) in enumerate(zip(table.rows, table.texts(column), strict=True)):
            with located(f"{table.unit} {row.number}: column {table.title(column)}"):
                for other in _jobs_in(cell, jobs):
                    earlier, later = (other, job) if role == "predecessors" else (job, other)
                    successors[earlier].append(later)
    return successors


def _jobs_in(cell: str, jobs: dict[str, list[int]]) -> list[int]:
    """A name may hold commas and spaces, so a list is cut up only as far as it must be."""
    if cell and folded(cell) in jobs:
        if len(jobs[folded(cell)]) > 1:
            raise InputError(f"several jobs are called {brief(cell)}")
        return jobs[folded(cell)]
    if folded(cell) in _NOTHING:
        return []
    for separator in ";|\n,":
        if separator in cell:
            return [job for part in cell.split(separator) for job in _jobs_in(part.strip(), jobs)]
    if all(folded(word) in jobs for word in cell.split()):
        return [job for word in cell.split() for job in _jobs_in(word, jobs)]
    if _LAG.fullmatch(cell[:100]) and any(folded(cell[:end]) in jobs for end in range(1, 100)):
        raise InputError(
            f"{brief(cell)}: time lags and links other than finish to start are not supported"
        )
    raise unknown("job", cell, jobs)


def _splittable(table: Table) -> list[bool] | bool:
    if (column := table.find("splittable")) is None:
        return False
    words = [folded(text) for text in table.texts(column)]
    for row, word in zip(table.rows, words, strict=True):
        if word not in (*_YES, *_NO, *_NOTHING):
            raise table.error(
                row, f"column {table.title(column)}: expected yes or no, found {brief(word)}"
            )
    return [word in _YES for word in words]
