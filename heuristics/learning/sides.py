"""The ways to use an engine: from above, from below, and near the best schedule."""

from abc import ABC, abstractmethod

import numpy as np

from makespan.heuristics.learning.engine import Engine
from makespan.heuristics.learning.findings import Findings
from makespan.heuristics.learning.model.encoding import Found
from makespan.heuristics.learning.neighbourhoods import SHAPES, Neighbourhoods
from makespan.models.runs.run import Run

_TICKS_A_CALL = 300_000  # some milliseconds
_TICKS_A_TURN = 1_000_000
_CHEAP = 100  # conflicts, up to which a refutation counts as free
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
    """Its target is just below the best schedule."""

    def _turn(self, run: Run) -> None:
        engine, end = self.engine, self.engine.work + _TICKS_A_TURN
        while engine.work < end and not engine.is_full:
            if best := self._findings.best(run):
                engine.target = min(engine.target, best.objective - 1)
                engine.follow(best.solution)
            found = self._advance(run)
            self._findings.prove(run, engine)
            if found or run.finished or (run.bound or 0) > engine.target:
                return


class Ascent(Descent):
    """Its targets rise from the bound, in strides that make each about twice as hard."""

    _stride = _began = _cost = _patience = 0

    def _turn(self, run: Run) -> None:
        engine, bound, best = self.engine, run.bound or 0, self._findings.best(run)
        spent = engine.core.conflicts - self._began
        if not self._stride or bound > engine.target:
            self._rise(bound, best.objective - bound if best else bound, spent)
        elif spent > self._patience or (best and best.objective <= engine.target):
            top = min(engine.target, best.objective - 1) if best else engine.target
            engine.target = (bound + top) // 2  # for which all that it has learnt holds too
            self._stride, self._patience = (self._stride + 1) // 2, max(self._patience, 2 * spent)
        super()._turn(run)

    def _rise(self, bound: int, gap: int, spent: int) -> None:
        if spent < max(_CHEAP, 3 * self._cost // 2):
            self._stride *= 2
        elif spent > 4 * self._cost:
            self._stride //= 2
        self._stride = max(1, min(self._stride or gap // 8, gap // 2))
        self._began, self._cost = self.engine.core.conflicts, max(_CHEAP, spent)
        self._patience = 6 * self._cost
        self.engine.reset(min(self.engine.ceiling, bound + self._stride - 1))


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
