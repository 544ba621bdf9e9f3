"""Which step waits for which."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.tables.columns.mentions import LINK_TYPES, Keys, Mention, mentions
from makespan.models.formats.tables.columns.roles import LINKS
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.headers import bare, folded, words
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import NOTHING, Table

Place = tuple[int, int]  # a job and its step


class Link(NamedTuple):
    """Between two rows of a table, or between two places."""

    source: Any
    target: Any
    type: str = "end-start"
    min: Any = 0
    max: Any = None

    @property
    def is_plain(self) -> bool:
        return self[2:] == ("end-start", 0, None)


def link_type(cell: object) -> str:
    if folded(cell) in NOTHING:
        return "end-start"
    if (word := bare(cell).removeprefix("pr")) not in LINK_TYPES:
        raise unknown("type of link", cell, ("FS", "SS", "FF", "SF"))
    return LINK_TYPES[word]


class _Reader:
    """Makes links of mentions, with the type and the lag that their row or they themselves give."""

    def __init__(self, table: Table, times: Times) -> None:
        self._table, self._times = table, times
        types, lags = table.find("link-type"), table.find("lag")
        self._types = None if types is None else table.values(types, link_type)
        self._lags = None if lags is None else times.lengths(table, lags, signed=True)

    def link(self, row: int, column: int, mention: Mention, own: Any, other: Any) -> Link:
        ends = (other, own) if self._table.roles[column] == "predecessors" else (own, other)
        kind = mention.type or (self._types[row] if self._types else "end-start")
        lag = (self._lags and self._lags[row]) or 0
        if mention.lag:
            try:
                lag = self._times.length(self._table, mention.lag, None, signed=True)
            except InputError as error:
                raise self._table.fault(row, column, str(error)) from None
        return Link(*ends, kind, lag)


def links_of_rows(table: Table, times: Times) -> list[Link]:
    """In a table with a row a job."""
    if not (columns := table.having(*LINKS)):
        return []
    known, repeated = _labels_of_rows(table, columns)
    reader, links = _Reader(table, times), []
    for column in columns:
        for row, cell in enumerate(table.cells(column)):
            for mention in mentions(str(cell), known) if cell != "" else ():
                if mention.label not in known:
                    raise table.fault(row, column, _unknown_job(table, column, mention, known))
                if mention.label in repeated:
                    raise table.fault(
                        row, column, f"several jobs are called {brief(mention.label)}"
                    )
                links.append(reader.link(row, column, mention, row, known[mention.label]))
    return links


def _labels_of_rows(table: Table, columns: list[int]) -> tuple[dict[str, int], set[str]]:
    """The column that the links refer to holds the ids. A job may also be called by its name."""
    keys = Keys(table)
    candidates: list[int | None] = [key for key in keys.candidates() if key not in columns]
    named = [key for key in candidates if key in table.having("job", "name")]
    headings = " ".join(f" {words(table.headings[column])} " for column in columns)
    called = [
        c for c in candidates if c is not None and f" {words(table.headings[c])} " in headings
    ]
    called.sort(key=lambda key: -len(table.headings[key]))  # "Unique ID Predecessors"
    candidates = [*called[:1], *candidates]
    if not any(key is not None and table.is_numeric(key) for key in candidates if key in named):
        candidates.append(None)

    def misses(key: int | None) -> int:
        return sum((fit := keys.fit(column, key)).unknown + fit.own for column in columns)

    missed: dict[int | None, int] = {}
    for key in candidates:
        if all(missed.values()):
            missed[key] = misses(key)
    best = min(missed, key=missed.__getitem__)
    if best not in named and named and missed[best]:
        best = named[0]
    if None in candidates and (best is None or missed[best]) and _count_from_0(table, columns):
        table.hints.note("the links are taken to count the rows from 0")
        return {str(row): row for row in range(len(table))}, set()
    if best is None and named:
        table.hints.note("the links are taken to count the rows from 1")
    if best is not None and best not in named:
        table.roles[best] = "job"
        for other in set(table.having("job")) - {best}:
            table.roles[other] = "remark" if table.having("name") else "name"
    known: dict[str, int] = {}
    repeated: set[str] = set()
    for key in dict.fromkeys([best, *named]):
        rows = keys.rows(key)
        if key is not None and len(rows) < len(table):
            labels = map(folded, table.columns[key])
            repeated |= {s for r, s in enumerate(labels) if rows[s] != r and s not in known}
        known = rows | known
    known.pop("", None)
    return known, repeated


def _count_from_0(table: Table, columns: list[int]) -> bool:
    """Whether row numbers in links are a program's: they hold a 0, or fit in no other way."""
    known = {str(row): row for row in range(len(table) + 1)}
    found = [
        (row, [known.get(mention.label) for mention in mentions(str(cell), known)])
        for column in columns
        for row, cell in enumerate(table.columns[column])
    ]
    if any({row, len(table), None} & {*others} for row, others in found):
        return False
    has_gaps = any(not others for _, others in found)
    return has_gaps and any({0, row + 1} & {*others} for row, others in found)


def _unknown_job(table: Table, column: int, mention: Mention, known: Mapping[str, Any]) -> str:
    if "%" in mention.label:
        return f"{brief(mention.label)}: give the lag as a time, not as a share"
    return (
        f"{unknown('job', mention.label, known)}; --column job=HEADING names the column of ids, "
        f"and {table.option(None, column)} leaves the links out"
    )


def places_of(work: Work) -> dict[str, list[Place]]:
    """A job's label stands for its steps. One step is such as "A/10"."""
    found: dict[str, list[Place]] = {}
    for job, (label, route) in enumerate(zip(work.ids, work.routes, strict=False)):
        for step, modes in enumerate(route if work.labels else ()):
            for joint in ("/", "-", ".", ":", " ", "_"):
                found[folded(f"{label}{joint}{work.labels[modes[0]]}")] = [(job, step)]
    for labels in (work.names, work.ids):
        for job, name in enumerate(labels):
            if name:
                found[folded(name)] = [(job, step) for step in range(len(work.routes[job]))]
    return found


def links_of_steps(table: Table, times: Times, work: Work) -> list[Link]:
    """A mention is of a step of the same job, of a label that one row has, or of a whole job."""
    if not (columns := table.having(*LINKS)):
        return []
    place = {
        work.rows[mode]: (job, step)
        for job, route in enumerate(work.routes)
        for step, modes in enumerate(route)
        for mode in modes
    }
    readings: list[list[Link]] = []
    faults = []
    for known in _schemes(table, work, place):
        try:
            links = _links_by(table, times, columns, place, known)
        except InputError as error:
            faults.append(error)
            continue
        if not readings or set(links) != set(readings[0]):
            readings.append(links)
    if not readings:
        raise faults[-1]
    if readings[1:] and not all(link.source < link.target for link in readings[0]):
        raise table.error(
            table.header,
            f"{table.title(columns[0])} could name steps or jobs; write a step as JOB/STEP",
        )
    return readings[0]


def _schemes(table: Table, work: Work, place: Mapping[int, Place]) -> list[Sequence[Any]]:
    """Ways to understand a mention. Each has for every job the labels that its rows may use."""
    schemes: list[Sequence[Any]] = []
    whole = places_of(work)
    for column in table.having("step", "job", "name", None)[:20]:
        if len(place) == len(work.routes) or not table.sample(column):
            continue
        own: list[dict[str, list[Place]]] = [{} for _ in work.routes]
        shared: dict[str, set[Place]] = {}
        for row, at in place.items():
            own[at[0]][label := folded(table.columns[column][row])] = [at]
            shared.setdefault(label, set()).add(at)
        if all(len(found) == 1 for found in shared.values()):
            schemes.append([whole | {k: list(at) for k, at in shared.items()}] * len(own))
        elif table.roles[column] == "step":
            schemes.append([ChainMap(labels, whole) for labels in own])
    return [*schemes, [whole] * len(work.routes)]


def _links_by(
    table: Table,
    times: Times,
    columns: list[int],
    place: Mapping[int, Place],
    known: Sequence[Any],
) -> list[Link]:
    reader, links = _Reader(table, times), []
    for column in columns:
        cells = table.cells(column)
        for row, own in place.items():
            labels = known[own[0]]
            for mention in mentions(str(cells[row]), labels):
                if mention.label not in labels:
                    raise table.fault(row, column, _unknown_job(table, column, mention, labels))
                if own in (others := labels[mention.label]):
                    raise table.fault(row, column, f"{brief(mention.label)} would wait for itself")
                link = reader.link(row, column, mention, own, None)
                links += spread(link, others, table.having("step-order") == [])
    return list(dict.fromkeys(links))


def spread(link: Link, places: list[Place], chained: bool) -> list[Link]:
    """Fill in the end that is None with a job: with its first step, or its last, or all."""
    side = "source" if link.source is None else "target"
    at_end = link.type.split("-")[side == "target"] == "end"
    if chained or at_end != (side == "source"):
        places = places[-1:] if at_end else places[:1]
    if side == "source":
        return [link._replace(source=place) for place in places]
    return [link._replace(target=place) for place in places]
