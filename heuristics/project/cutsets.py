"""The cutset rule: the states that have been searched to the end, by their sets of begun tasks.

A state with the same set cannot do better if it is no earlier, and if none of its tasks ends
sooner than one that would still be running in the stored state.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, signed, unsigned
from makespan.models.problems.times import Ints

_TASK_BITS = 10
_NEXT, _TIME, _COUNT, _SET = range(4)


class Cutsets(NamedTuple):
    """A hash table with chains. When it is full it starts afresh."""

    heads: NDArray[np.int32]
    cells: Ints  # cell 0 is the number in use. An entry ends with its running tasks and their ends.


def new_cutsets(tasks: int, cells: int) -> Cutsets:
    cells = min(cells, 2 ** min(2 * tasks + 6, 30))
    store = Cutsets(
        np.zeros(1 << (cells // 32).bit_length() - 1, np.int32), np.empty(cells, np.int64)
    )
    store.cells[0] = 1
    return store


@inline
def is_dominated(store: Cutsets, begun: Ints, time: int, finish: Ints) -> bool:
    cells, entry = store.cells, signed(store.heads[_slot(store, begun)])
    while entry:
        covers = cells[entry + _TIME] <= time
        for word in range(len(begun)):
            covers &= cells[entry + _SET + word] == begun[word]
        if covers:
            at = entry + _SET + len(begun)
            last = at + cells[entry + _COUNT]
            while at < last:
                task, end = cells[at] & (1 << _TASK_BITS) - 1, cells[at] >> _TASK_BITS
                if end > max(time, finish[task]):
                    break
                at += 1
            if at == last:
                return True
        entry = cells[entry + _NEXT]
    return False


@inline
def remember(store: Cutsets, begun: Ints, time: int, running: Ints, ends: Ints) -> None:
    cells, size = store.cells, _SET + len(begun) + len(running)
    if cells[0] + size > len(cells):
        cells[0] = 1
        for slot in range(len(store.heads)):
            store.heads[slot] = 0
    entry, slot = cells[0], _slot(store, begun)
    cells[entry + _NEXT], cells[entry + _TIME] = store.heads[slot], time
    cells[entry + _COUNT] = len(running)
    for word in range(len(begun)):
        cells[entry + _SET + word] = begun[word]
    for place in range(len(running)):
        cells[entry + _SET + len(begun) + place] = ends[place] << _TASK_BITS | running[place]
    store.heads[slot], cells[0] = entry, entry + size


@inline
def _slot(store: Cutsets, begun: Ints) -> int:
    key = unsigned(0)
    for word in begun:
        key = (key ^ unsigned(word)) * unsigned(0x9E3779B97F4A7C15)
    return signed(key >> unsigned(36)) & len(store.heads) - 1
