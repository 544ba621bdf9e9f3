"""One search, as Python drives it."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.learning.core.sharing import BOX
from makespan.heuristics.learning.core.state import NONE
from makespan.heuristics.learning.layout import Layout, edge_arrays, edge_room
from makespan.heuristics.learning.model.encoding import Found, Solution
from makespan.heuristics.learning.search import LOG_FULL, REFUTED, SOLVED, search
from makespan.models.problems.times import Ints

_FIRST_LOG, _MAX_LOG = 2**16, 2**28  # words
_CHORE = 10_000  # ticks, which take as long as a little work in Python


class Refutation(NamedTuple):
    """A log, and those of its steps that contradict an objective below the bound."""

    bound: int | None  # None if there is no schedule at all
    log: Ints
    roots: list[int]


class Engine:
    """It looks for a schedule whose objective is at most a target, which may fall as it goes."""

    def __init__(self, layout: Layout, *, logging: bool = False) -> None:
        self.layout, self.encoding = layout, layout.encoding
        self.core, self._shop = layout.new_core(), layout.new_shop()
        self.core.logging = logging
        self._objective = self.encoding.objective.view
        self.ceiling = -int(layout.bounds[self._objective ^ 1])
        self._followed: Solution | None = None
        self._chores = 0
        self.reset(self.ceiling)

    def reset(self, target: int, bounds: Ints | None = None, edges: Ints | None = None) -> None:
        """Forget all that was learnt under the last target, but not where the conflicts were."""
        c = self.core
        if edges is not None:
            for name, array in (
                edge_arrays(edges, c.views) | edge_room(len(edges), c.views)
            ).items():
                setattr(c, name, array)
        self._chores += _CHORE + c.views
        c.low[:] = c.floor[:] = bounds = self.layout.bounds if bounds is None else bounds
        c.last[:] = c.floor_step[:] = c.cited[:] = NONE
        c.level = c.entries = c.head = c.log_end = c.log_room = c.restarts = c.next_restart = 0
        c.inbox_at = c.inbox_end = c.outbox_end = 0
        c.store_end, c.reasons_end, c.crowded = c.model_end, c.store_room, 1
        c.failed = bool((bounds[::2] + bounds[1::2] > 0).any())
        self.target, self.is_refuted, self.is_full = target, False, False

    def follow(self, solution: Solution) -> None:
        """Look near this solution first."""
        if solution is not self._followed:
            self._followed = solution
            self._chores += _CHORE + self.core.views // 4
            self.core.guide, self.core.guided = self.encoding.values(solution), 1

    def take_posted(self) -> Ints:
        """The best nogoods since the last call. They hold for any target up to this engine's."""
        c = self.core
        posted, c.outbox_end = c.outbox[: c.outbox_end].copy(), 0
        return posted

    def deliver(self, nogoods: Ints) -> None:
        """They are taken in at the next restart."""
        c = self.core
        if c.inbox_at == c.inbox_end:
            c.inbox_at = c.inbox_end = 0
        if (end := c.inbox_end + len(nogoods)) <= BOX:
            c.inbox[c.inbox_end : end], c.inbox_end = nogoods, end

    @property
    def work(self) -> int:
        """In ticks, which follow the time taken and yet repeat."""
        return self.core.ticks + self._chores

    @property
    def bound(self) -> int:
        """No schedule within the first bounds is better than this."""
        least = int(self.core.floor[self._objective])
        return self.target + 1 if self.is_refuted else min(least, self.target + 1)

    @property
    def is_infeasible(self) -> bool:
        return self.is_refuted and self.target >= self.ceiling

    def refutation(self) -> Refutation:
        c, views = self.core, [self._objective]
        if self.is_refuted:
            crossed = 2 * int((c.floor[::2] + c.floor[1::2] > 0).argmax())
            views = [crossed, crossed + 1]
        roots = [step for step in c.floor_step[views].tolist() if step != NONE]
        return Refutation(None if self.is_infeasible else self.bound, c.log[: c.log_end], roots)

    def advance(self, ticks: int, conflicts: int) -> Found | None:
        """Search within these limits. It may stop sooner, at a solution or a refutation."""
        c = self.core
        goal = self._objective ^ 1, -self.target, c.conflicts + conflicts, c.ticks + ticks
        while (outcome := search(c, self._shop, *goal)) == LOG_FULL:
            if c.log_room >= _MAX_LOG:
                self.is_full = True
                break
            log = np.empty(max(_FIRST_LOG, 2 * c.log_room), np.int64)
            log[: c.log_end] = c.log[: c.log_end]
            c.log, c.log_room = log, len(log)
        self.is_refuted = outcome == REFUTED
        return self.encoding.read(c.low) if outcome == SOLVED else None
