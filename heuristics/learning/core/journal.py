"""The log of a proof: each step with the earlier ones that it rests on.

A step's number is its place in the log, counted from the number of the model's facts.
"""

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.learning.core.explaining import explain
from makespan.heuristics.learning.core.reasons import FOLLOWS
from makespan.heuristics.learning.core.state import (
    ATOMS,
    GIVEN,
    KINDS,
    LINEAR,
    NOGOOD,
    NONE,
    SIZE,
    STEP,
    Core,
)
from makespan.heuristics.learning.outlining import outlined

# A step: these words; its rule's arguments; from ATOMS_AT its atoms; and from FLOORS_AT up to END
# the steps that show the floors it uses.
RULE, ATOMS_AT, FLOORS_AT, END, LABEL, ARGUMENTS = range(6)


@inline
def has_room(c: Core) -> bool:
    """For whatever the next conflict, or the trail before any decision, may add."""
    if not c.logging:
        return True
    reasons = c.reasons_end - c.store_room
    return bool(c.log_end + 4 * c.views + 2 * c.entries + 2 * reasons + 64 < c.log_room)


@inline
def _write(c: Core, word: int) -> None:
    c.log[c.log_end] = word
    c.log_end += 1


@inline
def _open(c: Core, rule: int) -> int:
    step = c.log_end
    c.log[step + RULE] = rule
    c.log[step + LABEL] = 0
    c.log_end += ARGUMENTS
    return step


@routine
def _step_of(c: Core, entry: int) -> int:
    """The step behind an entry. A propagator's nogood is logged when it is first needed."""
    kind, place = c.cause[entry] & (KINDS - 1), c.cause[entry] // KINDS
    if kind != NOGOOD:
        return int(c.linear_fact[place] if kind == LINEAR else c.edge_fact[place])
    if c.store[place + STEP] == NONE:
        words = place + ATOMS + 2 * c.store[place + SIZE]
        step = _open(c, c.store[words + 1])
        for at in range(words + 2, words + 1 + c.store[words]):
            _write(c, c.store[at])
        c.log[step + ATOMS_AT] = c.log_end
        for at in range(place + ATOMS, words):
            _write(c, c.store[at])
        c.log[step + FLOORS_AT] = c.log[step + END] = c.log_end
        c.store[place + STEP] = c.facts + step
    return int(c.store[place + STEP])


@inline
def _cite_floor(c: Core, step: int, view: int, key: int) -> None:
    if c.floor[view] >= key and c.floor_step[view] != NONE and c.cited[view] != step:
        c.cited[view] = step
        _write(c, c.floor_step[view])


@outlined
def log_nogood(c: Core, atoms: int, size: int, first_entry: int, last_entry: int) -> int:
    """Log that atoms in the store lead to a conflict, through the entries that are `shown`."""
    count = 0
    for entry in range(first_entry, last_entry + 1):
        if c.shown[entry] > c.old[entry]:
            c.derived[count] = entry
            c.derived_before[count] = _step_of(c, entry)
            count += 1
    c.num_derived = count
    step = _open(c, FOLLOWS)
    for index in range(count):
        _write(c, c.derived_before[index])
    c.log[step + ATOMS_AT] = c.log_end
    for at in range(atoms, atoms + 2 * size):
        _write(c, c.store[at])
    c.log[step + FLOORS_AT] = c.log_end
    _cite_floor(c, step, c.changed[last_entry] ^ 1, 1 - c.shown[last_entry])
    ticks = c.ticks  # the search is the same with a log as without
    for index in range(count):
        entry = c.derived[index]
        for at in range(explain(c, entry, c.shown[entry])):
            _cite_floor(c, step, c.why_view[at], c.why_key[at])
    c.ticks = ticks
    c.log[step + END] = c.log_end
    return c.facts + step


@outlined
def settle(c: Core) -> bool:
    """With no decision made, turn the trail into floors. False if the log needs room first."""
    for entry in range(c.entries):
        view, value = c.changed[entry], c.value[entry]
        if value > c.floor[view]:
            if not has_room(c):
                return False
            step = NONE
            if c.logging and c.cause[entry] != GIVEN:
                c.store[c.store_end] = view ^ 1
                c.store[c.store_end + 1] = 1 - value
                c.shown[entry] = value
                step = log_nogood(c, c.store_end, 1, entry, entry)
            c.floor[view] = value
            c.floor_step[view] = step
    for entry in range(c.entries):
        c.last[c.changed[entry]] = NONE
    if c.head < c.entries:
        c.fresh = c.views
    c.entries = c.head = 0
    c.reasons_end = c.store_room
    return True
