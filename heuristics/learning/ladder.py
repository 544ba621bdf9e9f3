"""Targets that rise from the bound, spaced so that each is about three times as hard to refute.

All but the last together cost little, they teach the search where conflicts gather, and a run that
stops early has a bound to show for its time.
"""

import math
import threading

_GROWTH = 3
_LEAST_STRIDE = 0.002  # as a share of the bound: a steeper rise in cost is taken for chance
_FINEST = 0.3  # stride, as one unit can cost far more than the last
_FEW = 50  # conflicts, too few to show a trend
_PATIENCE = 4  # a target is lowered at this many times the conflicts of all before it
_LAST_PATIENCE = 16  # or at this many, if it would end the run


class Ladder:
    """Several searches may climb it together."""

    def __init__(self) -> None:
        self.conflicts = 0
        self._target = self._foot = -1  # the foot is the bound at which the target was set
        self._stride = 0.0
        self._began = self._last_cost = self._deadline = 0  # in conflicts
        self._lock = threading.Lock()

    def target(self, bound: int, best: int | None, conflicts: int) -> int:
        """The one to refute now, given the conflicts that the caller has had since it asked."""
        with self._lock:
            self.conflicts += conflicts
            if best is not None:
                self._target = min(self._target, best - 1)
            if bound > self._target:
                self._rise(bound, bound + 1 if best is None else best - bound)
            elif self.conflicts > self._deadline:
                self._target = (bound + self._target) // 2  # all that was learnt holds there too
                self._stride = max(_FINEST, min(self._stride, (self._target - bound + 1) / 2))
                self._deadline = 2 * self.conflicts
            return self._target

    def conflicts_needed(self, bound: int, goal: float) -> float:
        """A guess at what it will take to raise the bound to the goal."""
        if not self._stride:
            return 0
        spent = self.conflicts - self._began
        known = self._cost(self._last_cost, goal - bound)
        return max(known, self._cost(2 * spent, goal - self._target - 1)) - spent

    def _cost(self, conflicts: int, rise: float) -> float:
        return (conflicts + _FEW) * math.pow(_GROWTH, min(rise / self._stride, 99))

    def _rise(self, bound: int, gap: int) -> None:
        cost = self.conflicts - self._began
        if self._stride:
            growth = (cost + _FEW) / (self._last_cost + _FEW)
            fitting = (bound - self._foot) / math.log(max(growth, 1.01), _GROWTH)
            self._stride = min(max(fitting, 0.6 * self._stride), 1.4 * self._stride)
        if cost < _FEW:
            self._stride = min(2 * self._stride, gap / 4)
        self._stride = max(self._stride or gap / 10, _LEAST_STRIDE * bound, _FINEST)
        rise = max(1, round(self._stride))
        is_last = gap <= 1.7 * rise
        self._foot, self._target = bound, bound + (gap if is_last else rise) - 1
        self._began, self._last_cost = self.conflicts, cost
        patience = _LAST_PATIENCE if is_last else _PATIENCE
        self._deadline = self.conflicts + patience * (self.conflicts + _FEW)
