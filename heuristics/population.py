"""Schedules that keep a distance from each other, which shrinks to nothing as time runs out."""

import threading
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from makespan.models.runs.run import Run

_SPACING = 0.4  # the distance to keep at first, as a share of that between the founders


class _Member(Protocol):
    @property
    def makespan(self) -> int: ...

    def distance(self, other: Self) -> int: ...


M = TypeVar("M", bound=_Member)


class Population(Generic[M]):
    def __init__(self, run: Run, size: int) -> None:
        self.admitted = 0
        self._run, self._size = run, size
        self._members: list[M] = []  # the best first
        self._distances = np.zeros((0, 0), np.int64)
        self._spacing: float | None = None
        self._lock = threading.Lock()

    def parents(self, random: np.random.Generator) -> list[M] | None:
        """Two members, or None while founders are missing."""
        with self._lock:
            if len(self._members) < self._size:
                return None
            return [self._members[index] for index in random.permutation(self._size)[:2]]

    def admit(self, child: M) -> None:
        with self._lock:
            self.admitted += 1
            place = sum(member.makespan < child.makespan for member in self._members)
            self._members.insert(place, child)
            apart = np.array([child.distance(m) for m in self._members])
            widened = np.insert(self._distances, place, 0, axis=0)
            self._distances = np.insert(widened, place, apart, axis=1)
            self._distances[place] = apart
            if len(self._members) > self._size:
                loser = self._loser()
                del self._members[loser]
                self._distances = np.delete(np.delete(self._distances, loser, 0), loser, 1)

    def _loser(self) -> int:
        """The member nearest to a better one if that is too near, and else the worst."""
        left = 1 - self._run.share_used
        if self._spacing is None:
            self._spacing = _SPACING * float(self._distances.mean()) / max(left, 0.01)
        nearest = [row[:rank].min() for rank, row in enumerate(self._distances) if rank]
        crowded = min(nearest) < max(2, self._spacing * left)
        return 1 + int(np.argmin(nearest)) if crowded else self._size
