"""Resources: a column of demands for each, or their names in one column."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.formats.tables import numbers
from makespan.models.formats.tables.columns.roles import CREW, LINKS, is_harmless
from makespan.models.formats.tables.headers import folded, says, words
from makespan.models.formats.tables.jobs.choices import unbracketed
from makespan.models.formats.tables.jobs.labels import note_misspellings
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems.sizes import MAX_DEMANDS

_OWN_ROLES = ("job", "name", "step", "duration", "splittable", "ignored", "times", *LINKS)
_AND = re.compile(r"\s*(?:[,;/|+\n]|\s(?:&|and)\s)\s*(?![^\[(]*[\])])")
_AMOUNTS = (
    re.compile(r"(?P<name>.+?) ?[\[(](?P<amount>\d{1,9}(\.\d{1,4})?)(?P<share> ?%)?[\])]"),
    re.compile(r"(?P<name>.+?)(?: ?[:=*×] ?| x ?)(?P<amount>\d{1,9})(?P<share> ?%)?"),
    re.compile(r"(?P<amount>\d{1,3})(?: ?[x×*])? (?P<name>\D.*)(?P<share>)"),
)
# As MS Project writes a material or a cost, which no job has to wait for.
_CONSUMED = re.compile(r"\[(?:[$€£] ?[\d., ]{1,20}|\d[\d.,]{0,20} (?:[$€£]|[^\W\d][^\]]{0,20}))\]")


class Demands(NamedTuple):
    """The resources as in JSON, and for each what every row needs of it."""

    resources: list[dict[str, Any]]
    needs: list[list[Any]]

    def rows(self) -> list[Any]:
        return list(zip(*self.needs, strict=True))


def claim_columns(table: Table, listed: Mapping[str, Any]) -> None:
    """A column of numbers that is headed like a known resource holds demands."""
    named = {*map(folded, _given(table.hints.capacity)[0]), *map(folded, listed)}
    for column, heading in enumerate(table.headings):
        role = table.roles[column]
        if column in table.pinned or role in _OWN_ROLES:
            continue
        counts = table.is_numeric(column) and all(map(numbers.readings, table.sample(column)[:20]))
        if folded(heading) in named and (counts or not table.sample(column)):
            table.roles[column] = "demand"
        elif counts and role in ("resources", "machine") and says(heading, "resources"):
            if table.hints.capacity or (role == "resources" and table.having(*LINKS)):
                table.roles[column] = None
            elif table.having(*LINKS) and not table.having("step"):
                raise table.error(
                    table.header,
                    f"{table.title(column)} could say how much a job needs (--capacity N), "
                    f"or which one it needs ({table.option('resources', column)})",
                )


def demands_in(table: Table, listed: Mapping[str, dict[str, Any]], project: bool) -> Demands:
    """What the user gives goes before what the table says. `listed` is by name."""
    supplies = {folded(name): {**supply, "name": name} for name, supply in listed.items()}
    named, unnamed = _given(table.hints.capacity)
    by_name = _named_needs(table)
    unknowns = [c for c in table.having(None) if table.is_numeric(c)] if project or unnamed else []
    likely = [c for c in unknowns if not is_harmless(table, c) and not table.is_blank(c)]
    likely = [c for c in likely if not says(table.headings[c], "binding")]
    columns = table.having("demand")
    stated = dict(table.capacities)
    with located("--capacity"):
        if unnamed and not (by_name and not likely and not columns):
            fitting = (sorted(columns + more) for more in (likely, unknowns))
            columns = next((c for c in fitting if len(c) == len(unnamed)), sorted(columns + likely))
            if len(columns) != len(unnamed):
                titles = table.titles(columns) or "no column"
                raise InputError(f"expected a number for each of {titles}, found {len(unnamed)}")
            stated.update(zip(columns, unnamed, strict=True))
        elif unnamed:
            raise InputError("the resources have names; give each as NAME=N")
        titles_known = [*(table.headings[c] for c in columns + likely), *by_name]
        for name in named:
            if folded(name) not in map(folded, titles_known):
                raise unknown("resource", name, titles_known)
    found = Demands([], [])
    given = {folded(name): capacity for name, capacity in named.items()}

    def supply(name: str, capacity: Any) -> dict[str, Any] | None:
        own = supplies.pop(folded(name), None)
        if (capacity := given.get(folded(name), capacity)) is None:
            return own
        return {"name": name, "capacity": capacity, "closed": (own or {}).get("closed")}

    lacking = [c for c in likely if c not in columns]
    if columns or by_name:
        lacking = [c for c in lacking if CREW.search(words(table.headings[c]))]
    for column in columns:
        table.roles[column] = "demand"
        if (resource := supply(table.headings[column], stated.get(column))) is None:
            lacking.append(column)
        else:
            found.resources.append(resource)
            found.needs.append(table.numbers(column, empty=0))
    if lacking:
        raise table.error(
            table.header,
            f"the capacity of {table.titles(lacking)} is missing; add a row 'capacity' or give "
            f"--capacity NAME=N, or say {table.option(None, lacking[0])} if it is no resource",
        )
    for name, needs in by_name.items():
        if (resource := supply(name, None)) is None and max(needs) > 1:
            raise table.error(
                table.rows[needs.index(max(needs))],
                f"it needs {max(needs)} of {brief(name)}; say how many there are with "
                "--capacity NAME=N",
            )
        found.resources.append(resource or {"name": name, "capacity": 1})
        found.needs.append(needs)
    for index, resource in enumerate(found.resources):
        _count_in_hundredths(resource, found.needs[index], table)
        if resource["name"] in ("", f"resource {index}"):
            resource["name"] = None
    return found


def _count_in_hundredths(resource: dict[str, Any], needs: list[Any], table: Table) -> None:
    """Half a person is 50 of 100."""
    if "capacity" in resource and any(value % 1 for value in {*needs, resource["capacity"]}):
        needs[:] = [round(need * 100, 6) for need in needs]
        resource["capacity"] = round(resource["capacity"] * 100, 6)
        table.hints.mention(f"{brief(resource['name'])} is counted in hundredths")


def _named_needs(table: Table) -> dict[str, list[Any]]:
    needs: dict[str, list[Any]] = {}
    spelt: dict[str, str] = {}
    for column in table.having("resources"):
        if any(map(_CONSUMED.search, map(str, set(table.sample(column))))):
            table.hints.note(f"the materials and costs in {table.title(column)} are left out")
        for row, found in enumerate(table.values(column, _needs_in)):
            for name, amount in found:
                if (name := spelt.setdefault(folded(name), name)) not in needs:
                    if len(needs) * len(table) > MAX_DEMANDS:
                        raise table.fault(row, column, "it names too many different resources")
                    needs[name] = [0] * len(table)
                needs[name][row] = max(needs[name][row], amount)
    named = (name for name, amounts in needs.items() for amount in amounts if amount)
    note_misspellings(named, "resource", table.hints)
    return needs


def _needs_in(cell: object) -> list[tuple[str, Any]]:
    """Such as "fitter, crane[2]" or "Ann[50%]"."""
    if folded(cell) in NOTHING:
        return []
    if re.search(r"\sor\s", text := unbracketed(str(cell))):
        raise InputError(f"{brief(cell)} is a choice; say --column machine=HEADING for this column")
    found: list[tuple[str, Any]] = []
    for part in filter(None, _AND.split(text)):
        if _CONSUMED.search(part):
            continue
        if match := next(filter(None, (form.fullmatch(part[:200]) for form in _AMOUNTS)), None):
            amount = Decimal(match["amount"]) / (100 if match["share"] else 1)
            found.append((match["name"], amount if amount % 1 else int(amount)))
        else:
            found.append((part, 1))
    return found


def _given(capacity: Any) -> tuple[dict[str, Any], list[Any]]:
    if isinstance(capacity, Mapping):
        return dict(capacity), []
    items = [] if capacity is None else [capacity] if isinstance(capacity, str | int) else capacity
    parts = [part.rpartition("=") for item in items for part in str(item).split(",")]
    with located("--capacity"):
        values = [(name.strip(), numbers.number(text.strip(), ".", ".")) for name, _, text in parts]
    return {name: value for name, value in values if name}, [v for name, v in values if not name]


def names_several(cell: object) -> bool:
    return folded(cell) not in NOTHING and bool(_AND.search(str(cell)))
