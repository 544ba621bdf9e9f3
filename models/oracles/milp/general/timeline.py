"""Calendars, and with them each step's end.

Time is cut into segments in which no capacity changes. A chosen mode is a unit of flow that enters
the segment of the step's first tick, is carried over the edges, and leaves that of its last tick.
Only a resumable step is carried into a closed segment, which then adds to its length.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pulp

from makespan.models.oracles.milp.calendars import segments_of
from makespan.models.oracles.milp.general.activities import Activity, Plant
from makespan.models.oracles.milp.general.patterns import needed_by, patterns_of
from makespan.models.problems.general import Mode


class Passage(NamedTuple):
    """One mode's way through the segments. All but the mode are by segment."""

    mode: Mode
    is_open: list[bool]
    enters: dict[int, Any]
    leaves: dict[int, Any]
    carried_into: dict[int, Any]


class Timeline:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._problem = plant, plant.problem
        self.patterns = patterns_of(plant.problem)
        edges, self.capacity = segments_of(self.patterns, max(1, plant.horizon))
        self._lengths, self._edges = np.diff(edges), edges.tolist()
        # A step that shares a resource with one that pauses must know whether that is paused.
        self._watched = {
            row
            for activity in plant.activities
            for mode in activity.step.modes
            if self.pauses(activity, mode)
            for row in needed_by(self._problem, mode)
            if row < self._problem.num_resources
        }
        self._watched.update(np.flatnonzero(np.ptp(self.capacity, axis=1)).tolist())
        self._watched.update(np.flatnonzero(~self.capacity.all(axis=1)).tolist())
        self.passages = {activity: self._place(activity) for activity in plant.activities}

    def pauses(self, activity: Activity, mode: Mode) -> bool:
        return activity.step.resumable and mode.duration > 1 and not self._is_open(mode).all()

    def in_machine_time(self, activity: Activity) -> tuple[Any, Any]:
        """Start and end, less the time that the chosen machine has been closed before each."""
        start, end = activity.start, activity.end
        for mode, _, enters, leaves, _ in self.passages[activity]:
            if mode.machine is not None:
                is_open = self.capacity[self._problem.num_resources + mode.machine] > 0
                start = start - self._closed_before(is_open, enters)
                end = end - self._closed_before(is_open, leaves)
        return start, end

    def pieces(self, mode: Mode, start: int) -> Iterator[tuple[int, int]]:
        """The open stretches in which a step that starts then does its work."""
        changes = np.flatnonzero(np.diff(self._is_open(mode), prepend=False, append=False))
        left = mode.duration
        for first, after in changes.reshape(-1, 2).tolist():
            begin = max(start, self._edges[first])
            if (length := min(left, self._edges[after] - begin)) > 0:
                yield begin, begin + length
                left -= length

    def _is_open(self, mode: Mode) -> Any:
        return self.capacity[needed_by(self._problem, mode)].all(axis=0)

    def _closed_before(self, is_open: Any, binaries: dict[int, Any]) -> Any:
        closed = np.where(is_open, 0, self._lengths).cumsum().tolist()
        return pulp.lpSum(closed[g] * binary for g, binary in binaries.items() if closed[g])

    def _place(self, activity: Activity) -> list[Passage]:
        plant, edges = self._plant, self._edges
        end = activity.start + activity.amount(lambda mode: mode.duration)
        passages, elsewhere = [], []
        for m, (mode, pick) in enumerate(zip(activity.step.modes, activity.picks, strict=True)):
            if self._watched.isdisjoint(needed_by(self._problem, mode)):
                elsewhere.append(pick)
                continue
            passages.append(passage := self._passage(activity, mode, f"{activity.name}_{m}"))
            plant.equal(pulp.lpSum(passage.enters.values()), pick)
            if self.pauses(activity, mode):
                end += self._closed_before(passage.is_open, passage.leaves)
                end -= self._closed_before(passage.is_open, passage.enters)
        activity.end = end
        plant.at_most(end, activity.limit)
        if passages:
            enters = [entry for passage in passages for entry in passage.enters.items()]
            leaves = [entry for passage in passages for entry in passage.leaves.items()]
            for tick, binaries in ((activity.start, enters), (end - 1, leaves)):
                free = pulp.lpSum(elsewhere)
                plant.at_most(pulp.lpSum(edges[g] * b for g, b in binaries) - free, tick)
                last = pulp.lpSum((edges[g + 1] - 1) * b for g, b in binaries)
                plant.at_most(tick, last + activity.limit * free)
        return passages

    def _passage(self, activity: Activity, mode: Mode, name: str) -> Passage:
        plant, is_open = self._plant, self._is_open(mode).tolist()
        passage = Passage(mode, is_open, {}, {}, {})
        first, after = np.searchsorted(self._edges, [activity.head + 1, activity.limit]).tolist()
        after = min(after, len(is_open))
        carried: Any = 0
        for g in range(first - 1, after):
            passage.carried_into[g] = carried
            if is_open[g]:
                passage.enters[g] = plant.binary(f"enters_{name}_{g}")
                passage.leaves[g] = plant.binary(f"leaves_{name}_{g}")
                goes_on = g + 1 < after and (is_open[g + 1] or activity.step.resumable)
                onward = plant.variable(f"carried_{name}_{g}", 0, 1) if goes_on else 0
                plant.equal(carried + passage.enters[g], passage.leaves[g] + onward)
                carried = onward
        plant.equal(carried, 0)
        return passage
