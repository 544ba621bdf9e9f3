"""The kernel: propagate, learn from conflicts, restart and branch."""

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.learning.core.analysis import learn
from makespan.heuristics.learning.core.choices import backtrack, branch, unpark
from makespan.heuristics.learning.core.edges import follow_edges, sift_edges
from makespan.heuristics.learning.core.journal import has_room, settle
from makespan.heuristics.learning.core.linear import propagate_linear
from makespan.heuristics.learning.core.nogoods import tidy, wake_nogoods
from makespan.heuristics.learning.core.sharing import receive
from makespan.heuristics.learning.core.state import (
    GIVEN,
    NONE,
    Core,
    decide,
    is_false,
    is_fixed,
    push,
)
from makespan.heuristics.learning.outlining import outlined
from makespan.heuristics.learning.propagators.calendars import propagate_changeover, propagate_stay
from makespan.heuristics.learning.propagators.energy import propagate_energy
from makespan.heuristics.learning.propagators.shop import (
    CHANGEOVER,
    LINEAR_ROW,
    SORTS,
    STAY,
    TIMETABLE,
    Shop,
)
from makespan.heuristics.learning.propagators.timetable import propagate_timetable

PAUSED, SOLVED, REFUTED, LOG_FULL = range(4)
_RESTART = 100  # conflicts
_MORE_LEARNT = 100  # nogoods, with each tidying


@kernel
def search(c: Core, s: Shop, view: int, key: int, max_conflicts: int, max_ticks: int) -> int:
    """Look for a solution in which an atom holds. That atom is a floor from then on."""
    if key > c.floor[view] and c.level:
        backtrack(c, 0)
    while c.ticks < max_ticks and c.conflicts < max_conflicts:
        if not has_room(c):
            return LOG_FULL
        if c.failed:
            if not c.level:
                return REFUTED if settle(c) else LOG_FULL
            _drop_queues(s)
            learn(c)
        elif c.crowded or c.store_end + 2 * c.views + 16 > c.store_room:
            backtrack(c, 0)
            if not settle(c):
                return LOG_FULL
            unpark(c, 0)
            tidy(c)
            sift_edges(c)
        elif key > c.low[view]:
            push(c, view, key, GIVEN, 0)
        elif not c.level and c.inbox_at < c.inbox_end:
            receive(c)
        elif not _propagate(c, s, max_ticks):
            continue
        elif not c.level and c.entries:
            if settle(c) and c.ticks >= c.next_sift:
                sift_edges(c)
        elif c.conflicts >= c.next_restart:
            backtrack(c, 0)
            c.restarts += 1
            c.next_restart = c.conflicts + _RESTART * _luby(c.restarts)
        elif not c.level and c.learnt > c.max_learnt:
            c.max_learnt = min(c.most_learnt, c.max_learnt + _MORE_LEARNT)
            c.crowded = 1
        elif not (branch(c) or _complete(c, s)):
            return SOLVED
    return PAUSED


@inline
def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, and so on."""
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1


@outlined
def _propagate(c: Core, s: Shop, max_ticks: int) -> bool:
    """True if nothing more follows."""
    while c.ticks < max_ticks and not (c.failed or c.crowded):
        if c.fresh:
            c.fresh -= 1
            turn = 2 * c.fresh  # lower bounds forwards, then upper bounds backwards
            view = 2 * c.views - 2 - turn if turn >= c.views else turn + 1
        elif c.head < c.entries:
            view = c.changed[c.head]
            c.head += 1
            if c.last[view] >= c.head:
                continue
        else:
            sort = 0
            while sort < SORTS and s.front[sort] == NONE:
                sort += 1
            if sort == SORTS:
                return True
            _run_first(c, s, sort)
            continue
        c.ticks += 2
        if follow_edges(c, view) and wake_nogoods(c, view):
            for at in range(s.first_listener[view], s.first_listener[view + 1]):
                _enqueue(s, s.listeners[at])
    return False


@inline
def _enqueue(s: Shop, propagator: int) -> None:
    if not s.waiting[propagator]:
        sort = s.sort[propagator]
        s.waiting[propagator] = 1
        s.behind[propagator] = NONE
        if s.front[sort] == NONE:
            s.front[sort] = propagator
        else:
            s.behind[s.back[sort]] = propagator
        s.back[sort] = propagator


@inline
def _dequeue(s: Shop, sort: int) -> int:
    propagator: int = s.front[sort]
    s.front[sort] = s.behind[propagator]
    s.waiting[propagator] = 0
    return propagator


@inline
def _drop_queues(s: Shop) -> None:
    for sort in range(SORTS):
        while s.front[sort] != NONE:
            _dequeue(s, sort)


@inline
def _run_first(c: Core, s: Shop, sort: int) -> None:
    subject = s.subject[_dequeue(s, sort)]
    c.ticks += 1
    if sort == LINEAR_ROW:
        propagate_linear(c, subject)
    elif sort == STAY:
        propagate_stay(c, s, subject)
    elif sort == CHANGEOVER:
        propagate_changeover(c, s, subject)
    elif sort == TIMETABLE:
        propagate_timetable(c, s, subject)
    else:
        propagate_energy(c, s, subject)


@outlined
def _complete(c: Core, s: Shop) -> bool:
    """Where conflicts suggest nothing, place the next step in time. False if all is fixed."""
    best, soonest, urgency = NONE, 0, 0
    c.ticks += s.steps >> 2
    for step in range(s.steps):
        start = s.start[step]
        if not is_fixed(c, start) or _open_mode(c, s, step) != NONE:
            time, latest = c.low[start], -c.low[start ^ 1]
            if c.guided:
                time = max(time, min(latest, c.guide[start >> 1]))
            if best == NONE or time < soonest or (time == soonest and latest < urgency):
                best, soonest, urgency = step, time, latest
    if best != NONE:
        view, key = _open_mode(c, s, best), 1
        if view == NONE:
            start = s.start[best]
            time = soonest if s.punctual else c.low[start]
            view, key = (start, time) if time > c.low[start] else (start ^ 1, -time)
        decide(c, view, key)
        return True
    c.ticks += s.num_rest >> 3
    for at in range(s.num_rest):
        if not is_fixed(c, s.rest[at]):
            decide(c, s.rest[at] ^ 1, -c.low[s.rest[at]])
            return True
    return False


@inline
def _open_mode(c: Core, s: Shop, step: int) -> int:
    """The view of the mode to try, unless the step has one."""
    found = NONE
    for mode in range(s.first_mode[step], s.first_mode[step + 1]):
        view = s.chosen[mode]
        if c.low[view]:
            return NONE
        if not is_false(c, view, 1) and (found == NONE or c.guide[view >> 1] > 0):
            found = view
    return found
