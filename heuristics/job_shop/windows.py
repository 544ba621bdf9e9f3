"""Time windows: how early and how late each step can run if all must end by a horizon.

Every step s appears twice: as 2s in forward time, and as its *twin* 2s + 1 with time reversed. The
head of one is the tail of the other, so each rule is written for heads alone. Machines have twins
in the same way, and 2N stands for "no step".
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, signed, unsigned
from makespan.heuristics.job_shop.shop import Shop, Steps, work_after, work_before
from makespan.models.problems.times import Ints

_NO_ARC = -1
FEASIBLE = -1
_NEVER = 2**60


class Queue(NamedTuple):
    """First in, first out, with no item twice."""

    ring: Steps
    holds: Steps
    ends: Ints  # how many have left, and how many have entered


class Windows(NamedTuple):
    head: Ints  # (2N + 1), as are the next two
    job_head: Ints  # the head that its job alone gives a step
    duration: Ints
    machine: Steps  # (2N), as are the next two
    job_after: Steps
    last_arc: Ints  # the latest arc added from a step
    arcs: Ints  # (arcs, 2): the step it leads to, and the arc added before it from the same step
    by_head: Steps  # (2N): the machines' steps, as last sorted
    first_slot: Ints  # (2 machines + 1): into `by_head`
    raised: Queue  # of steps whose heads have risen
    disturbed: Queue  # of their machines
    scratch: Ints  # (3, the most steps on a machine)


def new_windows(shop: Shop, max_arcs: int) -> Windows:
    size = 2 * shop.size
    side = np.arange(size) % 2
    machine = 2 * shop.machine.repeat(2) + side
    following = 2 * np.stack((shop.job_after, shop.job_before), axis=1)[:-1].ravel() + side
    loads = np.diff(shop.first_slot).repeat(2)
    job_head = np.append(np.stack((work_before(shop), work_after(shop)), axis=1), _NEVER)
    return Windows(
        job_head.copy(),
        job_head,
        shop.duration.repeat(2)[:-1],
        machine.astype(np.uint32),
        np.minimum(following, size).astype(np.uint32),
        np.full(size, _NO_ARC),
        np.empty((2 * max_arcs, 2), np.int64),
        np.argsort(machine, kind="stable").astype(np.uint32),
        np.append(0, loads.cumsum()),
        _new_queue(size),
        _new_queue(len(loads)),
        np.empty((3, loads.max()), np.int64),
    )


def _new_queue(items: int) -> Queue:
    ring, holds = np.zeros((2, 1 << items.bit_length()), np.uint32)
    return Queue(ring, holds, np.zeros(2, np.int64))


@inline
def _put(queue: Queue, item: int) -> None:
    queue.ring[unsigned(queue.ends[1] & (len(queue.ring) - 1))] = item
    queue.ends[1] += 1 - signed(queue.holds[item])
    queue.holds[item] = 1


@inline
def _take(queue: Queue) -> int:
    item: int = queue.ring[unsigned(queue.ends[0] & (len(queue.ring) - 1))]
    queue.ends[0] += 1
    queue.holds[item] = 0
    return item


@inline
def _is_empty(queue: Queue) -> bool:
    return bool(queue.ends[0] == queue.ends[1])


@inline
def twin(step: int) -> int:
    return unsigned(signed(step) ^ 1)


@inline
def _delay(windows: Windows, step: int, time: int) -> None:
    """The step cannot start before this time."""
    if time > windows.head[step]:
        windows.head[step] = time
        _put(windows.raised, step)


@inline
def reopen(windows: Windows) -> None:
    """Forget all arcs, and all that was deduced."""
    for step in range(len(windows.machine)):
        windows.head[step], windows.last_arc[step] = windows.job_head[step], _NO_ARC
        _put(windows.raised, step)


@inline
def add_arc(windows: Windows, number: int, first: int, second: int) -> None:
    """Put one step before another. Arcs are numbered from 0, and the last added goes first."""
    for arc, source, to in ((2 * number, first, second), (2 * number + 1, second ^ 1, first ^ 1)):
        windows.arcs[arc, 0], windows.arcs[arc, 1] = to, windows.last_arc[source]
        windows.last_arc[source] = arc
        _delay(windows, to, windows.head[source] + windows.duration[source])


@inline
def arc_ends(windows: Windows, number: int) -> tuple[int, int]:
    return windows.arcs[2 * number + 1, 0] ^ 1, windows.arcs[2 * number, 0]


@inline
def remove_arc(windows: Windows, number: int) -> None:
    first, second = arc_ends(windows, number)
    windows.last_arc[first] = windows.arcs[2 * number, 1]
    windows.last_arc[second ^ 1] = windows.arcs[2 * number + 1, 1]


@inline
def tighten(windows: Windows, horizon: int) -> int:
    """Apply the rules, the cheap ones first, until none applies.

    Returns FEASIBLE, or a step that has no room.
    """
    culprit = FEASIBLE  # once there is one, the queues are only emptied
    while not _is_empty(windows.raised) or not _is_empty(windows.disturbed):
        if not _is_empty(windows.raised):
            step = _take(windows.raised)
            if culprit == FEASIBLE:
                culprit = _follow_step(windows, step, horizon)
        else:
            machine = _take(windows.disturbed)
            if culprit == FEASIBLE:
                culprit = _follow_machine(windows, machine, horizon)
    return culprit


@inline
def _follow_step(windows: Windows, step: int, horizon: int) -> int:
    """Delay what comes after a step: in its job, by an arc, or as a pair fits in one order only."""
    head, duration = windows.head, windows.duration
    end, rest = head[step] + duration[step], head[twin(step)] + duration[step]
    if head[step] + rest > horizon:
        return signed(step)
    _delay(windows, windows.job_after[step], end)
    arc = windows.last_arc[step]
    while arc != _NO_ARC:
        _delay(windows, windows.arcs[arc, 0], end)
        arc = windows.arcs[arc, 1]
    machine = windows.machine[step]
    for slot in range(windows.first_slot[machine], windows.first_slot[machine + 1]):
        other = windows.by_head[unsigned(slot)]
        start, tail = head[other], head[twin(other)]
        if (start + duration[other] + rest > horizon) & (start < end) & (other != step):
            _delay(windows, other, end)
        if (end + duration[other] + tail > horizon) & (tail < rest) & (other != step):
            _delay(windows, twin(other), rest)
    _put(windows.disturbed, machine)
    _put(windows.disturbed, twin(machine))
    return FEASIBLE


@inline
def _follow_machine(windows: Windows, machine: int, horizon: int) -> int:
    steps = windows.by_head[windows.first_slot[machine] : windows.first_slot[machine + 1]]
    sort_by_head(steps, windows.head)
    start, duration, deadline = windows.scratch[0], windows.scratch[1], windows.scratch[2]
    for slot, step in enumerate(steps):
        start[slot], duration[slot] = windows.head[step], windows.duration[step]
        deadline[slot] = horizon - windows.head[twin(step)]
    for slot, step in enumerate(steps):
        if not _find_edges(windows, steps, deadline[slot]):
            return signed(step)
    return FEASIBLE


@inline
def sort_by_head(steps: Steps, head: Ints) -> None:
    """By insertion, as they are nearly in order."""
    for slot in range(1, len(steps)):
        step = steps[slot]
        while slot > 0 and head[steps[unsigned(slot - 1)]] > head[step]:
            steps[unsigned(slot)] = steps[unsigned(slot - 1)]
            slot -= 1
        steps[unsigned(slot)] = step


@inline
def _find_edges(windows: Windows, steps: Steps, limit: int) -> bool:
    """Edge finding (Carlier and Pinson 1990) for the steps that must end by `limit`.

    Another step that cannot end by then together with them comes after them all. Returns whether
    they fit themselves.
    """
    start, duration, deadline = windows.scratch[0], windows.scratch[1], windows.scratch[2]
    done = work = longest = 0
    for slot in range(unsigned(len(steps))):
        inside = duration[slot] * (deadline[slot] <= limit)
        done = max(done + inside, (start[slot] + inside) * (deadline[slot] <= limit))
        work += inside
        longest = max(longest, (duration[slot] - inside) * (start[slot] < limit))
    if done > limit:
        return False
    if done + longest > limit:
        time = 0
        for slot in range(unsigned(len(steps))):
            if start[slot] >= done:
                break
            end = max(time, start[slot]) + duration[slot]
            inside = deadline[slot] <= limit
            if (end + work > limit) & (not inside):
                _delay(windows, steps[slot], done)
            time, work = end if inside else time, work - duration[slot] * inside
    return True
