"""`flow-search`: the least-cost flow, patched, and then annealed until it meets the bound."""

from itertools import pairwise

import numpy as np

from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.heuristics.periodic_jit.annealing import BEST, GOAL, anneal, new_annealing
from makespan.heuristics.periodic_jit.assignment import Flow
from makespan.heuristics.periodic_jit.network import machines_in_use, offer
from makespan.heuristics.periodic_jit.patching import patched_flow
from makespan.heuristics.periodic_jit.routes import Routes, new_routes
from makespan.heuristics.rng import new_rng
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run


def solve(problem: PeriodicJit, run: Run) -> None:
    """Each worker anneals on its own. An iteration is one move that is tried."""
    if (start := patched_flow(problem, run)) is not None:
        on_all_workers(run, lambda worker: Searcher(problem, run, *start, worker).advance(run))
    run.stats["moves"] = run.iterations


class Searcher:
    """One worker's annealing, which can go on where it left off."""

    def __init__(
        self, problem: PeriodicJit, run: Run, flow: Flow, patched: Routes, worker: int
    ) -> None:
        self._problem, self._gaps = problem, flow.gaps
        after, (objective, _, schedule) = patched.after, run.findings()
        if schedule is not None and objective is not None and objective <= patched.load.max():
            after = _successors(problem, schedule)
        self._routes, _ = new_routes(flow.gaps, after)
        rng = new_rng(run.limits.seed, worker)
        self._state = new_annealing(self._routes, flow.assignment.price, rng)
        offer(problem, run, self._routes.machine, self._routes.period)

    def advance(self, run: Run) -> None:
        state = self._state
        for budget in Pacer(run, first_budget=16):
            state.counters[GOAL] = run.goal
            run.count(anneal(self._gaps, self._routes, state, budget))
            if run.objective is None or state.counters[BEST] < run.objective:
                best, _ = new_routes(self._gaps, state.best)
                offer(self._problem, run, best.machine, best.period)


def _successors(problem: PeriodicJit, schedule: Schedule) -> Ints:
    """Of a schedule, in which the last jobs of busy machines move to any that are idle."""
    by_machine: dict[object, list[int]] = {}
    for row in sorted(schedule, key=lambda row: row.start):
        by_machine.setdefault(row.machine or 0, []).append(row.job)
    orders = list(by_machine.values())
    for order in by_machine.values():
        while len(order) > 1 and len(orders) < machines_in_use(problem):
            orders.append([order.pop()])
    after = np.zeros(problem.num_jobs + len(orders), np.int64)
    for depot, order in enumerate(orders, problem.num_jobs):
        for tail, head in pairwise([depot, *order, depot]):
            after[tail] = head
    return after
