"""The roles that the user gives to columns, with --column and --ignore."""

import re
from collections.abc import Iterable, Sequence

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.headers import ROLES, bare, folded
from makespan.models.formats.tables.table import Table

_UNUSED = ("start", "end", "remark")
NAMEABLE = (*dict.fromkeys(r for r, _ in ROLES.values() if r not in _UNUSED), "demand", "times")


def apply_given(
    tables: Sequence[Table], hints: Hints, sheets: Iterable[str] = (), sides: Sequence[Table] = ()
) -> None:
    """What is ignored may also be one of `sheets`, or a column of the tables at their `sides`."""
    with located("--ignore"):
        for heading in hints.ignore:
            if folded(heading) not in map(folded, sheets):
                for table, column in _everywhere([*tables, *sides], heading):
                    _pin(table, column, "ignored")
    for assignment in hints.column:
        with located("--column"):
            role, equals, heading = (part.strip() for part in assignment.partition("="))
            if not equals:
                raise InputError(f"expected ROLE=HEADING, found {brief(assignment)}")
            role = re.sub("[ _]", "-", role.lower())
            role = role if role in NAMEABLE else ROLES.get(bare(role), (role, 0))[0]
            if role not in NAMEABLE:
                raise unknown("role", role, NAMEABLE)
            _assign(tables, role, heading)


def _assign(tables: Sequence[Table], role: str, heading: str) -> None:
    if not heading:
        for table in tables:
            table.denied.add(role)
            _displace(table, role)
    elif role == "duration" and re.search("[+*]", heading) and not _named(tables, heading):
        _assign_formula(tables, heading)
    else:
        for table, column in _everywhere(tables, heading):
            _pin(table, column, role)
            _displace(table, role)


def _assign_formula(tables: Sequence[Table], formula: str) -> None:
    table = tables[0]
    table.formula = []
    for term in formula.split("+"):
        factors: list[int | str] = []
        for factor in map(str.strip, term.split("*")):
            if re.fullmatch(r"\d{1,15}(\.\d{1,9})?", factor) and not _named([table], factor):
                factors.append(factor)
            else:
                factors.append(column := _everywhere([table], factor)[0][1])
                _pin(table, column, "duration")
        table.formula.append(factors)
    if not table.pinned & set(table.having("duration")):
        raise InputError(f"{brief(formula)} names no column")
    _displace(table, "duration")


def _pin(table: Table, column: int, role: str) -> None:
    if column in table.pinned and table.roles[column] != role:
        raise InputError(f"{table.title(column)} is both {table.roles[column]} and {role}")
    table.roles[column] = role
    table.pinned.add(column)


def _displace(table: Table, role: str) -> None:
    for column in set(table.having(role)) - table.pinned:
        table.roles[column] = "remark"


def _named(tables: Sequence[Table], heading: str) -> list[tuple[Table, int]]:
    """As typed, or else without case, or else without units and punctuation."""
    for form in (str, folded, bare):
        found = [
            (table, column)
            for table in tables
            for column, own in enumerate(table.headings)
            if form(own) == form(heading) != ""
        ]
        if found:
            return found
    return []


def _everywhere(tables: Sequence[Table], heading: str) -> list[tuple[Table, int]]:
    """The columns under a heading. A number that is no heading counts the columns from 1."""
    if found := _named(tables, heading):
        return found
    if re.fullmatch(r"\d{1,6}", heading) and 1 <= int(heading) <= len(tables[0].headings):
        return [(tables[0], int(heading) - 1)]
    headings = [own for table in tables for own in table.headings if own]
    raise unknown("heading", heading, headings or map(str, range(1, len(tables[0].headings) + 1)))
