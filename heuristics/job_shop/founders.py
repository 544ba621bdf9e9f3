"""Good schedules from nothing: a noisy dispatching rule, then passes back and forth in time."""

from collections.abc import Iterator

import numpy as np

from makespan.heuristics.job_shop.dispatch import dispatch
from makespan.heuristics.job_shop.shop import (
    Shop,
    Steps,
    finish_times,
    mirrored,
    work_after,
    work_before,
)
from makespan.models.problems.times import Ints

_NOISE = 0.3  # on the work that the rules see


def drafts(shop: Shop, random: np.random.Generator) -> Iterator[tuple[int, Steps]]:
    """Orders with their makespans, without end. They tend to improve.

    Each pass dispatches against the direction of the last, and first takes the steps that ended
    last there (Li and Willis 1992). Short steps get some preference, as they keep machines fed.
    """
    left = work_after(shop) * random.uniform(1 - _NOISE, 1 + _NOISE, shop.size)
    rules = -left, _johnson_times(shop, random) - 16 ** random.random() * left
    firsts = [dispatch(shop, np.argsort(np.argsort(rule))) for rule in rules]
    finish = min((finish_times(shop, order) for order in firsts), key=np.max)
    mirror = mirrored(shop)
    while True:
        for side in (mirror, shop):
            order = dispatch(side, random.integers(1, 6) * shop.duration - finish)
            finish = finish_times(side, order)
            yield int(finish.max()), order if side is shop else order[::-1].copy()


def _johnson_times(shop: Shop, random: np.random.Generator) -> Ints:
    """When each step's job would enter by Johnson's rule, were the machines that tend to come
    early in the routes one machine, and the others a second."""
    duration, before = shop.duration[:-1], work_before(shop)
    progress = (before + duration / 2) / np.maximum(before + duration + work_after(shop), 1)
    is_late = (np.bincount(shop.machine, progress - 0.5) > 0)[shop.machine]
    noise = random.uniform(1 - _NOISE / 3, 1 + _NOISE / 3, len(shop.first_steps))
    early = np.bincount(shop.job, duration * ~is_late) * noise
    late = np.bincount(shop.job, duration * is_late)
    rank = np.argsort(np.lexsort((np.where(early < late, early, -late), early >= late)))
    times: Ints = rank[shop.job] * (duration.sum() // (shop.num_machines * len(rank)))
    return times
