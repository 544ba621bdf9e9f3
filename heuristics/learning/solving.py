"""`lcg`: better schedules from above, and refuted targets from below, until they meet."""

from functools import cached_property

from makespan.heuristics.learning.findings import Findings
from makespan.heuristics.learning.ladder import Ladder
from makespan.heuristics.learning.sides import Ascent, Descent, Nearby, Side
from makespan.heuristics.pacing import on_all_workers
from makespan.models.problems.general import General
from makespan.models.runs.run import Run


def solve(problem: General, run: Run) -> None:
    """An iteration is a conflict, or a new neighbourhood."""
    Closer(problem).close(run)


class Closer:
    """The searches on one problem. They keep what they have learnt from run to run."""

    def __init__(self, problem: General, *, logging: bool = False) -> None:
        self.problem, self.findings, self.ladder = problem, Findings(problem, logging), Ladder()
        self._ascents: dict[int, Ascent] = {}
        self._nearby: dict[int, Nearby] = {}

    def close(self, run: Run, *, nearby: bool = True) -> None:
        """Search from above and below, and with `nearby` also in neighbourhoods while that pays."""

        def work(worker: int) -> None:
            sides: list[Side] = [] if worker else [self._above]
            if worker % 2 or run.limits.workers == 1 or not (sides or nearby):
                sides.append(self._below(worker))
            _share(run, [*sides, self._near(run, worker)] if nearby else sides)

        if self._start(run):
            on_all_workers(run, work)
        self._report(run)

    def climb(self, run: Run) -> None:
        """All workers raise the bound, which is best where another method finds the schedules."""
        if not run.finished and not self._below(0).engine.is_full:
            self._below(0).take_turn(run)
        if not run.finished:
            on_all_workers(run, lambda worker: _share(run, [self._below(worker)]))
        self._report(run)

    def improve(self, run: Run) -> None:
        """Large neighbourhood search alone, once there is a schedule."""
        while run.objective is None and self._start(run):
            pass
        on_all_workers(run, lambda worker: _share(run, [self._near(run, worker)]))
        self._report(run)

    def _start(self, run: Run) -> bool:
        """One turn, which is often all that it takes. Returns whether the run goes on."""
        if not self._above.engine.is_full:
            self._above.take_turn(run)
        return not run.finished

    @cached_property
    def _above(self) -> Descent:
        return Descent(self.findings)

    def _below(self, worker: int) -> Ascent:
        if worker not in self._ascents:
            self._ascents[worker] = Ascent(self.findings, self.ladder)
        return self._ascents[worker]

    def _near(self, run: Run, worker: int) -> Nearby:
        if worker not in self._nearby:
            self._nearby[worker] = Nearby(self.findings, run.limits.seed, worker)
        return self._nearby[worker]

    def _report(self, run: Run) -> None:
        sides = vars(self).get("_above"), *self._ascents.values(), *self._nearby.values()
        cores = [side.engine.core for side in sides if side]
        run.stats["conflicts"] = sum(core.conflicts for core in cores)
        run.stats["propagations"] = sum(core.propagations for core in cores)


def _share(run: Run, sides: list[Side]) -> None:
    for side in sides:
        side.effort = 0
    while not run.finished and (sides := [side for side in sides if not side.engine.is_full]):
        min(sides, key=lambda side: side.effort).take_turn(run)
