"""`giffler-thompson`: active schedules by a priority rule."""

from typing import Literal

import numpy as np

from makespan.heuristics.job_shop.active import begin, extend, new_draft
from makespan.heuristics.job_shop.shop import Shop, offer, shop_of, work_after
from makespan.heuristics.pacing import Pacer
from makespan.heuristics.rng import new_rng
from makespan.models.problems import JobShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

Rule = Literal["mwkr", "lwkr", "mopnr", "spt", "lpt", "fcfs", "random"]


def solve(problem: JobShop, run: Run, *, rule: Rule = "mwkr") -> None:
    """One schedule, or the best of as many as the iteration limit says. Ties fall at random."""
    shop = shop_of(problem)
    draft, rng = new_draft(shop), new_rng(run.limits.seed)
    priority = draft.arrival if rule == "fcfs" else _priority(shop, rule)
    pacer = Pacer(run.phase(iterations=2**62), first_budget=1000)
    for _ in range(run.limits.iterations or 1):
        begin(shop, draft, draft.order, 0)
        placed = 0
        for budget in pacer:
            extend(shop, draft, priority, rng, placed, min(placed + budget, shop.size))
            placed += budget
            if placed >= shop.size:
                offer(problem, run, shop, draft.order)
                break
        else:
            return


def _priority(shop: Shop, rule: Rule) -> Ints:
    if rule in ("spt", "lpt"):
        return shop.duration if rule == "spt" else -shop.duration
    if rule == "mopnr":
        return -work_after(shop._replace(duration=np.ones_like(shop.duration)))
    if rule == "random":
        return np.zeros(shop.size, np.int64)
    left = work_after(shop) + shop.duration[:-1]
    return left if rule == "lwkr" else -left
