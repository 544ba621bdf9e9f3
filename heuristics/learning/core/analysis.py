"""Learning a nogood from a conflict: the first unique implication point, then minimisation."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.choices import backtrack, fade, reward
from makespan.heuristics.learning.core.explaining import explain
from makespan.heuristics.learning.core.journal import log_nogood
from makespan.heuristics.learning.core.nogoods import watch
from makespan.heuristics.learning.core.sharing import post
from makespan.heuristics.learning.core.state import (
    ATOMS,
    GIVEN,
    GLUE,
    KINDS,
    LOWEST,
    NOGOOD,
    NONE,
    ONE,
    SIZE,
    STEP,
    USED,
    Core,
    entry_of,
    push,
)
from makespan.heuristics.learning.outlining import outlined

_DETOUR = 100  # entries, through which an atom may be shown to be implied


@outlined
def learn(c: Core) -> None:
    """Go back to where the learnt nogood has one atom open, and make that one false."""
    c.conflicts += 1
    failure = c.entries - 1
    size = _minimise(c, _resolve(c, failure))
    nogood, store = c.store_end, c.store
    first, level, glue = nogood + ATOMS, 0, 0
    store[first] = ONE ^ 1  # if no atom is left, the constant fails
    store[first + 1] = -1
    for index in range(size):
        entry = c.members[index]
        depth, at = c.depth[entry], first + 2 * index
        if index and depth > level:
            store[at] = store[first + 2]
            store[at + 1] = store[first + 3]
            level, at = depth, first + 2
        store[at] = c.changed[entry]
        store[at + 1] = c.need[entry]
        glue += c.level_stamp[depth] == c.conflicts
        c.level_stamp[depth] = 0
        c.need[entry] = LOWEST
    store[nogood + SIZE] = max(size, 1)
    store[nogood + GLUE] = glue
    store[nogood + USED] = c.conflicts
    store[nogood + STEP] = log_nogood(c, first, size, 0, failure) if c.logging else 0
    for index in range(c.num_derived):
        c.shown[c.derived[index]] = LOWEST
    backtrack(c, level)
    c.store_end = first + 2 * max(size, 1)
    c.learnt += 1
    post(c, nogood)
    if size > 1:
        watch(c, nogood, first, first + 2)
        watch(c, nogood, first + 2, first)
    push(c, store[first] ^ 1, 1 - store[first + 1], NOGOOD + KINDS * nogood, 0)
    fade(c)


@inline
def _resolve(c: Core, failure: int) -> int:
    """Leave the entries of the nogood in `members`, the one of the last level in front."""
    view = c.changed[failure]
    key = max(1 - c.low[view ^ 1], c.old[failure] + 1)
    key += (c.value[failure] - key) >> 1
    count = explain(c, failure, key)
    c.why_view[count] = view ^ 1
    c.why_key[count] = 1 - key
    count += 1
    level = 0
    for at in range(count):
        if c.why_key[at] > c.floor[c.why_view[at]]:
            level = max(level, c.depth[entry_of(c, c.why_view[at], c.why_key[at])])
    entry, size, pending = failure, 1, 0
    c.num_derived = 0
    while True:
        c.shown[entry] = key
        c.derived[c.num_derived] = entry
        c.num_derived += 1
        if c.cause[entry] & (KINDS - 1) == NOGOOD:
            c.store[c.cause[entry] // KINDS + USED] = c.conflicts
        for at in range(count):
            view, key = c.why_view[at], c.why_key[at]
            if key > c.floor[view]:
                reason = entry_of(c, view, key)
                if c.need[reason] == LOWEST:
                    if c.depth[reason] == level:
                        pending += 1
                    else:
                        c.members[size] = reason
                        size += 1
                c.need[reason] = max(c.need[reason], key)
        if not pending:
            return 0
        entry -= 1
        while c.need[entry] == LOWEST:
            entry -= 1
        pending -= 1
        if not pending:
            c.members[0] = entry
            return size
        key = c.need[entry]
        c.need[entry] = LOWEST
        reward(c, c.changed[entry], key)
        count = explain(c, entry, key)


@outlined
def _minimise(c: Core, size: int) -> int:
    """Keep one atom a view, and of those only the ones that the others do not imply."""
    for index in range(size):
        entry = c.members[index]
        c.held[c.changed[entry]] = max(c.held[c.changed[entry]], entry)
        c.level_stamp[c.depth[entry]] = c.conflicts
    kept = 0
    for index in range(size):
        entry = c.members[index]
        if c.held[c.changed[entry]] == entry:
            reward(c, c.changed[entry], c.need[entry])
            if index == 0 or not _is_implied(c, entry):
                c.members[index] = c.members[kept]
                c.members[kept] = entry
                kept += 1
    for index in range(size):
        c.held[c.changed[c.members[index]]] = NONE
        if index >= kept:
            c.need[c.members[index]] = LOWEST
    return kept


@inline
def _is_implied(c: Core, member: int) -> bool:
    """An entry may rest only on earlier members, so no two can be dropped for each other."""
    if c.cause[member] == GIVEN:
        return False
    first = done = c.num_derived
    end = _assume(c, first, member, c.need[member])
    while done < end:
        entry = c.derived[done]
        done += 1
        for at in range(explain(c, entry, c.shown[entry])):
            view, key = c.why_view[at], c.why_key[at]
            held = c.held[view]
            if key <= c.floor[view] or (NONE < held < entry and c.need[held] >= key):
                continue
            reason = entry_of(c, view, key)
            if c.shown[reason] >= key:
                continue
            if (
                c.cause[reason] == GIVEN
                or c.level_stamp[c.depth[reason]] != c.conflicts
                or c.doubted[reason] == c.conflicts
                or end - first >= _DETOUR
                or end >= c.max_entries
            ):
                c.doubted[entry] = c.doubted[member] = c.conflicts
                for index in range(end - 1, first - 1, -1):
                    c.shown[c.derived[index]] = c.derived_before[index]
                return False
            end = _assume(c, end, reason, key)
    c.num_derived = end
    return True


@inline
def _assume(c: Core, end: int, entry: int, key: int) -> int:
    c.derived[end] = entry
    c.derived_before[end] = c.shown[entry]
    c.shown[entry] = max(c.shown[entry], key)
    return end + 1
