"""The cells of CSV and xlsx files."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.formats.files import replacing, write_text
from makespan.models.problems.sizes import MAX_FILE_BYTES, MAX_STEPS

_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # what a spreadsheet would take for one
_MAX_ROWS = MAX_STEPS + 1000  # with room for titles


class Cells(NamedTuple):
    """A row that is not empty, without its empty cells at the end. An empty cell is ""."""

    number: int
    cells: list[Any]


def csv_rows(text: str, delimiter: str) -> Iterator[Cells]:
    lines = (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from _filled((reader.line_num, [_unquoted(c) for c in row]) for row in reader)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes) -> dict[str, list[Cells]]:
    """The rows of each visible sheet, with formulas as their saved values."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > 2 * MAX_FILE_BYTES:
                raise InputError(
                    f"unpacked, the file is past the limit of {MAX_FILE_BYTES >> 20} MB"
                )
        sheets = {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            for sheet in openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True
            ).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()
                    rows = enumerate(islice(sheet.iter_rows(values_only=True), 2**20), 1)
                    sheets[sheet.title] = list(_filled((n, list(map(_value, r))) for n, r in rows))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in any number of ways
        raise InputError(f"this is not a readable xlsx workbook: {brief(str(error))}") from None
    return sheets


def csv_text(rows: Sequence[Sequence[object]], delimiter: str = ",") -> str:
    """Text that looks like a formula gets a leading apostrophe, which reading takes off again."""
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return output.getvalue()


def save(rows: Sequence[Sequence[object]], path: Path, layout: str) -> None:
    if layout == "xlsx":
        _save_workbook(rows, path)
        return
    text = csv_text(rows, "\t" if layout == "tsv" else ",")
    write_text(path, text, "utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _save_workbook(rows: Sequence[Sequence[object]], path: Path) -> None:
    import openpyxl

    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            try:
                cell = book.active.cell(number, column, value)
            except (ValueError, openpyxl.utils.exceptions.IllegalCharacterError):
                raise InputError(
                    f"{path}: xlsx cannot hold {brief(value)} in row {number}"
                ) from None
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
    with replacing(path) as temporary:
        book.save(temporary)


def _filled(rows: Iterator[tuple[int, list[Any]]]) -> Iterator[Cells]:
    count = 0
    for number, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            count += 1
            if count > _MAX_ROWS:
                raise InputError(f"the table is past the limit of {MAX_STEPS:,} steps")
            yield Cells(number, cells)


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _value(cell: object) -> object:
    return "" if cell is None else cell.strip() if isinstance(cell, str) else cell
