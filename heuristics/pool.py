"""Sharing one depth-first search among workers, which hand parts of their trees to each other."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from makespan.models.runs.run import Run

Part = TypeVar("Part")


class Pool(Generic[Part]):
    """Once all workers have returned, `waiting` is all that is left to search."""

    def __init__(self, whole: Part) -> None:
        self.waiting = [whole]
        self._held = 0
        self._changed = threading.Condition()

    def take(self, run: Run) -> Part | None:
        """A part to search and then `release`, or None when the search or the run is over."""
        with self._changed:
            while not run.finished and (self.waiting or self._held):
                if self.waiting:
                    self._held += 1
                    return self.waiting.pop()
                self._changed.wait(0.02)
        return None

    def restock(self, wanted: int, split: Callable[[], Part | None]) -> None:
        """Keep so many parts ready for other workers, as far as `split` gives any away."""
        with self._changed:
            while len(self.waiting) < wanted and (part := split()) is not None:
                self.waiting.append(part)
                self._changed.notify()

    def release(self, part: Part, *, done: bool) -> None:
        with self._changed:
            self._held -= 1
            if not done:
                self.waiting.append(part)
            self._changed.notify_all()
