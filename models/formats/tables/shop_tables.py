"""Job shops and flow shops from tables."""

import re
from collections.abc import Iterable
from typing import Any

from makespan.models.errors import brief
from makespan.models.formats.hints import on_lines
from makespan.models.formats.tables.headers import bare, folded, role_of
from makespan.models.formats.tables.table import Table
from makespan.models.problems import FlowShop, JobShop
from makespan.models.results.schedule import Machine


def job_column(table: Table) -> int | None:
    column = table.find("job")
    return table.find("name") if column is None else column


def job_names(labels: Iterable[str]) -> list[str | None]:
    """A job that is called by its own index has no name."""
    return [None if label in ("", str(job)) else label for job, label in enumerate(labels)]


def own_names(table: Table) -> list[str | None] | None:
    """For a table with a row a job."""
    column = table.find("name")
    column = table.find("job") if column is None else column
    return None if column is None else job_names(table.texts(column))


def machine_named(text: str) -> Machine:
    return int(float(text)) if re.fullmatch(r"\d{1,15}(\.0+)?", text, re.ASCII) else text


def job_shop(table: Table) -> JobShop:
    """A row a step. A job's steps go by the step column, or else as they stand."""
    if pairs := step_columns(table):
        return _job_shop_by_job(table, pairs)
    column = job_column(table)
    jobs = _unified(table, table.require("job") if column is None else column, carry=True)
    machines = map(machine_named, _unified(table, table.require("machine"), carry=False))
    steps = zip(machines, table.numbers(table.require("duration")), strict=True)
    step = table.find("step")
    ranks = table.numbers(step) if step is not None and table.is_numeric(step) else range(len(jobs))
    routes: dict[str, dict[Any, tuple[Machine, Any]]] = {job: {} for job in jobs}
    for row, job, rank, pair in zip(table.rows, jobs, ranks, steps, strict=True):
        if rank in routes[job]:
            raise table.error(
                row,
                f"job {brief(job)} has step {rank} twice; a choice of machines is not supported",
            )
        routes[job][rank] = pair
    first_lines = dict(
        zip(reversed(jobs), (row.number for row in reversed(table.rows)), strict=True)
    )
    with on_lines([first_lines[job] for job in routes], table.unit):
        ordered = [[route[rank] for rank in sorted(route)] for route in routes.values()]
        return JobShop(ordered, job_names=job_names(routes))


def step_columns(table: Table) -> list[tuple[int, int]]:
    """The pairs of columns in a header such as job, machine 1, time 1, machine 2, time 2."""
    roles = [role_of(re.sub(r"\d+", "", bare(cell))) for cell in table.header.cells]
    machines, times = (
        [c for c, role in enumerate(roles) if role == r] for r in ("machine", "duration")
    )
    return list(zip(machines, times, strict=True)) if len(machines) == len(times) > 1 else []


def flow_shop(table: Table) -> FlowShop:
    """A row a job and a column a machine; or the reverse, if the first column is the machine."""
    if table.roles[0] is None and not (table.header.cells[0] and table.is_numeric(0)):
        table.roles[0] = "name"
    by_machine = table.roles[0] == "machine"
    columns = [
        column
        for column, role in enumerate(table.roles)
        if (role is None or len(bare(table.header.cells[column])) == 1)
        and role != "job"
        and table.is_numeric(column)
    ]
    if not columns:
        table.require("duration")
        raise table.error(table.header, "a flow shop has a column of durations for each machine")
    titles = [str(table.header.cells[column]) for column in columns]
    times = [table.numbers(column) for column in columns]
    if by_machine:
        return FlowShop(
            times, machines=list(map(machine_named, table.texts(0))), job_names=job_names(titles)
        )
    names, seen = own_names(table), set()
    for row, name in zip(table.rows, names or (), strict=False):
        if name is not None and name in seen and table.hints.kind is None:
            raise table.error(
                row,
                f"job {brief(name)} has a second row; a job shop's table "
                "needs the columns machine and duration",
            )
        seen.add(name)
    with on_lines([row.number for row in table.rows], table.unit):
        return FlowShop(
            list(zip(*times, strict=True)),
            machines=list(map(machine_named, titles)),
            job_names=names,
        )


def _job_shop_by_job(table: Table, pairs: list[tuple[int, int]]) -> JobShop:
    spellings: dict[str, str] = {}
    routes: list[list[tuple[Machine, Any]]] = [[] for _ in table.rows]
    for machines, times in pairs:
        cells = zip(table.rows, routes, table.texts(machines), table.texts(times), strict=True)
        for row, route, machine, time in cells:
            if machine or time:
                label = machine_named(spellings.setdefault(folded(machine), machine))
                route.append((label, table.number(row, times, time)))
    with on_lines([row.number for row in table.rows], table.unit):
        return JobShop(routes, job_names=own_names(table))


def _unified(table: Table, column: int, carry: bool) -> list[str]:
    """Labels, each in its first spelling. With `carry`, an empty cell repeats the one above."""
    first: dict[str, str] = {}
    spelt: dict[str, str] = {}
    labels: list[str] = []
    for row, text in zip(table.rows, table.texts(column), strict=True):
        if not text and not (carry and labels):
            raise table.error(row, f"column {table.title(column)}: the cell is empty")
        if text and text not in spelt:
            spelt[text] = first.setdefault(folded(text), text)
            if spelt[text] != text:
                table.hints.note(
                    f"{table.unit} {row.number}: {brief(text)} is taken to be {brief(spelt[text])}"
                )
        labels.append(spelt[text] if text else labels[-1])
    return labels
