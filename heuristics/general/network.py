"""What chains and lags say by themselves: circles of steps, and longest paths."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import kernel, signed
from makespan.heuristics.general.records import Records, offsets
from makespan.heuristics.general.shop import Shop, least_of_modes
from makespan.models.problems.general import NEVER, General
from makespan.models.problems.times import Ints

START, END = range(2)

_MOST_PASSES = 30  # over the lags: paths that need more, or run in a circle, are cut short


class Network(NamedTuple):
    """A *cluster* is a set of steps that reach each other by lags, or a job with `permutation`."""

    cluster: Ints  # (N): numbered so that no arc leads to a lower one
    order: Ints  # (N): by cluster, and then by head
    shortest: Ints  # (N): duration
    heads: Ints  # (N + 1, 2): the least time at each step's start and end
    tails: Ints  # (N + 1, 2): the least time from there to the end of the schedule


def network_of(problem: General, shop: Shop) -> Network:
    size, cluster = shop.size, _clusters(problem, shop)
    shortest = least_of_modes(problem, problem.mode_duration)
    longest = -least_of_modes(problem, -problem.mode_duration)
    spans = np.column_stack((shortest, np.where(problem.step_resumable, NEVER, longest)))
    order = np.argsort(cluster, kind="stable")
    heads, tails = np.zeros((2, size + 1, 2), np.int64)
    heads[:size, START] = shop.steps.earliest[:size]
    _lengthen(shop.steps, shop.links, order, spans, heads, True)
    _lengthen(shop.steps, shop.links, order[::-1].copy(), spans, tails, False)
    jobs = problem.step_job * problem.permutation
    return Network(
        cluster, np.lexsort((heads[:size, START], jobs, cluster)), shortest, heads, tails
    )


@kernel
def _lengthen(
    steps: Records, links: Records, order: Ints, spans: Ints, paths: Ints, forward: bool
) -> None:
    """Bellman and Ford's method. A path may go back through a step, by its longest span."""
    near, far = (START, END) if forward else (END, START)
    for _ in range(_MOST_PASSES):
        changed = False
        for step in order:
            own, was = steps[step], (paths[step, START], paths[step, END])
            neighbour = own.previous if forward else own.following
            paths[step, near] = max(paths[step, near], paths[neighbour, far])
            for index in range(own.first_link, own.last_link):
                link = links[index]
                if link.leaves != forward:
                    length = paths[link.other, signed(link.other_end)] + link.lag
                    side = signed(link.own_end)
                    paths[step, side] = max(paths[step, side], min(length, NEVER >> 2))
            paths[step, near] = max(paths[step, near], paths[step, far] - spans[step, 1])
            paths[step, far] = max(paths[step, far], paths[step, near] + spans[step, 0])
            changed |= was[START] != paths[step, START] or was[END] != paths[step, END]
        if not changed:
            return


def _clusters(problem: General, shop: Shop) -> Ints:
    size, steps = shop.size, shop.steps[: shop.size]
    own = np.repeat(np.arange(size), steps.last_link - steps.first_link)
    chained = np.flatnonzero(steps.following < size)
    arcs = [(own[shop.links.leaves], shop.links.other[shop.links.leaves]), (chained, chained + 1)]
    if problem.permutation:  # a ring through each job
        ring = np.arange(1, size + 1)
        ring[problem.first_step[1:] - 1] = problem.first_step[:-1]
        arcs.append((np.arange(size), ring))
    source, target = np.hstack(arcs)
    if (source < target).all():
        return np.arange(size)
    cluster, scratch = np.full(size, -1), np.zeros((5, size), np.int64)
    _find_components(offsets(source, size), target[np.argsort(source)], cluster, scratch)
    return cluster.max() - cluster  # type: ignore[no-any-return]


@kernel
def _find_components(first: Ints, targets: Ints, component: Ints, scratch: Ints) -> None:
    """Tarjan's strongly connected components, each numbered after all that it leads to."""
    number, low, seen_arcs, path, stack = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    visited = stacked = found = 0
    for root in range(len(component) - 1, -1, -1):
        depth, path[0] = (0 if number[root] else 1), root
        while depth:
            step = path[depth - 1]
            if not number[step]:
                visited += 1
                number[step] = low[step] = visited
                stack[stacked], stacked = step, stacked + 1
            if first[step] + seen_arcs[step] < first[step + 1]:
                target = targets[first[step] + seen_arcs[step]]
                if not number[target]:
                    path[depth], depth = target, depth + 1
                    continue
                if component[target] < 0:
                    low[step] = min(low[step], low[target])
                seen_arcs[step] += 1
                continue
            depth -= 1
            if low[step] == number[step]:
                while component[step] < 0:
                    stacked -= 1
                    component[stack[stacked]] = found
                found += 1
