"""The one-machine bound: each machine alone, allowed to interrupt its steps."""

import numpy as np

from makespan.heuristics.compiled import kernel
from makespan.heuristics.job_shop.shop import Shop, work_after, work_before
from makespan.heuristics.single_machine.jobs import Jobs
from makespan.heuristics.single_machine.schrage import preemptive_bound
from makespan.models.problems.times import Ints


def machine_bounds(shop: Shop) -> Ints:
    """A lower bound on the makespan from each machine."""
    jobs = Jobs(work_before(shop), shop.duration[:-1], work_after(shop))
    steps, bounds = np.lexsort((jobs.release, shop.machine)), np.zeros(shop.num_machines, np.int64)
    _bound_each(shop.first_slot, jobs, steps, np.empty((3, shop.size), np.int64), bounds)
    return bounds


@kernel
def _bound_each(first_slot: Ints, jobs: Jobs, steps: Ints, scratch: Ints, bounds: Ints) -> None:
    for machine in range(len(bounds)):
        by_release = steps[first_slot[machine] : first_slot[machine + 1]]
        bounds[machine] = max(0, preemptive_bound(jobs, by_release, scratch))
