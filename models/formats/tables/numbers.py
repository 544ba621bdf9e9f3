"""Numbers as spreadsheets write them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.problems.sizes import MAX_DECIMALS
from makespan.models.problems.times import Number

MARKS = {"point": ".", "comma": ","}

_NOISE = 1e-9
_DATE = re.compile(
    r"\d+:\d\d|\d{1,4}([-/])\d{1,2}(\1\d+)?\b|\d\d?\.\d\d?\.(\d{4}|\d\d)?$|\d+[年月]|"
    r"(\d\d?\W{0,2})?(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\W{0,2}\d*",
    re.IGNORECASE,
)
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def readings(cell: object) -> dict[str, Number]:
    """A cell's value under each decimal mark that makes it a number."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return dict.fromkeys(".,", _without_noise(cell))
    if isinstance(cell, Decimal):
        return dict.fromkeys(".,", cell) if cell.is_finite() else {}
    if not isinstance(cell, str) or len(cell) > 60:
        return {}
    if cell.isascii() and cell.isdigit():
        return dict.fromkeys(".,", int(cell))
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").removeprefix("'")
    values: dict[str, Number] = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(text):
            value = Decimal(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
            values[mark] = (
                int(value) if value == value.to_integral_value() else _without_noise(value)
            )
    return values


def _without_noise(value: Any) -> Number:
    """A sum of floats, such as 0.5000000000000009, is the number that was meant."""
    rounded = round(value, MAX_DECIMALS) if abs(value) < 10**9 else value
    meant: Number = rounded if abs(value - rounded) < _NOISE else value
    return meant


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The mark that these cells show to be decimal, as "1,5" does and "1,500" does not."""
    unclear = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    shown = {next(iter(found)) for found in map(readings, unclear) if len(found) == 1}
    return shown.pop() if len(shown) == 1 else None


def number(cell: object, mark: str | None, usual: str | None) -> Number:
    """`mark` is known to be the decimal one; `usual` is taken for it where it stands."""
    found = readings(cell)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if found and (chosen := mark or (usual if usual and usual in str(cell) else None)):
        return found[chosen]
    if found:
        raise InputError(
            f"{brief(cell)} could be {found['.']} or {found[',']}; say "
            "--decimal point or --decimal comma"
        )
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta) or _DATE.match(
        str(cell)
    ):
        raise InputError(f"{brief(cell)} is a date or a clock time, and a number is needed here")
    raise InputError(f"expected a number, found {'an empty cell' if cell == '' else brief(cell)}")
