"""The DG distance (Yamada and Nakano 1997, section 2.2): same-machine pairs in different order."""

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.models.problems.times import Ints


def sequences(shop: Shop, order: Steps) -> Steps:
    """The machines' sequences, one after the other."""
    return order[np.argsort(shop.machine[order], kind="stable")]


def distance(one: Steps, other: Steps) -> int:
    """Between two results of `sequences`."""
    return _inversions(one, other, np.zeros((2, len(one) + 1), np.int64))


@kernel
def _inversions(one: Steps, other: Steps, scratch: Ints) -> int:
    slot, seen = scratch[0], scratch[1]  # `seen` is a Fenwick tree over the slots in `other`
    for index, step in enumerate(other):
        slot[step] = index + 1
    inversions = 0
    for index, step in enumerate(one):
        inversions += index
        at = slot[step]
        while at > 0:
            inversions -= seen[at]
            at -= at & -at
        at = slot[step]
        while at < len(seen):
            seen[at] += 1
            at += at & -at
    return inversions
