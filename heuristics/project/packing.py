"""Several resources in one word, so that a single subtraction tests them all.

Each resource has a field with a guard bit on top. A word of what is free keeps its guard bits
set, and subtracting a demand clears one exactly if that resource is short.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from makespan.heuristics.project.network import Network
from makespan.models.problems.times import Ints

_BITS = 63


class Packing(NamedTuple):
    fields: list[tuple[int, int]]  # by resource: its word and its shift
    guard: Ints  # (words)
    need: Ints  # (jobs, words)

    def free(self, capacities: Sequence[int | Ints], rows: int = 1) -> Ints:
        """Rows of words, from each resource's capacity or column of capacities."""
        words = np.zeros((rows, 1), np.int64) + self.guard
        for (word, shift), capacity in zip(self.fields, capacities, strict=True):
            words[:, word] += capacity << shift
        return words


def packing_of(network: Network) -> Packing:
    packing = empty_packing([use.calendar.peak for use in network.uses], network.size)
    for (word, shift), use in zip(packing.fields, network.uses, strict=True):
        packing.need[use.jobs, word] += use.amounts << shift
    return packing


def empty_packing(peaks: Sequence[int], jobs: int) -> Packing:
    """For resources with these greatest capacities, and jobs that need nothing yet."""
    fields, guard, used = [], [0], 0
    for peak in peaks:
        width = peak.bit_length() + 1
        if used + width > _BITS:
            guard, used = [*guard, 0], 0
        fields.append((len(guard) - 1, used))
        used += width
        guard[-1] |= 1 << (used - 1)
    return Packing(fields, np.array(guard), np.zeros((jobs, len(guard)), np.int64))
