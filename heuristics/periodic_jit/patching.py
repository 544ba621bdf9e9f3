"""Patching a cycle in at any arc of a path or of another cycle (Karp 1979)."""

import numpy as np

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.periodic_jit.assignment import Flow, least_cost_flow
from makespan.heuristics.periodic_jit.joining import joined_bound
from makespan.heuristics.periodic_jit.network import (
    NEVER,
    Gaps,
    budgets,
    gap,
    offer,
    offer_in_turns,
    prove_by_work,
)
from makespan.heuristics.periodic_jit.routes import Routes, exchange, label, new_routes
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_MAX_PAIRS = 2**22  # of arcs that are compared for one patch


def patched_flow(problem: PeriodicJit, run: Run) -> tuple[Flow, Routes] | None:
    """Where the tuned methods start. None if the run ends first, or with it."""
    prove_by_work(problem, run)
    offer_in_turns(problem, run)
    if run.finished or (flow := least_cost_flow(problem, run)) is None:
        return None
    routes, cycles = new_routes(flow.gaps, flow.assignment.after)
    run.stats.update(cycles=cycles, flow_periods=flow.total)
    sizes = np.zeros_like(routes.after)
    for budget in budgets(run, len(routes.after)):
        if not (cycles := _patch_cycles(flow.gaps, routes, sizes, cycles, budget)):
            offer(problem, run, routes.machine, routes.period)
            break
    if not run.finished:
        run.prove(joined_bound(flow))
    return None if run.finished else (flow, routes)


@kernel
def _patch_cycles(gaps: Gaps, routes: Routes, sizes: Ints, cycles: int, budget: int) -> int:
    """Returns how many are left."""
    while cycles and budget > 0:
        cycle = _smallest_cycle(routes, sizes, cycles)
        job, other = _cheapest_patch(gaps, routes, cycle)
        exchange(routes, job, other)
        cycles, budget = label(gaps, routes), budget - sizes[cycle]
    return cycles


@inline
def _smallest_cycle(routes: Routes, sizes: Ints, cycles: int) -> int:
    smallest = machines = len(routes.load)
    for name in range(machines + cycles):
        sizes[name] = 0
    for name in routes.machine:
        sizes[name] += 1
    for name in range(machines, machines + cycles):
        if sizes[name] < sizes[smallest]:
            smallest = name
    return smallest


@inline
def _cheapest_patch(gaps: Gaps, routes: Routes, cycle: int) -> tuple[int, int]:
    """A job of the cycle and a node outside, whose successors are to be swapped."""
    after = routes.after
    least, patch, pairs = NEVER, (0, 0), 0
    for job in range(len(gaps) - 1):
        if routes.machine[job] != cycle:
            continue
        for other in range(len(after)):
            if routes.machine[other] != cycle:
                added = gap(gaps, job, after[other]) + gap(gaps, other, after[job])
                added -= gap(gaps, job, after[job]) + gap(gaps, other, after[other])
                if added < least:
                    least, patch = added, (job, other)
        pairs += len(after)
        if least <= 0 or pairs > _MAX_PAIRS:
            break
    return patch
