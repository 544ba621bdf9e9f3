"""Lengths and moments in cells, all brought to one unit."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.durations import UNITS, amounts, unit_in
from makespan.models.formats.dates.moments import is_date
from makespan.models.formats.dates.working_time import FINEST, WorkingTime
from makespan.models.formats.tables.headers import folded, role_of, says, words
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems.times import exact

_FINE_TO_COARSE = (*UNITS, "weeks")


def unit_of(heading: str) -> str | None:
    """A unit stands in brackets, or last in a heading about time: "Machine D" has none."""
    if bracket := re.search(r"[(\[](.*)[)\]]", heading):
        return unit_in(f"in {re.split('/| per ', bracket[1])[0]}")
    last = words(heading).rpartition(" ")[2]
    timed = role_of(heading) or says(heading, "time") or len(last) > 2
    return unit_in(heading) if timed and unit_in(f"in {last}") else None


def _amounts(table: Table, cell: object) -> dict[str, Fraction] | None:
    if isinstance(cell, int | float) or (isinstance(cell, str) and cell.isdigit()):
        return None
    return amounts(cell, table.mark)


class Times:
    """The unit is the user's, or else that of the durations: by their heading or their cells."""

    def __init__(self, table: Table, columns: Sequence[int], unit: str | None = None) -> None:
        self._hints = table.hints
        given = table.hints.time or WorkingTime()
        headed = {unit_of(table.headings[column]) for column in columns} - {None} or {unit} - {None}
        written, by_clock = _written_units(table, columns)
        finest = next((u for u in _FINE_TO_COARSE if u in (headed or written)), None)
        self.time = given.settled(unit=finest)
        if finest == "weeks" and given.unit is None and given.start is None:
            self.time.unit = "weeks"
        # What a plain number counts, in a column whose heading does not say.
        self._plain = finest if headed or not given.unit else given.unit
        self._unclear = not (headed or given.unit) and (len(written) > 1 or by_clock)
        if by_clock and headed & {"minutes", "seconds"}:
            self._hints.note("a duration such as 1:30 is read as hours and minutes")

    def length(self, table: Table, cell: object, unit: str | None, signed: bool = False) -> Any:
        """`unit` is that of a plain number, where its heading names one."""
        sign = -1 if signed and isinstance(cell, str) and cell.startswith("-") else 1
        if (found := _amounts(table, str(cell)[1:].strip() if sign < 0 else cell)) is None:
            number = table.plain(cell, signed)
            if number and self._unclear and unit is None:
                raise InputError(f"{brief(cell)} has no unit, and other cells do; say --unit")
            if (unit := unit or self._plain) == self.time.unit or self.time.unit is None:
                return number
            found, sign = {str(unit): Fraction(exact(number))}, 1
        elif self.time.unit is None:
            self.time.unit = self._plain = next(u for u in _FINE_TO_COARSE if u in found)
            self._hints.note(f"as {brief(cell)} is, all times are taken to be in {self._plain}")
        total = sum((self.time.converted(n, own) for own, n in found.items()), Fraction())
        return self._decimal(sign * total, cell)

    def lengths(
        self,
        table: Table,
        column: int,
        *,
        required: bool = False,
        signed: bool = False,
        unit: str | None = None,
    ) -> list[Any]:
        """None for a cell that says nothing, unless a value is `required`."""
        unit = unit or unit_of(table.headings[column])
        if self._is_own(unit) and (whole := table.whole_numbers(column)):
            return whole

        def read(cell: object) -> Any:
            silent = not required and folded(cell) in NOTHING
            return None if silent else self.length(table, cell, unit, signed)

        return table.values(column, read)

    def lists(self, table: Table, column: int, separator: re.Pattern[str]) -> list[list[Any]]:
        """For cells that hold one length, or several."""
        unit = unit_of(table.headings[column])

        def read(cell: object) -> list[Any]:
            whole = not isinstance(cell, str) or (table.delimiter == ";" and readings(cell))
            parts = [cell] if whole else separator.split(str(cell).strip("[]()"))
            return [self.length(table, part, unit) for part in parts]

        return table.values(column, read)

    def durations(self, table: Table) -> list[Any]:
        if not table.formula:
            return self.lengths(table, table.require("duration"), required=True)
        terms = [self._term(table, factors) for factors in table.formula]
        totals = []
        for row, values in zip(table.rows, zip(*terms, strict=True), strict=True):
            if all(value is None for value in values):
                raise table.error(row, "the cells that make up the duration are empty")
            totals.append(sum(value or 0 for value in values))
        return totals

    def moments(self, table: Table, column: int, *, end: bool) -> list[Any]:
        """Releases, or with `end` due times, from numbers or dates. None where there is none."""
        cells, unit = table.cells(column), unit_of(table.headings[column])
        if self._is_own(unit) and (whole := table.whole_numbers(column)):
            return whole
        dates = [cell for cell in dict.fromkeys(cells) if _is_date(cell)]
        dated = {}
        if dates:
            if self.time.dates is None:
                others = (cell for cells in table.columns for cell in set(cells) if _is_date(cell))
                self.time = self.time.settled(others)

            def place(index: int) -> str:
                return str(table.fault(cells.index(dates[index]), column, "")).removesuffix(": ")

            dated = dict(zip(dates, self.time.limits(dates, place, end=end), strict=True))

        def read(cell: object) -> Any:
            if cell in dated or folded(cell) in NOTHING:
                return dated.get(cell)
            if not self._unclear and not isinstance(cell, int | float) and ":" in str(cell):
                raise InputError(
                    f"{brief(cell)} is a clock time without a date; add the date, or give a number"
                )
            return self.length(table, cell, unit, signed=end)

        return table.values(column, read)

    def _is_own(self, unit: str | None) -> bool:
        """Whether a plain number under a heading with this unit counts as it stands."""
        return not self._unclear and self.time.unit in (None, unit or self._plain)

    def _term(self, table: Table, factors: list[int | str]) -> list[Any]:
        """A product has one length in it, and its other factors count."""
        columns = [factor for factor in factors if isinstance(factor, int)]
        constant = prod(Fraction(factor) for factor in factors if isinstance(factor, str))
        if not columns:
            return [constant] * len(table)
        timed = max(columns, key=lambda column: _is_timed(table, column))
        columns.remove(timed)
        lengths = self.lengths(table, timed)
        counts = [table.values(column, table.plain) for column in columns]
        return [
            None if length is None else constant * prod(map(exact, (length, *others)))
            for length, *others in zip(lengths, *counts, strict=True)
        ]

    def _decimal(self, value: int | Fraction, cell: object) -> int | Decimal:
        if value.denominator == 1:
            return value.numerator
        if (value * FINEST).denominator != 1:
            raise InputError(
                f"in {self.time.unit}, {brief(cell)} has too many decimals; choose a finer --unit"
            )
        return Decimal(int(value * FINEST)) / FINEST


def has_dates(table: Table, column: int) -> bool:
    return any(map(_is_date, table.sample(column)[:20]))


def has_units(table: Table, column: int) -> bool:
    """Whether its cells are lengths such as "4 days"."""
    said = table.sample(column)[:50]
    return bool(said) and all(re.search(r"\d ?[^\W\d]", str(c)) and amounts(c, ".") for c in said)


def _is_date(cell: object) -> bool:
    return not (isinstance(cell, str) and cell.isdigit()) and is_date(cell)


def _is_timed(table: Table, column: int) -> bool:
    return bool(unit_of(table.headings[column]) or _written_units(table, [column])[0])


def _written_units(table: Table, columns: Sequence[int]) -> tuple[set[str], bool]:
    """The units that cells name, and whether any cell is written as on a clock."""
    units: set[str] = set()
    by_clock = False
    for column in columns:
        for cell in set(table.columns[column]):
            try:
                found = _amounts(table, cell)
            except InputError:  # it is reported where the cell is read
                continue
            if found and any(found.values()):
                units |= found.keys()
                by_clock = by_clock or ":" in str(cell)
    return units, by_clock
