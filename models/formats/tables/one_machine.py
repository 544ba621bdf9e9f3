"""The tables of one machine and of periodic just-in-time, with a row a job."""

from typing import Any

from makespan.models.errors import located
from makespan.models.formats.tables import numbers
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.headers import bare
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import Table
from makespan.models.problems import PeriodicJit, SingleMachine


def take_deadline_as_due(table: Table) -> None:
    column = table.find("deadline")
    if column is not None and column not in table.pinned and not table.having("due"):
        table.roles[column] = "due"
        table.hints.note(
            f"{table.title(column)} is read as due times, which may be missed; "
            f"{table.option('deadline', column)} makes it a hard limit"
        )


def single_machine(table: Table, times: Times, work: Work) -> SingleMachine:
    columns: dict[str, Any] = {"duration": work.durations}
    if (column := table.find("release")) is not None:
        columns["release"] = [time or 0 for time in times.moments(table, column, end=False)]
    if (column := table.find("tail")) is not None:
        columns["tail"] = [time or 0 for time in times.lengths(table, column)]
    if table.having("due"):
        if "tail" in columns:
            raise table.error(
                table.header, "a problem has tails or due dates, not a mix; --ignore one column"
            )
        columns["due"] = _due_times(table, times)
    return SingleMachine(**columns, job_names=work.names)


def periodic_jit(table: Table, times: Times, work: Work) -> PeriodicJit:
    period, machines, setups = (_setting(table, role) for role in ("period", "machines", "setup"))
    if period is None:
        raise table.error(
            table.header, "the period is missing; give --period, or add such a column"
        )
    matrix = [c for c, heading in enumerate(table.headings) if bare(heading).startswith("setupto")]
    if matrix and setups is None:
        setups = list(zip(*(table.numbers(column, empty=0) for column in matrix), strict=True))
    for column in matrix:
        table.roles[column] = "setup" if column in table.used else "ignored"
    return PeriodicJit(
        duration=work.durations,
        due=_due_times(table, times),
        period=period,
        setups=0 if setups is None else setups,
        machines=1 if machines is None else machines,
        job_names=work.names,
    )


def _due_times(table: Table, times: Times) -> list[Any]:
    found = times.moments(table, column := table.require("due"), end=True)
    if None in found:
        message = "expected a number, found an empty cell; with --objective a job needs no due time"
        raise table.fault(found.index(None), column, message)
    return found


def _setting(table: Table, role: str) -> Any:
    """What the user gives, or else the one value in the table's column."""
    column = table.find(role)
    if (given := getattr(table.hints, role)) is not None:
        if column is not None:
            table.roles[column] = "ignored"
        with located(f"--{role}"):
            return numbers.number(given, None, ".") if isinstance(given, str) else given
    if column is None:
        return None
    values = table.numbers(column, None)
    first = next((value for value in values if value is not None), None)
    for row, value in enumerate(values):
        if value not in (None, first):
            raise table.fault(row, column, "it must be the same for all jobs")
    return first
