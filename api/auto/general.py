"""A pure kind's engines where they serve; else `local-search` and `lcg`, in turns."""

from functools import partial

from makespan.auto import note_method, use
from makespan.auto.cores import core_of
from makespan.auto.delegating import delegate
from makespan.auto.turns import Turns
from makespan.heuristics.learning.solving import Closer
from makespan.models.errors import Declined
from makespan.models.problems import General
from makespan.models.runs.run import Run

_FIRST_MOVES = 100  # times the number of steps: enough for a tiny problem, which is then proved
_PROVABLE_MODES = 1500  # beyond which lcg is only asked for a first schedule


def solve(problem: General, run: Run) -> None:
    if core := core_of(problem):
        delegate(problem, core, run)
    search, prove = partial(use, "local-search", problem), _Prover(problem)
    if problem.num_modes > _PROVABLE_MODES:
        use("dispatch", problem, run)
        if run.objective is not None:
            search(run)
            return
    turns = Turns(run)
    turns.give(search, 0.02, _FIRST_MOVES * problem.num_steps)
    turns.give(prove, 0.01)
    while not run.finished:
        stalled = not turns.gain(search, 0.05)
        if run.objective is None and prove.declined:
            use("cpsat", problem, run)
        if not prove.declined:
            turns.pursue(prove, 0.01, at_least=0.6 if stalled else 0.02, at_most=0.8)
        turns.give(search, 1)
        turns.renew()


class _Prover:
    """`lcg`, which keeps what it has learnt from one turn to the next."""

    def __init__(self, problem: General) -> None:
        self._problem, self.declined = problem, False
        self._closer: Closer | None = None

    def __call__(self, run: Run) -> None:
        if self.declined or run.finished:
            return
        try:
            self._closer = self._closer or Closer(self._problem)
        except Declined:
            self.declined = True
        else:
            note_method("lcg", run)
            self._closer.close(run)
