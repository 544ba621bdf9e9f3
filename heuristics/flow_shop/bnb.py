"""`bnb`: branch and bound from both ends, after Gmys, Mezmaz, Melab and Tuyttens (2020)."""

from functools import partial

from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.heuristics.flow_shop.iterated_greedy import improve
from makespan.heuristics.flow_shop.johnson import Pairs, pairs_of
from makespan.heuristics.flow_shop.lanes import new_table
from makespan.heuristics.flow_shop.neh import construct
from makespan.heuristics.flow_shop.nodes import arranged, blocks_of
from makespan.heuristics.flow_shop.tree import (
    FOUND,
    JOB,
    SIDE,
    has_ended,
    new_tree,
    open_bound,
    search,
    split,
)
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.pool import Pool
from makespan.models.problems import FlowShop
from makespan.models.runs.run import Run

_CALL_WORK = 20_000_000  # a call that ends early would otherwise inflate the next one's budget
_SPARE_TREES = 3  # kept ready for each further worker


def solve(problem: FlowShop, run: Run) -> None:
    """An iteration is one node."""
    best = Incumbent(problem, run)
    seconds = run.seconds_left / 4 if run.limits.iterations is None else run.seconds_left
    construct(best, run.phase(seconds=seconds, iterations=problem.num_jobs))
    rounds = min(problem.num_jobs**2 // 2, 10**6 // problem.num_steps)
    improve(best, run.phase(seconds=seconds, workers=1, iterations=1 + rounds))
    if not run.finished:
        Proof(best).advance(run)
    run.stats["nodes"] = run.iterations


class Proof:
    """A search for orders below a ceiling, which all workers share and which can be resumed.

    The ceiling falls with the incumbent. One that is set lower is sooner proved to be a bound.
    """

    def __init__(self, best: Incumbent, ceiling: int | None = None) -> None:
        self._best, self._ceiling = best, best.makespan if ceiling is None else ceiling
        self._blocks = blocks_of(best.durations)
        pairs = pairs_of(best.problem.durations)
        # On more machines Johnson's bound costs far more than it cuts.
        used = slice(None if best.problem.num_machines <= 3 else 0)
        self._pairs = Pairs(pairs.machines[used].copy(), pairs.jobs[used].copy())
        self._trees = Pool(new_tree(best.durations))

    @property
    def ceiling(self) -> int:
        return min(self._ceiling, self._best.makespan)

    def advance(self, run: Run) -> None:
        """Search until the run ends or the proof is complete, and report the bound reached."""
        on_all_workers(run, lambda _: self._work(run))
        run.prove(min([self.ceiling, *map(open_bound, self._trees.waiting)]))

    def _work(self, run: Run) -> None:
        bounds, pacer = new_table(2, len(self._blocks), self._blocks.dtype), Pacer(run, 64)
        most = 1 + _CALL_WORK // (self._best.problem.num_steps + 100)
        while (tree := self._trees.take(run)) is not None:
            for budget in pacer:
                run.count(
                    search(tree, self._blocks, self._pairs, bounds, self.ceiling, min(budget, most))
                )
                if tree.counters[FOUND]:
                    self._best.offer(arranged(tree.levels[:, JOB], tree.levels[:, SIDE]))
                if has_ended(tree):
                    break
                self._trees.restock(_SPARE_TREES * (run.limits.workers - 1), partial(split, tree))
            self._trees.release(tree, done=has_ended(tree))
