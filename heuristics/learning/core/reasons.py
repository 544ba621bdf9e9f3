"""How a propagator infers: it drafts a nogood, and the one atom that does not hold yet is false."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.state import (
    ATOMS,
    KINDS,
    NOGOOD,
    NONE,
    ONE,
    SIZE,
    STEP,
    Core,
    is_false,
    push,
)
from makespan.heuristics.learning.outlining import outlined

FOLLOWS, SUM = range(2)  # the rules of the core. The propagators number theirs from 2


@inline
def draft(c: Core, rule: int) -> None:
    c.draft_size = 1  # the first place is kept for the atom that will be false
    c.draft_words = 1
    c.words[0] = rule


@inline
def mention(c: Core, word: int) -> None:
    """Add an argument of the rule."""
    c.words[c.draft_words] = word
    c.draft_words += 1


@inline
def suppose(c: Core, view: int, key: int) -> None:
    if view != ONE:
        at = c.reasons_end + ATOMS + 2 * c.draft_size
        c.store[at] = view
        c.store[at + 1] = key
        c.draft_size += 1


@outlined
def conclude(c: Core) -> bool:
    """Apply the draft. False means a conflict."""
    store, nogood = c.store, c.reasons_end
    first = nogood + ATOMS
    end, view, key = first + 2 * c.draft_size, ONE ^ 1, -1
    at = first + 2
    while at < end:
        if c.low[store[at]] >= store[at + 1]:
            at += 2
            continue
        if view != ONE ^ 1 or is_false(c, store[at], store[at + 1]):
            return True
        view, key = store[at], store[at + 1]
        end -= 2
        store[at] = store[end]
        store[at + 1] = store[end + 1]
    if nogood >= c.reasons_room and view != ONE ^ 1:
        c.crowded = 1
        return True
    store[first] = view
    store[first + 1] = key
    store[nogood + SIZE] = (end - first) >> 1
    store[nogood + STEP] = NONE
    store[end] = c.draft_words
    for index in range(c.draft_words):
        store[end + 1 + index] = c.words[index]
    c.reasons_end = end + 1 + c.draft_words
    return push(c, view ^ 1, 1 - key, NOGOOD + KINDS * nogood, 0)
