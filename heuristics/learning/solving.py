"""Closing the gap from both sides: better schedules from above, refuted targets from below."""

import threading
from functools import partial

from makespan.heuristics.learning.engine import Engine, Refutation
from makespan.heuristics.learning.layout import Layout
from makespan.heuristics.learning.model.encoding import Encoding, Solution, solution_of
from makespan.heuristics.pacing import on_all_workers
from makespan.models.errors import Infeasible
from makespan.models.problems.general import General
from makespan.models.runs.run import Run

NO_SCHEDULE = "no schedule keeps all rules: every choice leads to a conflict"

_TICKS_A_CALL = 300_000  # some milliseconds
_TURN = 500  # conflicts
_CHEAP = 100  # conflicts, up to which a refutation counts as free


def solve(problem: General, run: Run) -> None:
    """An iteration is a conflict."""
    Closer(problem).close(run)


class Closer:
    """What all searches on one problem share. They keep what they learn from run to run."""

    def __init__(self, problem: General, *, logging: bool = False) -> None:
        self.layout, self.logging = Layout(Encoding(problem)), logging
        self.refutation: Refutation | None = None
        self._best: tuple[int, Solution] | None = None
        self._lock = threading.Lock()
        self.above, self.below = Descent(self), Ascent(self)

    def close(self, run: Run) -> None:
        sides: list[Side] = [self.above, self.below]
        count = min(len(sides), run.limits.workers)

        def work(number: int) -> None:
            own = sides[number::count] if number < count else []
            while not run.finished and (own := [side for side in own if not side.is_spent]):
                min(own, key=lambda side: side.effort).work(run, _TURN)

        self.above.work(run, _CHEAP)
        on_all_workers(run, work)

    def best(self, run: Run) -> tuple[int, Solution] | None:
        with self._lock:
            if run.objective is not None and (not self._best or run.objective < self._best[0]):
                objective, _, schedule = run.findings()
                assert objective is not None and schedule is not None
                self._best = objective, solution_of(self.layout.encoding.problem, schedule)
            return self._best

    def offer(self, run: Run, objective: int, solution: Solution) -> None:
        with self._lock:
            if not self._best or objective <= self._best[0]:
                self._best = objective, solution
        run.offer(objective, partial(self.layout.encoding.schedule, solution))

    def learn_from(self, engine: Engine, run: Run) -> None:
        """Pass on the bound of an engine that searches the whole problem."""
        with self._lock:
            if self.logging:
                bound = self.refutation.bound if self.refutation else -1
                if bound is not None and (engine.is_infeasible or engine.bound > bound):
                    self.refutation = engine.refutation()
        if engine.is_infeasible:
            raise Infeasible(NO_SCHEDULE)
        run.prove(engine.bound)


class Side:
    """An engine on the whole problem, with a way to choose its targets."""

    def __init__(self, closer: Closer) -> None:
        self._closer, self._engine = closer, Engine(closer.layout, logging=closer.logging)

    @property
    def is_spent(self) -> bool:
        return self._engine.is_full

    @property
    def effort(self) -> int:
        return self._engine.core.ticks

    def work(self, run: Run, conflicts: int) -> None:
        """Search for so many conflicts, or until the target is settled."""
        closer, engine, core = self._closer, self._engine, self._engine.core
        self._aim(run, closer.best(run))
        goal = core.conflicts + conflicts
        if run.limits.iterations is not None:
            goal = min(goal, core.conflicts + max(1, run.limits.iterations - run.iterations))
        while core.conflicts < goal and not engine.is_full:
            if best := closer.best(run):
                engine.target = min(engine.target, best[0] - 1)
                engine.follow(best[1])
            before = core.conflicts
            found = engine.advance(_TICKS_A_CALL, goal - before)
            run.count(core.conflicts - before)
            if found:
                closer.offer(run, *found)
            closer.learn_from(engine, run)
            if run.finished or (run.bound or 0) > engine.target:
                return

    def _aim(self, run: Run, best: tuple[int, Solution] | None) -> None:
        """Called before each turn."""


class Descent(Side):
    """Its target is just below the best schedule."""


class Ascent(Side):
    """Its targets rise from the bound, in strides that make each about twice as hard."""

    def __init__(self, closer: Closer) -> None:
        super().__init__(closer)
        self._stride = self._began = self._cost = self._patience = 0

    @property
    def effort(self) -> int:
        return 2 * super().effort

    def _aim(self, run: Run, best: tuple[int, Solution] | None) -> None:
        engine, bound = self._engine, run.bound or 0
        spent, gap = engine.core.conflicts - self._began, best[0] - bound if best else bound
        if self._stride and bound <= engine.target:
            if spent > self._patience:  # what it has learnt also holds for a lower target
                engine.target = (bound + engine.target) // 2
                self._stride, self._patience = (self._stride + 1) // 2, 2 * spent
            return
        if spent < max(_CHEAP, 3 * self._cost // 2):
            self._stride *= 2
        elif spent > 4 * self._cost:
            self._stride //= 2
        self._stride = max(1, min(self._stride or gap // 8, gap // 2))
        self._began, self._cost = engine.core.conflicts, max(_CHEAP, spent)
        self._patience = 6 * self._cost
        engine.reset(min(engine.ceiling, bound + self._stride - 1))
