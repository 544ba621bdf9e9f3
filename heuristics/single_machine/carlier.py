"""`carlier`: branch and bound on Schrage's critical path, best bound first.

Three searches share the best order: forwards, backwards in time, which is often easy where the
other stalls, and window by window. They take turns by their work, so that a run can repeat.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from makespan.heuristics.pacing import side_by_side
from makespan.heuristics.single_machine.branching import Search
from makespan.heuristics.single_machine.jobs import (
    FAR,
    jobs_of,
    mirrored,
    offer,
    order_of,
    simple_bound,
)
from makespan.heuristics.single_machine.windows import mend
from makespan.models.problems import SingleMachine
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_FIRST_TURN = 32  # nodes
_WIDTHS = (128, 32, 512, 64, 2048, 16, 256)
_WINDOW_WORK = 500  # Python's cost of a window, in the unit of all work: one job at one node

Turns = Iterator[int]  # the work of each turn


def solve(problem: SingleMachine, run: Run, *, mirror: bool = True, windows: bool = True) -> None:
    """An iteration is one node."""
    team = _Team(problem, run)
    searches = [team.whole(backwards=False)]
    next(searches[0], 0)
    if mirror:
        searches.append(team.whole(backwards=True))
    if windows:
        searches.append(team.by_windows())
    if not run.finished:
        threads = min(run.limits.workers, len(searches))
        side_by_side(run, [partial(_alternate, run, searches[k::threads]) for k in range(threads)])
    run.stats["nodes"] = run.iterations


def _alternate(run: Run, searches: list[Turns]) -> None:
    work = dict.fromkeys(searches, 0)
    while work and not run.finished:
        search = min(work, key=work.__getitem__)
        if turn := next(search, 0):
            work[search] += turn
        else:
            del work[search]


class _Team:
    def __init__(self, problem: SingleMachine, run: Run) -> None:
        self.problem, self.run, self.jobs = problem, run, jobs_of(problem)
        self.floor = simple_bound(problem, self.jobs)
        self.order = order_of(problem, given) if (given := run.schedule) else np.arange(0)
        run.prove(self.floor)

    def whole(self, *, backwards: bool) -> Turns:
        run = self.run
        search = Search(mirrored(self.jobs) if backwards else self.jobs, self.floor)
        for nodes in count(_FIRST_TURN, _FIRST_TURN):
            best = FAR if run.objective is None else run.objective
            examined = search.advance(run, min(nodes, search.turn), best)
            if search.best < best:
                self._offer(search.order[::-1] if backwards else search.order)
            run.prove(search.bound)
            yield examined * self.jobs.size

    def by_windows(self) -> Turns:
        """Sweep after sweep, each with more nodes for a window."""
        widths = [width for width in _WIDTHS if 2 * width < self.jobs.size]
        for effort in count(1) if widths else ():
            for width in widths:
                order = self.order.copy()
                for nodes in mend(self.run, self.jobs, order, width, 64 * effort**2):
                    yield nodes * width + _WINDOW_WORK
                self._offer(order)

    def _offer(self, order: Ints) -> None:
        if offer(self.problem, self.run, self.jobs, order) == self.run.objective:
            self.order = order.copy()
