"""`iterated-greedy`: remove a few jobs, put each back at its best place, and descend.

After Ruiz and Stützle (2007), with a descent on the partial order too (Dubois-Lacoste, Pagnozzi
and Stützle 2017).
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.heuristics.flow_shop.insertion import Neighbourhood, descend, new_neighbourhood
from makespan.heuristics.flow_shop.neh import Tables, construct, insert, move, new_tables
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.rng import Rng, below, new_rng, uniform
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

CURRENT, TRIAL, BEST = range(3)

_REMOVALS, _TEMPERATURE = 2, 0.7
_MAX_STEPS = 2_000_000  # of all workers together, each of which has its own tables


class _Walk(NamedTuple):
    orders: Ints  # (3, n)
    makespans: Ints  # (3)
    removals: int
    temperature: float
    rng: Rng


def solve(
    problem: FlowShop,
    run: Run,
    *,
    removals: Annotated[int, Between(1, 30)] = _REMOVALS,
    temperature: Annotated[float, Between(0, 1000)] = _TEMPERATURE,
) -> None:
    """`temperature` is in tenths of the mean duration. An iteration is one round of the three."""
    has_start = run.objective is not None
    best = Incumbent(problem, run)
    if not has_start:
        construct(best, run.phase(iterations=problem.num_jobs))
    run.stats["rounds"] = improve(best, run, removals, temperature)


def improve(
    best: Incumbent, run: Run, removals: int = _REMOVALS, temperature: float = _TEMPERATURE
) -> int:
    """Let each worker walk from the incumbent until the run ends. Returns the number of rounds."""
    if run.finished:
        return 0
    problem, order, makespan = best.problem, best.order, best.makespan
    heat = temperature * float(problem.durations.mean()) / 10
    walks = run.phase(workers=min(run.limits.workers, _MAX_STEPS // problem.num_steps))

    def work(worker: int) -> None:
        orders, makespans = np.tile(order, (3, 1)), np.full(3, makespan)
        rng = new_rng(run.limits.seed, worker)
        walk = _Walk(orders, makespans, min(removals, len(order)), heat, rng)
        tables, near = new_tables(problem), new_neighbourhood(best.durations)
        for budget in Pacer(walks):
            walks.count(_walk_on(walk, tables, near, run.goal, budget))
            if makespans[BEST] < best.makespan:
                best.offer(orders[BEST])

    on_all_workers(walks, work)
    return walks.iterations


@kernel
def _walk_on(walk: _Walk, tables: Tables, near: Neighbourhood, goal: int, budget: int) -> int:
    trial, makespans, rng = walk.orders[TRIAL], walk.makespans, walk.rng
    size, kept = len(trial), len(trial) - walk.removals
    for done in range(budget):
        if makespans[BEST] <= goal:
            return done
        _copy(walk, CURRENT, TRIAL)
        for left in range(size, kept, -1):
            move(trial, below(rng, left), left - 1)
        if kept > 1:
            descend(near, trial[:kept], makespans[CURRENT], rng)
        tables.known[0] = tables.known[1] = 0
        for placed in range(kept, size):
            makespans[TRIAL] = insert(tables, trial, placed, below(rng, placed + 1))
        makespans[TRIAL] = descend(near, trial, makespans[TRIAL], rng)
        if makespans[TRIAL] < makespans[BEST]:
            _copy(walk, TRIAL, BEST)
        if makespans[TRIAL] - makespans[CURRENT] <= -walk.temperature * math.log(1 - uniform(rng)):
            _copy(walk, TRIAL, CURRENT)
    return budget


@inline
def _copy(walk: _Walk, source: int, target: int) -> None:
    walk.makespans[target] = walk.makespans[source]
    for at in range(walk.orders.shape[1]):
        walk.orders[target, at] = walk.orders[source, at]
