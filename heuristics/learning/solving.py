"""`lcg`: better schedules from above, and refuted targets from below, until they meet."""

from functools import cached_property

from makespan.heuristics.learning.findings import Findings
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
        self.findings = Findings(problem, logging)
        self._above = Descent(self.findings, logging)
        self._nearby: dict[int, Nearby] = {}

    def close(self, run: Run, *, nearby: bool = True) -> None:
        """Search for a proof, and with `nearby` also in neighbourhoods while that pays."""
        if self._start(run):
            whole: list[Side] = [self._above, self._below]

            def work(worker: int) -> None:
                own = whole[worker :: run.limits.workers]
                _share(run, [*own, self._near(run, worker)] if nearby or not own else own)

            on_all_workers(run, work)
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
    def _below(self) -> Ascent:
        return Ascent(self.findings, self.findings.logging)

    def _near(self, run: Run, worker: int) -> Nearby:
        if worker not in self._nearby:
            self._nearby[worker] = Nearby(self.findings, run.limits.seed, worker)
        return self._nearby[worker]

    def _report(self, run: Run) -> None:
        sides = self._above, vars(self).get("_below"), *self._nearby.values()
        cores = [side.engine.core for side in sides if side]
        run.stats["conflicts"] = sum(core.conflicts for core in cores)
        run.stats["propagations"] = sum(core.propagations for core in cores)


def _share(run: Run, sides: list[Side]) -> None:
    for side in sides:
        side.effort = 0
    while not run.finished and (sides := [side for side in sides if not side.engine.is_full]):
        min(sides, key=lambda side: side.effort).take_turn(run)
