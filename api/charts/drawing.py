"""What a chart shows, whoever paints it. Times are the problem's integers."""

import colorsys
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from operator import eq
from typing import Any, Literal, NamedTuple

from makespan.charts.clock import Clock
from makespan.planning.timetable import Timetable
from makespan.planning.wording import Wording

INK, FAINT, ALERT, LOAD = "#1f2933", "#d9dee3", "#c0392b", "#9fb8d0"


class Style(NamedTuple):
    """A layer's look. It covers its lane from `top` to `bottom`, where the lane is 0 to 1."""

    label: str
    shape: Literal["under", "over", "outline", "mark"]  # the first two are boxes, by the bars
    colour: str
    top: float
    bottom: float


WORK = Style("", "over", "", 0.1, 0.9)
CLOSED = Style("closed", "under", "#dfe3e8", 0, 1)
SETUP = Style("setup", "under", "#616e7c", 0.32, 0.68)
PAUSE = Style("pause", "under", INK, 0.47, 0.53)
WAITING = Style("released, waiting", "under", "#9aa5b1", 0.47, 0.53)
TAIL = Style("tail", "under", INK, 0.47, 0.53)
LAST_TAIL = Style("last to finish", "under", ALERT, 0.45, 0.55)
LATE = Style("past due", "over", ALERT, 0.8, 0.95)
CRITICAL = Style("critical path", "outline", INK, 0.1, 0.9)
DUE = Style("due", "mark", INK, 0.05, 0.95)
MISSED = Style("due, and missed", "mark", ALERT, 0.05, 0.95)
STYLES = (CLOSED, WAITING, TAIL, LAST_TAIL, SETUP, PAUSE, LATE, CRITICAL, DUE, MISSED)


class Bar(NamedTuple):
    lane: int
    start: int
    end: int
    job: int = -1
    task: int = -1  # an index into the timetable's tasks


class Arrow(NamedTuple):
    """From the end of one step to the start of another, which has to wait for it."""

    source: Bar
    target: Bar


@dataclass
class Section:
    """Lanes of machines, or of jobs. `bars` has the pieces of work."""

    name: Literal["machines", "jobs"]
    lanes: list[str]
    bars: list[Bar] = field(default_factory=list)
    layers: dict[Style, list[Bar]] = field(default_factory=lambda: defaultdict(list))
    arrows: list[Arrow] = field(default_factory=list)

    def painted(self) -> list[tuple[Style, list[Bar]]]:
        """The layers that hold something, from the lowest up."""
        return [(style, self.layers[style]) for style in STYLES if self.layers.get(style)]


class Panel(NamedTuple):
    """A resource's load and capacity, as levels that hold from each of the times on."""

    name: str
    times: list[int]
    load: list[int]
    capacity_times: list[int]
    capacity: list[int]


@dataclass
class Drawing:
    title: str
    words: Wording
    timetable: Timetable[Any]
    sections: list[Section]
    panels: list[Panel]
    until: int
    period: int | None  # of a periodic problem
    clock: Clock | None

    @property
    def axis_label(self) -> str:
        if self.clock:
            return f"working time from {self.words.moment(0)}"
        return f"time ({self.words.unit})" if self.words.unit else "time"

    @cached_property
    def job_names(self) -> list[str]:
        return [name or str(job) for job, name in enumerate(self.words.problem.job_names)]

    @cached_property
    def short_names(self) -> list[str]:
        """For bars without room. No two jobs share one, unless they share their names."""
        return _shortened(self.job_names)


def job_colour(job: int) -> str:
    """Steps of the golden angle keep any run of jobs apart; three shades help with many."""
    rgb = colorsys.hls_to_rgb((0.58 + job * 0.381966) % 1, (0.73, 0.82, 0.65)[job % 3], 0.58)
    return "#" + bytes(round(255 * part) for part in rgb).hex()


def _shortened(names: Sequence[str]) -> list[str]:
    """The shortest that tells all apart: a number in the names, or their first own letters."""
    letters = zip(min(names), max(names), strict=False)
    shared = "".join(a for a, _ in takewhile(lambda pair: eq(*pair), letters))
    ends = [name[len(re.sub(r"[^\W_]+$", "", shared)) :] for name in names]
    numbers = [re.findall(r"\d+", end) or [end] for end in ends]
    choices = [
        list(names),
        ends,
        *([found[index] for found in numbers] for index in (0, -1)),
        *([end[:length] for end in ends] for length in (3, 5, 8)),
    ]
    mended = (_told_apart(choice, names) for choice in choices)
    distinct = [choice for choice in mended if len(set(choice)) == len(set(names))]
    return min(distinct, key=lambda choice: sum(map(len, choice)))


def _told_apart(shorts: Sequence[str], names: Sequence[str]) -> list[str]:
    """Names that would share a short form stay whole, so that one odd name spoils no other."""
    pairs = list(zip(shorts, names, strict=True))
    uses = Counter(short for short, _ in set(pairs))
    return [short if short and uses[short] == 1 else name for short, name in pairs]
