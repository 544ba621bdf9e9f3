"""Dense schedules for an open shop: no machine waits long while a job that needs it is idle.

The step goes next whose job and machine have the most work left, with some noise. The
end of the schedule is drawn again and again, from a random place on, and kept unless it is worse.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, unsigned
from makespan.heuristics.general.records import Indices, Records, indices, records
from makespan.heuristics.job_shop.shop import Shop
from makespan.heuristics.rng import Rng, uniform
from makespan.models.problems.times import Ints

_NOISE = 1.5  # at most, in mean durations
_HASTE = 8.0  # at least: the work left that makes up for a unit of waiting


class Dense(NamedTuple):
    steps: Records  # (2, N): in the order that is kept, and in that of the trial
    holders: Records  # the jobs and then the machines: all their work, what is left, when free
    makespan: Ints  # (1)
    mean: float  # duration
    rng: Rng


def new_dense(shop: Shop, rng: Rng) -> Dense:
    duration, machine = shop.duration[:-1], indices(shop.machine + len(shop.first_steps))
    steps = records(
        shop.size, step=indices(np.arange(shop.size)), job=shop.job, machine=machine,
        duration=duration, noise=0.0,
    )  # fmt: skip
    work = np.zeros(machine.max() + 1, np.int64)
    np.add.at(work, np.append(shop.job, machine), np.tile(duration, 2))
    holders = records(len(work), work=work, left=0, free=0)
    both = np.tile(steps, (2, 1))
    return Dense(both, holders, np.full(1, 2**62), float(duration.mean()), rng)


def order_of(dense: Dense) -> Indices:
    return indices(dense.steps[0].step)


@kernel
def redraw(dense: Dense, goal: int, budget: int) -> int:
    """Draw up to `budget` schedules, and return how many."""
    kept, trial = dense.steps[0], dense.steps[1]
    for done in range(budget):
        share = uniform(dense.rng) ** 1.5 if dense.makespan[0] < 2**62 else 1.0
        noise = _NOISE * dense.mean * uniform(dense.rng)
        for place in range(len(kept)):
            trial[place] = kept[place]
            trial[place].noise = noise * uniform(dense.rng)
        makespan = _draw(dense, int(len(kept) * (1 - share)))
        if makespan <= dense.makespan[0]:
            dense.makespan[0] = makespan
            for place in range(len(kept)):
                kept[place] = trial[place]
        if dense.makespan[0] <= goal:
            return done + 1
    return budget


@inline
def _draw(dense: Dense, first: int) -> int:
    """Order the trial from a place on. Gives up once it cannot match the kept makespan."""
    trial, holders, bound = dense.steps[1], dense.holders, 0
    haste = _HASTE / (0.01 + uniform(dense.rng))
    for holder in holders:
        holder.left, holder.free = holder.work, 0
    for place in range(len(trial)):
        best, least = place, np.inf
        for other in range(place, len(trial) if place >= first else 0):
            one = trial[unsigned(other)]
            job, machine = holders[one.job], holders[one.machine]
            score = haste * max(job.free, machine.free) + one.noise - job.left - machine.left
            if score < least:
                best, least = other, score
        _swap(trial, place, best)
        own = trial[place]
        job, machine = holders[own.job], holders[own.machine]
        start = max(job.free, machine.free)
        bound = max(bound, start + max(job.left, machine.left))
        if bound > dense.makespan[0]:
            break
        job.free = machine.free = start + own.duration
        job.left -= own.duration
        machine.left -= own.duration
    return bound


@inline
def _swap(steps: Records, here: int, there: int) -> None:
    a, b = steps[here], steps[there]
    a.step, a.job, a.machine, b.step, b.job, b.machine = (
        b.step, b.job, b.machine, a.step, a.job, a.machine,
    )  # fmt: skip
    a.duration, a.noise, b.duration, b.noise = b.duration, b.noise, a.duration, a.noise
