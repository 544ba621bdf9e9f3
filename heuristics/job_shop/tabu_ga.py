"""`tabu-ga`: tabu search inside a population, after Peng, Lü and Cheng (2015).

A child lies between two parents and is then improved by tabu search. Members must keep a
distance from each other that shrinks to nothing as the time runs out.
"""

from typing import Annotated, NamedTuple

import numpy as np

from makespan.heuristics.job_shop.bound import machine_bounds
from makespan.heuristics.job_shop.dispatch import dispatch
from makespan.heuristics.job_shop.distance import distance, sequences
from makespan.heuristics.job_shop.founders import drafts
from makespan.heuristics.job_shop.graph import load, new_graph
from makespan.heuristics.job_shop.shop import (
    Shop,
    Steps,
    finish_times,
    mirrored,
    offer,
    order_by,
    order_of,
    shop_of,
    work_after,
)
from makespan.heuristics.job_shop.tabu import BEST, has_ended, new_tabu, restart, search
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.population import Population
from makespan.heuristics.rng import new_rng
from makespan.models.problems import JobShop
from makespan.models.problems.times import Ints
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

_STEPS_A_SECOND = 2.8e8  # a move costs about as much as 100 steps more than the shop has
_MOVES_A_DRAFT = 20  # which take about as long
_NARROWEST = 1500  # stretch, in steps
_STRETCH_PATIENCE = 400  # moves
_LEAST_GAIN = 0.002  # of a sweep, as a share of the makespan


class _Member(NamedTuple):
    makespan: int
    times: Ints  # when each step runs: its earliest end plus its latest start
    sequences: Steps

    def distance(self, other: "_Member") -> int:
        return distance(self.sequences, other.sequences)


def solve(
    problem: JobShop,
    run: Run,
    *,
    population: Annotated[int, Between(2, 1000)] | None = None,
    patience: Annotated[int, Between(1, 10**12)] | None = None,
) -> None:
    """A tabu search ends after `patience` moves without a gain. An iteration is one move."""
    shop = shop_of(problem)
    given = None if (initial := run.schedule) is None else order_of(problem, initial)
    run.prove(int(machine_bounds(shop).max()))
    offer(problem, run, shop, dispatch(shop, -work_after(shop)))
    if run.finished:
        return
    effort = (expected_moves(run, shop.size) / shop.size) ** 0.4
    members = Population[_Member](run, population or int(np.clip(0.45 * effort, 4, 60)))
    patience = patience or int(np.clip(0.2 * effort, 3, 100) * min(shop.size, 2000))

    def work(worker: int) -> None:
        _Breeder(problem, run, shop, worker).breed(members, patience, None if worker else given)

    on_all_workers(run, work)
    run.stats.update(moves=run.iterations, children=members.admitted)


def expected_moves(run: Run, size: int) -> float:
    """From the limits alone, never from the clock, so that a run can repeat."""
    seconds = min(run.limits.seconds, 3600) * run.limits.workers
    return min(seconds * _STEPS_A_SECOND / (size + 100), run.limits.iterations or np.inf)


class _Breeder:
    """One worker's part of the search."""

    def __init__(self, problem: JobShop, run: Run, shop: Shop, worker: int) -> None:
        self.problem, self.run = problem, run
        self.shop, self.mirror = shop, mirrored(shop)
        self.graph = new_graph(shop)
        self.tabu = new_tabu(shop, new_rng(run.limits.seed, worker))
        self.random = np.random.default_rng([run.limits.seed, worker])
        self.pacer = Pacer(run)

    def breed(self, population: Population[_Member], patience: int, order: Steps | None) -> None:
        while not self.run.finished:
            if order is None:
                parents = population.parents(self.random)
                order = self._swept(self._founder()) if parents is None else self._between(*parents)
            if not self.run.finished:
                population.admit(self._improved(order, patience))
            order = None

    def _founder(self) -> Steps:
        """The best draft, once they have stopped improving."""
        passes = drafts(self.shop, self.random)
        (least, best), stalled = next(passes), 0
        while stalled < min(self.shop.size // 50, 40) and not self.run.finished:
            makespan, order = next(passes)
            self.run.count(_MOVES_A_DRAFT)
            stalled += 1
            if makespan < least:
                least, best, stalled = makespan, order, 0
                self._offer(least, best)
        self._offer(least, best)
        return best

    def _between(self, one: _Member, other: _Member) -> Steps:
        """Either each job runs somewhere between its times in the two parents, or the child
        follows one parent up to some moment and the other from there on."""
        if self.random.random() < 0.5:
            share = self.random.integers(0, 129, len(self.shop.first_steps))[self.shop.job]
            return order_by(share * one.times + (128 - share) * other.times)
        moment = int(self.random.uniform(0.2, 0.8) * one.times.max())
        return order_by(np.where(one.times < moment, one.times, moment + other.times))

    def _improved(self, order: Steps, patience: int) -> _Member:
        """The best that a tabu search from here finds."""
        load(self.shop, self.graph, order)
        order = self._searched(self.shop.first_steps, patience)
        finish, tail = self._timed(order)
        makespan = int(finish.max())
        return _Member(makespan, finish + makespan - tail, sequences(self.shop, order))

    def _swept(self, order: Steps) -> Steps:
        """Search one stretch of time after another, as a move costs by the length of its stretch.

        The stretches widen whenever a sweep gains little.
        """
        shop, graph = self.shop, self.graph
        width = max(_NARROWEST, 12 * min(len(shop.first_steps), shop.num_machines))
        while 3 * width < shop.size and not self.run.finished:
            finish, tail = self._timed(order)
            order = order_by(finish - tail)
            for first in range(-int(self.random.integers(width // 2)), shop.size, width // 2):
                if self.run.finished:
                    break
                load(shop, graph, order)
                graph.stretch[:] = start, stop = max(first, 0), min(first + width, shop.size)
                order = self._searched(order[start:stop], _STRETCH_PATIENCE)
            if self._timed(order)[0].max() > (1 - _LEAST_GAIN) * finish.max():
                width *= 2
        return order

    def _searched(self, entries: Steps, patience: int) -> Steps:
        run, tabu = self.run, self.tabu
        restart(tabu, self.graph, patience, run.goal)
        for budget in self.pacer:
            run.count(search(self.graph, tabu, entries, budget))
            self._offer(int(tabu.counters[BEST]), tabu.best_order)
            if has_ended(tabu.counters):
                break
        return tabu.best_order.copy()

    def _timed(self, order: Steps) -> tuple[Ints, Ints]:
        """The longest paths to each step's end, and from its start."""
        backwards = order[::-1].copy()
        return finish_times(self.shop, order)[:-1], finish_times(self.mirror, backwards)[:-1]

    def _offer(self, at_least: int, order: Steps) -> None:
        if self.run.objective is None or at_least < self.run.objective:
            offer(self.problem, self.run, self.shop, order)
