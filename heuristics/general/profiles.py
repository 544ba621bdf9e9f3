"""How much of each renewable is in use, as rows of (time, use from then on) in rising order.

A supply's record says where its rows lie: from `first` to `last`, which is a row at `LATEST`, with
room up to `room`. When that is full the older half is forgotten, and nothing can start before what
is left. Rows from `touched` on have changed since someone last reset it.
"""

from typing import Any

from makespan.heuristics.compiled import inline, routine, unsigned
from makespan.models.problems.times import Ints

TIME, USE = range(2)


@inline
def first_room(rows: Ints, own: Any, most: int, start: int, length: int, until: int) -> int:
    """The first time from `start` at which the use stays within `most` for a length of time.

    Whatever comes from `until` on counts as free.
    """
    start = max(start, rows[unsigned(own.first), TIME])
    at = own.last - 1
    while rows[unsigned(at), TIME] > start:
        at -= 1
    while rows[unsigned(at), TIME] < min(start + length, until):
        if rows[unsigned(at), USE] > most:
            start = rows[unsigned(at + 1), TIME]
        at += 1
    return start


@inline
def crowded_until(rows: Ints, own: Any, most: int, since: int) -> int:
    """The end of the first stretch after a time in which the use is above `most`, or else 0."""
    at, until = own.last - 1, 0
    while at >= own.first and rows[unsigned(at + 1), TIME] > since:
        if (
            rows[unsigned(at), USE]
            > most
            >= (rows[unsigned(at + 1), USE] if at + 1 < own.last else most)
        ):
            until = rows[unsigned(at + 1), TIME]
        at -= 1
    return until if until < rows[unsigned(own.last), TIME] else 0


@inline
def add_use(rows: Ints, own: Any, start: int, end: int, amount: int) -> None:
    if own.last + 2 >= own.room:
        _make_room(rows, own)
    start = max(start, rows[unsigned(own.first), TIME])
    if start >= end:
        return
    stop = _split(rows, own, own.last - 1, end)
    last = own.last
    at = _split(rows, own, stop - 1, start)
    for row in range(at, stop + own.last - last):
        rows[unsigned(row), USE] += amount
    own.touched = min(own.touched, at)


@inline
def _split(rows: Ints, own: Any, at: int, time: int) -> int:
    """The row that begins at a time, which is made if there is none. It lies up to `at` + 1."""
    while rows[unsigned(at), TIME] > time:
        at -= 1
    if rows[unsigned(at), TIME] == time:
        return at
    for row in range(own.last, at - 1, -1):
        rows[unsigned(row + 1), TIME] = rows[unsigned(row), TIME]
        rows[unsigned(row + 1), USE] = rows[unsigned(row), USE]
    rows[unsigned(at + 1), TIME] = time
    own.last += 1
    return at + 1


@inline
def copy_rows(source: Ints, target: Ints, own: Any, touched: int) -> None:
    """Make a copy the same again, which was itself `touched` from that row on."""
    for row in range(unsigned(min(own.touched, touched)), unsigned(own.last + 1)):
        target[row, TIME], target[row, USE] = source[row, TIME], source[row, USE]
    own.touched = own.last


@routine
def tidy(rows: Ints, own: Any) -> None:
    """Drop the touched rows that change nothing."""
    kept = max(own.first, own.touched - 1)
    for row in range(kept + 1, own.last + 1):
        if row == own.last or rows[row, USE] != rows[kept, USE]:
            kept += 1
            rows[kept, TIME], rows[kept, USE] = rows[row, TIME], rows[row, USE]
    own.last = kept


@routine
def _make_room(rows: Ints, own: Any) -> None:
    own.touched = own.first
    tidy(rows, own)
    dropped = max(0, own.last - (own.first + own.room) // 2)
    own.last -= dropped
    for row in range(own.first, own.last + 1):
        rows[row, TIME], rows[row, USE] = rows[row + dropped, TIME], rows[row + dropped, USE]
