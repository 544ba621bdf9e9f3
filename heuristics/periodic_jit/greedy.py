"""`greedy`: fill one period after another with as many jobs as fit (Chiba and Hiraishi, section 2).

The jobs that fit into one period form a path along arcs of gap 0, on which the due times rise.
As jobs are taken, the longest such path from each job only gets shorter, so it is kept up to date
rather than found anew.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.periodic_jit.network import (
    NEVER,
    NONE,
    Gaps,
    budgets,
    gap,
    gaps_of,
    machines_in_use,
    offer,
    offer_in_turns,
    prove_by_work,
)
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run


class _Filling(NamedTuple):
    latest_first: Ints  # the jobs by due time
    length: Ints  # of the longest path from each job, in jobs; 0 once it is taken
    following: Ints  # the lowest job with which that path can go on
    machine: Ints  # by job
    period: Ints  # by job and depot
    last: Ints  # by machine
    next_period: Ints  # by machine: the one to fill


def solve(problem: PeriodicJit, run: Run) -> None:
    """With several machines, each period is filled on one machine after the other."""
    prove_by_work(problem, run)
    if (gaps := gaps_of(problem, run)) is not None:
        jobs, nodes = problem.num_jobs, gaps.shape[1]
        following, machine, period = np.zeros((3, nodes), np.int64)
        filling = _Filling(
            np.argsort(-problem.due, kind="stable"),
            np.full(jobs, NEVER),
            following,
            machine,
            period,
            np.arange(jobs, nodes),
            np.zeros(machines_in_use(problem), np.int64),
        )
        for budget in budgets(run, nodes):
            if _fill_periods(gaps, filling, budget):
                offer(problem, run, filling.machine, filling.period)
                return
    if run.objective is None:
        offer_in_turns(problem, run)
        run.remark("the run ended before all periods were filled; the jobs are by due time")


@kernel
def _fill_periods(gaps: Gaps, filling: _Filling, budget: int) -> bool:
    """Returns whether all jobs are taken."""
    while budget > 0:
        budget -= 1
        for job in filling.latest_first:
            if filling.length[job] > 1:
                budget -= _update_path(gaps, filling, job)
        machine = 0
        for other in range(len(filling.last)):
            if filling.next_period[other] < filling.next_period[machine]:
                machine = other
        job, earliest = _best_start(gaps, filling, machine)
        if earliest == NEVER:
            return True
        if job == NONE:
            filling.next_period[machine] = earliest
        else:
            _take_path(filling, machine, job)
    return False


@inline
def _update_path(gaps: Gaps, filling: _Filling, job: int) -> bool:
    """Returns whether it had to look for another path."""
    length, row, following = filling.length, gaps[job], filling.following[job]
    for other in range(following, len(length)):
        if length[other] == length[job] - 1 and row[other] == 0:
            filling.following[job] = other
            return bool(other != following)
    longest = 0
    for other in range(len(length)):
        if row[other] == 0 and length[other] > longest:
            longest, filling.following[job] = length[other], other
    length[job] = longest + 1
    return True


@inline
def _best_start(gaps: Gaps, filling: _Filling, machine: int) -> tuple[int, int]:
    """The job with the longest path that can begin the period, and the first in which any can."""
    last = filling.last[machine]
    best, longest, earliest = NONE, 0, NEVER
    for job, length in enumerate(filling.length):
        if length:
            period = filling.period[last] + gap(gaps, last, job)
            earliest = min(earliest, period)
            if period <= filling.next_period[machine] and length > longest:
                best, longest = job, length
    return best, earliest


@inline
def _take_path(filling: _Filling, machine: int, job: int) -> None:
    for _ in range(filling.length[job]):
        filling.machine[job], filling.period[job] = machine, filling.next_period[machine]
        filling.length[job], filling.last[machine] = 0, job
        job = filling.following[job]
    filling.next_period[machine] += 1
