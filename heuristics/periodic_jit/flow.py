"""`flow`: Chiba and Hiraishi's least-cost flow, whose cycles join a path's ends (section 4)."""

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.periodic_jit.assignment import least_cost_flow
from makespan.heuristics.periodic_jit.network import (
    NEVER,
    Gaps,
    budgets,
    gap,
    offer,
    offer_in_turns,
    prove_by_work,
)
from makespan.heuristics.periodic_jit.routes import Routes, exchange, follow, new_routes
from makespan.models.problems import PeriodicJit
from makespan.models.runs.run import Run


def solve(problem: PeriodicJit, run: Run) -> None:
    """The paper has one machine. With several, a cycle joins the path that is shortest."""
    prove_by_work(problem, run)
    if (flow := least_cost_flow(problem, run)) is not None:
        routes, cycles = new_routes(flow.gaps, flow.assignment.after)
        run.stats.update(cycles=cycles, flow_periods=flow.total)
        for budget in budgets(run, len(routes.after)):
            _join_cycles(flow.gaps, routes, min(budget, cycles))
            if (cycles := cycles - budget) <= 0:
                offer(problem, run, routes.machine, routes.period)
                return
    if run.objective is None:
        offer_in_turns(problem, run)
        run.remark("the run ended before the flow was a schedule; the jobs are by due time")


@kernel
def _join_cycles(gaps: Gaps, routes: Routes, count: int) -> None:
    for _ in range(count):
        shortest = 0
        for machine in range(len(routes.load)):
            if routes.load[machine] < routes.load[shortest]:
                shortest = machine
        job, end = _cheapest_cut(gaps, routes, shortest)
        exchange(routes, job, end)
        follow(gaps, routes, shortest)


@inline
def _cheapest_cut(gaps: Gaps, routes: Routes, machine: int) -> tuple[int, int]:
    """Step 3: the job on a cycle whose arc goes, and the end of the path that takes it over."""
    depot, last = len(gaps) - 1 + machine, routes.last[machine]
    first = routes.after[depot]
    least, cut = NEVER, (last, last)
    for job in range(len(gaps) - 1):
        if routes.machine[job] >= len(routes.load):
            head = routes.after[job]
            back = gap(gaps, last, head) - gap(gaps, job, head)
            front = gap(gaps, job, first) - gap(gaps, job, head)
            front += gap(gaps, depot, head) - gap(gaps, depot, first)  # for jobs that span periods
            if min(front, back) < least:
                least, cut = min(front, back), (job, depot if front < back else last)
    return cut
