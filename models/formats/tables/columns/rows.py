"""Rows that are no jobs, and rows whose cells run on past their columns."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, zip_longest
from typing import Any

from makespan.models.errors import InputError, brief, plural
from makespan.models.formats.tables.headers import bare, folded, says
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems.times import exact

_CAPACITY = re.compile(
    r"(resource|max|total)?(capacity|capacities|availability|available|limit)|kapazitat|"
    r"capacidade?|capacite|容量"
)
_TOTAL = (
    r"(?:grand |sub ?-?)?(?:totals?|totale|totaal)|sum|summe|gesamt(?:summe|ergebnis)?|ergebnis|"
    r"zwischensumme|suma|somme|合計|小計|総計|合计|总计|итого"
)
_LABEL = re.compile(rf"\b(?:{_TOTAL}|average|mean)\b", re.IGNORECASE)
_WHOLE_LABEL = re.compile(rf"(?:{_TOTAL})(?: time| duration| general)? ?:?")
_DITTO = frozenset(('"', "''", "”", "„", "〃", '-"-', "-//-", "ditto", "dito", "idem", "同上"))
_LINKS = ("predecessors", "successors")


def rejoin_lists(table: Table) -> None:
    """A list of links without quotes runs on into further cells."""
    header = table.header
    if table.delimiter is None or table.transposed or not header.cells:
        return
    width = len(header.cells)
    listed = [
        column
        for column, heading in enumerate(table.headings)
        if table.roles[column] in _LINKS or any(says(heading, role) for role in _LINKS)
    ]
    if len(listed) == 1 and listed[0] < width - 1:
        _rejoin_inner_list(table, listed[0])


def _rejoin_inner_list(table: Table, column: int) -> None:
    usual = max(table.header.width, min(row.width for row in table.rows))
    long = [index for index, row in enumerate(table.rows) if row.width > usual]
    if not long:
        return
    labels = {folded(cell) for c in table.having("job", "name") or [0] for cell in table.columns[c]}
    for index in long:
        number, cells, width, indented = table.rows[index]
        end = column + 1 + width - usual
        extra = cells[column + 1 : end]
        if extra and all(folded(cell) in labels for cell in extra):
            joined = [*cells[:column], ";".join(cells[column:end]), *cells[end:]]
            table.rows[index] = Cells(number, joined, usual, indented)
            if len(cells) <= len(table.header.cells):  # or it merely ends in a delimiter too many
                table.hints.note(
                    f"{table.place(table.rows[index])}: {joined[column]!r} is one list"
                )
    filler = [""] * len(table.headings)
    rows = zip_longest(filler, *(row.cells for row in table.rows), fillvalue="")
    table.columns = [cells[1:] for cells in rows]


def repeat_dittos(table: Table) -> None:
    """A ditto mark stands for the cell above it."""
    for column in table.having("job", "name", "step", "machine", "resources", "family"):
        if not _DITTO.isdisjoint(cells := table.columns[column]) and cells[0] not in _DITTO:
            table.columns[column] = list(accumulate(cells, lambda up, c: up if c in _DITTO else c))
            table.hints.mention(f"a ditto mark in {table.title(column)} repeats the cell above")


def refuse_long_rows(table: Table) -> None:
    """Cells past the header are a slip, unless they have turned out to be links."""
    width = len(table.header.cells)
    if table.delimiter is None or table.transposed or not width:
        return
    if any(
        table.roles[c] is None and any(table.columns[c]) for c in range(width, len(table.roles))
    ):
        row = next(row for row in table.rows if len(row.cells) > width)
        hint = (
            "; a decimal comma or a list needs quotes around it" if table.delimiter == "," else ""
        )
        raise table.error(row, f"it has {len(row.cells)} cells, and the header {width}{hint}")


def take_capacities(table: Table) -> None:
    """Their row is called "capacity" where a job has its name, and has no duration."""
    labels, timed = sorted({0, *table.having("job", "name")}), table.having("duration")

    def fits(row: Cells) -> bool:
        cells = dict(enumerate(row.cells))
        called = any(_CAPACITY.fullmatch(bare(cells.get(column, ""))) for column in labels)
        return called and all(folded(cells.get(c, "")) in NOTHING | {"0"} for c in timed)

    row = next(filter(fits, (*table.rows[:10], *table.rows[-10:], *table.above)), None)
    if row is None:
        return
    own = table.having("job", "name", "duration", "splittable", "ignored", *_LINKS)
    for column, cell in enumerate(row.cells[: len(table.roles)]):
        if column not in own and cell != "" and (readings(cell) or table.is_numeric(column)):
            table.capacities[column] = table.number(row, column, cell)
            table.roles[column] = "demand"
    table.above = [other for other in table.above if other is not row]
    table.keep([index for index, other in enumerate(table.rows) if other is not row])


def refuse_rows_above(table: Table) -> None:
    """A title is harmless. A row that looks like those under the header would be lost."""
    counted = [c for c in range(len(table.header.cells))[:50] if table.is_numeric(c)]
    for row in table.above if counted else ():
        wide = len(row.cells) >= max(3, len(table.header.cells) - 1)
        if wide and all(c < len(row.cells) and readings(row.cells[c]) for c in counted):
            raise table.error(
                row,
                f"this looks like data, but the header is in {table.unit} "
                f"{table.header.number}; move it under the header, or remove it",
            )


def drop_totals(table: Table) -> None:
    totals = sorted({*_labelled_totals(table), *_unlabelled_total(table), *_headlines(table)})
    if not totals:
        return
    first = table.place(table.rows[totals[0]])
    more = f" and {plural(len(totals) - 1, 'more row')} were" if totals[1:] else " was"
    table.hints.mention(f"{first}{more} left out as a total or a headline")
    table.keep(sorted(set(range(len(table))) - set(totals)))


def _labelled_totals(table: Table) -> Iterator[int]:
    sums = _Sums(table)
    for column in sorted({0, *table.having("job", "name", "step", "machine")}):
        cells = table.columns[column]
        texts = [cell for cell in set(cells) if type(cell) is str]
        if not _LABEL.search("\n".join(texts)):
            continue
        labels, previous = set(filter(_LABEL.search, texts)), -1
        for row in (row for row, cell in enumerate(cells) if cell in labels):
            if _is_total(table, sums, row, column, previous):
                previous = row
                yield row


def _is_total(table: Table, sums: "_Sums", row: int, column: int, previous: int) -> bool:
    """A job may be called Total, too. Then it has a machine or links, or it is no sum."""
    own = [c for c in table.having("machine", "choices", *_LINKS) if c != column]
    if row == 0 or any(table.columns[c][row] != "" for c in own):
        return False
    label = folded(table.columns[column][row])
    if set(own) & set(table.having("machine", "choices")) or sums.match(previous + 1, row):
        return table.roles[column] != "name" or not _is_mentioned(table, row)
    if label in ("average", "mean"):
        return row >= len(table) - 3 and not table.having(*_LINKS)
    if not _WHOLE_LABEL.fullmatch(label) or _is_mentioned(table, row):
        return False
    if (row == len(table) - 1 or previous == row - 1 or "sub" in label) and sums.could_be(row):
        return True
    table.hints.note(f"{table.place(table.rows[row])}: {brief(label)} is no sum, and so is a job")
    return False


def _is_mentioned(table: Table, row: int) -> bool:
    labels = {folded(table.columns[column][row]) for column in table.having("job", "name")} - {""}
    cells = (cell for column in table.having(*_LINKS) for cell in set(table.columns[column]))
    return any(folded(part) in labels for cell in cells for part in re.split("[,;]", str(cell)))


def _unlabelled_total(table: Table) -> Iterator[int]:
    last, labels = len(table) - 1, sorted({0, *table.having("job", "name", "machine")})
    if last > 1 and all(table.columns[column][last] == "" for column in labels):
        stands_out = table.columns[0][last - 1] != "" or len(labels) > 1
        if stands_out and _Sums(table).match(0, last):
            yield last


def _headlines(table: Table) -> Iterator[int]:
    """Text alone in a row, such as "Phase 2", in a table whose jobs have numbers or short ids."""
    column = table.find("job")
    if column is not None and len(table.header.cells) > 2 and table.is_numeric(column):
        for index, row in enumerate(table.rows):
            alone = len(row.cells) <= column + 2 and row.cells.count("") == len(row.cells) - 1
            if alone and re.match(r"\W*[^\W\d]", str(row.cells[-1])):
                yield index
    elif column == 0 and any(len(row.cells) == 1 for row in table.rows):
        full = [row.cells for row in table.rows if row.cells[1:]]
        longest = max((len(str(cells[0])) for cells in full), default=0)
        if full and all(len(cells) - cells.count("") > 2 for cells in full):
            for index, row in enumerate(table.rows[:-1]):
                alone = len(row.cells) == 1 and len(str(row.cells[0])) > longest + 1
                if alone and not says(row.cells[0], "binding") and not _is_mentioned(table, index):
                    yield index


class _Sums:
    """The figures of a row, against those above it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        timed = table.having("duration") or table.having(None, "times")[:50]
        self._columns = [column for column in timed if column and table.is_numeric(column)]

    def match(self, first: int, row: int) -> bool:
        """Whether it sums the rows from `first`, of which there are several."""
        stated = [c for c in self._columns if self._value(c, row) is not None]
        return (
            bool(stated)
            and row - first > 1
            and all(
                self._value(c, row) == sum(self._value(c, r) or 0 for r in range(first, row))
                for c in stated
            )
        )

    def could_be(self, row: int) -> bool:
        """A total may be stale, but is not below one of its parts."""
        return all(
            (total := self._value(c, row)) is None or total >= (self._value(c, r) or 0)
            for c in self._columns
            for r in range(max(row - 100, 0), row)
        )

    def _value(self, column: int, row: int) -> Any:
        with suppress(InputError):
            return exact(self._table.plain(self._table.columns[column][row]))
        return None
