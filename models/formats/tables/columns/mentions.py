"""Cells that name other rows, and the column whose labels they use."""

# ruff: noqa: RUF001
import re
from collections.abc import Container
from typing import NamedTuple

from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.table import NOTHING, SAMPLE, Table

LINK_TYPES = {
    word: kind
    for kind, spellings in {
        "end-start": "fs ea fc fd ti fi он finishtostart finishstart endstart",
        "start-start": "ss aa cc dd ii нн starttostart startstart",
        "end-end": "ff ee tt оо finishtofinish finishfinish endend",
        "start-end": "sf ae cf df it но starttofinish startfinish startend",
    }.items()
    for word in spellings.split()
}
NO_LINK = NOTHING | {
    *("0", "0.0", "-1", "_", "/", "no", "start", "end", "finish", "inicio", "fin", "∅"),
    *("ninguna", "ninguno", "nenhuma", "keine", "aucun", "aucune", "nessuna", "无", "なし", "нет"),
}

_AMOUNT = r"\d+(?:\.\d+)? ?[^\W\d]*\.?\??|\d+,\d+ ?[^\W\d]+"
_TYPES = "|".join(word for word in LINK_TYPES if len(word) == 2)
_TYPED = re.compile(rf"(.+?)[ :(]*({_TYPES}) ?(?:([-+]?) ?({_AMOUNT}))?\)?")
_LAGGED = re.compile(r"(.+?)() ?([-+]) ?(\d+(?:[.,]\d+)? ?[^\W\d]+)")
_JOINERS = re.compile(r" and | y | et | und | e |[&+/、]")
_MAX_KEYS = 6


class Mention(NamedTuple):
    """`label` is folded. It is not among the known ones if the cell cannot be understood."""

    label: str
    type: str | None = None
    lag: str = ""


def mentions(cell: str, known: Container[str]) -> list[Mention]:
    """A name may hold commas and spaces, so a list is cut up only as far as it must be."""
    if (text := folded(cell)) and text in known:
        return [Mention(text)]
    if text in NO_LINK:
        return []
    if ";" in text and all(map(known.__contains__, parts := text.split(";"))) and all(parts):
        return list(map(Mention, parts))
    if text[0] + text[-1] in ("[]", "()", "{}", "''", '""') and len(text) > 1:
        inner = text[1:-1]
        if text[0] not in inner:
            return mentions(inner, known)
    if text[-1] not in "0123456789" and (found := _typed(text, known)):
        return [found]
    for separator in ";|\n,":
        if separator in (whole := cell if separator == "\n" else text):
            return [found for part in whole.split(separator) for found in mentions(part, known)]
    if text.endswith(".0") and text[:-2] in known:
        return [Mention(text[:-2])]
    if found := _typed(text, known):
        return [found]
    letters = list(text) if text.isalpha() and cell.strip().isupper() else []
    joined = [] if re.search(r"\+ ?\d", text) else [p.strip() for p in _JOINERS.split(text)]
    for parts in (text.split(), joined, letters):
        if len(parts) > 1 and all(part in known for part in parts):
            return list(map(Mention, parts))
    return [Mention(text)]


def _typed(text: str, known: Container[str]) -> Mention | None:
    for form in (_TYPED, _LAGGED):
        if len(text) < 200 and (match := form.fullmatch(text)) and match[1] in known:
            lag = (match[3] or "").strip("+") + (match[4] or "")
            return Mention(match[1], LINK_TYPES.get(match[2]), lag)
    return None


class Fit(NamedTuple):
    """How the mentions in a column fall, if they refer to the labels of another."""

    earlier: int
    later: int
    own: int
    unknown: int
    lists: int  # the cells that mention several rows, or a type of link
    silent: int

    @property
    def found(self) -> int:
        return self.earlier + self.later


class Keys:
    """The columns whose labels could be referred to."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._rows: dict[int | None, dict[str, int]] = {}

    def candidates(self) -> list[int]:
        """The likeliest first."""
        table = self._table
        named = [c for role in ("job", "name") if (c := table.find(role)) is not None]
        others = [
            column
            for column in table.having("job", "name", "step", "outline", "remark", None)[:20]
            if column not in named and _could_be_key(table, column)
        ]
        others.sort(
            key=lambda column: table.roles[column] == "remark" or not table.headings[column]
        )
        return (named + others)[:_MAX_KEYS]

    def rows(self, key: int | None) -> dict[str, int]:
        """The row of each label. Without a key, rows go by their numbers from 1."""
        if key not in self._rows:
            count = len(self._table)
            labels = range(1, count + 1) if key is None else self._table.columns[key]
            self._rows[key] = dict(zip(map(folded, labels), range(count), strict=True))
        return self._rows[key]

    def fit(self, column: int, key: int | None) -> Fit:
        rows, cells = self.rows(key), self._table.columns[column]
        said = [row for row, cell in enumerate(cells[: 20 * SAMPLE]) if cell != ""][:200]
        counts = dict.fromkeys(Fit._fields, 0)
        counts["silent"] = "" in cells
        for row in said:
            found = mentions(str(cells[row]), rows)
            own = row if key is None else rows[folded(self._table.columns[key][row])]
            counts["silent"] += not found
            counts["lists"] += len(found) > 1 or any(mention.type for mention in found)
            for mention in found:
                if (other := rows.get(mention.label)) is None:
                    counts["unknown"] += 1
                else:
                    counts["own" if other == own else "earlier" if other < own else "later"] += 1
        return Fit(**counts)


def _could_be_key(table: Table, column: int) -> bool:
    return table.is_unique(column) and "" not in table.columns[column]
