"""A sheet of links, with a row for each."""

from typing import Any

from makespan.models.errors import unknown
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.jobs.links import Link, link_type, places_of, spread
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import Table


def links_in_sheet(table: Table, times: Times, work: Work, chained: bool) -> list[Link]:
    """A link of a whole job is one of its first step or of its last."""
    sources, targets = (_ends(table, side, work) for side in ("from", "to"))
    blank: list[Any] = [None] * len(table)
    typed = table.find("type")
    kinds = blank if typed is None else table.values(typed, link_type)
    least, most = (
        blank if (column := table.find(role)) is None else times.lengths(table, column, signed=True)
        for role in ("min", "max")
    )
    return [
        link
        for row in range(len(table))
        for half in spread(
            Link(None, (), kinds[row] or "end-start", least[row] or 0, most[row]),
            sources[row],
            chained,
        )
        for link in spread(half._replace(target=None), targets[row], chained)
    ]


def _ends(table: Table, side: str, work: Work) -> list[list[tuple[int, int]]]:
    known = places_of(work)

    def job(cell: object) -> list[tuple[int, int]]:
        if folded(cell) not in known:
            raise unknown("job", cell, work.ids)
        return known[folded(cell)]

    ends = table.values(table.require(side), job)
    if (column := table.find(f"{side} step")) is None:
        return ends
    for row, label in enumerate(table.texts(column)):
        route = work.routes[ends[row][0][0]]
        labels = [folded(work.labels[s[0]] if work.labels else k) for k, s in enumerate(route)]
        if label and labels.count(folded(label)) != 1:
            raise table.fault(row, column, str(unknown("step", label, labels)))
        if label:
            ends[row] = [(ends[row][0][0], labels.index(folded(label)))]
    return ends
