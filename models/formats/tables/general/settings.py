"""A workbook's sheets of settings and of holidays. An option goes before them."""

from dataclasses import replace
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief, located
from makespan.models.formats.dates.moments import is_date
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.general.sheets import sort_of
from makespan.models.formats.tables.headers import bare, folded, says
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import NO, YES
from makespan.models.problems import class_of

_OF_TIME = ("start", "unit", "hours", "holidays", "dates")
_KEYS = ("name", "problem", "objective", "permutation", *_OF_TIME)
_SYNONYMS = {"workinghours": "hours", "startdate": "start", "timeunit": "unit"}


class Stated(NamedTuple):
    hints: Hints
    name: str | None
    permutation: bool


def taken_from(sheets: dict[str, list[Cells]], hints: Hints) -> Stated:
    """These sheets are taken out of `sheets`."""
    found: dict[str, Any] = {}
    days: list[Any] = []
    place = "the settings"
    for name in list(sheets):
        if sort_of(name) == "settings":
            place = f"sheet {brief(name)}"
            found |= _settings(place, sheets.pop(name), hints)
        elif sort_of(name) == "holidays":
            dated = ([cell for cell in row.cells if is_date(cell)] for row in sheets.pop(name))
            days += [" to ".join(map(_day, cells)) for cells in dated if cells]
    if days:
        found["holidays"] = [*days, *([found["holidays"]] if "holidays" in found else [])]
    with located(place):
        if (word := folded(found.get("permutation", "no"))) not in YES | NO:
            raise InputError(f"permutation: expected yes or no, found {brief(word)}")
        kind = class_of(folded(found["problem"])).kind if "problem" in found else None
        time = hints.time
        if found.keys() & _OF_TIME:
            given = {key: getattr(time, key, None) for key in _OF_TIME}
            time = WorkingTime(**{key: given[key] or _of_time(found, key) for key in _OF_TIME})
    objective = hints.objective or found.get("objective")
    hints = replace(hints, kind=hints.kind or kind, objective=objective, time=time)
    return Stated(hints, str(found.get("name", "")) or None, word in YES)


def _of_time(found: dict[str, Any], key: str) -> Any:
    value = found.get(key)
    if key == "holidays":
        for item in [] if value is None else value if isinstance(value, list) else [value]:
            if not is_date(item):  # an option may name a file, but a workbook may not
                raise InputError(f"holidays: expected dates, found {brief(item)}")
        return value
    return value if value is None or key == "start" else str(value)


def _day(cell: object) -> str:
    return str(cell).removesuffix(" 00:00:00")


def _settings(place: str, rows: list[Cells], hints: Hints) -> dict[str, Any]:
    found = {}
    for row in rows:
        cells = [cell for cell in row.cells if cell != ""]
        key = _SYNONYMS.get(bare(cells[0]), bare(cells[0]))
        if len(cells) < 2 or folded(cells[1]) == "value":
            continue
        if key in _KEYS:
            found[key] = cells[1]
        elif says(cells[0], "binding"):
            raise InputError(
                f"{place}: row {row.number}: {brief(cells[0])} looks like a rule, and is no "
                f"setting; these are {', '.join(_KEYS)}. --ignore leaves a sheet out"
            )
        else:
            hints.note(f"{place}: row {row.number}: {brief(cells[0])} is no setting")
    return found
