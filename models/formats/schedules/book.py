"""Sheets of columns as an xlsx file that is ready to read and to print."""

import datetime
import re
import tempfile
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.working_time import iso
from makespan.models.formats.files import PathLike, replacing

Column = Sequence[Any] | np.ndarray[Any, Any]  # an array holds dates, and NaT for none

_DAY_ZERO = np.datetime64("1899-12-30")
_FIRST_DAY = np.datetime64("1900-03-01")  # spreadsheets disagree about the days before it
_MAX_ROWS, _MAX_TEXT, _MAX_NAME = 2**20 - 1, 2**15 - 1, 31
_A4 = 9


class Sheet(NamedTuple):
    """`marked` rows are red, and a page begins at each of `breaks`. Rows count from 0."""

    name: str
    columns: Mapping[str, Column]
    marked: Collection[int] = ()
    breaks: Sequence[int] = ()
    hidden: Collection[str] = ()
    is_list: bool = True  # with weekdays and lines, for paper
    filters: bool = False


def save(sheets: Sequence[Sheet], path: PathLike) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(path) as temporary, tempfile.TemporaryDirectory() as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(str(temporary), options) as book:
                writer = _Writer(book)
                for sheet in sheets:
                    writer.add(sheet)
        except FileCreateError as error:
            raise error.args[0] from None
        except InputError as error:
            raise InputError(f"{path}: not written: {error}") from None


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._names = {"history"}  # Excel keeps this one for itself
        self._formats: dict[object, Any] = {}

    def add(self, sheet: Sheet) -> None:
        page = self._book.add_worksheet(self._free(sheet.name))
        height = len(next(iter(sheet.columns.values())))
        if height > _MAX_ROWS:
            raise InputError(f"xlsx cannot hold {height:,} rows; use .csv")
        heading = self._format(bold=True, bg_color="#E7ECF2", bottom=1)
        columns, styles, red = [], [], []
        for index, (title, column) in enumerate(sheet.columns.items()):
            cells, style, width = _prepared(column, sheet.is_list)
            style |= {"bottom": 1, "bottom_color": "#C5CDD6"} if sheet.is_list else {}
            width = min(max(width, len(title) + 2 * sheet.filters) + 2, 60 if height > 30 else 90)
            page.set_column(index, index, width, None, {"hidden": title in sheet.hidden})
            _write_text(page)(0, index, title, heading)
            columns.append(cells)
            styles.append(self._format(**style))
            red.append(self._format(**style, font_color="#B3261E", bold=True))
        self._fill(page, columns, styles, red, sheet.marked)
        page.freeze_panes(1, 0)
        if sheet.filters:
            page.autofilter(0, 0, height, len(columns) - 1)
        page.set_landscape()
        page.set_paper(_A4)
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)
        page.set_h_pagebreaks([row + 1 for row in sheet.breaks])
        page.set_header(f"&L&B{sheet.name[:100].replace('&', '&&')}&R&P / &N")

    def _fill(
        self, page: Any, columns: list[Any], plain: list[Any], red: list[Any], marked: Any
    ) -> None:
        def other(row: int, column: int, cell: Any, style: Any) -> None:
            if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
                page.write_datetime(row, column, cell, self._format(num_format=_pattern(cell)))
            elif isinstance(cell, Decimal | np.number) and np.isfinite(float(cell)):
                page.write_number(row, column, float(cell), style)
            else:
                text(row, column, str(cell), style)

        text, number = _write_text(page), page.write_number
        writers = {int: number, float: number, str: text, bool: page.write_boolean}
        writers[type(None)] = page.write_blank
        for row, cells in enumerate(zip(*columns, strict=True)):
            styles = red if row in marked else plain
            for column, cell in enumerate(cells):
                writers.get(type(cell), other)(row + 1, column, cell, styles[column])

    def _format(self, **style: Any) -> Any:
        if style and (key := tuple(sorted(style.items()))) not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key] if style else None

    def _free(self, wanted: str) -> str:
        """A name that a sheet may have, and that no other has."""
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_MAX_NAME].strip(" '") or "machine"
        name, count = stem, 1
        while name.lower() in self._names:
            count += 1
            name = f"{stem[: _MAX_NAME - 5]} ({count})"
        self._names.add(name.lower())
        return name


def _write_text(page: Any) -> Callable[[int, int, str, Any], None]:
    def write(row: int, column: int, text: str, style: Any) -> None:
        if len(text) > _MAX_TEXT or not (text.isascii() or _is_unicode(text)):
            raise InputError(f"xlsx cannot hold {brief(text)}")
        if text.startswith("<r>"):  # the library would take it for markup of its own
            page.write_rich_string(row, column, "<", "r", text[2:], *filter(None, [style]))
        elif text:
            page.write_string(row, column, text, style)
        else:
            page.write_blank(row, column, None, style)

    return write


def _is_unicode(text: str) -> bool:
    return re.search("[\ud800-\udfff]", text) is None


def _prepared(column: Column, is_list: bool) -> tuple[Sequence[Any], dict[str, Any], int]:
    """The cells, their style, and the width that they need."""
    left = {"align": "left"}  # or numbers would run into the text of the next column
    if not isinstance(column, np.ndarray):
        sample = (*islice(column, 500), *column[-50:])
        return column, left, max((len(str(c)) for c in sample if c is not None), default=0)
    empty = np.isnat(column)
    cells: list[Any]
    if (column < _FIRST_DAY).any():
        cells, pattern = [*iso(column)], "@"
    else:
        cells = ((column - _DAY_ZERO) / np.timedelta64(1, "D")).tolist()
        seconds = (column != column.astype("datetime64[m]"))[~empty].any()
        pattern = "ddd " * is_list + "yyyy-mm-dd hh:mm" + ":ss" * bool(seconds)
    for row in np.flatnonzero(empty).tolist():
        cells[row] = None
    return cells, {"num_format": pattern, **left}, max(len(pattern), 17)


def _pattern(cell: object) -> str:
    if not isinstance(cell, datetime.date):
        return "[h]:mm"
    has_time = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
    return "yyyy-mm-dd hh:mm" if has_time else "yyyy-mm-dd"
