"""Finding a table among rows of cells, and taking checked values out of it."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables import numbers
from makespan.models.formats.tables.headers import ROLES, bare, folded, role_of
from makespan.models.formats.tables.sheets import Cells, csv_rows, is_workbook, workbook_rows

_TITLE_ROWS = 30
_TOTALS = ("total", "totals", "sum", "summe", "合計")


class Table:
    """Columns are numbers from 0. It remembers which were used, to note the others."""

    def __init__(
        self, header: Cells, rows: Iterable[Cells], hints: Hints, delimiter: str | None
    ) -> None:
        self.header, self.hints = header, hints
        self.unit = "line" if delimiter else "row"
        self.rows = list(self._data(rows, delimiter))
        self.roles = [role_of(cell) for cell in header.cells]
        self._used: set[int] = set()
        self._usual_mark = {",": ".", ";": ","}.get(delimiter or "", ".")
        if hints.decimal is not None and hints.decimal not in numbers.MARKS:
            raise unknown("decimal mark", hints.decimal, numbers.MARKS)
        labels = ("job", "name", "predecessors", "successors", "remark")
        quantities = [column for column, role in enumerate(self.roles) if role not in labels]
        shown = numbers.decimal_mark(cell for column in quantities for cell in self.cells(column))
        self._mark = numbers.MARKS.get(hints.decimal or "", shown)
        if not self.rows:
            raise self.error(header, "the table has no rows under this header")

    def find(self, role: str) -> int | None:
        """The column with this role. Of several names for a job or a step, the clearest wins."""
        found = [column for column, own in enumerate(self.roles) if own == role]
        found.sort(key=lambda column: ROLES.get(bare(self.header.cells[column]), (role, 0))[1])
        if len(found) > 1 and role not in ("job", "name", "step", "machine", "remark"):
            raise self.error(
                self.header,
                f"both {self.title(found[0])} and {self.title(found[1])} "
                f"could be the {role}; rename or remove one",
            )
        return found[0] if found else None

    def require(self, role: str) -> int:
        if (column := self.find(role)) is None:
            titles = ", ".join(map(self.title, range(min(len(self.roles), 12))))
            raise self.error(self.header, f"there is no column {role!r} among {titles}")
        return column

    def title(self, column: int) -> str:
        return brief(self.header.cells[column])

    def cells(self, column: int) -> list[Any]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def texts(self, column: int) -> list[str]:
        self._used.add(column)
        return [str(cell) for cell in self.cells(column)]

    def is_numeric(self, column: int) -> bool:
        """Whether most of its cells are numbers, so that the others are slips."""
        filled = [cell for cell in self.cells(column)[:1000] if cell != ""]
        digits = sum(not isinstance(c, str) or bool(re.match(r"\W?\d", c)) for c in filled)
        return 2 * digits >= len(filled) > 0

    def numbers(self, column: int, empty: int | None = None, signed: bool = False) -> list[Any]:
        """`empty` is the value of an empty cell, where that is allowed."""
        self._used.add(column)
        cells = self.cells(column)
        known: dict[Any, Any] = {} if empty is None else {"": empty, "-": empty}
        for row, cell in zip(self.rows, cells, strict=True):
            if cell not in known:
                known[cell] = self.number(row, column, cell, signed)
        return [known[cell] for cell in cells]

    def number(self, row: Cells, column: int, cell: object, signed: bool = False) -> Any:
        try:
            value = numbers.number(cell, self._mark, self._usual_mark)
            if value < 0 and not signed:
                raise InputError(f"must not be negative, found {brief(cell)}")
        except InputError as error:
            raise self.error(row, f"column {self.title(column)}: {error}") from None
        return value

    def error(self, row: Cells, message: str) -> InputError:
        return InputError(f"{self.unit} {row.number}: {message}")

    def note_unused(self) -> None:
        unused = [c for c in range(len(self.roles)) if c not in self._used and self._shows(c)]
        if unused:
            self.hints.note(f"these columns were not used: {', '.join(map(self.title, unused))}")

    def _shows(self, column: int) -> bool:
        return self.header.cells[column] != "" or any(self.cells(column))

    def _data(self, rows: Iterable[Cells], delimiter: str | None) -> Iterator[Cells]:
        width = len(self.header.cells)
        for row in rows:
            first = row.cells[0]
            if row.cells == self.header.cells or (
                len(row.cells) == 1 and str(first).startswith("#")
            ):
                continue
            if isinstance(first, str) and first.casefold().rstrip(":") in _TOTALS:
                self.hints.note(f"{self.unit} {row.number} was left out as a total")
            elif len(row.cells) > width:
                hint = "; a decimal comma needs quotes around it" if delimiter == "," else ""
                raise self.error(
                    row, f"it has {len(row.cells)} cells, and the header {width}{hint}"
                )
            else:
                yield row


def tables_in_workbook(data: bytes, hints: Hints) -> dict[str, Table] | None:
    """By the names of the sheets. None if this is no workbook."""
    if not is_workbook(data):
        return None
    found = {}
    for name, rows in workbook_rows(data).items():
        if (header := _header(rows[:_TITLE_ROWS], lenient=True)) is not None:
            found[name] = Table(rows[header[1]], rows[header[1] + 1 :], hints, None)
    if not found:
        raise InputError("no sheet has a header with such columns as job, machine and duration")
    return found


def table_in_text(text: str, hints: Hints, lenient: bool) -> Table | None:
    """Under the delimiter that gives the most convincing header, if any does."""
    candidates = []
    for delimiter in ",;\t|":
        try:
            top = list(islice(csv_rows(text[:1_000_000], delimiter), _TITLE_ROWS))
        except InputError:
            continue
        if (header := _header(top, lenient)) is not None:
            candidates.append((*header, delimiter))
    if not candidates:
        return None
    _, index, delimiter = max(candidates, key=lambda candidate: candidate[0])
    rows = islice(csv_rows(text, delimiter), index, None)
    return Table(next(rows), rows, hints, delimiter)


def _header(top: list[Cells], lenient: bool) -> tuple[tuple[int, int], int] | None:
    """How convincing the best header is, and its place. It stands above all rows of numbers."""
    best = None
    for index, row in enumerate(top):
        roles = {role_of(cell) for cell in row.cells[:200]} - {None, "remark"}
        worded = sum(not numbers.readings(cell) for cell in row.cells[:200])
        if str(row.cells[0]).startswith("#") and len(str(row.cells[0])) > 1 and not lenient:
            continue
        if not roles and worded < len(row.cells[:200]):
            if best or worded == 0:
                break
            continue
        under = top[index + 1 : index + 6]
        fits = bool(under) and all(len(row.cells) >= len(o.cells) > 1 for o in under)
        has_numbers = any(map(numbers.readings, chain(*(other.cells[:200] for other in under))))
        alone = lenient and len(row.cells) == 1 and folded(row.cells[0]) == "duration"
        if len(roles) > 1 or alone or (fits and has_numbers and (roles or lenient)):
            score = (len(roles), len(row.cells))
            if best is None or score > best[0]:
                best = score, index
    return best
