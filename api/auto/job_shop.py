"""`tabu-ga` for the schedules, and `lcg` for the proof."""

from functools import partial

from makespan.auto import use
from makespan.auto.pincer import Pincer
from makespan.heuristics.job_shop.pairs import count_pairs
from makespan.heuristics.job_shop.shop import shop_of
from makespan.models.problems import JobShop
from makespan.models.runs.run import Run

_FIRST_MOVES = 20  # for each step
_MOVES_A_CONFLICT = 100  # which take about as long
_SECONDS_A_PAIR = 1e-5  # to set lcg up


def solve(problem: JobShop, run: Run) -> None:
    """An iteration is one move of `tabu-ga`."""
    search, moves = partial(use, "tabu-ga", problem), _FIRST_MOVES * problem.num_steps
    pincer = Pincer(problem, run, search, _MOVES_A_CONFLICT)
    pincer.close(moves, _SECONDS_A_PAIR * count_pairs(shop_of(problem)))
    search(run)
