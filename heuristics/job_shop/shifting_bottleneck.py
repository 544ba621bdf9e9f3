"""`shifting-bottleneck`: sequence one machine at a time, the worst first (Adams and others 1988).

A partial solution is an order of all steps that binds only the machines marked as fixed. Its
longest paths give each step a release time and a tail, and so each machine a one-machine problem.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import kernel, signed
from makespan.heuristics.heap import pop, push
from makespan.heuristics.job_shop.bound import machine_bounds
from makespan.heuristics.job_shop.dispatch import dispatch
from makespan.heuristics.job_shop.shop import (
    Shop,
    Steps,
    mirrored,
    offer,
    order_by,
    order_of,
    shop_of,
    work_after,
)
from makespan.heuristics.single_machine.branching import Search
from makespan.heuristics.single_machine.jobs import Jobs
from makespan.models.problems import JobShop
from makespan.models.problems.times import Ints
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

Flags = NDArray[np.bool_]


def solve(
    problem: JobShop,
    run: Run,
    *,
    rounds: Annotated[int, Between(0, 10**6)] = 3,
    nodes: Annotated[int, Between(1, 10**12)] = 1000,
) -> None:
    """Each new machine is followed by up to `rounds` rounds of re-sequencing the fixed ones.

    A one-machine problem gets up to `nodes` nodes of Carlier's search. An iteration is one node.
    """
    shop = shop_of(problem)
    given = None if (initial := run.schedule) is None else order_of(problem, initial)
    run.prove(int(machine_bounds(shop).max()))
    first = dispatch(shop, -work_after(shop))  # in case the time runs out
    offer(problem, run, shop, first)
    machines = np.flatnonzero(np.diff(shop.first_slot)).tolist()
    if given is not None:
        partial = _Partial(run, shop, given, nodes, fixed=machines)
        partial.resequence(rounds)
        offer(problem, run, shop, partial.order)

    partial = _Partial(run, shop, first, nodes, fixed=[])
    while machines and (machine := partial.fix_bottleneck(machines)) is not None:
        machines.remove(machine)
        partial.resequence(rounds)
    offer(problem, run, shop, partial.order)
    run.stats.update(nodes=run.iterations, machines_fixed=len(partial.fixed))


class _Partial:
    def __init__(self, run: Run, shop: Shop, order: Steps, nodes: int, fixed: list[int]) -> None:
        self.run, self.shop, self.order, self.nodes = run, shop, order, nodes
        self.mirror = mirrored(shop)
        self.fixed = list(fixed)
        self.is_fixed = np.isin(np.arange(shop.num_machines), fixed)
        self.steps = np.split(order_by(shop.machine), shop.first_slot[1:-1])  # by machine

    def fix_bottleneck(self, machines: list[int]) -> int | None:
        """Sequence the machine with the worst one-machine optimum. None if the run ends first."""
        paths, searches = self._paths(), {}
        for machine in machines:
            searches[machine] = self._searched(paths, machine)
            if not self.fixed:  # nothing is assumed yet
                self.run.prove(searches[machine].bound)
            if self.run.finished:
                return None
        worst = max(machines, key=lambda machine: searches[machine].best)
        self._impose(worst, searches[worst].order)
        self.fixed.append(worst)
        return worst

    def resequence(self, rounds: int) -> None:
        """Free each fixed machine in turn and solve it again, as long as that helps."""
        makespan = self._makespan()
        for _ in range(rounds):
            before = makespan
            for machine in self.fixed:
                kept, self.is_fixed[machine] = self.order, False
                search = self._searched(self._paths(), machine)
                if self.run.finished:
                    return
                self._impose(machine, search.order)
                if (changed := self._makespan()) > makespan:
                    self.order = kept
                makespan = min(makespan, changed)
            if makespan == before:
                return

    def _searched(self, paths: Jobs, machine: int) -> Search:
        search = Search(paths.taken(self.steps[machine]))
        search.advance(self.run, self.nodes)
        return search

    def _impose(self, machine: int, sequence: Ints) -> None:
        rank = np.full(self.shop.size, -1)
        rank[self.steps[machine][sequence]] = np.arange(len(sequence))
        order, scratch = self.order.copy(), np.zeros((4, self.shop.size + 1), np.int64)
        last = np.full(self.shop.num_machines, self.shop.size)
        _reorder(self.shop, self.is_fixed, rank, last, scratch, order)
        self.order, self.is_fixed[machine] = order, True

    def _paths(self) -> Jobs:
        duration = self.shop.duration
        heads = self._ends(self.shop, self.order) - duration
        return Jobs(heads, duration, self._ends(self.mirror, self.order[::-1].copy()) - duration)

    def _makespan(self) -> int:
        return int(self._ends(self.shop, self.order).max())

    def _ends(self, shop: Shop, order: Steps) -> Ints:
        ends = np.zeros(shop.size + 1, np.int64)
        _longest_paths(shop, self.is_fixed, order, np.zeros(shop.num_machines, np.int64), ends)
        return ends


@kernel
def _longest_paths(shop: Shop, is_fixed: Flags, order: Steps, free: Ints, ends: Ints) -> None:
    for step in order:
        machine = shop.machine[step]
        ends[step] = max(ends[shop.job_before[step]], free[machine]) + shop.duration[step]
        if is_fixed[machine]:
            free[machine] = ends[step]


@kernel
def _reorder(
    shop: Shop, is_fixed: Flags, rank: Ints, last: Ints, scratch: Ints, order: Steps
) -> None:
    """Sort topologically, taking the least rank first.

    So one machine's steps follow their ranks, except where a path leads from a later one to an
    earlier one through other machines. That path wins, and no cycle can close.
    """
    after, blockers, keys, ready = scratch[0], scratch[1], scratch[2], scratch[3]
    none, waiting = len(order), 0
    for step in order:
        machine = shop.machine[step]
        after[step], after[last[machine]] = none, step
        blockers[step] = int(shop.job_before[step] != none) + int(last[machine] != none)
        if is_fixed[machine]:
            last[machine] = step
        if not blockers[step]:
            waiting = push(keys, ready, waiting, rank[step], signed(step))
    for place in range(len(order)):
        placed = order[place] = ready[0]
        waiting = pop(keys, ready, waiting)
        for following in (signed(shop.job_after[placed]), after[placed]):
            blockers[following] -= 1
            if following != none and not blockers[following]:
                waiting = push(keys, ready, waiting, rank[following], following)
