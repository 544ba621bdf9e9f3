"""The cells of CSV and xlsx files."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.formats.files import replacing, write_text
from makespan.models.formats.tables.workbook import grids
from makespan.models.problems.sizes import MAX_STEPS

_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # what a spreadsheet would take for one
_MAX_ROWS = MAX_STEPS + 1000  # with room for titles


class Cells(NamedTuple):
    """A row that is not empty, without its empty cells at the end. An empty cell is ""."""

    number: int
    cells: list[Any]
    width: int = 0  # with the empty cells at the end
    indented: str = ""  # how the first text that is set in by spaces begins, with those spaces


def csv_rows(text: str, delimiter: str) -> Iterator[Cells]:
    lines = io.StringIO(text, newline="\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    tidy = _unquoted if "'" in text else str.strip
    is_tidy = not any(mark in text for mark in "'\" ") and (
        text.replace("\n", "").replace(delimiter, "").isprintable()
    )
    try:
        yield from filled(
            enumerate(reader, 1)
            if is_tidy
            else ((reader.line_num, list(map(tidy, row))) for row in reader)
        )
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes) -> dict[str, list[Cells]]:
    """The rows of each visible sheet, with formulas as their saved values."""
    return {
        name: with_indents(list(filled(enumerate(grid, 1))), indents)
        for name, grid, indents in grids(data)
    }


def with_indents(rows: list[Cells], indents: Mapping[int, str]) -> list[Cells]:
    return [row._replace(indented=indents.get(row.number, "")) for row in rows] if indents else rows


def indents_in(text: str, delimiter: str) -> dict[int, str]:
    """By the number of the line."""
    form = re.compile(rf'(?:^|[{delimiter}])"?(  +[^\W\d]\w*)')
    lines = enumerate(text.split("\n") if "  " in text else (), 1)
    return {number: found[1] for number, line in lines if (found := form.search(line))}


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
        save_workbook({"Sheet": rows}, path)
        return
    text = csv_text(rows, "\t" if layout == "tsv" else ",")
    write_text(path, text, "utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def save_workbook(sheets: Mapping[str, Sequence[Sequence[object]]], path: Path) -> None:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                try:
                    cell = sheet.cell(number, column, None if value == "" else value)
                except (ValueError, openpyxl.utils.exceptions.IllegalCharacterError):
                    raise InputError(
                        f"{path}: xlsx cannot hold {brief(value)} in row {number}"
                    ) from None
                if isinstance(value, str) and value:
                    cell.data_type = "s"  # never a formula
        for column, cell in enumerate(sheet[1]):
            cell.font = openpyxl.styles.Font(bold=True)
            widths = (len(str(row[column])) for row in rows[:100] if column < len(row))
            sheet.column_dimensions[cell.column_letter].width = min(max(widths, default=0) + 3, 50)
    with replacing(path) as temporary:
        book.save(temporary)


def filled(rows: Iterable[tuple[int, list[Any]]]) -> Iterator[Cells]:
    count = 0
    for number, cells in rows:
        width = len(cells)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            count += 1
            if count > _MAX_ROWS:
                raise InputError(f"the table is past the limit of {MAX_STEPS:,} steps")
            yield Cells(number, cells, width)


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
