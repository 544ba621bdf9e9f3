"""Finding a table among rows of cells: its delimiter, its header, and which way it lies."""

import re
from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.headers import bare, folded, role_of, says, stem
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.sheets import Cells, csv_rows, filled, indents_in, with_indents
from makespan.models.formats.tables.table import Table

_TITLE_ROWS = 30
_WIDE = 200  # cells of a row that are looked at
_HEAD = 1_000_000  # characters in which a header is looked for
_LENGTH = re.compile(r"\d+ ?(d|h|min|days?|hours?|weeks?)")
_TIMED = re.compile(r"\W?\d|\w+( \w+)? ?[(:]\d")

Score = tuple[int, int]


def table_in_text(text: str, hints: Hints, lenient: bool) -> Table | None:
    """Under the delimiter that gives the most convincing header, if any does.

    Without `lenient`, the text may as well be a benchmark's layout, and must prove to be a table.
    """
    lenient = lenient or bool(hints.column)
    tops = {}
    for delimiter in ",;\t| ":
        try:
            tops[delimiter] = list(islice(_rows(text[:_HEAD], delimiter), _TITLE_ROWS))
        except InputError:
            continue
    spaced = tops.pop(" ", [])
    scores = {d: found[0] for d, top in tops.items() if (found := _header(top, lenient))}
    if not scores and _is_spaced_table(spaced):
        scores = {" ": (0, 0)}
    if not scores and "  " in text[:1000] and _is_aligned_table(text[:_HEAD]):
        return table_in_rows(list(_aligned_rows(text)), hints, "\t")
    if not scores and lenient:
        scores = {
            d: (0, len(top[-1].cells)) for d, top in tops.items() if _lacks_header(top, hints)
        }
    if not scores:
        return None
    delimiter = max(scores, key=scores.__getitem__)
    rows = list(_rows(text, delimiter))
    if delimiter != " ":
        rows = with_indents(rows, indents_in(text, delimiter))
    return table_in_rows(rows, hints, delimiter)


def table_in_rows(
    rows: list[Cells], hints: Hints, delimiter: str | None = None, sheet: str | None = None
) -> Table:
    """Without a header, the columns go by their numbers."""
    rows = _without_margin(rows)
    found = _header(rows[:_TITLE_ROWS], lenient=True)
    start = found[1] if found else _first_of_body(rows)
    sideways = _sideways(rows)
    if hints.transpose or sideways is not None:
        start = start if sideways is None else sideways
        if not hints.transpose:
            hints.mention("the headings stand in the first column, so a column is read as a job")
        return transposed(rows[start:], hints, delimiter, sheet)
    return _table(rows, start, bool(found), hints, delimiter, sheet)


def transposed(rows: list[Cells], hints: Hints, delimiter: str | None, sheet: str | None) -> Table:
    if len(rows) * max(len(row.cells) for row in rows) > 20_000_000:
        raise InputError("the table is too large to be transposed")
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    turned = list(filled(enumerate(map(list, columns), 1)))
    corner = turned[0].cells[0]
    headed = corner == "" or not any(readings(cell) for cell in turned[0].cells[:1])
    table = _table(turned, 0, headed and len(turned) > 1, hints, delimiter, sheet)
    table.unit, table.transposed = "column", True
    if table.roles[0] in ("machine", "machines", "step"):  # it names what were the rows
        table.roles[0] = "job"
    return table


def _table(
    rows: list[Cells], start: int, headed: bool, hints: Hints, mark: str | None, sheet: str | None
) -> Table:
    header = rows[start] if headed else Cells(rows[start].number, [])
    table = Table(header, rows[start + headed :], hints, mark, sheet)
    table.above = rows[:start]
    return table


def _rows(text: str, delimiter: str) -> Iterator[Cells]:
    return csv_rows(re.sub(r"(?m)^ +", "", text) if delimiter == " " else text, delimiter)


def _without_margin(rows: list[Cells]) -> list[Cells]:
    """A table need not begin in the first column."""
    margin = _WIDE
    for row in rows:
        if len(row.cells) > 1 or row is rows[-1]:
            margin = min(margin, next(c for c, cell in enumerate(row.cells) if cell != ""))
        if margin == 0:
            return rows
    return [
        Cells(number, cells[margin:] or cells[-1:], width - margin, indented)
        for number, cells, width, indented in rows
    ]


def _header(top: list[Cells], lenient: bool) -> tuple[Score, int] | None:
    """How convincing the best header is, and its place. It stands above all rows of numbers."""
    best: tuple[Score, int] | None = None
    for index, row in enumerate(top):
        cells, under = row.cells[:_WIDE], top[index + 1 : index + 6]
        under = [other for other in under if len(other.cells) > 1] or under
        roles = {role_of(cell) for cell in cells} - {None, "remark"}
        fits = bool(under) and all(row.width >= len(other.cells) > 1 for other in under)
        fits = fits and len(cells) > 1 and 2 * len(cells) > len(under[0].cells[:_WIDE])
        if str(cells[0]).startswith("#") and not lenient and not _is_commented(roles, cells, under):
            continue
        if best and any(_LENGTH.fullmatch(str(cell)) for cell in cells):
            break
        if any(map(readings, cells)) and not _names_by_numbers(cells, under, lenient):
            if best or all(readings(cell) for cell in cells):
                break
            continue
        has_numbers = any(map(_has_digit, chain(*(other.cells[:_WIDE] for other in under))))
        alone = lenient and len(cells) == 1 and folded(cells[0]) == "duration"
        alone = alone or (lenient and fits and _heads_steps(cells))
        if len(roles) > 1 or alone or (fits and has_numbers and (roles or lenient)):
            score = (len(roles), len(row.cells))
            if best is None or score > best[0] or _completes(top[best[1]], row):
                best = score, index
    return best


def _heads_steps(cells: list[Any]) -> bool:
    """Such as Job, Op 1, Op 2, under which there may be only the names of machines."""
    return role_of(cells[0]) == "job" and {role_of(stem(cell)) for cell in cells[1:]} == {"step"}


def _has_digit(cell: object) -> bool:
    return not isinstance(cell, str) or bool(readings(cell) or _TIMED.match(cell))


def _is_commented(roles: set[str | None], cells: list[Any], under: list[Cells]) -> bool:
    """Whether a line behind a comment sign is the header of the rows under it."""
    if cells[0] == "#":
        return True
    return len(roles) > 1 and bool(under) and all(len(other.cells) > 1 for other in under)


def _completes(upper: Cells, lower: Cells) -> bool:
    """Whether this is the second line of a header, whose first one spans groups of columns."""
    adjacent = lower.number == upper.number + 1 and len(lower.cells) > len(upper.cells)
    return adjacent and lower.cells[0] == upper.cells[0] and "" not in lower.cells


def _names_by_numbers(cells: list[Any], under: list[Cells], lenient: bool) -> bool:
    """Whether a row with numbers in it is a header all the same, such as `job,1,2,3`."""
    clear = {role_of(cell) for cell in cells if len(bare(cell)) > 1} - {None, "remark"}
    texts = [str(cell) for cell in cells]
    if len(cells) > 3 and texts == [str(n) for n in range(len(cells))]:
        return lenient  # as pandas names columns
    counts = len(cells) > 2 and any(
        texts[1:] == [str(n) for n in range(first, first + len(cells) - 1)] for first in (0, 1)
    )
    corner, below = texts[0], str(under[0].cells[0]) if under else ""
    if readings(corner) or (corner and stem(corner) == stem(below)):
        return len(clear) > 2
    labelled = bool(clear & {"job", "name", "machine", "step"}) and bool(role_of(corner))
    named = corner == "" or bool(readings(below)) or says(corner, "job") or says(corner, "machine")
    return labelled or len(clear) > 1 or (counts and (named or len(corner) > 1 == len(below)))


def _lacks_header(top: list[Cells], hints: Hints) -> bool:
    """Rows of numbers alone are left to the layouts, unless the user names their columns."""
    body = top[_first_of_body(top) :] if top else []
    if not body or any(len(row.cells) < 2 for row in body):
        return False
    worded = sum(not all(readings(cell) for cell in row.cells[:_WIDE]) for row in body)
    return bool(hints.column) or 2 * worded > len(body)


def _first_of_body(rows: list[Cells]) -> int:
    return next((index for index, row in enumerate(rows[:_TITLE_ROWS]) if len(row.cells) > 1), 0)


def _is_spaced_table(top: list[Cells]) -> bool:
    """Columns that only spaces divide need a heading of one known word each."""
    if (found := _header(top, lenient=False)) is None:
        return False
    header, *rows = top[found[1] :]
    roles = [role_of(cell) for cell in header.cells]
    if None in roles or "job" not in roles or roles.count("duration") != 1 or not rows:
        return False
    if roles[-1] in ("predecessors", "successors"):
        return all(len(row.cells) >= len(roles) - 1 for row in rows)
    return all(len(row.cells) == len(roles) for row in rows)


def _aligned_rows(text: str) -> Iterator[Cells]:
    return csv_rows(re.sub(" {2,}", "\t", re.sub(r"(?m)^ +", "", text)), "\t")


def _is_aligned_table(text: str) -> bool:
    """Two spaces or more divide its columns, and no cell is missing but the last links."""
    try:
        top = list(islice(_aligned_rows(text), _TITLE_ROWS))
    except InputError:
        return False
    if (found := _header(top[:8], lenient=False)) is None:
        return False
    header, *rows = top[found[1] :]
    roles = [role_of(cell) for cell in header.cells]
    widths = {len(roles), len(roles) - (roles[-1] in ("predecessors", "successors"))}
    full = bool(rows) and all(len(row.cells) in widths for row in rows)
    return full and "job" in roles and roles.count("duration") == 1


def _sideways(rows: list[Cells]) -> int | None:
    """Where a table begins whose headings run down its first column."""
    if len(rows) > _TITLE_ROWS:
        return None
    start = _first_of_body(rows)
    body = [row.cells for row in rows[start:]]
    roles = [role_of(cells[0]) for cells in body]
    if len(body) < 2 or roles.count("duration") != 1:
        return None
    durations = body[roles.index("duration")]
    known = sum(role is not None for role in roles)
    clear = known == len(body) or (known > 1 and len(bare(durations[0])) > 2)
    across = "duration" in (role_of(cell) for cell in body[0][1:] if len(bare(cell)) > 1)
    timed = len(durations) > 1 and all(map(_has_digit, durations[1:]))
    return start if clear and timed and not across else None


def headed_table(rows: list[Cells], hints: Hints, sheet: str) -> Table | None:
    """A table that is known to have a header, whatever its words. None if nothing follows that."""
    rows = _without_margin(rows)
    start = _first_of_body(rows)
    if start + 2 < len(rows) and 2 * len(rows[start].cells) <= len(rows[start + 1].cells):
        start += 1  # a title of several cells
    return _table(rows, start, True, hints, None, sheet) if rows[start + 1 :] else None
