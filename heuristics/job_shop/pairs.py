"""A number for each ordered pair of steps on one machine."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, unsigned
from makespan.heuristics.job_shop.shop import Shop
from makespan.models.problems.times import Ints

_MAX_ENTRIES = 2**20  # past this, pairs share entries: they may guide a search, but prove nothing


class Pairs(NamedTuple):
    values: Ints
    row: Ints  # (N)
    column: Ints  # (N)


def count_pairs(shop: Shop) -> int:
    return int((np.diff(shop.first_slot) ** 2).sum())


def new_pairs(shop: Shop) -> Pairs:
    loads = np.diff(shop.first_slot)
    column = np.empty(shop.size, np.int64)
    column[np.argsort(shop.machine, kind="stable")] = np.arange(shop.size)
    column -= shop.first_slot[shop.machine]
    row = (np.cumsum(loads**2) - loads**2)[shop.machine] + column * loads[shop.machine]
    entries = min(_MAX_ENTRIES, 1 << count_pairs(shop).bit_length())
    return Pairs(np.zeros(entries, np.int64), row, column)


@inline
def entry_of(pairs: Pairs, one: int, other: int) -> int:
    """Its index in `values`."""
    return unsigned((pairs.row[one] + pairs.column[other]) & (len(pairs.values) - 1))
