"""The store of nogoods. Each watches two atoms that do not hold, and keeps them in front."""

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.learning.core.state import (
    ATOMS,
    GLUE,
    KINDS,
    NOGOOD,
    SIZE,
    USED,
    Core,
    is_false,
    push,
)
from makespan.heuristics.learning.outlining import outlined

# A watch: the key that wakes it, an atom whose falsity spares the visit, and the nogood.
WATCH = 4
RANKS = 256
_PRECIOUS = 2  # the glue up to which a nogood is always kept, if there is room


@outlined
def wake_nogoods(c: Core, view: int) -> bool:
    low, store, watches, value = c.low, c.store, c.watches, c.low[view]
    at, end = c.first_watch[view], c.watch_end[view]
    c.ticks += (end - at) >> 5
    while at < end:
        if watches[at] > value or is_false(c, watches[at + 1], watches[at + 2]):
            at += WATCH
            continue
        c.ticks += 1
        nogood = watches[at + 3]
        first = nogood + ATOMS
        if store[first] == view:
            _swap(c, first, first + 2)
        other, key = store[first], store[first + 1]
        watches[at + 1] = other
        watches[at + 2] = key
        if is_false(c, other, key):
            at += WATCH
            continue
        spare, stop = first + 4, first + 2 * store[nogood + SIZE]
        while spare < stop and low[store[spare]] >= store[spare + 1]:
            spare += 2
        if spare < stop:
            _swap(c, first + 2, spare)
            watch(c, nogood, first + 2, first)
            c.watch_end[view] = end = end - WATCH
            for word in range(WATCH):
                watches[at + word] = watches[end + word]
        elif push(c, other ^ 1, 1 - key, NOGOOD + KINDS * nogood, 0):
            at += WATCH
        else:
            return False
    return True


@inline
def _swap(c: Core, one: int, other: int) -> None:
    store = c.store
    store[one], store[other] = store[other], store[one]
    store[one + 1], store[other + 1] = store[other + 1], store[one + 1]


@routine
def watch(c: Core, nogood: int, atom: int, blocker: int) -> None:
    view, watches = c.store[atom], c.watches
    end = c.watch_end[view]
    if end == c.watch_room[view]:
        first, moved = c.first_watch[view], c.watches_end
        room = moved + 2 * (end - first) + 2 * WATCH
        if room > c.watches_room:
            c.crowded = 1
            return
        for word in range(end - first):
            watches[moved + word] = watches[first + word]
        c.first_watch[view] = moved
        c.watches_end = c.watch_room[view] = room
        end += moved - first
    watches[end] = c.store[atom + 1]
    watches[end + 1] = c.store[blocker]
    watches[end + 2] = c.store[blocker + 1]
    watches[end + 3] = nogood
    c.watch_end[view] = end + WATCH


@inline
def _after(c: Core, nogood: int) -> int:
    return int(nogood + ATOMS + 2 * c.store[nogood + SIZE])


@inline
def _rank(c: Core, nogood: int) -> int:
    """Lower is better: few levels, and a part in a recent conflict."""
    glue, idle = c.store[nogood + GLUE], c.conflicts - c.store[nogood + USED]
    return 0 if glue <= _PRECIOUS else int(min(RANKS - 1, glue + 4 * idle // c.max_learnt))


@outlined
def tidy(c: Core) -> None:
    """With no decision made: keep the better half of what was learnt, and watch all afresh."""
    store = c.store
    for rank in range(RANKS):
        c.tally[rank] = 0
    nogood = c.model_end
    while nogood < c.store_end:
        c.tally[_rank(c, nogood)] += _after(c, nogood) - nogood
        nogood = _after(c, nogood)
    worst, room = 0, (c.store_end - c.model_end) >> 1
    while room > c.tally[worst]:
        room -= c.tally[worst]
        worst += 1
    nogood = kept = c.model_end
    c.learnt = 0
    while nogood < c.store_end:
        after, rank = _after(c, nogood), _rank(c, nogood)
        if rank == worst:
            room -= after - nogood
        wanted = rank < worst or (rank == worst and room >= 0)
        for atom in range(nogood + ATOMS, after, 2):
            wanted &= not is_false(c, store[atom], store[atom + 1])
        if wanted:
            for word in range(after - nogood):
                store[kept + word] = store[nogood + word]
            kept += after - nogood
            c.learnt += 1
        nogood = after
    c.store_end = kept
    c.watches_end = c.crowded = nogood = 0
    for view in range(c.views):
        c.first_watch[view] = c.watch_end[view] = c.watch_room[view] = 0
    while nogood < kept:
        watch(c, nogood, nogood + ATOMS, nogood + ATOMS + 2)
        watch(c, nogood, nogood + ATOMS + 2, nogood + ATOMS)
        nogood = _after(c, nogood)
    c.fresh = c.views
