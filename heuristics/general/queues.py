"""The modes that wait at each machine.

A priority falls until its mode is urgent, and then stays. So a machine has two heaps, in each of
which the order never changes. Setups and waits are weighed only among the top entries of both.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, routine, signed, unsigned
from makespan.heuristics.general.priorities import Priorities
from makespan.heuristics.general.records import offsets
from makespan.heuristics.general.shop import Shop, setup_between
from makespan.heuristics.general.timetable import Timetable
from makespan.heuristics.heap import pop, push
from makespan.models.problems.times import Ints

_EARLY, _URGENT = range(2)
_TOP = 63  # entries
_GRAIN = 1024  # keys to a unit of priority


class Queues(NamedTuple):
    """A mode whose step no longer waits stays in its heap until it is seen."""

    keys: Ints  # (2, modes)
    modes: Ints  # (2, modes)
    sizes: Ints  # (2, M + 1)
    first: Ints  # (M + 2): where a machine's heaps begin
    step: Ints  # (modes)
    queued: NDArray[np.bool_]  # (modes)
    waits: NDArray[np.bool_]  # (N)
    soonest: Ints  # (modes): a time before which it is known not to start
    gates: Ints  # (supplies): until when a renewable is used up
    shared_need: Ints  # (M + 1): a renewable that all modes of a machine need, or "no machine"


class Bid(NamedTuple):
    mode: int  # or −1
    start: int  # as far as is known
    priority: float


def new_queues(shop: Shop) -> Queues:
    count, steps = len(shop.modes), shop.steps[: shop.size]
    keys, modes = np.zeros((2, 2, count), np.int64)
    first, machine = offsets(shop.modes.machine, len(shop.machines)), shop.modes.machine
    supplies = len(shop.calendars.supplies)
    user = np.repeat(machine.astype(np.int64), shop.modes.last_demand - shop.modes.first_demand)
    pairs, uses = np.unique(user * supplies + shop.demands.supply, return_counts=True)
    user, supply = np.divmod(pairs[uses == np.diff(first)[pairs // supplies]], supplies)
    shared_need = np.full(len(shop.machines), len(shop.machines) - 1)
    shared_need[user] = supply
    return Queues(
        keys,
        modes,
        np.zeros((2, len(shop.machines)), np.int64),
        first,
        np.repeat(np.arange(shop.size), steps.last_mode - steps.first_mode),
        np.zeros(count, np.bool_),
        np.zeros(shop.size, np.bool_),
        np.zeros(count, np.int64),
        np.zeros(supplies, np.int64),
        shared_need,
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
        priority = _GRAIN * (priority + (rule.slack * rule.urgent[mode] if heap == _EARLY else 0))
    key, first = int(min(priority, 2.0**62)), queues.first[machine]
    keys, modes = queues.keys[heap, first:], queues.modes[heap, first:]
    queues.sizes[heap, machine] = push(keys, modes, queues.sizes[heap, machine], key, mode)


@inline
def best_bid(
    shop: Shop, table: Timetable, queues: Queues, rule: Priorities, machine: int, now: int
) -> Bid:
    """Of the waiting mode that goes first on a machine."""
    best, first = Bid(-1, 0, np.inf), queues.first[machine]
    last = signed(table.supplies[machine].step)
    free = table.timings[last].end
    opens = max(free, queues.gates[queues.shared_need[machine]]) if rule.haste else now
    for heap in range(2):
        at, offset = 0, (rule.haste - (rule.slack if heap == _EARLY else 0.0)) * opens
        while at >= 0:
            top = min(queues.sizes[heap, machine], _TOP if rule.setup or rule.haste else 1)
            if (
                at >= top
                or queues.keys[heap, unsigned(first + at)] / _GRAIN + offset > best.priority
            ):
                while at and not at & 1:  # nothing below here is better
                    at = (at - 1) >> 1
                at = at + 1 if at else -1
                continue
            mode = queues.modes[heap, unsigned(first + at)]
            step, urgent = queues.step[unsigned(mode)], rule.urgent[unsigned(mode)]
            if not queues.waits[unsigned(step)] or (heap == _EARLY and urgent <= opens):
                _remove(queues, heap, machine, at)
                if queues.waits[step]:
                    enqueue(queues, rule, machine, mode, opens)
                at = 0
                continue
            setup, start, idle = setup_between(shop, machine, last, step), now, 0.0
            if rule.haste:
                start, own = queues.soonest[unsigned(mode)], shop.modes[unsigned(mode)]
                for demand in range(own.first_demand, own.last_demand):
                    start = max(start, queues.gates[shop.demands[unsigned(demand)].supply])
                idle = max(float(start), free + setup * rule.exposure)
                start = max(start, free + setup)
            priority = rule.base[unsigned(mode)] + rule.slack * max(0.0, urgent - start)
            priority += rule.setup * setup + rule.haste * idle
            if priority < best.priority:
                best = Bid(mode, start, priority)
            at = 2 * at + 1
    return best


@inline
def _remove(queues: Queues, heap: int, machine: int, at: int) -> None:
    """The entry rises to the top, and is popped."""
    first = queues.first[machine]
    keys, modes = queues.keys[heap, first:], queues.modes[heap, first:]
    queues.queued[modes[at]] = False
    push(keys, modes, at, -(2**63) + 1, modes[at])
    queues.sizes[heap, machine] = pop(keys, modes, queues.sizes[heap, machine])
