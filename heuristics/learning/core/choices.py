"""Branching on the atoms that took part in recent conflicts.

A variable has a few choices, which its atoms share by their keys. So their number does not follow
the size of its domain.
"""

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.learning.core.state import Core, decide, is_false, undo
from makespan.heuristics.learning.outlining import outlined

IDLE, PARKED = -1, -2  # the places of a choice that is not on the heap
FIRST_BUMP = 2**16
_MEMORY = 20  # conflicts, over which an activity fades
_RESCALE = 40  # bits


@routine
def reward(c: Core, view: int, key: int) -> None:
    variable = view >> 1
    first = c.first_choice[variable]
    count = c.first_choice[variable + 1] - first
    if count:
        key = 1 - key if view & 1 else key
        choice = first + ((key >> c.grain[variable]) & (count - 1))
        c.choice_key[choice] = key
        c.activity[choice] += c.bump
        if not c.guided:
            c.guide[variable] = key - (view & 1)
        if c.place[choice] != PARKED:
            _lift(c, choice)


@inline
def fade(c: Core) -> None:
    c.bump += c.bump // _MEMORY
    if c.bump >> _RESCALE > FIRST_BUMP >> 4:
        c.bump >>= _RESCALE - 4
        for choice in range(c.choices):
            c.activity[choice] >>= _RESCALE - 4


@inline
def _lift(c: Core, choice: int) -> None:
    at, activity = c.place[choice], c.activity[choice]
    if at < 0:
        at = c.heap_size
        c.heap_size += 1
    while at and c.activity[c.heap[(at - 1) >> 1]] < activity:
        c.heap[at] = parent = c.heap[(at - 1) >> 1]
        c.place[parent] = at
        at = (at - 1) >> 1
    c.heap[at] = choice
    c.place[choice] = at


@inline
def _park_top(c: Core) -> None:
    heap, activity, top = c.heap, c.activity, c.heap[0]
    c.heap_size = size = c.heap_size - 1
    moved, at, child = heap[size], 0, 1
    while child < size:
        child += child + 1 < size and activity[heap[child + 1]] > activity[heap[child]]
        if activity[heap[child]] <= activity[moved]:
            break
        heap[at] = heap[child]
        c.place[heap[at]] = at
        at, child = child, 2 * child + 1
    heap[at] = moved
    c.place[moved] = at
    c.place[top] = PARKED
    c.parked[c.num_parked] = top
    c.num_parked += 1


@outlined
def branch(c: Core) -> bool:
    """Decide the most active open atom as the guide has it. False if there is none."""
    while c.heap_size:
        view, key = c.choice_view[c.heap[0]], c.choice_key[c.heap[0]]
        if c.low[view] < key and not is_false(c, view, key):
            if c.guide[view >> 1] < key:
                view, key = view ^ 1, 1 - key
            decide(c, view, key)
            return True
        _park_top(c)
        c.ticks += 1
    return False


@outlined
def unpark(c: Core, kept: int) -> None:
    for at in range(kept, c.num_parked):
        _lift(c, c.parked[at])
    c.num_parked = kept


@routine
def backtrack(c: Core, level: int) -> None:
    if level < c.level:
        undo(c, level)
        unpark(c, c.level_parked[level])
