"""`bnb`: a search with edge finding raises the bound, while `tabu-ga` lowers the makespan."""

from collections.abc import Callable

from makespan.heuristics.job_shop import tabu_ga
from makespan.heuristics.job_shop.proof import Proof, can_search
from makespan.heuristics.job_shop.shop import shop_of
from makespan.models.problems import JobShop
from makespan.models.run import Run

_MOVES_A_NODE = 12  # a node takes as long as about 25 moves


def solve(problem: JobShop, run: Run) -> None:
    """An iteration is one node."""
    shop = shop_of(problem)
    if can_search(shop):
        close_gap(problem, run, Proof(problem, shop), lambda: True)
    else:
        run.remark("the shop is too large to branch on: this is tabu-ga, with its bound")
        tabu_ga.solve(problem, run)


def close_gap(problem: JobShop, run: Run, proof: Proof, is_worthwhile: Callable[[], bool]) -> None:
    """Let both sides take turns, which grow longer."""
    moves = 0
    while not moves or (not run.finished and is_worthwhile()):
        due = _MOVES_A_NODE * proof.nodes + 20 * problem.num_steps
        if due >= 2 * moves:
            seed = run.limits.seed + moves
            tabu_ga.solve(problem, run.phase(iterations=due, seed=seed))
            moves = due
        else:
            proof.advance(run)
    run.stats["nodes"] = proof.nodes
