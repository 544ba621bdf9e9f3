"""`mine-bnb`: fix jobs from the front, depth first (Mine, Ibaraki and Kise 1974, section 6)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, routine
from makespan.heuristics.pacing import Pacer
from makespan.heuristics.single_machine.jobs import (
    FAR,
    Jobs,
    jobs_of,
    offer,
    offer_with_bound,
    order_by,
    simple_bound,
)
from makespan.heuristics.single_machine.theorems import (
    Extremes,
    best_ends,
    extremes_of,
    theorem_1,
    theorem_1_adjacent,
    theorem_2,
    theorem_3,
    theorem_4,
    theorem_5,
)
from makespan.models.problems import SingleMachine
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_DEPTH, _BEST, _NODES = range(3)
_BY_BOUND = 0  # in place of a theorem's number
_NEW = -1  # as the number of children tried: the subproblem itself is still to be tested


class _Path(NamedTuple):
    """The subproblems from the root down, by the number of jobs that they fix."""

    order: Ints  # (n + 1), as are all; beyond the fixed jobs it is scratch
    free: Ints  # when the fixed jobs leave the machine
    bound: Ints
    tried: Ints
    share: NDArray[np.float64]  # of the n! orders


class _State(NamedTuple):
    jobs: Jobs
    by_release: Ints
    by_tail: Ints
    is_fixed: Ints
    children: Ints  # the jobs left at the end of the path, in the theorems' order
    left: Jobs  # and their times, with the releases raised (equation 9)
    best_order: Ints
    counters: Ints
    uses: NDArray[np.bool_]  # by theorem, as is the next
    cut: NDArray[np.float64]


def solve(
    problem: SingleMachine,
    run: Run,
    *,
    theorem1: bool = True,
    theorem2: bool = True,
    theorem3: bool = True,
    theorem4: bool = True,
    theorem5: bool = True,
) -> None:
    """An iteration is one test: of a subproblem's bound, or of a job as the next one."""
    jobs = jobs_of(problem)
    state = _new_state(jobs, np.array([True, theorem1, theorem2, theorem3, theorem4, theorem5]))
    path = _new_path(jobs.size, simple_bound(problem, jobs))
    offer_with_bound(problem, run, jobs, state.by_release)
    assert run.objective is not None
    state.counters[_BEST] = run.objective
    if run.objective == path.bound[0]:
        state.cut[_BY_BOUND] = 1
    for budget in Pacer(run, first_budget=1 + 100_000 // (1 + jobs.size)):
        best = state.counters[_BEST]
        run.count(_search(state, path, budget))
        if state.counters[_BEST] < best:
            offer(problem, run, jobs, state.best_order)
        if state.counters[_DEPTH] < 0:
            run.prove(state.counters[_BEST])
    by_bound, *by_theorem = state.cut.tolist()
    run.stats["nodes"] = int(state.counters[_NODES])
    run.stats.update({f"cut_by_theorem{k}": share for k, share in enumerate(by_theorem, 1)})
    run.stats["cut_by_bound"] = by_bound


def _new_state(jobs: Jobs, uses: NDArray[np.bool_]) -> _State:
    by_tail = order_by(-jobs.tail)
    by_release = by_tail[order_by(jobs.release[by_tail])]
    is_fixed, children, best_order, *left = np.zeros((6, jobs.size), np.int64)
    return _State(
        jobs, by_release, by_tail, is_fixed, children, Jobs(*left), best_order,
        np.array([0, FAR, 1]), uses, np.zeros(6),
    )  # fmt: skip


def _new_path(size: int, bound: int) -> _Path:
    share = np.append(1.0, np.cumprod(1 / np.arange(size, 0, -1)))
    order, free, bounds, tried = (np.full(size + 1, first) for first in (0, 0, bound, _NEW))
    return _Path(order, free, bounds, tried, share)


@kernel
def _search(state: _State, path: _Path, budget: int) -> int:
    depth, done = state.counters[_DEPTH], 0
    while depth >= 0 and done < budget:
        left = _survey(state, path.free[depth], len(state.children) - depth)
        extremes, surveyed = extremes_of(left), depth
        while depth == surveyed and done < budget:
            if path.tried[depth] == _NEW:
                _test_subproblem(state, path, depth, left, extremes)
            else:
                depth = _test_child(state, path, depth, left, extremes)
            depth, done = _backtrack(state, path, depth), done + 1
    state.counters[_DEPTH] = depth
    return done


@inline
def _survey(state: _State, free: int, count: int) -> Jobs:
    """The jobs left: first those already released, whose a is the same, and then the others."""
    jobs, left, place = state.jobs, state.left, 0
    for released, candidates in ((True, state.by_tail), (False, state.by_release)):
        for job in candidates:
            if not state.is_fixed[job] and (jobs.release[job] <= free) == released:
                state.children[place], left.release[place] = job, max(free, jobs.release[job])
                left.duration[place], left.tail[place] = jobs.duration[job], jobs.tail[job]
                place += 1
    return Jobs(left.release[:count], left.duration[:count], left.tail[:count])


@inline
def _test_subproblem(
    state: _State, path: _Path, depth: int, left: Jobs, extremes: Extremes
) -> None:
    """Steps 12 to 16."""
    count = len(left.tail)
    path.bound[depth], path.tried[depth] = max(path.bound[depth], extremes.bound), 0
    if path.bound[depth] >= state.counters[_BEST]:
        return
    if count == 1:
        _complete(state, path.order, depth, state.children[0], state.children[0])
    elif state.uses[2] and theorem_2(extremes):
        first, last = best_ends(left)
        _complete(state, path.order, depth, state.children[first], state.children[last])
        state.cut[2] += path.share[depth]
        path.tried[depth] = count


@inline
def _test_child(state: _State, path: _Path, depth: int, left: Jobs, extremes: Extremes) -> int:
    """Steps 3 to 12. Returns the new depth."""
    child = path.tried[depth]
    job = state.children[child]
    path.tried[depth] += 1
    theorem = _deciding_theorem(state, path, depth, left, extremes, child)
    if theorem == 5:
        _complete(state, path.order, depth, job, job)
    if theorem:
        state.cut[theorem] += path.share[depth + 1]
        return depth
    end = left.release[child] + left.duration[child]
    path.order[depth], state.is_fixed[job] = job, 1
    path.free[depth + 1], path.tried[depth + 1] = end, _NEW
    path.bound[depth + 1] = path.bound[depth]  # which covers this job's own finish
    state.counters[_NODES] += 1
    return depth + 1


@inline
def _deciding_theorem(
    state: _State, path: _Path, depth: int, left: Jobs, extremes: Extremes, child: int
) -> int:
    """The first theorem, in the paper's order of tests, that cuts or solves a child; or 0."""
    uses, job = state.uses, state.children[child]
    if uses[1] and depth:
        free, previous = path.free[depth - 1], path.order[depth - 1]
        if theorem_1_adjacent(state.jobs, free, job, previous):
            return 1
    for earlier in range(child):
        if uses[4] and theorem_4(left, earlier, child):
            return 4
        if uses[1] and theorem_1(left, extremes, earlier, child):
            return 1
    for earlier in range(child):
        if uses[3] and theorem_3(left, extremes, earlier, child):
            return 3
    return 5 if uses[5] and theorem_5(left, extremes, child) else 0


@routine
def _complete(state: _State, order: Ints, depth: int, first: int, last: int) -> None:
    """Step 17, for the fixed jobs, `first`, the rest by falling tail, and `last` if it differs."""
    jobs, size = state.jobs, len(state.children)
    order[size - 1], order[depth] = last, first
    for job in state.by_tail:
        if not state.is_fixed[job] and job != first and job != last:
            depth += 1
            order[depth] = job
    time, objective = 0, -FAR
    for job in order[:size]:
        time = max(time, jobs.release[job]) + jobs.duration[job]
        objective = max(objective, time + jobs.tail[job])
    if objective < state.counters[_BEST]:
        state.counters[_BEST] = objective
        for place in range(size):
            state.best_order[place] = order[place]


@inline
def _backtrack(state: _State, path: _Path, depth: int) -> int:
    """Step 19: up to the nearest subproblem that has a child left and may hold a better order."""
    while depth >= 0 and path.tried[depth] != _NEW:
        untried = len(state.children) - depth - path.tried[depth]
        if untried and path.bound[depth] < state.counters[_BEST]:
            break
        state.cut[_BY_BOUND] += untried * path.share[depth + 1]
        depth -= 1
        if depth >= 0:
            state.is_fixed[path.order[depth]] = 0
    return depth
