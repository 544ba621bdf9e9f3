"""Stretches of time, each [start, end)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from makespan.verify.checker.general.openness import Hours, first_open

Span = tuple[int, int]

_FAR = 2**53


class Spans:
    """Stretches that do not overlap, in the order of time."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self._starts, self._ends = [a for a, _ in spans], [b for _, b in spans]
        self._before = list(accumulate((b - a for a, b in spans), initial=0))

    def meeting(self, start: int, end: int) -> range:
        """The indices of those that reach into [start, end)."""
        return range(bisect_right(self._ends, start), bisect_left(self._starts, end))

    def within(self, start: int, end: int) -> int:
        """How much of [start, end) they cover."""
        return self._until(end) - self._until(start)

    def _until(self, time: int) -> int:
        begun = bisect_left(self._starts, time)
        return self._before[begun] - (max(0, self._ends[begun - 1] - time) if begun else 0)


def open_spans(needed: Sequence[Hours], start: int, end: int) -> Iterator[Span]:
    """The stretches of [start, end) in which all are open."""
    while (opens := first_open(needed, start, end)) is not None:
        closings = [hours.next_closed(opens) for hours in needed]
        start = min([end, *(closing for closing in closings if closing is not None)])
        yield opens, start


def gaps(spans: Iterable[Span], start: int, end: int) -> Iterator[Span]:
    """What the spans, which are sorted by their starts, leave of [start, end)."""
    for begins, ends in spans:
        if start < begins:
            yield start, begins
        start = max(start, ends)
    if start < end:
        yield start, end


def pieces_of_work(needed: Sequence[Hours], start: int, work: int) -> list[Span]:
    """Of a step that pauses over closed time. It is one piece if the hours do not allow it."""
    pieces, left = list[Span](), work
    for opens, closes in open_spans(needed, start, start + _FAR) if needed and work else ():
        if not pieces and opens > start:
            break
        pieces.append((opens, min(closes, opens + left)))
        if (left := left - (closes - opens)) <= 0:
            return pieces
    return [(start, start + work)]
