"""Rows of a project that only sum up their subtasks."""

import re
from itertools import pairwise, product

from makespan.models.errors import plural
from makespan.models.formats.tables.headers import bare, folded
from makespan.models.formats.tables.jobs.links import Link
from makespan.models.formats.tables.table import NOTHING, YES, Table
from makespan.models.problems.sizes import MAX_LAGS

_INHERITED = ("release", "deadline", "earliest", "latest")


def without_summaries(table: Table, links: list[Link]) -> list[Link]:
    """Their links hold for each of their subtasks. The table loses these rows."""
    parents = _parents(table)
    summaries = set(parents.values())
    _require_known(table, summaries)
    if not summaries:
        return links
    kept = [row for row in range(len(table)) if row not in summaries]
    leaves: dict[int, list[int]] = {row: [] for row in range(len(table))}
    for job, leaf in enumerate(kept):
        row: int | None = leaf
        for _ in range(100):
            if row is not None:
                leaves[row].append(job)
                row = parents.get(row)
    for summary in sorted(summaries):
        if not leaves[summary]:
            raise table.error(table.rows[summary], "this summary is a part of itself")
        for column in table.having(*_INHERITED):
            if folded(table.columns[column][summary]) not in NOTHING | {"0"}:
                raise table.fault(summary, column, "this is a summary; give the limit to its parts")
    links = [link for link in links if parents.get(link.target) != link.source]
    for link in links:
        begins, ends = link.type.startswith("start"), link.type.endswith("end")
        for row, unclear in ((link.source, begins), (link.target, ends)):
            if unclear and len(leaves[row]) > 1:
                message = f"a link of the type {link.type} must name a part of this summary"
                raise table.error(table.rows[row], message)
    if sum(len(leaves[link.source]) * len(leaves[link.target]) for link in links) > 2 * MAX_LAGS:
        raise table.error(table.header, "the summaries' links stand for too many single ones")
    table.hints.note(
        f"{plural(len(summaries), 'row')} read as a summary, first in "
        f"{table.place(table.rows[min(summaries)])}: its parts get its links, and its own "
        "duration does not count; --column outline= makes every row a job"
    )
    table.keep(kept)
    return [
        link._replace(source=source, target=target)
        for link in links
        for source, target in product(leaves[link.source], leaves[link.target])
    ]


def _parents(table: Table) -> dict[int, int]:
    if "outline" in table.denied:
        return {}
    ids = table.find("job")
    if (column := table.find("parent")) is not None:
        keys = table.having("name", "outline", "job")
        rows = {
            folded(c): row for key in keys for row, c in enumerate(table.columns[key]) if c != ""
        }
        named = enumerate(map(folded, table.cells(column)))
        return {row: rows[label] for row, label in named if rows.get(label, row) != row}
    levels = [c for c in table.having(None) if bare(table.headings[c]) in ("level", "indent")]
    for column in (*table.having("outline"), *levels, *([] if ids is None else [ids])):
        cells = list(map(str, table.columns[column]))
        if column != ids and all(map(str.isdecimal, cells)) and not table.is_unique(column):
            found = (
                _by_level(list(map(int, cells))) if column not in levels or _descends(cells) else {}
            )
        else:
            found = _by_number(cells) if "." in "".join(cells) else {}
        if found:
            table.cells(column)
            table.roles[column] = table.roles[column] or "outline"
            return found
    return {}


def _descends(cells: list[str]) -> bool:
    """Whether the levels could be an outline's, which begins at the top and goes down by ones."""
    levels = list(map(int, cells))
    return levels[0] == min(levels) and all(b - a <= 1 for a, b in pairwise(levels))


def _by_level(levels: list[int]) -> dict[int, int]:
    parents: dict[int, int] = {}
    above: list[int] = []
    for row, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        if above:
            parents[row] = above[-1]
        above.append(row)
    return parents


def _by_number(labels: list[str]) -> dict[int, int]:
    """2.1 is a part of 2, or of 2.0."""
    numbers = [re.sub(r"(\.0)*\.?$", "", label) for label in labels]
    rows = {number: row for row, number in enumerate(numbers) if number}
    heads = (number.rpartition(".")[0] for number in numbers)
    return {row: rows[head] for row, head in enumerate(heads) if head in rows}


def _require_known(table: Table, summaries: set[int]) -> None:
    for column in table.having(None):
        if bare(table.headings[column]) in ("summary", "issummary"):
            for row, cell in enumerate(table.columns[column]):
                if folded(cell) in YES and row not in summaries:
                    message = "no column shows its parts; name one with --column outline=HEADING"
                    raise table.fault(row, column, message)
