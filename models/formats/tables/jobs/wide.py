"""Shops with a whole route in a row, or with a column for each machine that could do a step."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import Any

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.tables.columns.times import Times, unit_of
from makespan.models.formats.tables.headers import bare, folded, role_of, says, stem, words
from makespan.models.formats.tables.jobs import steps
from makespan.models.formats.tables.jobs.choices import Spellings, timed_machines, unbracketed
from makespan.models.formats.tables.jobs.labels import job_column, machine_named, own_labels
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import NOTHING, SAMPLE, Table

Offers = list[list[tuple[Any, Any]]]  # for each row, machines with their durations

_THEN = re.compile(r"\s*(?:-+>|=>|[>→,;|])\s*")
_THEN_NUMBER = re.compile(r"\s*(?:-+>|=>|[->→,;|/\s])\s*")
_STAGE = re.compile(r"(?:stage|s|etapa|stufe) (\d+) (?:m|machine|maquina|maschine) \w+")
_SHOPS = ("job-shop", "flow-shop")
_NEVER = NOTHING | {"x", "inf", "∞", "-1"}


def paired_columns(table: Table) -> list[tuple[int, int]]:
    """The pairs in a header such as job, machine 1, time 1, machine 2, time 2."""
    found: dict[str | None, list[int]] = {"machine": [], "duration": []}
    for column in table.having(None, "machine", "duration", "choices", "resources"):
        heading = table.headings[column]
        rest = re.sub(
            r"\b(op|operation|step|stage|task|alt|alternative|option)\b", "", stem(heading)
        )
        role = {"m": "machine", "t": "duration", "pt": "duration"}.get(bare(rest), role_of(rest))
        if role in found and column not in table.pinned:
            found[role].append(column)
    machines, times = found.values()
    if not len(machines) == len(times) > 1:
        return []
    return list(zip(machines, times, strict=True))


def unnamed_pairs(table: Table) -> list[tuple[int, int]]:
    """Pairs that the cells show: in every other column, each row names a machine only once."""
    if table.having("duration", "times", "machine", "route") or table.hints.kind == "flow-shop":
        return []
    stem_counts = Counter(map(stem, table.headings))
    columns = table.having(None)
    columns = [c for c in columns if stem_counts[stem(table.headings[c])] > 1] or columns
    columns = columns[len(columns) % 2 :] if columns[:1] == [table.first] else columns
    if len(columns) < 4 or len(columns) % 2 or has_rows_of_steps(table):
        return []
    half, odd, even = len(columns) // 2, columns[::2], columns[1::2]
    for named, timed in ((odd, even), (even, odd), (columns[:half], columns[half:])):
        stems = [{stem(table.headings[c]) for c in part} for part in (named, timed)]
        apart = len(stems[0]) == len(stems[1]) == 1 and stems[0] != stems[1]
        cells = zip(*(table.columns[column][:SAMPLE] for column in named), strict=True)
        routes = {tuple(map(str, row)) for row in cells}
        machines = {machine for route in routes for machine in route}
        worded = apart and _are_names(table, named)
        if not worded and (not all(len(set(route)) == half for route in routes) or "" in machines):
            continue
        counted = machines in ({*map(str, range(half))}, {*map(str, range(1, half + 1))})
        told = apart and (says(min(stems[1]), "time") or len(table) > 1)
        told = told and not says(min(stems[0]), "binding")
        shown = worded or (counted and (apart or half * len(table) > 8))
        if (shown or (told and len(machines) == half)) and all(map(table.is_numeric, timed)):
            table.hints.note(
                f"{table.titles(named)} are read as machines, and {table.titles(timed)} as their "
                "times; --problem flow-shop reads them all as times"
            )
            return list(zip(named, timed, strict=True))
    return []


def _are_names(table: Table, columns: list[int]) -> bool:
    """Whether a series of columns holds words, and is headed as nothing else than machines."""
    heading = table.headings[columns[0]]
    other = says(heading, "harmless") or says(heading, "person")
    worded = all(table.sample(column) and not table.is_numeric(column) for column in columns)
    return worded and (not other or says(heading, "machine"))


def find_listed_routes(table: Table) -> None:
    """With a row a job, "machines" and as many times are its route, or else a choice."""
    columns, timed = table.having("choices", "machine"), table.having("duration")
    if len(columns) != 1 or len(timed) != 1 or table.having("step") or columns[0] in table.pinned:
        return
    column, key = columns[0], job_column(table)
    if role_of(table.headings[column]) == "choices" or not (key is None or table.is_unique(key)):
        return
    said = [[unbracketed(str(c)) for c in table.sample(own)] for own in (column, *timed)]
    if not all(any(_THEN.search(text) for text in texts) for texts in said):
        return
    routes = [_stops(text) for text in said[0]]
    lengths = [_THEN_NUMBER.split(text) for text in said[1]]
    if list(map(len, routes)) != list(map(len, lengths)) or any("|" in t for t in said[0]):
        return
    orders = {pair for route in routes for pair in pairwise(route)}
    crossed = any(pair[::-1] in orders for pair in orders)
    if not (crossed or table.hints.kind in _SHOPS or re.search("[>→]", "".join(said[0]))):
        raise table.error(
            table.header,
            f"{table.title(column)} could list a job's route ({table.option('route', column)}), or "
            f"the machines to choose from ({table.option('choices', column)})",
        )
    table.roles[column] = "route"


def stages_of(table: Table, columns: list[int]) -> list[list[int]]:
    """The columns of each stage, under headings such as "Stage 1 M2"."""
    found: dict[str, list[int]] = {}
    for column in columns if table.hints.kind != "flow-shop" else ():
        if (match := _STAGE.fullmatch(words(table.headings[column]))) is None:
            return []
        found.setdefault(match[1], []).append(column)
    return list(found.values()) if len(found) < len(columns) else []


def from_stages(table: Table, times: Times, stages: list[list[int]]) -> Work:
    table.hints.note(
        "a job takes one machine of each stage; with --problem flow-shop it passes them all"
    )
    lengths = {column: times.lengths(table, column) for stage in stages for column in stage}

    def route(row: int) -> Offers:
        offers = ([(table.headings[c], lengths[c][row]) for c in stage] for stage in stages)
        return [able for offered in offers if (able := [pair for pair in offered if pair[1]])]

    return _routes(table, list(map(route, range(len(table)))))


def timed_columns(table: Table) -> list[int]:
    """Those whose cells are such as "M1(3)"."""
    if table.having("duration") and not any(
        map(timed_machines, table.sample(table.having("duration")[0])[:1])
    ):
        return []
    columns = table.having(None, "route", "machine", "machines", "choices", "step", "duration")
    return [c for c in columns if (said := table.sample(c)[:20]) and all(map(timed_machines, said))]


def has_rows_of_steps(table: Table) -> bool:
    column = job_column(table)
    return column is not None and bool(table.having("step")) and not table.is_unique(column)


def from_pairs(
    table: Table, times: Times, listed: Collection[str], pairs: list[tuple[int, int]]
) -> Work:
    spell, offers = Spellings(listed), _no_offers(table)
    for named, timed in pairs:
        table.roles[named], table.roles[timed] = "machine", "duration"
        cells = zip(table.texts(named), times.lengths(table, timed), strict=True)
        for row, (machine, length) in enumerate(cells):
            if folded(machine) not in NOTHING and length is not None:
                offers[row].append((spell(machine), length))
            elif length or folded(machine) not in NOTHING:
                raise table.fault(row, named if length else timed, "the cell is empty")
    offered = any(re.search(r"\b(alt|option)", words(heading)) for heading in table.headings)
    return _work(table, offers, offered)


def from_cells(table: Table, times: Times, listed: Collection[str]) -> Work:
    spell, columns = Spellings(listed), timed_columns(table)

    def read(cell: object) -> list[tuple[Any, Any]]:
        if not (found := timed_machines(cell)) and folded(cell) not in NOTHING:
            raise InputError(f"expected a machine and its time, as in M1(3), found {brief(cell)}")
        return [(spell(name), times.length(table, time, None)) for name, time in found]

    offered = set(table.having("choices")) >= set(columns)
    for column in columns:
        table.roles[column] = "route"
    cells = list(zip(*(table.values(column, read) for column in columns), strict=True))
    if len(columns) == 1 or has_rows_of_steps(table):
        texts = map(str, table.sample(columns[0]))
        offered = offered or any(re.search(r"/| or ", text) for text in texts)
        return _work(table, [[pair for cell in row for pair in cell] for row in cells], offered)
    return _routes(table, [[cell for cell in row if cell] for row in cells])


def from_routes(table: Table, times: Times, listed: Collection[str], columns: list[int]) -> Work:
    """A cell lists the machines. The times are a list as well, or have `columns`."""
    spell, column = Spellings(listed), table.require("route")
    routes = table.values(column, _stops)
    if table.having("duration"):
        lengths = times.lists(table, table.require("duration"), _THEN_NUMBER)
    else:
        lengths = _lengths_along(table, times, routes, columns)
    for row, (route, own) in enumerate(zip(routes, lengths, strict=True)):
        if len(route) != len(own) or None in own:
            count = len(own) - own.count(None)
            raise table.fault(row, column, f"it has {len(route)} machines, and {count} durations")
    pairs = (zip(map(spell, r), own, strict=True) for r, own in zip(routes, lengths, strict=True))
    return _routes(table, [[[pair] for pair in route] for route in pairs])


def _stops(cell: object) -> list[str]:
    text = unbracketed(str(cell))
    return (
        _THEN.split(text)
        if _THEN.search(text)
        else re.split(r"\s*[-–/]\s*" if re.search("[-–/]", text) else r"\s+", text)
    )


def _lengths_along(
    table: Table, times: Times, routes: list[list[str]], columns: list[int]
) -> list[list[Any]]:
    """The columns are the machines', if they are headed so, and else the steps'."""
    cells = list(zip(*(times.lengths(table, column) for column in columns), strict=True))
    titles = [machine_title(table.headings[column]) for column in columns]
    places = {folded(title): place for place, title in enumerate(titles)}
    if all(says(title, "machine") or stem(title) == "m" for title in titles):
        places = {re.sub(r"\D", "", title): place for title, place in places.items()} | places
    stops = {folded(stop) for route in routes for stop in route}
    if not stops & places.keys():
        return [[length for length in row if length is not None] for row in cells]
    if stray := sorted(stops - places.keys()):
        raise table.error(table.header, str(unknown("machine", stray[0], titles)))
    for row, (route, own) in enumerate(zip(routes, cells, strict=True)):
        for place in set(range(len(own))) - {places[folded(stop)] for stop in route}:
            if own[place]:
                raise table.fault(row, columns[place], "the job's route does not pass here")
    return [[own[places[folded(s)]] for s in r] for r, own in zip(routes, cells, strict=True)]


def from_machine_columns(table: Table, times: Times, columns: list[int]) -> Work:
    """A row is a step, with its time under each machine that can do it."""
    offers = _no_offers(table)
    for column in columns:
        heading = table.headings[column]
        machine, unit = machine_named(machine_title(heading)), unit_of(heading)

        def read(cell: object, unit: str | None = unit) -> Any:
            return None if folded(cell) in _NEVER else times.length(table, cell, unit)

        for offered, length in zip(offers, table.values(column, read), strict=True):
            if length is not None:
                offered.append((machine, length))
    able = [[pair for pair in offered if pair[1]] or offered[:1] for offered in offers]
    if able != offers:
        table.hints.note("a time of 0 is taken to mean that the machine cannot do the step")
    return steps.with_modes(table, able)


def machine_title(heading: str) -> str:
    return (re.sub(r"\s*[(\[].*[)\]]$", "", heading) if unit_of(heading) else "") or heading


def _no_offers(table: Table) -> Offers:
    return [[] for _ in table.rows]


def _work(table: Table, offers: Offers, offered: bool) -> Work:
    """A row's machines are a choice if it is one step, and a route if it is a whole job."""
    if offered or has_rows_of_steps(table):
        return steps.with_modes(table, offers)
    if (column := job_column(table)) is not None and not table.is_unique(column):
        if max(map(len, offers)) == 1:
            return steps.with_modes(table, offers)
        raise table.error(
            table.header,
            "a job has several rows, with several machines in each; if a row is a step with its "
            "choices, name the steps with --column step=HEADING",
        )
    return _routes(table, [[[pair] for pair in row] for row in offers])


def _routes(table: Table, routes: list[Offers]) -> Work:
    first = table.first
    if job_column(table) is None and table.roles[first] is None and table.is_unique(first):
        table.roles[first] = "name"
    work = Work(*own_labels(table))
    for row, route in enumerate(routes):
        if not route:
            raise table.error(table.rows[row], "a job needs at least one step")
        work.routes.append([[work.add(row, *pair) for pair in step] for step in route])
    return work
