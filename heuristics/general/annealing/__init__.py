"""Simulated annealing on the decoder's list, which takes every problem."""

from math import log

import numpy as np

from makespan.heuristics.general.annealing.energy import costs_of
from makespan.heuristics.general.annealing.moves import new_moves
from makespan.heuristics.general.annealing.walk import BEST, KEPT, Cooling, anneal, new_walk
from makespan.heuristics.general.solutions import Solution, Task
from makespan.heuristics.pacing import Pacer, on_all_workers, progress
from makespan.heuristics.rng import new_rng

_HOT, _COLD = 1.0, 0.05  # in what it costs to delay a usual job by a usual duration
_ROUNDING = 0.2  # of the makespan, in usual durations


def solve(task: Task, first: Solution) -> None:
    with task.phase() as part:
        on_all_workers(part.run, lambda worker: search(part, first, worker))


def search(task: Task, solution: Solution, worker: int) -> Solution:
    problem, shop, run = task.problem, task.shop, task.run
    costs, walk = costs_of(problem, task.budgets), new_walk(shop)
    moves = new_moves(shop, new_rng(run.limits.seed, worker))
    state, best = walk.states[KEPT], walk.states[BEST]
    jobs = costs.jobs
    state.duration = duration = max(1.0, float(problem.mode_duration.mean()))
    state.weight = weight = (
        float((jobs.late + jobs.flow + jobs.early + jobs.tardy / duration).mean())
        + costs.setup
        + (costs.makespan + jobs.worst.mean()) * 0.2
        or 1.0
    )
    state.penalty, state.rounding = 100 * weight, _ROUNDING * duration
    best.excess = np.inf
    task.load(walk.trial, solution)
    state.fresh = 1
    record = walk.kept._replace(
        order=walk.best_order,
        mode=walk.best_mode,
        not_before=walk.best_not_before,
        timings=walk.best_timings,
    )
    for budget in Pacer(run):
        done, total = progress(run)
        heat = Cooling(weight * duration * _HOT, log(_HOT / _COLD) / total, done, float(run.goal))
        run.count(anneal(shop, costs, walk, moves, heat, budget))
        if best.fresh:
            best.fresh, solution = 0, task.offer(record)
    return solution
