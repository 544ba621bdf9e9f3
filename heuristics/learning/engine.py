"""One search, as Python drives it."""

import numpy as np

from makespan.heuristics.learning.core.state import NONE
from makespan.heuristics.learning.layout import Layout
from makespan.heuristics.learning.model.encoding import Solution
from makespan.heuristics.learning.search import LOG_FULL, REFUTED, SOLVED, search

_FIRST_LOG = 2**16
_MAX_LOG = 2**29  # words


class Engine:
    """It looks for a schedule whose objective is at most a target, which may fall as it goes."""

    def __init__(self, layout: Layout, *, logging: bool = False) -> None:
        self.layout, self.encoding = layout, layout.encoding
        self.core, self._shop = layout.new_core(), layout.new_shop()
        self.core.logging = logging
        self._objective = self.encoding.objective.view
        self._followed: Solution | None = None
        self.reset()

    def reset(self) -> None:
        """Forget the target and all that was learnt under it, but not where the conflicts were."""
        c, bounds = self.core, self.layout.bounds
        c.low[:] = c.floor[:] = bounds
        c.last[:] = c.floor_step[:] = c.cited[:] = NONE
        c.level = c.entries = c.head = c.log_end = c.restarts = c.next_restart = 0
        c.store_end, c.reasons_end, c.crowded = c.model_end, c.store_room, 1
        c.failed = (bounds[::2] + bounds[1::2] > 0).any()
        self.target = self.ceiling = -int(bounds[self._objective ^ 1])
        self.is_full = False

    def follow(self, objective: int, solution: Solution) -> None:
        """Look for a better solution, and near this one."""
        self.target = min(self.target, objective - 1)
        if solution is not self._followed:
            self._followed = solution
            self.core.guide, self.core.guided = self.encoding.values(solution), 1

    @property
    def bound(self) -> int:
        """No schedule is better than this, unless it misses the target."""
        return int(self.core.floor[self._objective])

    def advance(self, ticks: int, conflicts: int = 2**40) -> tuple[int, Solution] | bool:
        """A solution with its objective, or else whether the target is refuted."""
        c = self.core
        limits = c.conflicts + conflicts, c.ticks + ticks
        while (
            outcome := search(c, self._shop, self._objective ^ 1, -self.target, *limits)
        ) == LOG_FULL:
            if c.log_room >= _MAX_LOG:
                self.is_full = True
                return False
            log = np.empty(max(_FIRST_LOG, 2 * c.log_room), np.int64)
            log[: c.log_end] = c.log[: c.log_end]
            c.log, c.log_room = log, len(log)
        return self.encoding.read(c.low) if outcome == SOLVED else outcome == REFUTED
