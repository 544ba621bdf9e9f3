"""Giffler and Thompson's construction of an active schedule (Yamada and Nakano, procedure 5)."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.job_shop.shop import Shop, Steps
from makespan.heuristics.rng import Rng, below
from makespan.models.problems.times import Ints

NEVER = 2**62


class Draft(NamedTuple):
    """A schedule under construction. Each job has one ready step, described by the first four."""

    ready: Steps  # (jobs)
    machine: Ints  # (jobs), −1 once the job is done
    start: Ints  # (jobs): the earliest
    end: Ints  # (jobs): the earliest, or NEVER
    free: Ints  # (machines)
    order: Steps  # (N)
    finish: Ints  # (N + 1)
    arrival: Ints  # (N + 1): when a step became ready


def new_draft(shop: Shop) -> Draft:
    machine, start, end = np.zeros((3, len(shop.first_steps)), np.int64)
    finish, arrival = np.zeros((2, shop.size + 1), np.int64)
    free, order = np.zeros(shop.num_machines, np.int64), np.zeros(shop.size, np.uint32)
    return Draft(shop.first_steps.copy(), machine, start, end, free, order, finish, arrival)


@kernel
def begin(shop: Shop, draft: Draft, order: Steps, kept: int) -> None:
    """Start a draft with the first `kept` steps of an order."""
    for machine in range(len(draft.free)):
        draft.free[machine] = 0
    for job, step in enumerate(shop.first_steps):
        draft.ready[job] = step
    for place in range(kept):
        append(shop, draft, place, order[place])
    for job in range(len(draft.ready)):
        _describe(shop, draft, job)


@kernel
def extend(shop: Shop, draft: Draft, priority: Ints, rng: Rng, first: int, stop: int) -> None:
    """Fill these places of the order. In each conflict the least priority wins; ties at random."""
    for place in range(first, stop):
        soonest = NEVER
        for end in draft.end:
            soonest = min(soonest, end)
        chosen = 0
        while draft.end[chosen] != soonest:
            chosen += 1
        machine, least, ties = draft.machine[chosen], NEVER, 0
        for job in range(len(draft.ready)):
            if draft.machine[job] == machine and draft.start[job] < soonest:
                own = priority[draft.ready[job]]
                ties = 1 if own < least else ties + (own == least)
                if own < least or (own == least and below(rng, ties) == 0):
                    chosen, least = job, own
        append(shop, draft, place, draft.ready[chosen])
        _describe(shop, draft, chosen)
        free = draft.free[machine]
        for job in range(len(draft.ready)):
            delay = max(0, free - draft.start[job]) if draft.machine[job] == machine else 0
            draft.start[job] += delay
            draft.end[job] += delay


@inline
def append(shop: Shop, draft: Draft, place: int, step: int) -> None:
    start = max(draft.finish[shop.job_before[step]], draft.free[shop.machine[step]])
    draft.finish[step] = draft.free[shop.machine[step]] = start + shop.duration[step]
    draft.order[place] = step
    draft.ready[shop.job[step]] = shop.job_after[step]


@inline
def _describe(shop: Shop, draft: Draft, job: int) -> None:
    step = draft.ready[job]
    if step == len(draft.order):
        draft.machine[job], draft.end[job] = -1, NEVER
    else:
        draft.machine[job] = shop.machine[step]
        draft.arrival[step] = draft.finish[shop.job_before[step]]
        draft.start[job] = max(draft.arrival[step], draft.free[shop.machine[step]])
        draft.end[job] = draft.start[job] + shop.duration[step]
