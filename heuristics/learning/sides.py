"""The ways to use an engine: from above, from below, and near the best schedule."""

from abc import ABC, abstractmethod

import numpy as np

from makespan.heuristics.learning.engine import Engine
from makespan.heuristics.learning.findings import Findings
from makespan.heuristics.learning.ladder import Ladder
from makespan.heuristics.learning.model.encoding import Found
from makespan.heuristics.learning.neighbourhoods import SHAPES, Neighbourhoods
from makespan.models.runs.run import Run

_TICKS_A_CALL = 300_000  # some milliseconds
_TICKS_A_TURN = 1_000_000
_SHARED_GLUE = 6
_NEAR = 150  # conflicts, for a neighbourhood


class Side(ABC):
    def __init__(self, findings: Findings, logging: bool) -> None:
        self._findings, self.engine = findings, Engine(findings.layout, logging=logging)
        self.effort = 0.0  # its work so far, divided by the share that it deserved

    def take_turn(self, run: Run) -> None:
        before = self.engine.work
        self._turn(run)
        self.effort += (1 + self.engine.work - before) / self._share

    @property
    def _share(self) -> float:
        return 1

    @abstractmethod
    def _turn(self, run: Run) -> None: ...

    def _advance(self, run: Run, conflicts: int = 2**40) -> Found | None:
        core, before = self.engine.core, self.engine.core.conflicts
        if run.limits.iterations is not None:
            conflicts = max(1, min(conflicts, run.limits.iterations - run.iterations))
        if found := self.engine.advance(_TICKS_A_CALL, conflicts):
            self._findings.offer(run, found)
        run.count(core.conflicts - before)
        return found


class Descent(Side):
    """It searches the whole problem, with a target just below the best schedule."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings, findings.logging)
        self.engine.core.shared_glue = _SHARED_GLUE

    def _turn(self, run: Run) -> None:
        engine, end = self.engine, self.engine.work + _TICKS_A_TURN
        while engine.work < end and not engine.is_full:
            if best := self._findings.best(run):
                engine.follow(best.solution)
            self._aim(run.bound or 0, best.objective if best else None)
            found = self._advance(run)
            self._findings.prove(run, engine)
            self._findings.exchange(engine)
            if found or run.finished or (run.bound or 0) > engine.target:
                return

    def _aim(self, bound: int, best: int | None) -> None:
        if best is not None:
            self.engine.target = min(self.engine.target, best - 1)


class Ascent(Descent):
    """Its targets are the ladder's."""

    def __init__(self, findings: Findings, ladder: Ladder) -> None:
        super().__init__(findings)
        self._ladder, self._reported = ladder, 0

    def _aim(self, bound: int, best: int | None) -> None:
        engine, conflicts = self.engine, self.engine.core.conflicts
        target = min(engine.ceiling, self._ladder.target(bound, best, conflicts - self._reported))
        if target > engine.target:
            engine.reset(target)
        engine.target, self._reported = target, conflicts


class Nearby(Side):
    """Large neighbourhood search. Each shape grows until half of its searches run out of time."""

    def __init__(self, findings: Findings, seed: int, worker: int) -> None:
        super().__init__(findings, logging=False)
        self._random = np.random.default_rng([seed % 2**64, worker])
        self._neighbourhoods = Neighbourhoods(findings.layout, self._random)
        self._steps = findings.layout.encoding.problem.num_steps
        self._sizes = [min(20.0, self._steps / 2)] * len(SHAPES)
        self._gains = np.ones(len(SHAPES))
        self._turns = self._last_gain = 0

    @property
    def _share(self) -> float:
        """It falls as the last gain recedes."""
        return max(
            0.1, 3 * min(1, (8 + self._last_gain / 2) / (self._turns - self._last_gain + 1)) ** 2
        )

    def _turn(self, run: Run) -> None:
        if not (best := self._findings.best(run)):
            self.effort += _TICKS_A_TURN
            return
        engine, around, random = self.engine, self._neighbourhoods, self._random
        shape = random.choice(SHAPES, p=(weights := self._gains + 0.1) / weights.sum())
        free = around.free_steps(best.solution, shape, 1 + int(self._sizes[shape]))
        sideways = self._turns > self._last_gain + 4 and random.random() < 0.5
        engine.reset(best.objective - 1 + sideways, *around.around(best.solution, free))
        engine.follow(around.shaken(best.solution, free) if sideways else best.solution)
        run.count(1)
        gained = self._descend(run, best.objective)
        self._turns += 1
        self._gains[shape] += (gained - self._gains[shape]) / 10
        if gained:
            self._last_gain = self._turns
        else:
            size = self._sizes[shape] * (1.08 if engine.is_refuted else 0.9)
            self._sizes[shape] = min(max(2, size), self._steps)

    def _descend(self, run: Run, objective: int) -> bool:
        """Each gain asks for twice as much, since a sum may fall a unit at a time."""
        engine, core, least, stride = self.engine, self.engine.core, objective, 1
        end = core.conflicts + _NEAR
        while core.conflicts < end and not (engine.is_refuted or run.finished):
            if found := self._advance(run, end - core.conflicts):
                stride = max(
                    1, min(2 * (least - found.objective), (found.objective - engine.bound) // 2)
                )
                least, engine.target = found.objective, found.objective - stride
                engine.follow(found.solution)
        return least < objective
