"""`carlier`: branch and bound on Schrage's critical path, best bound first.

A problem that stalls the search is often easy with time reversed, so both directions take turns,
or run side by side on two workers. Turns are counted in nodes, so that a run can repeat.
"""

from functools import partial

from makespan.heuristics.pacing import side_by_side
from makespan.heuristics.single_machine.branching import Search
from makespan.heuristics.single_machine.jobs import FAR, jobs_of, mirrored, offer, simple_bound
from makespan.heuristics.single_machine.schrage import schrage_order
from makespan.heuristics.single_machine.windows import mend
from makespan.models.problems import SingleMachine
from makespan.models.run import Run

_FIRST_TURN = 32
_WINDOWS = (128, 1024)


def solve(problem: SingleMachine, run: Run, *, mirror: bool = True) -> None:
    """An iteration is one node."""
    jobs = jobs_of(problem)
    floor = simple_bound(problem, jobs)
    run.prove(floor)

    def take_turn(search: Search, nodes: int) -> int:
        best = FAR if run.objective is None else run.objective
        examined = search.advance(run, min(nodes, search.turn), best)
        if search.best < best:
            offer(problem, run, jobs, search.order if search is forward else search.order[::-1])
        run.prove(search.bound)
        return examined

    def alternate(searches: list[Search]) -> None:
        nodes = _FIRST_TURN
        while searches:
            searches = [s for s in searches if not run.finished and take_turn(s, nodes)]
            nodes += _FIRST_TURN

    forward = Search(jobs, floor)
    take_turn(forward, _FIRST_TURN)
    if not run.finished and (widths := [w for w in _WINDOWS if 4 * w < jobs.size]):
        order = schrage_order(jobs)
        for width in widths:
            mend(run, jobs, order, width)
            offer(problem, run, jobs, order)
    if not run.finished:
        searches = [Search(mirrored(jobs), floor), forward] if mirror else [forward]
        if run.limits.workers == 1:
            alternate(searches)
        else:
            side_by_side(run, [partial(alternate, [search]) for search in searches])
    run.stats["nodes"] = run.iterations
