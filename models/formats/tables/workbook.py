"""The values in an xlsx workbook, as its author sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.problems.sizes import MAX_FILE_BYTES

Grid = list[list[Any]]

_MAX_ROWS = 2**20
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)"
    rb"\s*(?:<(?:\w+:)?(?:v|is)\b[^>]*>([^<]*))?"
)


class Uncalculated(str):
    """In place of a formula whose value the file does not hold."""


def grids(data: bytes) -> Iterator[tuple[str, Grid, dict[int, str]]]:
    """Each visible sheet, with formulas as their saved values. An empty cell is "".

    With it come the texts that were set in by spaces, by the numbers of their rows.
    """
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > 2 * MAX_FILE_BYTES:
                raise InputError(
                    f"unpacked, the file is past the limit of {MAX_FILE_BYTES >> 20} MB"
                )
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            stale = _asks_for_calculation(archive)
            found = [
                (sheet.title, *_grid(sheet, archive.read(sheet._worksheet_path), stale))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in any number of ways
        raise InputError(f"this is not a readable xlsx workbook: {brief(str(error))}") from None
    return iter(found)


def plain_value(cell: object) -> object:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return "" if cell is None else cell


def _asks_for_calculation(archive: zipfile.ZipFile) -> bool:
    parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)) for name in parts)


def _grid(sheet: Any, xml: bytes, stale: bool) -> tuple[Grid, dict[int, str]]:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    sheet.reset_dimensions()
    rows = list(islice(sheet.iter_rows(values_only=True), _MAX_ROWS))
    indents = {
        number: cell.rstrip()
        for number, row in enumerate(rows, 1)
        for cell in reversed(row)
        if type(cell) is str and cell[:2] == "  " and not cell.isspace()
    }
    grid: Grid = [list(map(plain_value, row)) for row in rows]
    for place in _uncalculated(xml, stale):
        row, column = coordinate_to_tuple(place)
        _put(grid, row, column, Uncalculated(f"={place}"))
    width = max(map(len, grid), default=0)
    for area in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(area.decode())
        if top <= len(grid) and left <= len(grid[top - 1]):
            value = grid[top - 1][left - 1]
            right = left if isinstance(value, str) else min(right, width)  # text across is a title
            for row in range(top, min(bottom, len(grid)) + 1):
                for column in range(left, right + 1):
                    _put(grid, row, column, value)
    return grid, indents


def _uncalculated(xml: bytes, stale: bool) -> list[str]:
    """A program that cannot calculate saves no value, or saves 0 and asks for a calculation."""
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else []
    zeroed = stale and all(value in (b"", b"0") for _, value in formulas)
    return [
        place[1].decode()
        for attributes, value in formulas
        if (zeroed and value) or not (value or b'tr"' in attributes)  # t="str": an empty text
        if (place := re.search(rb'\br="([A-Z]+\d+)"', attributes))
    ]


def _put(grid: Grid, row: int, column: int, value: object) -> None:
    cells = grid[row - 1]
    cells += [""] * (column - len(cells))
    cells[column - 1] = value
