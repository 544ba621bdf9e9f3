"""Telling a table's kind of problem by its columns, and reading the kinds with a row a job."""

from collections.abc import Callable
from typing import Any

from makespan.models.errors import located
from makespan.models.formats.hints import on_lines
from makespan.models.formats.tables import numbers, project_table, shop_tables
from makespan.models.formats.tables.headers import bare
from makespan.models.formats.tables.shop_tables import own_names
from makespan.models.formats.tables.table import Table
from makespan.models.problems import PeriodicJit, Problem, SingleMachine


def problem_in(table: Table) -> Problem:
    kind = table.hints.kind if table.hints.kind in _READERS else _kind(table)
    if kind in ("job-shop", "flow-shop"):  # either can be asked for from the other's table
        kind = "job-shop" if _has_routes(table) or "duration" in table.roles else "flow-shop"
    problem = _READERS[kind](table)
    if kind == "flow-shop" and table.hints.kind is None:
        table.hints.note(f"read as a flow shop of {problem.size}")
    table.note_unused()
    return problem


def _has_routes(table: Table) -> bool:
    return {"machine", "duration"} <= set(table.roles) or bool(shop_tables.step_columns(table))


def _kind(table: Table) -> str:
    roles, hints = set(table.roles), table.hints
    linked = bool(roles & {"predecessors", "successors"})
    if {"start", "end"} <= roles and "duration" not in roles:
        raise table.error(table.header, "this is a schedule, and a problem is needed here")
    if hints.capacity or project_table.capacity_row(table):
        return "project"
    if _has_routes(table):
        if linked:
            raise table.error(
                table.header,
                "with machines and predecessors this could be "
                "--problem job-shop or --problem project",
            )
        return "job-shop"
    if linked:
        return "project"
    if "period" in roles or any(
        hint is not None for hint in (hints.period, hints.machines, hints.setup)
    ):
        return "periodic-jit"
    timed = [c for c, role in enumerate(table.roles) if role in ("release", "tail", "due")]
    if "duration" not in roles and all(len(bare(table.header.cells[c])) == 1 for c in timed):
        return "flow-shop"
    if not timed:
        raise table.error(
            table.header,
            "the columns do not tell the problem; add machine, release, "
            "due or predecessors, or say --problem",
        )
    if "due" in roles and "release" not in roles:
        hints.note("read as one machine with due dates; --period makes it periodic")
    return "single-machine"


def _single_machine(table: Table) -> SingleMachine:
    columns: dict[str, Any] = {"duration": table.numbers(table.require("duration"))}
    for role in ("release", "tail", "due"):
        if (column := table.find(role)) is not None:
            columns[role] = table.numbers(column, None if role == "due" else 0, role == "due")
    if "tail" in columns and "due" in columns:
        raise table.error(
            table.header, "a problem has tails or due dates, not a mix; remove one column"
        )
    with on_lines([row.number for row in table.rows], table.unit):
        return SingleMachine(**columns, job_names=own_names(table))


def _periodic_jit(table: Table) -> PeriodicJit:
    period, machines, setups = (_setting(table, role) for role in ("period", "machines", "setup"))
    if period is None:
        raise table.error(
            table.header, "the period is missing; give --period, or add such a column"
        )
    matrix = [c for c, cell in enumerate(table.header.cells) if bare(cell).startswith("setupto")]
    if matrix and setups is None:
        setups = list(zip(*(table.numbers(column, empty=0) for column in matrix), strict=True))
    with on_lines([row.number for row in table.rows], table.unit):
        return PeriodicJit(
            duration=table.numbers(table.require("duration")),
            due=table.numbers(table.require("due")),
            period=period,
            setups=0 if setups is None else setups,
            machines=1 if machines is None else machines,
            job_names=own_names(table),
        )


def _setting(table: Table, role: str) -> Any:
    """What the user gives, or else the one value in the table's column."""
    if (given := getattr(table.hints, role)) is not None:
        with located(f"--{role}"):
            return numbers.number(given, None, ".") if isinstance(given, str) else given
    if (column := table.find(role)) is None:
        return None
    values = [
        (row, table.number(row, column, cell))
        for row, cell in zip(table.rows, table.texts(column), strict=True)
        if cell
    ]
    for row, value in values:
        if value != values[0][1]:
            raise table.error(
                row, f"column {table.title(column)}: it must be the same for all jobs"
            )
    return values[0][1] if values else None


_READERS: dict[str, Callable[[Table], Problem]] = {
    "single-machine": _single_machine,
    "flow-shop": shop_tables.flow_shop,
    "job-shop": shop_tables.job_shop,
    "project": project_table.project,
    "periodic-jit": _periodic_jit,
}
