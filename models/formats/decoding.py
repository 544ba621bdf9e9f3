"""From bytes to text, without a silent guess between code pages."""

import codecs
import re

from makespan.models.errors import InputError, brief
from makespan.models.formats.hints import Hints

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls); save it as .xlsx or .csv",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF; save the data as text",
}
_NOT_WESTERN = re.compile(r"[^\x00-\x7fÀ-ÿŠšŽžŒœ€‘’“”„–—…•°µ²³\xa0§«»½¼£©®´¿¡ºª·]|[^\x00-\x7f]{4}")  # noqa: RUF001
# Kana or a common kanji that is not glued to a Latin word, as a misread accent or quote would be.
_JAPANESE = re.compile(rb"(?<![a-z\x80-\xff])[\x81-\x83\x88-\x98][\x40-\xfc](?![a-z])")
_SAMPLE = 2**20


class UnclearEncoding(InputError):
    """It matters only if the file's words do: a table's names, but not a comment."""


def decode(data: bytes, hints: Hints) -> str:
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"the file is {what}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), hints.encoding)
    encoding = encoding or _unmarked_utf16(data[:2000])
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"unknown encoding {brief(encoding)}; try utf-8, utf-16, cp1252 or shift-jis"
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(
                f"line {line}: this is not {encoding} text; name the right one with --encoding"
            ) from None
        text = _in_code_page(data, line, hints)
    return tidy(text)


def tidy(text: str) -> str:
    """With one kind of line end, and without the marks that editors put at the two ends."""
    text = text.rstrip("\x1a\0").lstrip("\ufeff")
    if "\0" in text:
        raise InputError("this is not a text file, or it needs --encoding")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _in_code_page(data: bytes, line: int, hints: Hints) -> str:
    western, japanese = _decoded(data, "cp1252"), _decoded(data, "cp932")
    if western is not None and _NOT_WESTERN.search(western):
        western = None
    if not _JAPANESE.search(data):
        japanese = None
    elif japanese is not None and re.search(r"[\u3041-\u9fff]{2}", japanese[:_SAMPLE]):
        western = None
    if (western is None) == (japanese is None):
        raise UnclearEncoding(
            f"line {line}: the text is not UTF-8, and its encoding cannot be told; "
            "name it with --encoding, such as cp1252 or shift-jis"
        )
    hints.mention(f"read as {'Windows-1252' if western else 'Shift-JIS'}; --encoding names another")
    return western or japanese or ""


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None
