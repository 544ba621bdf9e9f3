"""Names and numbers, as a spreadsheet or a typist leaves them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from makespan.models.formats.tables.headers import folded

_WHOLE = re.compile(r"[-+]?\d{1,15}([.,]0{1,2})?", re.ASCII)


def plain(cell: Any) -> Any:
    """A whole number, however it was typed, or else the cell."""
    if type(cell) is int or not _WHOLE.fullmatch(text := str(cell)):
        return cell
    return int(re.split("[.,]", text)[0])


def _key(cell: object) -> object:
    return plain(folded(cell))


class Names:
    """The places of a name in a list: by its exact text, or else loosely."""

    def __init__(self, names: Iterable[object]) -> None:
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[object, list[int]] = defaultdict(list)
        for index, name in enumerate(names):
            if name not in (None, ""):
                self._exact[str(name)].append(index)
        for name, indices in self._exact.items():
            self._loose[_key(name)] += indices

    def __bool__(self) -> bool:
        return bool(self._exact)

    def __getitem__(self, cell: object) -> list[int]:
        return self._exact.get(str(cell)) or self._loose.get(_key(cell), [])
