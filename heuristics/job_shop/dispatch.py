"""Non-delay dispatching, O(N log N): a free machine starts its most urgent waiting step."""

import numpy as np

from makespan.heuristics.compiled import kernel, signed
from makespan.heuristics.heap import pop, push
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.models.problems.times import Ints


def dispatch(shop: Shop, priority: Ints) -> Steps:
    """The order that results when the least priority goes first."""
    order = np.empty(shop.size, np.uint32)
    heaps = np.empty((4, shop.size + shop.num_machines), np.int64)
    _dispatch(shop, priority, heaps, np.zeros((3, shop.num_machines), np.int64), order)
    return order


@kernel
def _dispatch(shop: Shop, priority: Ints, heaps: Ints, machines: Ints, order: Steps) -> None:
    # An event is a step reaching its machine or, numbered from `size`, a machine choosing its
    # next step. Times are doubled, so that at one moment all arrivals come before the choices.
    times, events, keys, queued = heaps[0], heaps[1], heaps[2], heaps[3]
    waiting, free, choosing = machines[0], machines[1], machines[2]
    size = len(order)
    pending = placed = 0
    for first in range(len(shop.first_steps)):
        times[first], events[first] = 0, shop.first_steps[first]
        pending += 1
    while pending:
        now, event = times[0] >> 1, events[0]
        pending = pop(times, events, pending)
        machine = event - size if event >= size else signed(shop.machine[event])
        own_keys, own_steps = keys[shop.first_slot[machine] :], queued[shop.first_slot[machine] :]
        if event < size:
            waiting[machine] = push(own_keys, own_steps, waiting[machine], priority[event], event)
        else:
            step = order[placed] = own_steps[0]
            placed += 1
            waiting[machine] = pop(own_keys, own_steps, waiting[machine])
            free[machine], choosing[machine] = now + shop.duration[step], 0
            following = signed(shop.job_after[step])
            if following != size:
                pending = push(times, events, pending, 2 * free[machine], following)
        if waiting[machine] and not choosing[machine]:
            choosing[machine] = 1
            pending = push(times, events, pending, 2 * max(now, free[machine]) + 1, size + machine)
