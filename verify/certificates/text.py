"""A certificate's lines and words, read in bounded memory."""

import gzip
import re
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from makespan.models.errors import InputError, brief

MAX_BYTES = 1500 * 2**20  # of what is kept at one time
OBJECT_BYTES = 320  # about what a row, a variable, an atom or an empty fact takes
_LINE_BYTES, _LINE_BYTES_A_STEP = 2**22, 64
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,59}")


class Rejected(Exception):
    """The line in hand does not hold. The message says why."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def integer(word: str) -> int:
    """Each number has one spelling, so each variable has one name."""
    if not _INTEGER.fullmatch(word):
        raise Rejected(f"expected a whole number, found {brief(word)}")
    return int(word)


class Lines(ExitStack):
    def __init__(self, path: Path, steps: int) -> None:
        super().__init__()
        self.number = self._kept = 0
        self._longest = _LINE_BYTES + _LINE_BYTES_A_STEP * steps
        try:
            file = self.enter_context(path.open("rb"))
            zipped = file.peek(2).startswith(b"\x1f\x8b")
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {str(error.strerror).lower()}") from None
        self._file: IO[bytes] | gzip.GzipFile = gzip.GzipFile(fileobj=file) if zipped else file

    def next(self) -> list[str]:
        """The words of the next line that has any."""
        while line := self._read():
            if words := line.split():
                return words
        raise Rejected("the file is cut off: its last line must be 'end'")

    def finish(self) -> None:
        while line := self._read():
            require(line.isspace(), "there is more after 'end'")

    def keep(self, size: int) -> None:
        """Account for bytes that stay in memory, or with a negative size no longer do."""
        self._kept += size
        require(self._kept <= MAX_BYTES, f"more than {MAX_BYTES >> 20} MB would have to be kept")

    def _read(self) -> str:
        self.number += 1
        try:
            line = self._file.readline(self._longest + 1)
        except (OSError, EOFError, zlib.error):
            raise Rejected("the file is damaged or cut off") from None
        require(len(line) <= self._longest, "the line is too long")
        require(line.isascii(), "the line is not ASCII text")
        return line.decode()
