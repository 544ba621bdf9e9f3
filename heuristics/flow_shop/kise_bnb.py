"""`kise-bnb`: depth-first branch and bound, steered by the fuzzy rule (Kise 1994, section 4.3)."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, signed
from makespan.heuristics.flow_shop.fuzzy import (
    Rule,
    decline_if_too_large,
    new_rule,
    preferred,
    schedule_fuzzily,
    score,
)
from makespan.heuristics.flow_shop.johnson import Pairs, pair_bound, pairs_of, root_bound
from makespan.heuristics.flow_shop.shop import append, offer
from makespan.heuristics.pacing import Pacer
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

DEPTH, CEILING, IMPROVEMENTS = range(3)

_NO_CEILING = 2**55
_CALL_WORK = 20_000_000  # a node near the root costs thousands of times more than one near a leaf


class _Tree(NamedTuple):
    order: Ints  # (n): the jobs that are fixed
    free: NDArray[np.bool_]  # (n)
    fronts: Ints  # (n + 1, m): when the machines fall free, by depth
    children: Ints  # (n, n): the jobs still to try at each depth, the next one last
    bounds: Ints  # (n, n): by depth and job
    waiting: Ints  # (n): the number of children at each depth, or -1 before branching
    best: Ints  # (n)
    counters: Ints
    jobs: Ints  # (n): room for the free jobs
    margins: Ints  # (2, m): room for the heads and the tails of a bound


class _Variant(NamedTuple):
    fuzzy_search: bool
    percent: int  # what each bound is multiplied by


def solve(
    problem: FlowShop, run: Run, *, variant: Literal["A", "A1", "A2", "A3", "A*"] = "A"
) -> None:
    """The variants are those of section 4.4. An iteration is one node."""
    decline_if_too_large(problem)
    run.prove(root_bound(problem.durations))
    if variant not in ("A2", "A3"):
        schedule_fuzzily(problem, run.phase(iterations=3 * problem.num_jobs))
    chosen = _Variant(variant not in ("A1", "A3"), 101 if variant == "A*" else 100)
    tree, rule, pairs = _new_tree(problem), new_rule(problem, 0), pairs_of(problem.durations)
    counters = tree.counters
    counters[CEILING] = _NO_CEILING if run.objective is None else min(run.objective, _NO_CEILING)
    for budget in Pacer(run):
        known = counters[IMPROVEMENTS]
        run.count(_search(tree, rule, pairs, chosen, budget))
        if counters[IMPROVEMENTS] > known:
            offer(problem, run, tree.best)
        run.prove(_open_bound(tree, chosen))
        if counters[DEPTH] < 0:
            break
    if run.objective is None:
        offer(problem, run, np.append(tree.order[: counters[DEPTH]], np.flatnonzero(tree.free)))
    complete = bool(counters[DEPTH] < 0) or run.objective == run.bound
    run.stats.update(
        nodes=run.iterations, improvements=int(counters[IMPROVEMENTS]), complete=complete
    )


def _new_tree(problem: FlowShop) -> _Tree:
    n, m = problem.durations.shape
    order, best, jobs = np.zeros((3, n), np.int64)
    children, bounds = np.zeros((2, n, n), np.int64)
    fronts, margins = np.zeros((n + 1, m), np.int64), np.zeros((2, m), np.int64)
    free, waiting, counters = np.ones(n, np.bool_), np.full(n, -1), np.zeros(3, np.int64)
    return _Tree(order, free, fronts, children, bounds, waiting, best, counters, jobs, margins)


def _open_bound(tree: _Tree, variant: _Variant) -> int:
    """The least bound among the nodes that were cut, those that wait, and the one in hand."""
    depth = tree.counters[DEPTH]
    bound = -(-100 * int(tree.counters[CEILING]) // variant.percent)
    if depth >= 0 and tree.waiting[depth] < 0:
        bound = min(bound, tree.bounds[depth - 1, tree.order[depth - 1]] if depth else 0)
    levels = np.flatnonzero(tree.waiting[: depth + 1] > 0)
    next_jobs = tree.children[levels, tree.waiting[levels] - 1]
    return int(tree.bounds[levels, next_jobs].min(initial=bound))


@kernel
def _search(tree: _Tree, rule: Rule, pairs: Pairs, variant: _Variant, budget: int) -> int:
    """Branch on at most `budget` nodes, and return how many. It stops at each better order."""
    depth, nodes, work, size = tree.counters[DEPTH], 0, 0, len(tree.order)
    while depth >= 0 and nodes < budget and work < _CALL_WORK:
        if tree.waiting[depth] < 0:
            _branch(tree, rule, pairs, variant, depth)
            nodes, work = nodes + 1, work + (size - depth) * rule.durations.size
        tree.waiting[depth] -= 1
        job = tree.children[depth, tree.waiting[depth]]
        if tree.waiting[depth] < 0 or _is_cut(tree, variant, tree.bounds[depth, job]):
            tree.waiting[depth] = -1
            depth -= 1
            tree.free[tree.order[max(depth, 0)]] = True
            continue
        tree.order[depth] = job
        if depth == size - 1:
            for at in range(size):
                tree.best[at] = tree.order[at]
            tree.counters[CEILING] = tree.bounds[depth, job]
            tree.counters[IMPROVEMENTS] += 1
            break
        tree.free[job] = False
        append(rule.durations, job, tree.fronts[depth], tree.fronts[depth + 1])
        depth += 1
    tree.counters[DEPTH] = depth
    return nodes


@inline
def _is_cut(tree: _Tree, variant: _Variant, bound: int) -> bool:
    return bool(variant.percent * bound >= 100 * tree.counters[CEILING])


@inline
def _branch(tree: _Tree, rule: Rule, pairs: Pairs, variant: _Variant, depth: int) -> None:
    """List the children that survive, by falling bound; ties go by the fuzzy rule or by number."""
    jobs, children, bounds = (
        tree.jobs[: len(tree.jobs) - depth],
        tree.children[depth],
        tree.bounds[depth],
    )
    count = 0
    for job in range(len(tree.free)):
        if tree.free[job]:
            jobs[count] = job
            count += 1
    count, scored = 0, False
    for i in range(len(jobs)):
        if depth > 0 and _is_dominated(tree, rule, depth, jobs[i]):
            continue
        bound = bounds[jobs[i]] = _bound(tree, rule.durations, pairs, depth, jobs[i])
        if _is_cut(tree, variant, bound):
            continue
        at = count
        while at > 0 and bounds[jobs[children[at - 1]]] <= bound:
            if variant.fuzzy_search and bounds[jobs[children[at - 1]]] == bound:
                if not scored:
                    score(rule, tree.fronts[depth], jobs)
                    scored = True
                if preferred(rule.scores, i, children[at - 1]):
                    break
            children[at] = children[at - 1]
            at -= 1
        children[at] = i
        count += 1
    for at in range(count):
        children[at] = jobs[children[at]]
    tree.waiting[depth] = count


@inline
def _is_dominated(tree: _Tree, rule: Rule, depth: int, job: int) -> bool:
    """Equation 15: swapped with the job before it, every machine but the first is free sooner."""
    kept, swapped = rule.fronts[0], rule.fronts[1]
    append(rule.durations, job, tree.fronts[depth], kept)
    append(rule.durations, job, tree.fronts[depth - 1], swapped)
    append(rule.durations, tree.order[depth - 1], swapped, swapped)
    sooner = 0
    for machine in range(1, len(kept)):
        sooner += swapped[machine] < kept[machine]
    return sooner > 0 and sooner == len(kept) - 1


@inline
def _bound(tree: _Tree, durations: Ints, pairs: Pairs, depth: int, job: int) -> int:
    """Johnson's rule on two machines, with the least times of the free jobs on the others."""
    heads, tails, last = tree.margins[0], tree.margins[1], durations.shape[1] - 1
    append(durations, job, tree.fronts[depth], heads)
    if depth == len(durations) - 1:
        return signed(heads[last])
    for machine in range(last + 1):
        tails[machine] = _NO_CEILING
    for other in tree.jobs[: len(durations) - depth]:
        if other != job:
            for machine in range(last + 1):
                tails[machine] = min(tails[machine], durations[other, machine])
    for machine in range(last):
        heads[machine + 1] = max(heads[machine + 1], heads[machine] + tails[machine])
    tail = 0
    for machine in range(last, -1, -1):
        tails[machine], tail = tail, tail + tails[machine]
    tree.free[job] = False
    bound = pair_bound(pairs, tree.free, heads, tails)
    tree.free[job] = True
    return bound
