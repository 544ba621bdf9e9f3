"""A pure kind's engines where they serve; else `local-search` and `lcg`, in turns.

The annealing needs one long turn to cool in. So short turns first find out how much `lcg` deserves:
for a proof, and for searching neighbourhoods of the best schedule.
"""

from functools import partial

from makespan.auto import note_method, use
from makespan.auto.cores import core_of
from makespan.auto.delegating import delegate
from makespan.auto.turns import Turns
from makespan.heuristics.learning.solving import Closer
from makespan.models.errors import Declined
from makespan.models.problems import General
from makespan.models.problems.general.parts import NEVER
from makespan.models.runs.run import Run

_FIRST_MOVES = 100  # times the number of steps: enough for a tiny problem, which is then proved
_FEW_STEPS = 80  # up to which a search that stalls has probably found the optimum
_PROVABLE_MODES = 1500  # beyond which lcg is only asked for a first schedule


def solve(problem: General, run: Run) -> None:
    if core := core_of(problem):
        delegate(problem, core, run)
    search, lcg = partial(use, "local-search", problem), _Learner(problem)
    if problem.num_modes > _PROVABLE_MODES:
        use("dispatch", problem, run)
        if run.objective is not None:
            search(run)
            return
    turns, trial = Turns(run), max(0.02, 0.5 * min(1, _FEW_STEPS / problem.num_steps) ** 2)
    limiting = (problem.lag_max < NEVER) | (problem.lag_min < 0)
    if problem.num_steps <= _FEW_STEPS and limiting.any():
        turns.give(lcg.close, 0.01)  # maximum lags hinder a local search, and help propagation
    turns.give(search, 0.02, _FIRST_MOVES * problem.num_steps)
    turns.give(lcg.close, 0.01)
    while not run.finished:
        stalled = not turns.gain(search, 0.05)
        if run.objective is None:
            turns.give(lcg.close, 0.3)
        if run.objective is None:
            turns.give(partial(use, "cpsat", problem), 0.5)
        if not lcg.declined:
            helps = turns.gain(lcg.improve, 0.03) > 0
            turns.pursue(lcg.close, 0.01, at_least=trial if stalled else 0.02, at_most=0.8)
            turns.give(search, (0.5 if helps else 0.95) * turns.left)
            turns.give(lcg.improve if helps and not stalled else lcg.close, 1)
        turns.give(search, 1)
        turns.renew()


class _Learner:
    """`lcg`, which keeps what it has learnt from one turn to the next."""

    def __init__(self, problem: General) -> None:
        self._problem, self.declined = problem, False
        self._closer: Closer | None = None

    def close(self, run: Run) -> None:
        if closer := self._ready(run):
            closer.close(run)

    def improve(self, run: Run) -> None:
        if run.objective is not None and (closer := self._ready(run)):
            closer.improve(run)

    def _ready(self, run: Run) -> Closer | None:
        if self.declined or run.finished:
            return None
        try:
            self._closer = self._closer or Closer(self._problem)
        except Declined:
            self.declined = True
        else:
            note_method("lcg", run)
        return self._closer
