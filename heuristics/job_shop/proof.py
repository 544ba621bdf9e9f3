"""Raising the bound to the best makespan, by searching one horizon after another.

A search that finds no schedule within its horizon proves a bound. Horizons are spaced so that each
search is about three times as large as the last. So all but the last together cost little, they
teach it where failures gather, and a run that stops early has a bound to show for its time.
"""

import math
from functools import partial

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
from makespan.heuristics.pool import Pool
from makespan.models.problems import JobShop
from makespan.models.runs.run import Run

_MAX_STEPS, _MAX_PAIRS = 5_000, 250_000  # past these, a single node may take too long

_GROWTH = 3  # from one search to the next
_LEAST_STRIDE = 0.003  # as a share of the bound: a steeper rise in size is taken for chance
_FEW_NODES = 50  # too few to show a trend, or to share
_PATIENCE = 4  # a search is given up at this many times the nodes of all before it
_LAST_PATIENCE = 16  # or at this many, if it would end the run


def can_search(shop: Shop) -> bool:
    return shop.size <= _MAX_STEPS and count_pairs(shop) <= _MAX_PAIRS


class Proof:
    """Call `advance` until the run is finished. It must have a schedule and a bound by then."""

    def __init__(self, problem: JobShop, run: Run, shop: Shop) -> None:
        self.nodes = run.stats["nodes"] = 0
        self._problem, self._run, self._shop = problem, run, shop
        self._trees: list[Tree] = []  # one a worker
        self._stride = 0.0  # the rise in the horizon that makes a search `_GROWTH` times as large
        self._boldness = 1.0  # the share of a stride to take, which falls when a search is given up
        self._last_nodes = 0  # the size of the search that proved the bound

    def advance(self, max_nodes: float = math.inf) -> None:
        """Search the next horizon."""
        run = self._run
        bound, objective = self._ends()
        gap = objective - bound
        self._stride = max(self._stride or gap / 10, _LEAST_STRIDE * bound)
        rise = math.ceil(self._boldness * self._stride)
        if gap <= 1.7 * rise:
            rise = gap
        patience = (_LAST_PATIENCE if rise == gap else _PATIENCE) * (self.nodes + _FEW_NODES)
        allowed = min(patience, max_nodes, (run.limits.iterations or math.inf) - run.iterations)
        phase = run.phase(iterations=int(allowed), workers=1 if self.nodes < _FEW_NODES else None)
        exhausted = self._search(phase, bound + rise - 1)
        run.count(phase.iterations)
        self.nodes = run.stats["nodes"] = self.nodes + phase.iterations
        if exhausted:
            run.prove(bound + rise)
            self._learn(rise, phase.iterations)
        elif run.objective == objective:  # it was given up, with no better schedule
            self._boldness = rise / self._stride / 2.5

    def _learn(self, rise: int, nodes: int) -> None:
        growth = (nodes + _FEW_NODES) / (self._last_nodes + _FEW_NODES)
        fitting = rise / math.log(max(growth, 1.01), _GROWTH)
        self._stride = min(max(fitting, 0.6 * self._stride), 1.4 * self._stride)
        self._boldness, self._last_nodes = min(1, 2 * self._boldness), nodes

    def _ends(self) -> tuple[int, int]:
        bound, objective = self._run.bound, self._run.objective
        assert bound is not None
        assert objective is not None
        return bound, objective

    def _search(self, run: Run, horizon: int) -> bool:
        """Whether the whole tree was searched. It stops at the first schedule in the horizon."""
        while len(self._trees) < run.limits.workers:
            self._trees.append(new_tree(self._shop))
        pool = Pool[Branch]([])

        def work(worker: int) -> None:
            tree = self._trees[worker]
            while (branch := pool.take(run)) is not None:
                enter(tree, horizon, branch)
                for budget in Pacer(run):
                    run.count(explore(tree, budget))
                    if tree.counters[STATE] != SEARCHING:
                        break
                    pool.restock(run.limits.workers - 1, partial(give_away, tree))
                if tree.counters[STATE] == FOUND:
                    offer(self._problem, run, self._shop, order_by(found_starts(tree)))
                if tree.counters[STATE] != EXHAUSTED:
                    run.stop()
                pool.release(branch, done=tree.counters[STATE] == EXHAUSTED)

        on_all_workers(run, work)
        return not pool.waiting
