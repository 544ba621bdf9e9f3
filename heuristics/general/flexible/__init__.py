"""Tabu search inside a population, for the makespan of flexible job shops and of open shops.

It knows machines, routes and releases. Its schedules go through the decoder, which adds all other
rules, and it gives up where those matter.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.general.drafts import DIMENSIONS, Drafter
from makespan.heuristics.general.flexible.dense import new_dense, order_of, redraw
from makespan.heuristics.general.flexible.layout import (
    job_shop_of,
    layout_of,
    load_graph,
    new_graph,
)
from makespan.heuristics.general.flexible.tabu import line_up, new_tabu, search
from makespan.heuristics.general.records import Indices, indices
from makespan.heuristics.general.solutions import Solution, Task
from makespan.heuristics.general.timetable import new_timetable
from makespan.heuristics.job_shop.founders import drafts
from makespan.heuristics.job_shop.shop import Shop, order_by
from makespan.heuristics.job_shop.tabu import BEST, has_ended, restart
from makespan.heuristics.job_shop.tabu_ga import expected_moves
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.population import Population
from makespan.heuristics.rng import new_rng
from makespan.models.problems.general import ANY, CHAIN, General
from makespan.models.problems.times import Ints

_MEMBERS, _PATIENCE = 0.3, 0.2  # times a power of the moves that a run has for each step
_NOISE = 1.0  # in the priorities of a founder's steps
_BLENDS = 0.5  # the share of the children that are blends of their parents
_HARMLESS = 0.02  # the share of the makespan that the other rules may add
_MOST_MISSES = 12  # in a row
_MOVES_A_DRAFT = 20
_DENSE_DRAWS = 1500  # for a founder
_LARGEST_DENSE = 20_000  # steps: the time of a draw grows with their square


class _Member(NamedTuple):
    makespan: int
    times: Ints  # when each step runs: its earliest end plus its latest start
    mode: Indices
    links: Indices  # what follows each step on its machine, and in its job

    def distance(self, other: "_Member") -> int:
        return int(
            np.count_nonzero(self.links != other.links) + np.count_nonzero(self.mode != other.mode)
        )


def suits(problem: General) -> bool:
    orders = problem.job_order[np.diff(problem.first_step) > 1]
    is_open = (problem.job_order == ANY).all() and problem.mode_duration.all()
    terms = [term for term, weight in problem.objective.items() if weight]
    return (
        terms == ["makespan"]
        and not problem.permutation
        and bool(is_open or (orders == CHAIN).all())
    )


def solve(task: Task, first: Solution) -> None:
    """Returns before the run ends if the rules that it leaves out spoil its schedules."""
    run, size = task.run, task.shop.size
    effort = (expected_moves(run, size) / size) ** 0.4
    population = Population[_Member](run, int(np.clip(_MEMBERS * effort, 4, 60)))
    patience = int(np.clip(_PATIENCE * effort, 3, 100) * min(size, 2000))
    with task.phase() as part:
        on_all_workers(run, lambda w: _Breeder(part, w).breed(population, patience, first))


class _Breeder:
    """One worker's part of the search."""

    def __init__(self, task: Task, worker: int) -> None:
        self.task, self.run, seed = task, task.run, task.run.limits.seed
        self.layout, self.drafter = layout_of(task), Drafter(task)
        self.graph, self.table = new_graph(self.layout), new_timetable(task.shop)
        self.tabu, self.assignment = new_tabu(self.layout, new_rng(seed, worker))
        self.random, self.pacer = np.random.default_rng([seed, worker]), Pacer(self.run)
        self.factor, self.misses = task.problem.objective["makespan"], 0

    def breed(self, population: Population[_Member], patience: int, first: Solution) -> None:
        start = self._founder(first) if self.layout.is_open else self._of(first)
        while not self.run.finished:
            child = self._improved(*start, patience)
            population.admit(child)
            parents = population.parents(self.random)
            start = self._founder(first) if parents is None else self._between(*parents)

    def _of(self, solution: Solution) -> tuple[Indices, Indices]:
        """Its modes as the layout has them, and its order."""
        layout, machine = self.layout, self.task.shop.modes.machine
        step = self.task.problem.mode_step[layout.origin]
        return indices(
            np.flatnonzero(machine[layout.origin] == machine[solution.mode][step])
        ), solution.order

    def _founder(self, first: Solution) -> tuple[Indices, Indices]:
        layout, random = self.layout, self.random
        if layout.has_choices:
            genes, noise = random.normal(0, 0.5, DIMENSIONS), random.normal(0, _NOISE, layout.size)
            first = self.drafter.draft(genes, noise) or first
        mode, order = self._of(first)
        shop = job_shop_of(layout, mode, order)
        if not layout.is_open:
            return mode, self._best_pass(shop, order)
        return mode, self._densest(shop, order) if layout.size <= _LARGEST_DENSE else order

    def _best_pass(self, shop: Shop, best: Indices) -> Indices:
        passes, least, stalled = drafts(shop, self.random), np.inf, 0
        while stalled <= min(shop.size // 50, 40) and not self.run.finished:
            makespan, order = next(passes)
            self.run.count(_MOVES_A_DRAFT)
            stalled += 1
            if makespan < least:
                least, best, stalled = makespan, order, 0
        return best

    def _densest(self, shop: Shop, order: Indices) -> Indices:
        dense = new_dense(shop, self.tabu.rng)
        left = min(_DENSE_DRAWS, 10 * shop.size, 4 * _LARGEST_DENSE**2 // shop.size**2)
        for budget in Pacer(self.run):
            done = redraw(dense, self._goal(), min(budget, left))
            self.run.count(done)
            left, order = left - done, order_of(dense)
            if not left or dense.makespan[0] <= self._goal():
                break
        return order

    def _goal(self) -> int:
        return self.run.goal // self.factor

    def _between(self, one: _Member, other: _Member) -> tuple[Indices, Indices]:
        """Either each job runs somewhere between its times in the two parents, or the child
        follows one parent up to some moment and the other from there on."""
        if self.random.random() < _BLENDS:
            share = self.random.random(len(self.layout.release))[self.layout.job]
            times, like_one = share * one.times + (1 - share) * other.times, share > 0.5
        else:
            moment = int(self.random.uniform(0.2, 0.8) * one.times.max())
            like_one = one.times < moment
            times = np.where(like_one, one.times, moment + other.times)
        return np.where(like_one, one.mode, other.mode), order_by(times)

    def _improved(self, mode: Indices, order: Indices, patience: int) -> _Member:
        """The best that a tabu search from here finds."""
        layout, graph, tabu, assignment = self.layout, self.graph, self.tabu, self.assignment
        run, size = self.run, layout.size
        assignment.mode[:] = assignment.best_mode[:] = mode
        load_graph(layout, graph, mode, order)
        line_up(layout, assignment, order)
        restart(tabu, graph, patience, self._goal())
        offered = np.inf
        for budget in self.pacer:
            run.count(search(layout, graph, tabu, assignment, budget))
            if has_ended(tabu.counters):
                break
            # The clock decides where a call ends, and must not shape a run that is to repeat.
            if tabu.counters[BEST] < offered and run.limits.iterations is None:
                offered = tabu.counters[BEST]
                self._offer(int(offered))
        load_graph(layout, graph, assignment.best_mode, tabu.best_order)
        finish, tail = graph.finish[:size], graph.tail[:size]
        makespan, links = int(finish.max()), np.append(graph.after[:size], graph.job_after[:size])
        self._offer(makespan)
        return _Member(makespan, finish + makespan - tail, assignment.best_mode.copy(), links)

    def _offer(self, makespan: int) -> None:
        if self.run.objective is None or self.factor * makespan < self.run.objective:
            table = self.table
            table.order[:], table.mode[:] = (
                self.tabu.best_order,
                self.layout.origin[self.assignment.best_mode],
            )
            excess, objective = self.task.decode(table).rank
            spoilt = excess or objective > self.factor * makespan * (1 + _HARMLESS)
            self.misses = self.misses + 1 if spoilt else 0
            if self.misses > _MOST_MISSES:
                self.run.stop()
