"""A schedule as it was written: columns of cells, not yet matched with a problem."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.tables.headers import bare, folded, role_of
from makespan.models.formats.tables.sheets import Cells, csv_rows
from makespan.models.results.rows import COLUMNS

WRITTEN = "as written"  # a hidden column of the workbook, with each row's first start and end

_SYNONYMS = {
    "start_at": "startat startdate starts plannedstart scheduledstart",
    "end_at": "endat enddate ends finishdate plannedend plannedfinish scheduledend",
    "start": "start starttime begin from",
    "end": "end endtime finish finishtime completion to",
    "operation": "operationname stepname opname",
    "machine": "resource",
    "mode": "mode",
}
_ROLES = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
_TITLE_ROWS = 30
_TOTAL = re.compile(r"(grand |sub)?totals?:?|summe:?|合計|makespan:?")


@dataclass(frozen=True)
class Listing:
    """`columns` go by their roles, and an empty cell is "". `usual_mark` is the decimal one."""

    columns: Mapping[str, Sequence[Any]]
    place: Callable[[int], str]
    is_table: bool = True  # in JSON, a number is an index and a text is a name
    usual_mark: str = "."

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, role: str) -> Sequence[Any]:
        return self.columns.get(role) or [""] * len(self)

    def has(self, role: str) -> bool:
        return any(cell != "" for cell in self.columns.get(role, ()))

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.place(row)}: {message}")


def from_records(records: Sequence[Mapping[str, Any]]) -> Listing:
    for number, record in enumerate(records):
        for key in ("start", "end"):
            if key not in record and f"{key}_at" not in record:
                raise InputError(f"schedule[{number}]: the key {key!r} is missing")
    keys = {"job"}.union(*records)
    columns = {
        key: ["" if (cell := record.get(key)) is None else cell for record in records]
        for key in COLUMNS
        if key in keys
    }
    for key, cells in columns.items():
        if odd := set(map(type, cells)) & {list, dict, bool}:
            row = next(row for row, cell in enumerate(cells) if type(cell) in odd)
            raise InputError(f"schedule[{row}].{key}: expected a number, found {brief(cells[row])}")
    return Listing(columns, "schedule[{}]".format, is_table=False)


def is_frame(given: object) -> bool:
    return hasattr(given, "itertuples") and hasattr(given, "columns")


def from_frame(frame: Any) -> Listing:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [Cells(-1, list(map(str, frame.columns))), *map(Cells, range(len(cells)), cells)]
    return _under_header(rows, "row") or _refuse(rows)


def from_text(text: str) -> Listing:
    best: list[Cells] = []
    for delimiter in sorted(",;\t|", key=text[:5000].count, reverse=True):
        try:
            top = list(islice(csv_rows(text[:1_000_000], delimiter), _TITLE_ROWS))
        except InputError:
            continue
        if any(_is_header(_roles(row.cells)) for row in top):
            mark = "," if delimiter == ";" else "."
            if listing := _under_header(list(csv_rows(text, delimiter)), "line", mark):
                return listing
        best = best or top
    return _refuse(best)


def from_sheets(sheets: Mapping[str, list[Cells]]) -> Listing:
    """The sheet called Schedule, or else the one that is a schedule."""
    own = {name: rows for name, rows in sheets.items() if folded(name) == "schedule"}
    for candidates in (own, sheets):
        listings = {name: _under_header(rows, "row") for name, rows in candidates.items()}
        found = {name: listing for name, listing in listings.items() if listing is not None}
        if len(found) > 1:
            raise InputError(
                f"the sheets {' and '.join(map(brief, islice(found, 2)))} both have starts and "
                "ends; give the name Schedule to the one with all rows"
            )
        if found:
            return found.popitem()[1]
    return _refuse(next(iter((own or sheets).values()), []))


def _roles(header: Sequence[object]) -> dict[str, int]:
    """Each role's column. After the columns that we write come the user's, which have none."""
    words = [folded(cell) for cell in header[:200]]
    roles = {role: words.index(role) for role in (*COLUMNS, WRITTEN) if role in words}
    if {"job", "step", "start", "end"} <= roles.keys() and "name" in roles:
        return roles
    for column, cell in enumerate(header[:200]):
        role = _ROLES.get(bare(cell)) or role_of(cell)
        role = "operation" if role == "step" and "step" in roles else role
        if role in (*COLUMNS, "duration") and column not in roles.values():
            roles.setdefault(role, column)
    for role in ("start", "end"):
        if f"{role}_at" in roles and f"{role}_at" not in words and role not in roles:
            roles[role] = roles.pop(f"{role}_at")
    return roles


def _is_header(roles: Mapping[str, int]) -> bool:
    needed = ({"job", "name"}, {"start", "start_at"}, {"end", "end_at", "duration"})
    return all(choices & roles.keys() for choices in needed)


def _under_header(rows: list[Cells], unit: str, mark: str = ".") -> Listing | None:
    top = (index for index, row in enumerate(rows[:_TITLE_ROWS]) if _is_header(_roles(row.cells)))
    if (index := next(top, None)) is None:
        return None
    header, roles = rows[index], _roles(rows[index].cells)
    data = list(_data(rows[index + 1 :], header, roles, unit))
    if not data:
        raise InputError(f"{unit} {header.number}: the table has no rows under this header")
    columns = {
        role: [row.cells[column] if column < len(row.cells) else "" for row in data]
        for role, column in roles.items()
    }
    return Listing(columns, lambda row: f"{unit} {data[row].number}", usual_mark=mark)


def _data(rows: list[Cells], header: Cells, roles: Mapping[str, int], unit: str) -> Iterable[Cells]:
    """Without repeated headers, remarks and totals. A step left out here is reported as missing."""
    start = roles.get("start", roles.get("start_at", 0))
    for row in rows:
        first = next((str(cell) for cell in row.cells if cell != ""), "")
        is_remark = len(row.cells) == 1 and not first.isdigit()
        has_start = start < len(row.cells) and row.cells[start] != ""
        if row.cells == header.cells or is_remark:
            continue
        if _TOTAL.fullmatch(first.casefold()) and (not has_start or row is rows[-1]):
            continue
        if unit == "line" and len(row.cells) > len(header.cells):
            raise InputError(
                f"line {row.number}: it has {len(row.cells)} cells, and the header "
                f"{len(header.cells)}; a decimal comma needs quotes around it"
            )
        yield row


def _refuse(rows: list[Cells]) -> Listing:
    widest = max((row.cells for row in rows[:3]), key=len, default=[])
    found = f"; found {', '.join(map(brief, widest[:12]))}" if len(widest) > 1 else ""
    raise InputError(f"expected JSON, or a table with the columns job, step, start and end{found}")
