"""Small tables, as text, as HTML and as DataFrames."""

import unicodedata
from collections.abc import Sequence
from html import escape
from importlib import import_module
from typing import Any


def text_table(rows: Sequence[Sequence[object]]) -> str:
    """Aligned columns that never wrap, so that they can be searched and pasted."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    padded = (
        (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        for row in cells
    )
    return "\n".join("  ".join(row).rstrip() for row in padded)


def html_table(header: list[str], rows: list[list[str]]) -> str:
    """For notebooks. A user's text stays text."""

    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def data_frame(rows: Sequence[object], columns: Sequence[str]) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise ImportError("to_frame() needs pandas; install it with: pip install pandas") from None
    return pandas.DataFrame(rows, columns=list(columns))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
