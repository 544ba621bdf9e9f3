"""A table's columns with their roles, and checked values out of them."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import groupby, zip_longest
from typing import Any

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables import numbers
from makespan.models.formats.tables.headers import folded, rank_of, role_of
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.workbook import Uncalculated
from makespan.models.problems.times import Number

SAMPLE = 1000  # rows that are enough to tell what a column holds
NOTHING = frozenset(("", "-", "--", "---", "–", "—", "none", "n/a", "na", "nan", "null", "nil"))
YES = frozenset(("yes", "y", "true", "1", "x", "ja", "wahr", "si", "sí", "oui"))
NO = frozenset(("no", "n", "false", "0", "nein", "falsch", "non"))

_LABELS = ("job", "name", "step", "predecessors", "successors", "outline", "remark")
_MAX_CELLS = 200_000_000
_DIGIT_FIRST = re.compile(r"\W?\d")


class Table:
    """Rows and columns count from 0. It remembers which columns were used, to judge the others."""

    def __init__(
        self,
        header: Cells,
        rows: Sequence[Cells],
        hints: Hints,
        delimiter: str | None,
        sheet: str | None = None,
    ) -> None:
        self.header, self.hints, self.delimiter, self.sheet = header, hints, delimiter, sheet
        self.unit = "line" if delimiter else "row"
        self.rows = _data(rows, header.cells)
        odd = rows if len(self.rows) < len(rows) else ()
        self.restarts = [row.number for row in odd if row.cells == header.cells]
        if not self.rows:
            raise self.error(header, "the table has no rows under this header")
        if hints.decimal is not None and hints.decimal not in numbers.MARKS:
            raise unknown("decimal mark", hints.decimal, numbers.MARKS)
        grid = [row.cells for row in self.rows]
        width = max(len(header.cells), max(map(len, grid)))
        if width * len(self.rows) > _MAX_CELLS:
            raise self.error(header, f"the table is past the limit of {_MAX_CELLS:,} cells")
        self.headings = [str(cell) for cell in header.cells] + [""] * (width - len(header.cells))
        self.columns: list[Sequence[Any]] = list(zip_longest(*grid, fillvalue=""))
        self.columns += [("",) * len(self.rows)] * (width - len(self.columns))
        self.roles = [role_of(heading) for heading in self.headings]
        self.pinned: set[int] = set()  # the columns whose roles the user gave
        self.denied: set[str] = set()  # the roles that the user gave to no column
        self.used: set[int] = set()
        self.formula: list[list[int | str]] = []  # the duration, as products of columns or numbers
        self.capacities: dict[int, Any] = {}  # by column, from a row of capacities
        self.above: list[Cells] = []  # the titles
        self.transposed = False
        self.first = 0  # the first column, but for one that only numbers the rows
        self.joined: dict[int, tuple[str | None, list[Cells]]] = {}  # columns of another sheet
        self._samples: dict[int, tuple[Sequence[Any], list[Any]]] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def having(self, *roles: str | None) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def find(self, role: str) -> int | None:
        """The column with this role. Of several names for a job or a step, the clearest wins."""
        found = sorted(self.having(role), key=lambda column: rank_of(self.headings[column]))
        if len(found) > 1 and role not in ("job", "name", "step", "machine", "family", "outline"):
            raise self.error(
                self.header,
                f"both {self.title(found[0])} and {self.title(found[1])} could be the {role}; "
                f"say {self.option(role, found[0])} or {self.option(role, found[1])}",
            )
        return found[0] if found else None

    def require(self, role: str) -> int:
        if (column := self.find(role)) is None:
            raise self.lacks(role)
        return column

    def lacks(self, role: str) -> InputError:
        titles = self.titles(range(len(self.roles)))
        return self.error(
            self.header,
            f"no column among {titles} holds the {role}; name one with --column {role}=HEADING",
        )

    def title(self, column: int) -> str:
        return brief(self.headings[column]) if self.headings[column] else f"column {column + 1}"

    def titles(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.title, columns[:12])) + (", ..." if len(columns) > 12 else "")

    def option(self, role: str | None, column: int) -> str:
        """What to type to give a column this role, or with None to ignore it."""
        heading = " ".join(self.headings[column][:60].split())
        if not heading or self.headings.count(self.headings[column]) > 1:
            heading = str(column + 1)
        value = heading if role is None else f"{role}={heading}"
        quoted = value if re.fullmatch(r"[\w=.-]+", value) else f'"{value}"'
        return f"--{'ignore' if role is None else 'column'} {quoted}"

    def cells(self, column: int) -> Sequence[Any]:
        """All cells of a column that the problem depends on."""
        if column not in self.used:
            self.require_calculated(column)
            self.used.add(column)
        return self.columns[column]

    def require_calculated(self, column: int) -> None:
        if self.delimiter is None and Uncalculated in (kinds := [*map(type, self.columns[column])]):
            raise self.fault(
                kinds.index(Uncalculated),
                column,
                "the file holds no calculated value for this formula; "
                "open the file in a spreadsheet and save it",
            )

    def texts(self, column: int) -> list[str]:
        return list(map(str, self.cells(column)))

    def sample(self, column: int) -> list[Any]:
        """The first cells that say something."""
        cells = self.columns[column]
        if column not in self._samples or self._samples[column][0] is not cells:
            said = [cell for cell in cells[:SAMPLE] if cell != ""]
            said = said or [cell for cell in cells if cell != ""][:SAMPLE]
            silent = {cell for cell in set(said) if folded(cell) in NOTHING}
            self._samples[column] = cells, [cell for cell in said if cell not in silent]
        return self._samples[column][1]

    def is_numeric(self, column: int) -> bool:
        """Whether most of its cells are numbers, dates or lengths, so that the others are slips."""
        said = self.sample(column)[:200]
        digits = sum(type(cell) is not str or bool(_DIGIT_FIRST.match(cell)) for cell in said)
        return 2 * digits >= len(said) > 0

    def is_blank(self, column: int) -> bool:
        """Whether no cell says more than nothing, no or 0."""
        return all(
            folded(cell) in NOTHING or folded(cell) in NO or re.fullmatch(r"0[0.,]*\s*[a-z]*", cell)
            for cell in (str(cell) for cell, _ in groupby(self.columns[column]))
        )

    def is_unique(self, column: int) -> bool:
        cells = self.columns[column]
        return len(set(cells[:SAMPLE])) == len(cells[:SAMPLE]) and len(set(cells)) == len(cells)

    def values(self, column: int, read: Callable[[Any], Any]) -> list[Any]:
        """Every cell through `read`, which sees equal cells once."""
        cells = self.cells(column)
        known = dict.fromkeys(cells)
        for cell in known:
            try:
                known[cell] = read(cell)
            except InputError as error:
                raise self.fault(cells.index(cell), column, str(error)) from None
        return list(map(known.__getitem__, cells))

    def whole_numbers(self, column: int) -> list[int] | None:
        """The quick way for a column that holds nothing else, as most do."""
        cells = self.cells(column)
        if self.delimiter is None:
            return list(cells) if {*map(type, cells)} == {int} and min(cells) >= 0 else None
        digits = "".join(cells)
        if digits.isascii() and digits.isdigit() and all(cells) and max(map(len, cells)) < 20:
            return list(map(int, cells))
        return None

    def numbers(self, column: int, empty: int | None) -> list[Any]:
        """`empty` stands for a cell that says nothing."""
        return self.values(column, lambda c: empty if folded(c) in NOTHING else self.plain(c))

    def flags(self, column: int) -> list[bool]:
        def flag(cell: object) -> bool:
            if (word := folded(cell)) not in YES | NO | NOTHING:
                raise InputError(f"expected yes or no, found {brief(cell)}")
            return word in YES

        return self.values(column, flag)

    def plain(self, cell: object, signed: bool = False) -> Number:
        known = self.mark if isinstance(cell, str) and not cell.isdigit() else None
        value = numbers.number(cell, known, "," if self.delimiter == ";" else ".")
        if value < 0 and not signed:
            raise InputError(f"must not be negative, found {brief(cell)}")
        return value

    def number(self, row: Cells, column: int, cell: object, signed: bool = False) -> Number:
        try:
            return self.plain(cell, signed)
        except InputError as error:
            raise self.error(row, f"column {self.title(column)}: {error}") from None

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, if the user or the cells tell it."""
        if self.hints.decimal:
            return numbers.MARKS[self.hints.decimal]
        counted = (self.columns[c] for c, role in enumerate(self.roles) if role not in _LABELS)
        return numbers.decimal_mark(cell for cells in counted for cell in set(cells))

    def keep(self, rows: Sequence[int]) -> None:
        """Go on with these rows, in this order."""
        self.rows = [self.rows[row] for row in rows]
        self.columns = [[cells[row] for row in rows] for cells in self.columns]
        for column, (sheet, origins) in self.joined.items():
            self.joined[column] = sheet, [origins[row] for row in rows]
        if not rows:
            raise self.error(self.header, "the table has no rows under this header")

    def add(self, heading: str, role: str, cells: Sequence[Any]) -> None:
        """A column that was drawn out of another."""
        self.headings.append(heading)
        self.roles.append(role)
        self.columns.append(cells)

    def place(self, row: Cells) -> str:
        return f"{f'sheet {brief(self.sheet)}: ' if self.sheet else ''}{self.unit} {row.number}"

    def error(self, row: Cells, message: str) -> InputError:
        return InputError(f"{self.place(row)}: {message}")

    def fault(self, row: int, column: int, message: str) -> InputError:
        """An error about one cell."""
        title = self.title(column).removeprefix("column ")
        message = f"{'row' if self.transposed else 'column'} {title}: {message}"
        if column not in self.joined:
            return self.error(self.rows[row], message)
        sheet, origins = self.joined[column]
        return InputError(f"sheet {brief(sheet)}: row {origins[row].number}: {message}")


def _data(rows: Sequence[Cells], header: list[Any]) -> list[Cells]:
    """Without repeated headers, comments and ruled lines."""
    firsts = {row.cells[0] for row in rows}
    odd = {cell for cell in firsts if type(cell) is str and cell[:1] in "#-=:"} | {*header[:1]}
    if odd.isdisjoint(firsts):
        return list(rows)
    return [row for row in rows if row.cells[0] not in odd or _is_data(row.cells, header)]


def _is_data(cells: list[Any], header: list[Any]) -> bool:
    if type(first := cells[0]) is not str or first[:1] not in "#-=:":
        return cells != header
    if len(cells) == 1 and first.startswith("#"):
        return False
    return cells != header and not all(re.fullmatch(r"[-=:]{2,}|", str(cell)) for cell in cells)
