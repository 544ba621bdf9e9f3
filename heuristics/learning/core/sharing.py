"""Nogoods that go to other searches, and come from them. They travel as the store has them."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.nogoods import watch
from makespan.heuristics.learning.core.state import (
    ATOMS,
    GIVEN,
    GLUE,
    ONE,
    SIZE,
    USED,
    Core,
    is_false,
    push,
)

BOX = 2**16  # words


@inline
def post(c: Core, nogood: int) -> None:
    words = c.store_end - nogood
    if c.store[nogood + GLUE] <= c.shared_glue and c.outbox_end + words <= BOX:
        for word in range(words):
            c.outbox[c.outbox_end + word] = c.store[nogood + word]
        c.outbox_end += words


@inline
def receive(c: Core) -> None:
    """With no decision made: take in one nogood, without the atoms that hold."""
    inbox, store, given, nogood = c.inbox, c.store, c.inbox_at, c.store_end
    end = first = nogood + ATOMS
    c.inbox_at = given + ATOMS + 2 * inbox[given + SIZE]
    for at in range(given + ATOMS, c.inbox_at, 2):
        store[end] = view = inbox[at]
        store[end + 1] = key = inbox[at + 1]
        if is_false(c, view, key):
            return
        end += 2 * (c.low[view] < key)
    if end == first:
        push(c, ONE, 2, GIVEN, 0)
    elif end == first + 2:
        push(c, store[first] ^ 1, 1 - store[first + 1], GIVEN, 0)
    else:
        store[nogood + SIZE] = (end - first) >> 1
        store[nogood + GLUE] = inbox[given + GLUE] + 1
        store[nogood + USED] = c.conflicts
        c.store_end = end
        c.learnt += 1
        watch(c, nogood, first, first + 2)
        watch(c, nogood, first + 2, first)
