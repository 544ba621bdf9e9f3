"""The bounds, and the trail of their changes.

Variable x has two *views*: 2x is x, and 2x + 1 is −x. So an upper bound is a lower bound too, and
every *atom* reads `view ≥ key`. Its opposite is `view ^ 1 ≥ 1 − key`.
"""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.block import Block
from makespan.models.problems.times import Ints

ONE = 0  # the view of a constant 1. To raise it to 2 is to fail
NONE = -1
LOWEST = -(2**62)

# A cause is one of these kinds, plus KINDS times the place of its constraint.
GIVEN, EDGE, GUARD, NOGOOD, LINEAR = range(5)
KINDS = 8

# A nogood in the store: these words, and then a view and a key for each atom.
SIZE, STEP, GLUE, USED, ATOMS = range(5)


class Core(Block):
    views: int
    low: Ints
    floor: Ints  # the bounds before any decision
    last: Ints  # each view's latest entry of the trail

    entries: int
    max_entries: int
    head: int  # the first entry whose consequences are still to be drawn
    fresh: int  # so many views are to be treated as if they had changed
    changed: Ints  # by entry: the view
    value: Ints
    old: Ints
    previous: Ints
    cause: Ints
    detail: Ints  # what the cause needs to explain itself
    depth: Ints  # the level of the entry
    repeats: Ints  # how often the view has changed on that level

    level: int
    level_entries: Ints  # for each level, the sizes of the stacks when it was left
    level_reasons: Ints
    level_parked: Ints
    failed: int  # whether the last entry has crossed the opposite bound
    crowded: int  # whether an inference was dropped for lack of room

    first_edge: Ints  # by source. An edge says: guard ≥ key → target ≥ source + weight
    source: Ints
    target: Ints
    weight: Ints
    guard: Ints
    guard_key: Ints
    edge_fact: Ints
    first_guarded: Ints
    guarded: Ints
    first_live: Ints
    live: Ints
    due: Ints  # the live edges of one view that infer something
    next_sift: int

    first_term: Ints  # a linear constraint says: Σ factor × view ≤ limit
    term_view: Ints
    factor: Ints
    limit: Ints
    linear_fact: Ints

    store: Ints  # the model's nogoods, the learnt ones, and from `store_room` on the reasons
    model_end: int
    store_end: int
    store_room: int
    reasons_end: int
    reasons_room: int
    learnt: int
    max_learnt: int
    most_learnt: int  # up to which `max_learnt` grows
    watches: Ints
    watches_end: int
    watches_room: int
    first_watch: Ints
    watch_end: Ints
    watch_room: Ints

    shared_glue: int  # up to which a learnt nogood is put in the outbox
    outbox: Ints
    outbox_end: int
    inbox: Ints
    inbox_at: int
    inbox_end: int

    draft_size: int  # a propagator's nogood in the making
    draft_words: int
    words: Ints  # its rule's arguments

    why_view: Ints  # the last explanation
    why_key: Ints
    need: Ints  # for each entry, the key that the conflict needs of it
    shown: Ints  # and the key that follows from the learnt nogood
    doubted: Ints  # the last conflict in which it did not follow
    held: Ints  # for each view, its entry in the learnt nogood
    members: Ints
    derived: Ints  # the entries that lead from the learnt nogood to the conflict
    derived_before: Ints
    num_derived: int
    level_stamp: Ints
    tally: Ints

    first_choice: Ints  # by variable. A choice is an atom to branch on
    grain: Ints  # atoms whose keys differ only in so many low bits share a choice
    choice_view: Ints
    choice_key: Ints
    activity: Ints
    bump: int
    heap: Ints
    heap_size: int
    place: Ints
    parked: Ints  # choices that were taken off the heap
    num_parked: int
    choices: int
    guide: Ints  # the value that each variable would like
    guided: int  # whether those are a solution's

    logging: int
    log: Ints
    log_end: int
    log_room: int
    facts: int  # the number of the first step of the log
    floor_step: Ints  # the step that shows each floor
    cited: Ints

    conflicts: int
    propagations: int
    ticks: int  # a measure of work that does not depend on the clock
    restarts: int
    next_restart: int


@inline
def is_false(c: Core, view: int, key: int) -> bool:
    return bool(c.low[view ^ 1] + key > 0)


@inline
def is_fixed(c: Core, view: int) -> bool:
    return bool(c.low[view] + c.low[view ^ 1] == 0)


@inline
def push(c: Core, view: int, key: int, cause: int, detail: int) -> bool:
    """Raise a bound. False means that it has crossed the opposite one."""
    entry, fails = c.entries, is_false(c, view, key)
    if entry >= c.max_entries and not fails:
        c.crowded = 1
        return True
    previous = c.last[view]
    again = previous != NONE and c.depth[previous] == c.level
    c.repeats[entry] = c.repeats[previous] + 1 if again else 0
    c.changed[entry] = view
    c.value[entry] = key
    c.old[entry] = c.low[view]
    c.previous[entry] = previous
    c.cause[entry] = cause
    c.detail[entry] = detail
    c.depth[entry] = c.level
    c.need[entry] = c.shown[entry] = LOWEST
    c.low[view] = key
    c.last[view] = entry
    c.entries = entry + 1
    c.propagations += 1
    c.failed = fails
    return not fails


@inline
def entry_of(c: Core, view: int, key: int) -> int:
    """The entry that made an atom true, which the floor does not imply."""
    entry: int = c.last[view]
    while c.old[entry] >= key:
        entry = c.previous[entry]
    return entry


@inline
def low_before(c: Core, view: int, moment: int) -> int:
    entry = c.last[view]
    value: int = c.low[view]
    while entry >= moment:
        value, entry = c.old[entry], c.previous[entry]
    return value


@inline
def decide(c: Core, view: int, key: int) -> None:
    c.level_entries[c.level] = c.entries
    c.level_reasons[c.level] = c.reasons_end
    c.level_parked[c.level] = c.num_parked
    c.level += 1
    push(c, view, key, GIVEN, 0)


@inline
def undo(c: Core, level: int) -> None:
    kept = c.level_entries[level]
    for entry in range(c.entries - 1, kept - 1, -1):
        c.low[c.changed[entry]] = c.old[entry]
        c.last[c.changed[entry]] = c.previous[entry]
    c.entries = c.head = kept
    c.reasons_end = c.level_reasons[level]
    c.level = level
    c.failed = 0
