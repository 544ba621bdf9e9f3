"""The time table: no task goes where those that must run leave it no room.

Explanations speak of as short a time as will do (Schutt, Feydy, Stuckey and Wallace 2011).
"""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.reasons import conclude, draft, mention, suppose
from makespan.heuristics.learning.core.state import NONE, Core
from makespan.heuristics.learning.outlining import outlined
from makespan.heuristics.learning.propagators.calendars import FAR, period_at
from makespan.heuristics.learning.propagators.shop import LOAD, Shop
from makespan.heuristics.learning.propagators.sorting import resort

_FEW_SEGMENTS = 200


@outlined
def propagate_timetable(c: Core, s: Shop, supply: int) -> bool:
    first, end, low = s.first_task[supply], s.first_task[supply + 1], c.low
    c.ticks += end - first
    count, peak = _profile(c, s, first, end)
    times, loads, capacity = s.times, s.loads, s.least_capacity[supply]
    for index in range(_suspects(c, s, supply, count, peak)):
        task = s.suspects[index]
        amount, start = s.amount[task], s.task_start[task]
        least, most = s.held[task], -low[amount ^ 1] * s.amount_unit[task]
        earliest, latest, soonest_end = low[start], s.late[task], s.early[task]
        if least < most and latest < soonest_end:
            at = _segment_at(s, count, latest)
            while times[at] < soonest_end:
                full = loads[at] - least + most > capacity
                if full and not _forbid(c, s, supply, task, at, times[at], 0):
                    return False
                at += 1
        if least == 0:
            continue
        at = _segment_at(s, count, soonest_end - 1)
        while times[at + 1] > earliest:
            own = least if latest <= times[at] < soonest_end else 0
            if loads[at] - own + least > capacity:
                if not _forbid(c, s, supply, task, at, min(soonest_end, times[at + 1]) - 1, 1):
                    return False
                if low[start] > earliest:
                    break
            at -= 1
        finish = s.task_end[task] ^ 1
        before = low[finish]
        at = _segment_at(s, count, latest)
        while times[at] < s.task_offset[task] - before:
            own = least if latest <= times[at] < soonest_end else 0
            if loads[at] - own + least > capacity:
                if not _forbid(c, s, supply, task, at, max(latest, times[at]), -1):
                    return False
                if low[finish] > before:
                    break
            at += 1
    return True


@outlined
def _suspects(c: Core, s: Shop, supply: int, segments: int, peak: int) -> int:
    """List the tasks that the profile may move or limit, without a branch for each."""
    low, capacity, count, largest = c.low, s.least_capacity[supply], 0, 0
    suspects, spare, a, b, x, y = (
        s.suspects,
        s.spare,
        s.head_from,
        s.head_to,
        s.tail_from,
        s.tail_to,
    )
    all_of_them = s.irregular[supply] or peak > capacity
    for task in range(s.first_task[supply], s.first_task[supply + 1]):
        most = -low[s.amount[task] ^ 1] * s.amount_unit[task]
        latest, soonest_end, held = s.late[task], s.early[task], s.held[task]
        suspects[count] = task
        spare[count] = capacity - most
        a[count] = earliest = low[s.task_start[task]]
        b[count] = min(latest, soonest_end) if held == most else soonest_end
        x[count] = max(latest, soonest_end)
        y[count] = last_end = s.task_offset[task] - low[s.task_end[task] ^ 1]
        loose = (earliest < latest) | (soonest_end < last_end) | (held < most) | all_of_them
        kept = loose & (peak + most > capacity) & (most > 0) & ((held > 0) | (latest < soonest_end))
        count += kept
        largest = max(largest, most * kept)
    if all_of_them or segments > _FEW_SEGMENTS:
        return count
    met = s.keys
    for index in range(count):
        met[index] = 0
    for at in range(segments):
        load, since, until = s.loads[at], s.times[at], s.times[at + 1]
        if load + largest > capacity:
            for index in range(count):
                head = (a[index] < until) & (since < b[index])
                tail = (x[index] < until) & (since < y[index])
                met[index] |= (load > spare[index]) & (head | tail)
    size = 0
    for index in range(count):
        suspects[size] = suspects[index]
        size += met[index]
    return size


@outlined
def _profile(c: Core, s: Shop, first: int, end: int) -> tuple[int, int]:
    """The load of the parts that must run, as if none paused. Returns its size and its peak."""
    late, early, held, orders = s.late, s.early, s.held, s.orders
    for task in range(first, end):
        late[task] = -c.low[s.task_start[task] ^ 1]
        early[task] = c.low[s.task_end[task]] + s.task_offset[task]
        held[task] = c.low[s.amount[task]] * s.amount_unit[task]
    resort(orders, first, end, late)
    resort(orders, first + s.tasks, end + s.tasks, early)
    rises, falls = s.keys, s.lasting
    parts = 0
    for task in range(first, end):
        rises[parts] = orders[task]
        parts += (late[orders[task]] < early[orders[task]]) & (held[orders[task]] > 0)
    parts = 0
    for task in range(first + s.tasks, end + s.tasks):
        falls[parts] = orders[task]
        parts += (late[orders[task]] < early[orders[task]]) & (held[orders[task]] > 0)
    s.times[0] = -FAR
    s.loads[0] = count = risen = fallen = load = peak = 0
    while fallen < parts:
        rising, falling = rises[min(risen, parts - 1)], falls[fallen]
        is_rise = (risen < parts) & (late[rising] < early[falling])
        time = late[rising] if is_rise else early[falling]
        load += held[rising] if is_rise else -held[falling]
        risen += is_rise
        fallen += 1 - is_rise
        count += time > s.times[count]
        s.times[count] = time
        s.loads[count] = load
        peak = max(peak, load)
    s.times[count + 1] = FAR
    return count + 1, peak


@inline
def _segment_at(s: Shop, count: int, time: int) -> int:
    first = 0
    while count > 1:
        half = count >> 1
        first += half if s.times[first + half] <= time else 0
        count -= half
    return first


@outlined
def _forbid(c: Core, s: Shop, supply: int, task: int, segment: int, time: int, way: int) -> bool:
    """Move a task later (1) or earlier (-1) out of a segment, or limit its amount there (0).

    Calendars cut the segment into pieces, which are tried from `time` on, against that way.
    """
    since, until = s.times[segment], s.times[segment + 1]
    if way > 0:
        stop = max(since, c.low[s.task_start[task]]) - 1
    else:
        stop = min(until, s.task_offset[task] - c.low[s.task_end[task] ^ 1])
    entries = c.entries
    while c.entries == entries and (time > stop if way > 0 else time < stop):
        room, begin, end = s.capacity[supply], since, until
        if s.calendar[supply] != NONE:
            room, begin, end, _ = period_at(s, s.calendar[supply], time)
            begin, end = max(begin, since), min(end, until)
        count, runs = 0, True
        for other in range(s.first_task[supply], s.first_task[supply + 1]):
            if other == task or (s.late[other] <= time < s.early[other] and s.held[other] > 0):
                height = 1
                if s.task_open[other] != NONE:
                    height, opens, closes, _ = period_at(s, s.task_open[other], time)
                    begin, end = max(begin, opens), min(end, closes)
                if other == task:
                    runs = height > 0
                elif height and s.task_step[other] != s.task_step[task]:
                    room -= s.held[other]
                    s.keys[count] = other
                    count += 1
        c.ticks += 2 + ((s.first_task[supply + 1] - s.first_task[supply]) >> 2)
        unit = s.amount_unit[task]
        wanted = s.held[task] if way else -c.low[s.amount[task] ^ 1] * unit
        if runs and wanted > room:
            key = c.low[s.amount[task]] if way else max(0, room) // unit + 1
            a, b = max(0, begin) if way < 0 else time, end if way > 0 else time + 1
            if not _explain(c, s, supply, task, key, count, key * unit - room - 1, a, b):
                return False
        if not way:
            break
        time = begin - 1 if way > 0 else end
    return True


@inline
def _explain(
    c: Core, s: Shop, supply: int, task: int, key: int, count: int, spare: int, a: int, b: int
) -> bool:
    draft(c, LOAD)
    mention(c, supply)
    mention(c, a)
    mention(c, b)
    mention(c, s.task_step[task])
    suppose(c, s.task_start[task] ^ 1, 1 - b)
    suppose(c, s.task_end[task], a + 1 - s.task_offset[task])
    suppose(c, s.amount[task], key)
    for index in range(count):
        other = s.keys[index]
        if s.held[other] <= spare:
            spare -= s.held[other]
            continue
        mention(c, s.task_step[other])
        suppose(c, s.task_start[other] ^ 1, -a)
        suppose(c, s.task_end[other], b - s.task_offset[other])
        suppose(c, s.amount[other], c.low[s.amount[other]])
    return conclude(c)
