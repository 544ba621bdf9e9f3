"""Columns that complete others: a time's unit, a resource's amount, or marks under machines."""

import re
from itertools import compress

from makespan.models.formats.dates.durations import unit_in
from makespan.models.formats.tables.headers import bare, folded, says, stem
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.table import NO, NOTHING, YES, Table

_UNIT = re.compile(r"unit|uom|einheit|unidad|jednost|единиц|単位|单位|^(um|me|ze|eh)$")
_AMOUNT = re.compile(
    r"(resource|required)?(qty|quantity|units|amount|count|demand|usage)(required|needed)?"
)


def attach_units(table: Table) -> None:
    """A column of units speaks of the times before it, or else of those after it."""
    timed = [c for c in range(len(table.roles)) if _is_time(table, c)]
    units = [c for c in table.having(None, "remark") if timed and _holds_units(table, c)]
    for column in timed if units else ():
        own = next((c for c in units if c > column), units[-1])
        table.require_calculated(column)
        table.columns[column] = [
            f"{cell} {unit}" if unit != "" and readings(cell) else cell
            for cell, unit in zip(table.columns[column], table.cells(own), strict=True)
        ]
        table.roles[own] = "unit"


def _is_time(table: Table, column: int) -> bool:
    role, heading = table.roles[column], table.headings[column]
    timed = role in ("duration", "times") or (role in (None, "setup") and says(heading, "time"))
    return timed and table.is_numeric(column)


def _holds_units(table: Table, column: int) -> bool:
    said, headed = set(table.sample(column)), _UNIT.search(bare(table.headings[column]))
    if not said or not all(str(cell).isalpha() and unit_in(f"in {cell}") for cell in said):
        return False
    return bool(headed) or min(map(len, said)) > 2


def attach_flags(table: Table) -> None:
    """Beside one duration, columns such as M1 and M2 mark the machines that can do a step."""
    if not table.having("duration") or table.having("machine", "choices", "route"):
        return
    columns = [c for c in table.having(None) if stem(table.headings[c]) in ("m", "machine")]
    if len(columns) < 2 or table.capacities or table.hints.capacity:
        return
    if all(folded(cell) in YES | NO | NOTHING for c in columns for cell in set(table.columns[c])):
        names = [table.headings[column] for column in columns]
        marks = zip(*map(table.flags, columns), strict=True)
        for column in columns:
            table.roles[column] = "can do"
        table.add("machines", "choices", ["|".join(compress(names, row)) for row in marks])
        table.hints.note(f"{table.titles(columns)} are read as marking a step's choice of machines")


def attach_amounts(table: Table) -> None:
    """A name and then a 2 is read as "Mason[2]" is."""
    for column in table.having("resources"):
        beside = column + 1
        if beside in table.pinned or beside not in table.having(None, "remark"):
            continue
        if not _AMOUNT.fullmatch(bare(table.headings[beside])) or not table.is_numeric(beside):
            continue
        table.require_calculated(column)
        names, amounts = list(table.columns[column]), table.cells(beside)
        for row, (name, amount) in enumerate(zip(names, amounts, strict=True)):
            if folded(name) not in NOTHING and folded(amount) not in NOTHING:
                if not re.fullmatch(r"\d{1,9} ?%?", str(amount)) or re.search("[,;]", str(name)):
                    message = "expected a whole amount of one resource; "
                    raise table.fault(row, beside, f"{message}or say {table.option(None, beside)}")
                names[row] = f"{name}[{amount}]"
        table.columns[column], table.roles[beside] = names, "amount"
        table.hints.note(
            f"{table.title(beside)} is read as the amount of {table.title(column)}; "
            f"{table.option(None, beside)} leaves it out"
        )
