"""Budgets, and the load on renewables.

A load can pass its capacity only when a step starts or a segment of the timeline begins, so it is
checked at those moments.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations
from typing import Any

import pulp

from makespan.models.oracles.milp.general.activities import Activity, Plant
from makespan.models.oracles.milp.general.timeline import Timeline
from makespan.models.problems.general import Mode


class Loads:
    def __init__(self, plant: Plant, timeline: Timeline) -> None:
        self._plant, self._timeline = plant, timeline
        self._starts_first = cache(self._new_starts_first)

    def add(self, k: int) -> None:
        plant, budget = self._plant, self._plant.problem.resources[k].budget
        if budget is not None:
            if budget < sum(plant.problem.mode_demands[:, k].tolist()):
                spent = (a.amount(lambda mode: mode.demands[k]) for a in plant.activities)
                plant.at_most(pulp.lpSum(spent), budget)
            return
        most = {a: max(_held(mode, k) for mode in a.step.modes) for a in plant.activities}
        users, total = [a for a in most if most[a]], sum(most.values())
        capacities = self._timeline.capacity[k].clip(max=total).tolist()
        if any(0 < capacity < total for capacity in capacities):
            for user in users:
                self._check_at_start(k, user, users, capacities, total)
            self._check_at_edges(k, users, capacities)
            self._separate_rivals(k, users, max(capacities))

    def _check_at_start(
        self, k: int, user: Activity, users: list[Activity], capacities: list[int], total: int
    ) -> None:
        plant = self._plant
        passages = [p for p in self._timeline.passages[user] if p.mode.demands[k]]
        entries = [entry for passage in passages for entry in passage.enters.items()]
        load = [user.amount(lambda mode: _held(mode, k))]
        for other in users:
            if other is not user:
                load.append(self._held_at(k, other, user, entries))
        using = user.amount(lambda mode: _held(mode, k) > 0)
        room = max(capacities) * using + total * (1 - using)
        room -= pulp.lpSum((max(capacities) - capacities[g]) * binary for g, binary in entries)
        plant.at_most(pulp.lpSum(load), room)

    def _held_at(self, k: int, a: Activity, b: Activity, entries: list[tuple[int, Any]]) -> Any:
        """What a holds when b starts, in the segment that `entries` choose."""
        plant = self._plant
        if a.job == b.job and plant.problem.jobs[a.job].order != "free":
            return 0
        first = (
            self._starts_first(a, b)
            if (a.job, a.index) < (b.job, b.index)
            else 1 - self._starts_first(b, a)
        )
        under_way = first - plant.precedes(a, b)
        held = plant.variable(
            f"held_{k}_{a.name}_{b.name}", 0, max(m.demands[k] for m in a.step.modes)
        )
        is_open = {passage.mode: passage.is_open for passage in self._timeline.passages[a]}
        for mode, pick in zip(a.step.modes, a.picks, strict=True):
            if _held(mode, k):
                paused = []
                if self._timeline.pauses(a, mode):
                    paused = [binary for g, binary in entries if not is_open[mode][g]]
                plant.at_most(mode.demands[k] * (under_way + pick - 1 - pulp.lpSum(paused)), held)
        return held

    def _new_starts_first(self, a: Activity, b: Activity) -> Any:
        """Of two that start together it is a, so the last of such a group sees all the others."""
        plant = self._plant
        binary = plant.binary(f"earlier_{a.name}_{b.name}")
        plant.at_most(a.start, b.start + max(0, a.limit - b.head) * (1 - binary))
        plant.at_most(b.start + 1, a.start + max(0, b.limit + 1 - a.head) * binary)
        return binary

    def _check_at_edges(self, k: int, users: list[Activity], capacities: list[int]) -> None:
        loads = defaultdict(list)
        for user in users:
            for mode, is_open, _, _, carried_into in self._timeline.passages[user]:
                for g, carried in carried_into.items():
                    if mode.demands[k] and is_open[g]:
                        loads[g].append(mode.demands[k] * carried)
        for g, load in loads.items():
            self._plant.at_most(pulp.lpSum(load), capacities[g])

    def _separate_rivals(self, k: int, users: list[Activity], peak: int) -> None:
        """This follows from the checks, but their relaxation does not see it."""
        least = {
            a: min(0 if self._timeline.pauses(a, mode) else _held(mode, k) for mode in a.step.modes)
            for a in users
        }
        for a, b in combinations([a for a in users if least[a]], 2):
            if least[a] + least[b] > peak:
                self._plant.keep_apart(a, b, 1, 1)


def _held(mode: Mode, k: int) -> int:
    return mode.demands[k] if mode.duration else 0
