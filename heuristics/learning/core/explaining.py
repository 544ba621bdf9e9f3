"""Why a bound holds: atoms that held before it, as weak as will do."""

from makespan.heuristics.learning.core.linear import explain_linear
from makespan.heuristics.learning.core.state import ATOMS, EDGE, GUARD, KINDS, NOGOOD, SIZE, Core
from makespan.heuristics.learning.outlining import outlined


@outlined
def explain(c: Core, entry: int, key: int) -> int:
    """Write the reason why the entry's view is at least `key`, and return its size."""
    kind, place = c.cause[entry] & (KINDS - 1), c.cause[entry] // KINDS
    c.ticks += 2
    if kind == EDGE:
        c.why_view[0] = c.source[place]
        c.why_key[0] = key - c.weight[place]
        c.why_view[1] = c.guard[place]
        c.why_key[1] = c.guard_key[place]
        return 2
    if kind == GUARD:
        c.why_view[0] = c.source[place]
        c.why_key[0] = c.detail[entry]
        c.why_view[1] = c.target[place] ^ 1
        c.why_key[1] = 1 - c.weight[place] - c.detail[entry]
        return 2
    if kind == NOGOOD:
        count: int = c.store[place + SIZE] - 1
        for index in range(count):
            c.why_view[index] = c.store[place + ATOMS + 2 * index + 2]
            c.why_key[index] = c.store[place + ATOMS + 2 * index + 3]
        c.ticks += count >> 1
        return count
    return explain_linear(c, place, entry, key)
