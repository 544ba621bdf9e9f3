"""`bnb`: branch and bound on the cycles of the least-cost flow, in rounds that raise the bound."""

from makespan.heuristics.pacing import Pacer
from makespan.heuristics.periodic_jit.assignment import Flow
from makespan.heuristics.periodic_jit.network import NEVER, NONE, offer
from makespan.heuristics.periodic_jit.patching import patched_flow
from makespan.heuristics.periodic_jit.tree import (
    ALLOWED,
    CUT_SHORT,
    DEPTH,
    FOUND,
    explore,
    new_tree,
    restart,
)
from makespan.models.problems import PeriodicJit
from makespan.models.runs.run import Run


def solve(problem: PeriodicJit, run: Run) -> None:
    """On one worker. An iteration is one node."""
    if (start := patched_flow(problem, run)) is not None:
        Prover(problem, start[0]).advance(run)
    run.stats["nodes"] = run.iterations


class Prover:
    """A branch and bound that can go on where it left off.

    Each round allows some periods more than the bound, and either finds the optimum or refutes
    that many. So the search never strays far from the optimum, however poor the best schedule is.
    """

    def __init__(self, problem: PeriodicJit, flow: Flow) -> None:
        self._problem, self._tree = problem, new_tree(flow)
        self._margin = 0
        # Short rounds and cheap nodes would mislead the pacer.
        self._most_nodes = 1 + 2**26 // (flow.gaps.size + 1000)
        self.gave_up = False

    def advance(self, run: Run) -> None:
        tree, counters = self._tree, self._tree.counters
        for budget in Pacer(run):
            if counters[DEPTH] == NONE:
                restart(tree, (run.bound or 0) + self._margin)
                self._margin += 1 + self._margin // 2
            counters[ALLOWED] = min(int(counters[ALLOWED]), (run.objective or NEVER) - 1)
            run.count(explore(tree, min(budget, self._most_nodes)))
            if counters[FOUND]:
                offer(self._problem, run, tree.routes.machine, tree.routes.period)
            elif counters[DEPTH] == NONE:
                if counters[CUT_SHORT]:
                    self.gave_up = True
                    run.remark("the branch and bound went deeper than its memory allows")
                    return
                run.prove(counters[ALLOWED] + 1)
