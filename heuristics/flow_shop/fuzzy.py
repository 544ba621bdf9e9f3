"""`fuzzy`: Kise's heuristic, which appends the job that comes nearest to dominating the others.

The membership μ(i, j) = 0.5 − D(i, j) / (2 D_max) of Kise (1994, equation 16) falls as D rises,
so the code compares D itself and never divides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import kernel, routine
from makespan.heuristics.flow_shop.johnson import root_bound
from makespan.heuristics.flow_shop.shop import append, offer
from makespan.heuristics.pacing import Pacer
from makespan.models.errors import Declined
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

Floats = NDArray[np.float64]

_ALPHAS = (0, 2, 4)  # in fifths, so that ties stay ties
_MAX_JOBS = 2000
_MAX_WORK = 25_000_000  # jobs × steps, which is what one choice costs


class Rule(NamedTuple):
    durations: Ints  # (n, m)
    weights: Floats  # (m): of each D_k in D
    ends: Floats  # (n, n): the weighted ends after two more jobs
    fronts: Ints  # (2, m): room for the ends after one job and after two
    scores: Floats  # (n, 3): the less the better, column by column


def solve(problem: FlowShop, run: Run) -> None:
    """An iteration is one job placed."""
    decline_if_too_large(problem)
    run.prove(root_bound(problem.durations))
    schedule_fuzzily(problem, run)


def decline_if_too_large(problem: FlowShop) -> None:
    if problem.num_jobs > _MAX_JOBS or problem.num_jobs * problem.num_steps > _MAX_WORK:
        raise Declined(
            "the fuzzy rule compares all pairs of jobs at every position, which is too slow past "
            f"{_MAX_JOBS:,} jobs or jobs² × machines = {_MAX_WORK:,}; use neh or bnb"
        )


def schedule_fuzzily(problem: FlowShop, run: Run) -> None:
    """Section 4.3 (2). If the run ends first, the jobs that are left follow as they stand."""
    for alpha in _ALPHAS:
        rule, order = new_rule(problem, alpha), np.arange(problem.num_jobs)
        front, placed = np.zeros(problem.num_machines, np.int64), 0
        for budget in Pacer(run):
            count = min(budget, len(order) - placed)
            _place(rule, front, order[placed:], count)
            run.count(count)
            if (placed := placed + count) == len(order):
                break
        offer(problem, run, order)
        if run.finished:
            return


def new_rule(problem: FlowShop, alpha: int) -> Rule:
    """The last machine weighs 1 − α, and those between the first and the last share α."""
    jobs, machines = problem.durations.shape
    weights = np.full(machines, float(alpha))
    weights[0], weights[-1] = 0, (5 - alpha) * max(1, machines - 2)
    fronts = np.empty((2, machines), np.int64)
    return Rule(
        problem.durations.copy(), weights, np.empty((jobs, jobs)), fronts, np.empty((jobs, 3))
    )


@routine
def score(rule: Rule, front: Ints, jobs: Ints) -> None:
    """Rate each of `jobs` as the next one: by its least μ, its count of μ > 0, and its mean μ."""
    durations, ends, after_one, scores = rule.durations, rule.ends, rule.fronts[0], rule.scores
    for i in range(len(jobs)):
        append(durations, jobs[i], front, after_one)
        for j in range(len(jobs)):
            end, weighted = 0, 0.0
            for machine in range(len(front)):
                end = max(end, after_one[machine]) + durations[jobs[j], machine]
                weighted += rule.weights[machine] * end
            ends[i, j] = weighted
    d_max = 0.0
    for i in range(len(jobs)):
        worst, times, summed = -np.inf, 0, 0.0
        for j in range(len(jobs)):
            if j != i:
                d = ends[i, j] - ends[j, i]
                times = 1 if d > worst else times + (d == worst)
                worst, summed = max(worst, d), summed + d
        scores[i, 0], scores[i, 1], scores[i, 2] = worst, times, summed
        d_max = max(d_max, worst)
    for i in range(len(jobs)):
        if scores[i, 0] < d_max or d_max == 0:  # then no μ(i, j) is 0
            scores[i, 1] = 0


@routine
def preferred(scores: Floats, i: int, j: int) -> bool:
    for column in range(3):
        if scores[i, column] != scores[j, column]:
            return bool(scores[i, column] < scores[j, column])
    return False


@kernel
def _place(rule: Rule, front: Ints, jobs: Ints, count: int) -> None:
    for at in range(count):
        left, best = jobs[at:], 0
        score(rule, front, left)
        for i in range(1, len(left)):
            if preferred(rule.scores, i, best):
                best = i
        left[0], left[best] = left[best], left[0]
        append(rule.durations, left[0], front, front)
