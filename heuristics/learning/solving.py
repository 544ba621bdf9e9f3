"""Closing the gap from both sides: better schedules from above, refuted targets from below."""

from makespan.heuristics.learning.engine import Engine
from makespan.heuristics.learning.layout import Layout
from makespan.heuristics.learning.model.encoding import Encoding, Solution, solution_of
from makespan.heuristics.pacing import Pacer, on_all_workers
from makespan.models.errors import Infeasible
from makespan.models.problems.general import General
from makespan.models.runs.run import Run

NO_SCHEDULE = "no schedule keeps all rules: lcg has refuted every choice"

_FIRST_TICKS = 20_000
_FIRST_TURN = 300  # conflicts


def solve(problem: General, run: Run) -> None:
    """An iteration is a conflict."""
    Closer(problem).close(run)


class Closer:
    """It keeps what it has learnt, so a later run on the same problem goes on from there."""

    def __init__(self, problem: General) -> None:
        self.layout = Layout(Encoding(problem))
        self._workers: dict[int, _Worker] = {}
        self._best: tuple[int, Solution] | None = None

    def close(self, run: Run) -> None:
        on_all_workers(run, lambda number: self._worker(number).work(run))

    def _worker(self, number: int) -> "_Worker":
        if number not in self._workers:
            self._workers[number] = _Worker(self, number)
        return self._workers[number]

    def best(self, run: Run) -> tuple[int, Solution] | None:
        if run.objective is not None and (self._best is None or run.objective < self._best[0]):
            objective, _, schedule = run.findings()
            assert objective is not None and schedule is not None
            self._best = objective, solution_of(self.layout.encoding.problem, schedule)
        return self._best

    def advance(self, engine: Engine, run: Run, pacer: Pacer, conflicts: int) -> bool:
        """Search for so many conflicts. True if the target is refuted, or met."""
        core, encoding = engine.core, self.layout.encoding
        goal, target = core.conflicts + conflicts, engine.target
        for ticks in pacer:
            if best := self.best(run):
                engine.follow(*best)
            before, left = core.conflicts, goal - core.conflicts
            if run.limits.iterations is not None:
                left = max(1, min(left, run.limits.iterations - run.iterations))
            outcome = engine.advance(ticks, left)
            run.count(core.conflicts - before)
            if outcome is True:
                if engine.target >= engine.ceiling and best is None:
                    run.stop()
                    raise Infeasible(NO_SCHEDULE)
                run.prove(engine.target + 1)
                return True
            run.prove(min(engine.bound, engine.target + 1))
            if outcome:
                if self._best is None or outcome[0] < self._best[0]:
                    self._best = outcome
                run.offer(outcome[0], lambda found=outcome[1]: encoding.schedule(found))  # type: ignore[misc]
            if core.conflicts >= goal or (run.bound or 0) > target:
                break
        return (run.bound or 0) > engine.target


class _Worker:
    def __init__(self, closer: Closer, number: int) -> None:
        self._closer, self._number = closer, number
        self._above, self._below = Engine(closer.layout), Engine(closer.layout)
        self._turn = _FIRST_TURN

    def work(self, run: Run) -> None:
        closer, pacer = self._closer, Pacer(run, _FIRST_TICKS)
        while not run.finished:
            closer.advance(self._above, run, pacer, self._turn)
