"""The one-machine bound: each machine alone, allowed to interrupt its steps."""

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.heap import pop, push
from makespan.heuristics.job_shop.shop import Shop, work_after, work_before
from makespan.models.times import Ints


def machine_bounds(shop: Shop) -> Ints:
    """A lower bound on the makespan from each machine."""
    heads = work_before(shop)
    steps = np.lexsort((heads, shop.machine))
    bounds = np.zeros(shop.num_machines, np.int64)
    jobs = np.stack((heads[steps], shop.duration[steps], work_after(shop)[steps]))
    _preemptive_bounds(shop.first_slot, jobs, np.empty((2, shop.size), np.int64), bounds)
    return bounds


@kernel
def _preemptive_bounds(first_slot: Ints, jobs: Ints, heap: Ints, bounds: Ints) -> None:
    """Jackson's schedule: always work on the released step with the longest tail."""
    head, left, tail, keys, items = jobs[0], jobs[1], jobs[2], heap[0], heap[1]
    for machine in range(len(bounds)):
        coming, end = first_slot[machine], first_slot[machine + 1]
        time = waiting = 0
        while coming < end or waiting:
            if not waiting:
                time = max(time, head[coming])
            while coming < end and head[coming] <= time:
                waiting = push(keys, items, waiting, -tail[coming], coming)
                coming += 1
            step = items[0]
            worked = left[step] if coming == end else min(left[step], head[coming] - time)
            time += worked
            left[step] -= worked
            if left[step] == 0:
                bounds[machine] = max(bounds[machine], time + tail[step])
                waiting = pop(keys, items, waiting)
