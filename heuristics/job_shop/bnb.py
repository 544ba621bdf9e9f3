"""`bnb`: a search with edge finding raises the bound, while `tabu-ga` lowers the makespan."""

from makespan.heuristics.job_shop import tabu_ga
from makespan.heuristics.job_shop.proof import Proof, can_search
from makespan.heuristics.job_shop.shop import Shop, shop_of
from makespan.models.problems import JobShop
from makespan.models.runs.run import Run

_MOVES_A_NODE = 15  # a node takes as long as 30 moves or more
_FIRST_MOVES = 10  # for each step


def solve(problem: JobShop, run: Run) -> None:
    """An iteration is one node."""
    shop = shop_of(problem)
    if not can_search(shop):
        run.remark("the shop is too large to branch on: this is tabu-ga, with its bound")
        tabu_ga.solve(problem, run)
        return
    pincer = Pincer(problem, run, shop)
    while not run.finished:
        pincer.close()


class Pincer:
    """Both sides of the gap take turns, which grow longer."""

    def __init__(self, problem: JobShop, run: Run, shop: Shop) -> None:
        self.proof = Proof(problem, run, shop)
        self._problem, self._run = problem, run
        self._moves = 0  # of the last turn
        self._improve()

    def close(self, max_nodes: float = float("inf")) -> None:
        self.proof.advance(max_nodes)
        if not self._run.finished:
            self._improve()

    def _improve(self) -> None:
        run = self._run
        moves = _FIRST_MOVES * self._problem.num_steps + _MOVES_A_NODE * self.proof.nodes
        if moves >= 2 * self._moves:
            workers = None if self._moves else 1  # a tiny shop is done before a thread starts
            turn = run.phase(iterations=moves, workers=workers, seed=run.limits.seed + self._moves)
            tabu_ga.solve(self._problem, turn)
            self._moves = moves
