"""The modes that wait at each machine.

A priority falls until its mode is urgent, and then stays. So a machine has two heaps, in each of
which the order never changes. Setups are weighed only among the top entries of both.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.general.priorities import Priorities
from makespan.heuristics.general.records import offsets
from makespan.heuristics.general.shop import Shop, setup_between
from makespan.heuristics.general.timetable import Timetable
from makespan.heuristics.heap import pop, push
from makespan.models.problems.times import Ints

_EARLY, _URGENT = range(2)
_TOP = 63  # entries


class Queues(NamedTuple):
    """A mode whose step no longer waits stays in its heap until it is seen."""

    keys: Ints  # (2, modes)
    modes: Ints  # (2, modes)
    sizes: Ints  # (2, M + 1)
    first: Ints  # (M + 2): where a machine's heaps begin
    step: Ints  # (modes)
    queued: NDArray[np.bool_]  # (modes)
    waits: NDArray[np.bool_]  # (N)


def new_queues(shop: Shop) -> Queues:
    count, steps = len(shop.modes), shop.steps[: shop.size]
    keys, modes = np.zeros((2, 2, count), np.int64)
    return Queues(
        keys,
        modes,
        np.zeros((2, len(shop.machines)), np.int64),
        offsets(shop.modes.machine, len(shop.machines)),
        np.repeat(np.arange(shop.size), steps.last_mode - steps.first_mode),
        np.zeros(count, np.bool_),
        np.zeros(shop.size, np.bool_),
    )


@routine
def enqueue(queues: Queues, rule: Priorities, machine: int, mode: int, now: int) -> None:
    queues.waits[queues.step[mode]] = True
    if queues.queued[mode]:
        return
    queues.queued[mode] = True
    heap = _EARLY if rule.urgent[mode] > now else _URGENT
    priority = rule.base[mode] + rule.arrival * now
    if rule.slack:  # else it is a whole number
        priority = 1024 * (priority + (rule.slack * rule.urgent[mode] if heap == _EARLY else 0))
    key, first = int(min(priority, 2.0**62)), queues.first[machine]
    keys, modes = queues.keys[heap, first:], queues.modes[heap, first:]
    queues.sizes[heap, machine] = push(keys, modes, queues.sizes[heap, machine], key, mode)


@inline
def take_first(
    shop: Shop, table: Timetable, queues: Queues, rule: Priorities, machine: int, now: int
) -> int:
    """The waiting step that goes first on a machine, or "no step"."""
    best, least, first = shop.size, np.inf, queues.first[machine]
    for heap in range(2):
        at = 0
        while at < min(queues.sizes[heap, machine], _TOP if rule.setup else 1):
            mode = queues.modes[heap, first + at]
            step, ahead = queues.step[mode], max(0.0, rule.urgent[mode] - now)
            if not queues.waits[step] or (heap == _EARLY and not ahead):
                _remove(queues, heap, machine, at)
                if queues.waits[step]:
                    enqueue(queues, rule, machine, mode, now)
                continue
            setup = setup_between(shop, machine, table.supplies[machine].step, step)
            priority = rule.base[mode] + rule.slack * ahead + rule.setup * setup
            if priority < least:
                best, least = step, priority
            at += 1
    return best


@inline
def _remove(queues: Queues, heap: int, machine: int, at: int) -> None:
    """The entry rises to the top, and is popped."""
    first = queues.first[machine]
    keys, modes = queues.keys[heap, first:], queues.modes[heap, first:]
    queues.queued[modes[at]] = False
    push(keys, modes, at, -(2**63) + 1, modes[at])
    queues.sizes[heap, machine] = pop(keys, modes, queues.sizes[heap, machine])
