"""Rows of a project that only sum up their subtasks, or that are switched off."""

import re
from itertools import pairwise, product

from makespan.models.errors import InputError, plural
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.headers import bare, folded, stem
from makespan.models.formats.tables.jobs.links import Link
from makespan.models.formats.tables.table import NO, NOTHING, YES, Table
from makespan.models.problems.sizes import MAX_LAGS

_ACTIVE = ("active", "aktiv", "actif", "activo", "ativo", "attiva")
_INHERITED = ("release", "deadline", "earliest", "latest")


def without_summaries(table: Table, times: Times, links: list[Link]) -> list[Link]:
    """Their links hold for each of their subtasks. The table loses these rows."""
    parents = {}
    if "outline" not in table.denied:
        parents = _parents(table) or _by_looks(table, times, links)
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
        cells = [folded(cell).replace(",", ".") for cell in table.columns[column]]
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


def _by_looks(table: Table, times: Times, links: list[Link]) -> dict[int, int]:
    """A summary's parts are set in by spaces. Or, as in Primavera, it has no name and no links."""
    parents = _under_bands(table, links) or _by_indents(table)
    if not parents or table.formula:
        return {}
    column = table.require("duration")
    try:
        lengths = times.lengths(table, column)
    except InputError:  # it is reported once the summaries are settled
        return parents
    pairs = ((lengths[part], lengths[whole]) for part, whole in parents.items())
    return {} if any(part and whole and whole < part for part, whole in pairs) else parents


def _by_indents(table: Table) -> dict[int, int]:
    if not any(row.indented for row in table.rows):
        return {}
    for column in table.having("name", "job"):
        depths = [
            len(row.indented) - len(text) if str(cell).startswith(text) else 0
            for row, cell in zip(table.rows, table.columns[column], strict=True)
            for text in [row.indented.lstrip()]
        ]
        levels = {depth: str(level) for level, depth in enumerate(sorted(set(depths)))}
        if _descends([levels[depth] for depth in depths]) and (found := _by_level(depths)):
            return found
    return {}


def _under_bands(table: Table, links: list[Link]) -> dict[int, int]:
    ids, names = table.find("job"), table.find("name")
    if ids is None or names is None or table.columns[names][0] != "":
        return {}
    bands = [name == "" for name in table.columns[names]]
    if bands[-1] or any(bands[row] for link in links for row in link[:2]):
        return {}
    coded = {stem(cell) for cell, band in zip(table.columns[ids], bands, strict=True) if not band}
    parents, above = {}, 0
    for row, band in enumerate(bands):
        if band and stem(table.columns[ids][row]) in coded:
            return {}
        if row and (not band or bands[row - 1]):
            parents[row] = above
        above = row if band else above
    return parents


def without_inactive(table: Table, links: list[Link]) -> list[Link]:
    """MS Project keeps tasks that are switched off, and does not schedule them."""
    columns = [c for c in table.having(None) if bare(table.headings[c]) in _ACTIVE]
    cells = list(map(folded, table.columns[columns[0]])) if columns else []
    if not {*cells} <= YES | NO or not {*cells} & YES or not {*cells} & NO:
        return links
    column = columns[0]
    kept = {row: job for job, row in enumerate(r for r, cell in enumerate(cells) if cell in YES)}
    for link in links:
        if link.source not in kept and link.target in kept:
            raise table.fault(
                link.source,
                column,
                "an active job waits for this inactive one; remove the link, or say "
                f"{table.option(None, column)} to schedule all jobs",
            )
    table.hints.note(
        f"{plural(len(table) - len(kept), 'inactive job')} left out; "
        f"{table.option(None, column)} schedules all"
    )
    table.roles[column] = "active"
    table.used.add(column)
    table.keep(list(kept))
    return [
        link._replace(source=kept[link.source], target=kept[link.target])
        for link in links
        if link.target in kept
    ]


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
