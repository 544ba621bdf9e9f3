"""One table from two sheets: steps with their jobs' facts, or machines with their times."""

import re
from collections.abc import Mapping
from itertools import permutations
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.tables.columns.rows import drop_totals
from makespan.models.formats.tables.headers import bare, folded, rank_of, says, stem, words
from makespan.models.formats.tables.jobs.labels import unified
from makespan.models.formats.tables.table import Table
from makespan.models.problems.sizes import limit_steps

_ROUTES = re.compile(r"machin|maschin|maquin|rout|sequence|order")
_FACTS = ("duration", "machine", "due", "release", "deadline", "family", "setup")


def keys(table: Table, side: Table) -> tuple[int, int] | None:
    """The column in each by which a sheet of jobs or of orders belongs to the table."""
    if side.having("machine") or (side.having("start") and side.having("end")):
        return None
    for own in sorted(table.having("job"), key=lambda c: rank_of(table.headings[c])) or [0]:
        labels = set(map(folded, table.columns[own])) - {""}
        same = [c for c, h in enumerate(side.headings) if bare(h) == bare(table.headings[own])]
        for other in same or side.having("job", "name") or [0]:
            said = set(map(folded, side.sample(other)))
            if 2 * len(said & labels) > min(len(said), len(labels)):
                alike = same or side.roles[other] == "job" or not side.is_numeric(other)
                if alike and (side.is_unique(other) or _orders(side, other) is not None):
                    return own, other
    return None


def _orders(side: Table, key: int) -> int | None:
    """The column of orders, if the key is only the product that each is for."""
    others = [c for c in side.having("job") if c != key and side.is_unique(c)]
    others = [c for c in others if says(side.headings[c], "job") or bare(side.headings[c]) == "wo"]
    return others[0] if others and not says(side.headings[key], "job") else None


def joined(table: Table, side: Table) -> Table:
    if (found := keys(table, side)) is None:
        raise side.error(side.header, "a job has several rows here; --ignore leaves a sheet out")
    own, key = found
    for part in (table, side):
        drop_totals(part)
    labels = list(map(folded, unified(table, own, carry=True)))
    members: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        members.setdefault(label, []).append(row)
    wanted = list(map(folded, unified(side, key)))
    for row, label in enumerate(wanted):
        if label not in members:
            raise side.fault(
                row,
                key,
                f"{brief(side.columns[key][row])} has no steps in sheet {brief(table.sheet)}",
            )
    origins: list[Any]
    if (orders := _orders(side, key)) is not None:
        limit_steps(sum(len(members[label]) for label in wanted))
        table.columns[own] = unified(table, own, carry=True)
        table.keep([row for label in wanted for row in members[label]])
        origins = [row for row, label in enumerate(wanted) for _ in members[label]]
        for column in table.having("job"):
            table.roles[column] = None
    else:
        rows = {label: row for row, label in enumerate(wanted)}
        origins = [rows.get(label) for label in labels]
        if None in origins:
            missing = brief(table.columns[own][origins.index(None)])
            table.hints.note(f"job {missing} is not in sheet {brief(side.sheet)}")
    for column in range(len(side.roles)):
        cells = ["" if row is None else side.columns[column][row] for row in origins]
        twins = (c for c, h in enumerate(table.headings) if h == side.headings[column])
        if column != key and not any(list(table.columns[c]) == cells for c in twins):
            places = [side.header if row is None else side.rows[row] for row in origins]
            table.joined[len(table.roles)] = side.sheet, places
            table.headings.append(side.headings[column])
            role = side.roles[column]
            table.roles.append(None if role == "job" and column != orders else role)
            table.columns.append(cells)
    return table


def lists_machines(table: Table, side: Table) -> bool:
    """Whether a sheet of resources is about what a shop's steps run on."""
    column, names = table.find("machine"), set(map(folded, side.columns[side.require("name")]))
    if column is None or (says(table.headings[column], "resources") and not table.having("step")):
        return False
    return bool(names & set(map(folded, table.sample(column))))


def matrices_of_a_shop(tables: Mapping[str, Table]) -> tuple[str, ...]:
    """The names of a sheet of routes and of a sheet of times, if there are such."""
    for (routes, one), (times, other) in permutations(list(tables.items())[:20], 2):
        same = (len(one), len(one.roles)) == (len(other), len(other.roles))
        plain = not any(table.having(*_FACTS) for table in (one, other))
        if same and plain and len(one.roles) > 1 and other.is_numeric(len(other.roles) - 1):
            named = _ROUTES.search(words(routes)) and not says(routes, "time")
            if named and (says(times, "time") or not _ROUTES.search(words(times))):
                return routes, times
            if _holds_routes(one) and not _holds_routes(other):
                return routes, times
    return ()


def _holds_routes(table: Table) -> bool:
    """Whether each row names the same things once, in an order of its own."""
    rows = {frozenset(row.cells[1:]) for row in table.rows}
    whole = {frozenset(row.cells) for row in table.rows}
    width = len(table.roles)
    return len(table) > 2 < width and any(
        len(found) == 1 and len(min(found)) == size
        for found, size in ((rows, width - 1), (whole, width))
    )


def shop_of(routes: Table, times: Table) -> Table:
    """A row a job, with its route in one cell and its times in columns."""
    first = int(
        times.roles[0] in ("job", "name")
        or not times.is_numeric(0)
        or (
            stem(times.headings[0]) != stem(times.headings[1])
            and list(times.columns[0]) == list(routes.columns[0])
        )
    )
    if len(routes) != len(times):
        raise InputError(
            f"the sheets {brief(routes.sheet)} and {brief(times.sheet)} differ in length"
        )
    order = list(range(len(times)))
    if first and list(routes.columns[0]) != list(times.columns[0]):
        rows = {folded(label): row for row, label in enumerate(routes.columns[0])}
        for row, label in enumerate(times.columns[0]):
            if folded(label) not in rows:
                raise times.fault(row, 0, f"{brief(label)} is not in sheet {brief(routes.sheet)}")
        order = [rows[folded(label)] for label in times.columns[0]]
    by_machine = [
        says(t.headings[-1], "machine") or stem(t.headings[-1]) == "m" for t in (routes, times)
    ]
    if all(by_machine):
        raise routes.error(
            routes.header,
            "with machines for headings, a cell could be a machine or its place in the route; "
            "head the columns step 1, step 2 and so on",
        )
    cells = [routes.cells(column) for column in range(first, len(routes.roles))]
    stops = [" > ".join(str(own[row]) for own in cells if own[row] != "") for row in order]
    steps = [f"step {k + 1}" for k in range(len(cells))]
    same = routes.headings[first:] == times.headings[first:]
    times.headings[first:] = steps if same else times.headings[first:]
    times.roles = [*["job"] * first, *["times"] * len(cells), "route"]
    times.pinned |= set(range(len(times.roles)))
    times.joined[len(times.headings)] = routes.sheet, [routes.rows[row] for row in order]
    times.headings.append("route")
    times.columns.append(stops)
    return times
