"""Raising the bound to the best makespan, by searching one horizon after another.

A search that finds no schedule within its horizon proves a bound. Horizons are spaced so that each
search is about three times as large as the last. So all but the last together cost little, they
teach it where failures gather, and a run that stops early keeps a bound near the best it could have.
"""

import math
import threading

from makespan.heuristics.job_shop.pairs import count_pairs
from makespan.heuristics.job_shop.shop import Shop, offer, order_by
from makespan.heuristics.job_shop.tree import (
    EXHAUSTED,
    FOUND,
    SEARCHING,
    STATE,
    Branch,
    Tree,
    enter,
    explore,
    found_starts,
    give_away,
    new_tree,
)
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.models.problems import JobShop
from makespan.models.run import Run

_MAX_STEPS, _MAX_PAIRS = 5_000, 250_000  # past these, a single node may take too long

_GROWTH = 3  # from one search to the next
_FEW_NODES = 50  # too few to show a trend, or to share
_PATIENCE = 4  # a search is given up at this many times the nodes of all before it


def can_search(shop: Shop) -> bool:
    return shop.size <= _MAX_STEPS and count_pairs(shop) <= _MAX_PAIRS


class Proof:
    """Call `advance` until the run is solved. The run must have a schedule and a bound."""

    def __init__(self, problem: JobShop, shop: Shop) -> None:
        self.nodes = 0
        self._problem, self._shop = problem, shop
        self._trees: list[Tree] = []  # one a worker
        self._stride = math.inf  # from one horizon to the next
        self._last_nodes = 0  # of the last search that was completed

    def advance(self, run: Run) -> None:
        """Search the next horizon."""
        bound, objective = run.bound, run.objective
        assert bound is not None and objective is not None
        gap = objective - bound
        if self._stride == math.inf:
            self._stride = max(1, gap / 10)
        rise = gap if gap <= 1.7 * self._stride else math.ceil(self._stride)
        allowed = _PATIENCE * (self.nodes + _FEW_NODES) * (4 if rise == gap else 1)
        if run.limits.iterations is not None:
            allowed = min(allowed, run.limits.iterations - run.iterations)
        phase = run.phase(iterations=allowed, workers=1 if self.nodes < _FEW_NODES else None)
        outcome = self._search(phase, bound + rise - 1)
        self.nodes += phase.iterations
        run.count(phase.iterations)
        if outcome == EXHAUSTED:
            run.prove(bound + rise)
            growth = (phase.iterations + _FEW_NODES) / (self._last_nodes + _FEW_NODES)
            fitting = rise / math.log(max(growth, 1.01), _GROWTH)
            self._stride = min(max(fitting, self._stride / 2, 1), 1.4 * self._stride)
            self._last_nodes = phase.iterations
        elif outcome != FOUND:
            self._stride = max(1, rise / 2.5)

    def nodes_to_rise(self, gap: float) -> float:
        """A guess at the size of the search that would raise the bound by this much."""
        return (self._last_nodes + _FEW_NODES) * math.pow(_GROWTH, min(gap / self._stride, 99))

    def _search(self, run: Run, horizon: int) -> int:
        while len(self._trees) < run.limits.workers:
            self._trees.append(new_tree(self._shop))
        pool = _Pool(run)

        def work(worker: int) -> None:
            tree = self._trees[worker]
            while (branch := pool.take()) is not None:
                enter(tree, horizon, branch)
                for budget in Pacer(run):
                    run.count(explore(tree, budget))
                    if tree.counters[STATE] != SEARCHING:
                        break
                    pool.restock(tree)
                if tree.counters[STATE] == FOUND:
                    offer(self._problem, run, self._shop, order_by(found_starts(tree)))
                pool.report(int(tree.counters[STATE]))

        on_all_workers(run, work)
        return pool.outcome


class _Pool:
    """The branches of one search that wait for a worker."""

    def __init__(self, run: Run) -> None:
        self.outcome = SEARCHING
        self._run = run
        self._waiting: list[Branch] = [[]]
        self._unfinished = 1
        self._changed = threading.Condition()

    def take(self) -> Branch | None:
        """The next branch, or None once the search is over."""
        with self._changed:
            while not self._run.finished:
                if self._waiting:
                    return self._waiting.pop(0)
                self._changed.wait(0.02)
            return None

    def restock(self, tree: Tree) -> None:
        """Keep a branch ready for each of the other workers."""
        with self._changed:
            if len(self._waiting) < self._run.limits.workers - 1:
                given = give_away(tree)
                self._waiting += given
                self._unfinished += len(given)
                self._changed.notify()

    def report(self, state: int) -> None:
        """How the search of a branch ended."""
        with self._changed:
            self._unfinished -= state == EXHAUSTED
            if state != EXHAUSTED or not self._unfinished:
                if self.outcome == SEARCHING:
                    self.outcome = state
                self._run.stop()
                self._changed.notify_all()
