"""`msxf-ga`: the genetic local search of Yamada and Nakano (1997), procedure 4."""

import threading
from typing import Annotated, Literal, NamedTuple

import numpy as np

from makespan.heuristics.job_shop.active import begin, extend
from makespan.heuristics.job_shop.bound import machine_bounds
from makespan.heuristics.job_shop.distance import distance, sequences
from makespan.heuristics.job_shop.metropolis import BEST, Course, advance, new_walk, start_from
from makespan.heuristics.job_shop.shop import (
    Steps,
    finish_times,
    mirrored,
    offer,
    order_of,
    shop_of,
)
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.rng import new_rng
from makespan.models.errors import Declined
from makespan.models.problems import JobShop
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

_REVERSAL = 0.1  # P_r
_CROSSOVER = 0.5  # P_c
_TOO_CLOSE = 0.25  # d_m, as a share of the number of steps
_MAX_PASS = 2 * 10**7  # steps times jobs: the work for a single neighbour

Variant = Literal["L", "R", "LR", "LRX"]


class _Member(NamedTuple):
    makespan: int
    backward: bool  # an r-individual, whose order is one of the mirrored shop
    order: Steps

    def order_in(self, backward: bool) -> Steps:
        return self.order if backward == self.backward else self.order[::-1].copy()


class _Settings(NamedTuple):
    variant: Variant
    active: bool
    size: int
    steps: int
    temperature: float


def solve(
    problem: JobShop,
    run: Run,
    *,
    variant: Variant = "LRX",
    neighbourhood: Literal["active", "semi-active"] = "active",
    population: Annotated[int, Between(2, 10_000)] | None = None,
    steps: Annotated[int, Between(1, 10**9)] = 1000,
    temperature: Annotated[float, Between(0.001, 1000)] = 0.2,
) -> None:
    """The temperature is a share of the mean duration. An iteration is one local-search step."""
    shop = shop_of(problem)
    run.prove(int(machine_bounds(shop).max()))
    if shop.size * problem.num_jobs > _MAX_PASS:
        raise Declined("a neighbour costs steps × jobs, which is too much here; use tabu-ga")
    if shop.size == 0:
        offer(problem, run, shop, shop.first_steps)
        return
    size = population or (10 if shop.size <= 100 else 20)
    heat = temperature * float(shop.duration[:-1].mean())
    pool = _Population(_Settings(variant, neighbourhood == "active", size, steps, heat))
    on_all_workers(run, lambda worker: _Breeder(problem, run, pool, worker).breed())
    run.stats.update(steps=run.iterations, **pool.stats())


class _Population:
    def __init__(self, settings: _Settings) -> None:
        self.settings = settings
        self._members: list[_Member] = []
        self._founders = self._children = 0
        self._lock = threading.Lock()

    def next_founder(self) -> int | None:
        """The number of the next member to make from nothing, while any is missing."""
        with self._lock:
            if len(self._members) >= self.settings.size:
                return None
            self._founders += 1
            return self._founders - 1

    def parents(self, random: np.random.Generator) -> list[_Member]:
        """Step 1: two members, in proportion to their rank."""
        weights = np.arange(self.settings.size, 0, -1)
        drawn = random.choice(len(weights), 2, replace=False, p=weights / weights.sum())
        with self._lock:
            return [self._members[index] for index in drawn]

    def admit(self, child: _Member) -> None:
        """Step 4: it replaces the worst if it is better, and no member has its makespan."""
        with self._lock:
            self._children += 1
            full = len(self._members) >= self.settings.size
            if not (full and any(member.makespan == child.makespan for member in self._members)):
                ranked = sorted([*self._members, child], key=lambda member: member.makespan)
                self._members = ranked[: self.settings.size]

    def stats(self) -> dict[str, int]:
        backward = sum(member.backward for member in self._members)
        return {"children": self._children, "reversed_members": backward}


class _Breeder:
    """One worker's part of the search."""

    def __init__(self, problem: JobShop, run: Run, population: _Population, worker: int) -> None:
        self.problem, self.run, self.population = problem, run, population
        self.settings = population.settings
        forward = shop_of(problem)
        self.shops = {False: forward, True: mirrored(forward)}
        self.walk = new_walk(forward, new_rng(run.limits.seed, worker))
        self.random = np.random.default_rng([run.limits.seed, worker])
        self.pacer = Pacer(run)

    def breed(self) -> None:
        while True:
            founder = self.population.next_founder()
            self.population.admit(self._child() if founder is None else self._founder(founder))
            if self.run.finished:
                return

    def _founder(self, number: int) -> _Member:
        variant, shop = self.settings.variant, self.shops[False]
        backward = variant == "R" or (variant != "L" and number % 2 == 1)
        if number == 0 and (initial := self.run.schedule) is not None:
            given = _Member(0, False, order_of(self.problem, initial))
            return self._search(backward, self._activated(backward, given.order_in(backward)))
        return self._search(backward, self._constructed(backward, np.zeros(shop.size, np.int64)))

    def _child(self) -> _Member:
        first, second = self.population.parents(self.random)
        backward, order = first.backward, first.order
        if self.settings.variant.startswith("LR") and self.random.random() < _REVERSAL:
            backward = not backward
            order = self._activated(backward, first.order_in(backward))
        if self.settings.variant != "LRX" or self.random.random() >= _CROSSOVER:
            return self._search(backward, order)
        shop, guide = self.shops[backward], second.order_in(backward)
        apart = distance(sequences(shop, order), sequences(shop, guide))
        return self._search(backward, order, guide, -1 if apart < _TOO_CLOSE * shop.size else 1)

    def _activated(self, backward: bool, order: Steps) -> Steps:
        """Procedure 6: each conflict goes to the step that starts first in the order."""
        shop = self.shops[backward]
        return self._constructed(backward, finish_times(shop, order) - shop.duration)

    def _constructed(self, backward: bool, priority: np.ndarray) -> Steps:
        shop, draft = self.shops[backward], self.walk.draft
        begin(shop, draft, draft.order, 0)
        extend(shop, draft, priority, self.walk.rng, 0, shop.size)
        return draft.order.copy()

    def _search(
        self, backward: bool, order: Steps, guide: Steps | None = None, pull: int = 0
    ) -> _Member:
        shop, walk, run = self.shops[backward], self.walk, self.run
        places = np.argsort(order if guide is None else guide)
        course = Course(places, pull, self.settings.temperature, self.settings.active)
        start_from(shop, walk, order)
        left = self.settings.steps
        for budget in self.pacer:
            advance(shop, walk, course, min(budget, left))
            run.count(min(budget, left))
            left -= budget
            if left <= 0:
                break
        best = _Member(int(walk.makespans[BEST]), backward, walk.best_order.copy())
        offer(self.problem, run, self.shops[False], best.order_in(False))
        return best
