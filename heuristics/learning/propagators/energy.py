"""Overloads and edge finding, on machines and resources alike, explained by energy.

Windows reach from an earliest start to a latest end, as in Schutt, Feydy and Stuckey (2013). A
quick sweep finds the tight ones, and only those are measured in full.
"""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.reasons import conclude, draft, mention, suppose
from makespan.heuristics.learning.core.state import NONE, Core
from makespan.heuristics.learning.outlining import outlined
from makespan.heuristics.learning.propagators.calendars import total_before
from makespan.heuristics.learning.propagators.shop import ENERGY, Shop
from makespan.heuristics.learning.propagators.sorting import resort

FULL_CREDIT = 4096
_LEAST_CREDIT, _FOR_PUSH, _FOR_FAILURE = 16, 32, 256


@outlined
def propagate_energy(c: Core, s: Shop, supply: int) -> bool:
    """Where it seldom finds anything, most calls are skipped."""
    s.skipped[supply] += s.credit[supply]
    if c.level and s.skipped[supply] < FULL_CREDIT:
        return True
    s.skipped[supply] = 0
    entries = c.entries
    for mirrored in range(2):
        if c.entries == entries:
            _sweep(c, s, supply, mirrored)
    credit = s.credit[supply]
    credit += _FOR_FAILURE if c.failed else _FOR_PUSH if c.entries > entries else -1 - (credit >> 6)
    s.credit[supply] = max(_LEAST_CREDIT, min(FULL_CREDIT, credit))
    return not c.failed


@inline
def _supplied(s: Shop, supply: int, time: int, mirrored: int) -> int:
    if s.calendar[supply] == NONE:
        return int(s.capacity[supply] * time)
    total = total_before(s, s.calendar[supply], abs(time))
    return -total if mirrored else total


@inline
def _sweep(c: Core, s: Shop, supply: int, mirrored: int) -> None:
    first, end, low = s.first_task[supply], s.first_task[supply + 1], c.low
    early, late, held, lasting = s.early, s.late, s.held, s.lasting
    for task in range(first, end):
        start, finish = low[s.task_start[task]], s.task_offset[task] - low[s.task_end[task] ^ 1]
        early[task] = -finish if mirrored else start
        late[task] = -start if mirrored else finish
        held[task] = low[s.amount[task]] * s.amount_unit[task]
        lasting[task] = low[s.length[task]] * s.length_unit[task]
    shift = (2 + mirrored) * s.tasks
    resort(s.orders, first + shift, end + shift, early)
    count = 0
    for at in range(first + shift, end + shift):
        task = s.orders[at]
        if low[s.amount[task] ^ 1] and lasting[task]:
            s.keys[count] = task
            s.times[count] = _supplied(s, supply, early[task], mirrored)
            count += 1
    c.ticks += count + (count * count >> 3)
    for last in range(count):
        b = late[s.keys[last]]
        if not held[s.keys[last]]:
            continue
        room, extra, mover = _supplied(s, supply, b, mirrored), 0, NONE
        tightest, least_slack = b, room - s.times[0] + 1
        for at in range(count - 1, -1, -1):
            task = s.keys[at]
            a = early[task]
            if a >= b:
                continue
            if late[task] <= b and held[task]:
                room -= held[task] * lasting[task]
            elif not s.pauses[task]:
                inside = max(0, b - late[task] + lasting[task])
                room -= held[task] * inside
                more = held[task] * (min(lasting[task], b - a) - inside)
                if not held[task]:
                    more = s.amount_unit[task] * min(inside, lasting[task])
                if more > extra:
                    extra, mover = more, task
            slack = room - s.times[at]
            if slack < extra:
                entries, mover = c.entries, mover if slack >= 0 else NONE
                _squeeze(c, s, supply, a, b, mover, mirrored)
                if c.entries > entries:
                    if not c.failed and tightest < b and held[mover]:
                        _squeeze(c, s, supply, tightest, b, mover, mirrored)
                    return
                extra = 0
            if slack < least_slack and late[task] <= b:
                tightest, least_slack = a, slack


@inline
def _inside(c: Core, s: Shop, task: int, a: int, b: int) -> int:
    """How long a task must run in [a, b)."""
    low, start, end, offset = c.low, s.task_start[task], s.task_end[task], s.task_offset[task]
    length: int = low[s.length[task]] * s.length_unit[task]
    if s.pauses[task]:
        return length if low[start] >= a and offset - low[end ^ 1] <= b else 0
    return int(max(0, min(length, b - a, low[end] + offset - a, b + low[start ^ 1])))


@inline
def _suppose_inside(c: Core, s: Shop, task: int, a: int, b: int, time: int) -> None:
    start, end, offset = s.task_start[task], s.task_end[task], s.task_offset[task]
    mention(c, s.task_step[task])
    suppose(c, s.amount[task], max(1, c.low[s.amount[task]]))
    suppose(c, s.length[task], time)
    if s.pauses[task]:
        suppose(c, start, a)
        suppose(c, end ^ 1, offset - b)
    else:
        suppose(c, end, a + time - offset)
        suppose(c, start ^ 1, time - b)


@outlined
def _squeeze(c: Core, s: Shop, supply: int, a: int, b: int, mover: int, mirrored: int) -> None:
    """Fail if the window is overloaded, and else let `mover` have only what is left of it."""
    if mirrored:
        a, b = -b, -a
    first, end, low = s.first_task[supply], s.first_task[supply + 1], c.low
    slack = _supplied(s, supply, b, 0) - _supplied(s, supply, a, 0)
    c.ticks += end - first
    for task in range(first, end):
        same = mover != NONE and s.task_step[task] == s.task_step[mover]
        s.loads[task] = 0 if same else _inside(c, s, task, a, b)
        slack -= s.loads[task] * low[s.amount[task]] * s.amount_unit[task]
    draft(c, ENERGY)
    mention(c, supply)
    mention(c, a)
    mention(c, b)
    if slack >= 0:
        if mover == NONE:
            return
        amount = max(1, low[s.amount[mover]]) * s.amount_unit[mover]
        time = slack // amount + 1
        if time > min(b - a, low[s.length[mover]] * s.length_unit[mover]):
            return
        _suppose_inside(c, s, mover, a, b, time)
        slack -= time * amount
    spare = -slack - 1
    for task in range(first, end):
        amount, time = low[s.amount[task]] * s.amount_unit[task], s.loads[task]
        if amount * time <= spare:
            spare -= amount * time
            s.loads[task] = 0
    for task in range(first, end):
        if s.loads[task]:
            amount = low[s.amount[task]] * s.amount_unit[task]
            cut = 0 if s.pauses[task] else min(s.loads[task] - 1, spare // amount)
            spare -= cut * amount
            _suppose_inside(c, s, task, a, b, s.loads[task] - cut)
    conclude(c)
