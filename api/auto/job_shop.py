"""`bnb` for as long as a proof is within reach, and `tabu-ga` for the time that is left."""

from makespan.heuristics.job_shop import tabu_ga
from makespan.heuristics.job_shop.bnb import Pincer
from makespan.heuristics.job_shop.proof import can_search, nodes_a_second
from makespan.heuristics.job_shop.shop import Shop, shop_of
from makespan.models.problems import JobShop
from makespan.models.runs.run import Run

_FOR_THE_BOUND = 0.02  # the share of the run that bnb gets even if it cannot finish
_HOPE = 0.01  # the share by which an early schedule may still improve
_HOPEFUL = 0.15  # the share of the run over which that hope fades


def solve(problem: JobShop, run: Run) -> None:
    shop = shop_of(problem)
    if can_search(shop):
        _try_to_prove(problem, run, shop)
    if run.objective is None or not run.finished:
        tabu_ga.solve(problem, run)


def _try_to_prove(problem: JobShop, run: Run, shop: Shop) -> None:
    pincer, total = Pincer(problem, run, shop), _nodes_left(run, shop)
    while not run.finished:
        spent, left = pincer.proof.nodes, _nodes_left(run, shop)
        hope = _HOPE * max(0, 1 - spent / (_HOPEFUL * total))
        within_reach = pincer.proof.nodes_needed(hope) < left / 3
        allowed = left / 2 if within_reach else _FOR_THE_BOUND * total - spent
        if allowed < 1 + spent / 2:
            return
        pincer.close(allowed)


def _nodes_left(run: Run, shop: Shop) -> float:
    """With an iteration limit the clock is not asked, so that the run repeats."""
    rate = nodes_a_second(shop) * run.limits.workers
    if run.limits.iterations is None:
        return rate * run.seconds_left
    return min(rate * run.limits.seconds, run.limits.iterations) - run.iterations
