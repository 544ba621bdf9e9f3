"""Projects drawn with an arrow for each job, from one event to another."""

import re
from collections.abc import Sequence
from contextlib import suppress
from math import isclose
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.tables.columns.times import has_dates
from makespan.models.formats.tables.headers import bare, folded
from makespan.models.formats.tables.jobs.links import Link
from makespan.models.formats.tables.table import Table
from makespan.models.problems.sizes import MAX_LAGS

_EVENT = "(node|event|vertex|nodo|knoten)"
_FROM = re.compile(
    rf"{_EVENT}?(from|i|source|von){_EVENT}?|"
    rf"(start|starting|begin|initial|tail|predecessor|preceding){_EVENT}|{_EVENT}(start|inicial)"
)
_TO = re.compile(
    rf"{_EVENT}?(to|j|target|nach){_EVENT}?|"
    rf"(end|ending|finish|final|head|successor|succeeding){_EVENT}|{_EVENT}(end|final)"
)
_ARROW = re.compile(r"\(?(\d{1,9}) ?(?:->|[-–→,]) ?(\d{1,9})\)?")
_OTHER_KINDS = ("machine", "choices", "step", "due", "release", "tail", "period")


def find_events(table: Table) -> None:
    """Two columns of events get the role "event". So do labels such as 1-2, in a new column."""
    if table.having(*_OTHER_KINDS) or table.hints.kind not in (None, "project", "general"):
        return
    free = [c for c in range(len(table.roles))[:60] if c not in table.pinned]
    ends = [[c for c in free if form.fullmatch(bare(table.headings[c]))] for form in (_FROM, _TO)]
    if len(ends[0]) == len(ends[1]) == 1:
        (first,), (last,) = ends
        if _meet(table.columns[first], table.columns[last]) and not _are_times(table, first, last):
            table.roles[first], table.roles[last] = "from event", "to event"
    elif 0 in free and not table.having("predecessors", "successors") and len(table.roles) > 1:
        if not all(_ARROW.fullmatch(str(cell)) for cell in table.columns[0]):
            return
        tails, heads = zip(*(re.findall(r"\d+", str(c)) for c in table.columns[0]), strict=True)
        rising = all(int(tail) < int(head) for tail, head in zip(tails, heads, strict=True))
        if rising and _meet(tails, heads):
            table.roles[0] = "job"
            table.add(table.headings[0], "from event", tails)
            table.add(table.headings[0], "to event", heads)


def _meet(tails: Sequence[Any], heads: Sequence[Any]) -> bool:
    return "" not in (*tails, *heads) and not set(map(folded, tails)).isdisjoint(map(folded, heads))


def _are_times(table: Table, first: int, last: int) -> bool:
    """Whether from and to are a schedule's."""
    if has_dates(table, first) or ":" in str(table.columns[first][0]):
        return True
    others = set(range(len(table.roles))) - {first, last}
    timed = table.having("duration") or [c for c in others if c and table.is_numeric(c)]
    with suppress(InputError):
        rows = zip(*(table.columns[c] for c in (first, last, *timed[:1])), strict=True)
        times = ([float(table.plain(cell)) for cell in row] for row in rows)
        return not timed or all(isclose(start + length, end) for start, end, length in times)
    return False


def links_of_events(table: Table) -> list[Link]:
    """A job waits for all that end in the event at which it begins."""
    if (first := table.find("from event")) is None:
        return []
    arriving: dict[str, list[int]] = {}
    for row, event in enumerate(table.cells(table.require("to event"))):
        arriving.setdefault(folded(event), []).append(row)
    before = [arriving.get(folded(event), ()) for event in table.cells(first)]
    if sum(map(len, before)) > 2 * MAX_LAGS:
        raise table.error(table.header, "the events stand for too many links")
    table.hints.note("a row is read as an arrow between two events, and waits for those before it")
    return [Link(source, row) for row, sources in enumerate(before) for source in sources]
