"""Closing the gap of a job shop or a project: a heuristic from above, and `lcg` from below.

Both get turns that grow. `lcg` keeps getting them while its progress promises a proof in time. The
heuristic does best in one long turn, which it gets as soon as no proof is in sight.
"""

from contextlib import suppress
from math import inf

from makespan.auto import note_method
from makespan.auto.turns import Turns, Work
from makespan.heuristics.learning.pure import form_run
from makespan.heuristics.learning.solving import Closer
from makespan.models.errors import Declined
from makespan.models.problems import JobShop, Project
from makespan.models.runs.run import Run

_GROWTH = 4  # of the heuristic's turns
_FOR_THE_BOUND = 0.05  # the share of the run that lcg gets even if it cannot finish
_HOPE = 0.01  # the share by which an early schedule may still improve
_HOPEFUL = 0.15  # the heuristic's share of the run, over which that hope fades


class Pincer:
    def __init__(self, problem: JobShop | Project, run: Run, search: Work, price: int) -> None:
        """A conflict counts as `price` iterations of the search."""
        self._problem, self._run, self._search, self._price = problem, run, search, price
        self._turns = Turns(run)
        self._closer: Closer | None = None
        self._searched = self._proved = 0.0  # shares of the run
        self._rounds = 0

    def close(self, iterations: int, set_up: float) -> None:
        """Begin with so many iterations of the search. `lcg` takes `set_up` seconds to start.

        It returns before the run has ended only if `lcg` declines, or would start too late.
        """
        run, turns = self._run, self._turns
        if set_up > _FOR_THE_BOUND * run.limits.seconds:
            return
        iterations *= 1 + int(30 * set_up)
        with suppress(Declined):
            while not run.finished:
                self._improve(_HOPEFUL, iterations)
                self._pursue(inf if run.objective is None else 3 * self._searched)
                iterations = min(_GROWTH * iterations, 2**50)
                if self._proved >= _FOR_THE_BOUND and not self._is_in_reach(self._hope):
                    self._improve(0.97 * turns.left)
                    self._prove(turns.left)
                if turns.left <= 0:
                    turns.renew()
                    self._searched, self._proved = self._searched / 2, self._proved / 2

    @property
    def _hope(self) -> float:
        return _HOPE * max(0, 1 - self._searched / _HOPEFUL)

    def _pursue(self, until: float) -> None:
        while not self._run.finished and self._turns.left > 0 and self._proved < until:
            if self._proved < _FOR_THE_BOUND:
                self._prove(min(until, _FOR_THE_BOUND) - self._proved + 1e-4)
            elif self._is_in_reach(0):
                self._prove(self._proved / 2)
            else:
                return

    def _is_in_reach(self, improvement: float) -> bool:
        objective, bound = self._run.objective, self._run.bound or 0
        if objective is None or self._closer is None:
            return True
        ladder = self._closer.ladder
        affordable = ladder.conflicts / self._proved * self._turns.left
        return ladder.conflicts_needed(bound, (1 - improvement) * objective) <= affordable

    def _improve(self, share: float, iterations: int | None = None) -> None:
        def search(run: Run) -> None:
            workers, seed = None if self._rounds else 1, run.limits.seed + self._rounds
            self._search(turn := run.phase(workers=workers, seed=seed))
            run.count(turn.iterations)

        left = self._turns.left
        self._turns.give(search, share, iterations)
        least = self._searched / 2 + 1e-6  # so that a search which declines holds nothing up
        self._searched += max(least, left - self._turns.left)
        self._rounds += 1

    def _prove(self, share: float) -> None:
        left = self._turns.left
        self._turns.give(self._climb, share)
        self._proved += left - self._turns.left

    def _climb(self, run: Run) -> None:
        if run.finished:
            return
        limit, closer = run.limits.iterations, self._closer
        turn = run.phase(iterations=limit and 1 + limit // self._price)
        inner = form_run(self._problem, turn, closer.problem if closer else None)
        self._closer = closer or Closer(inner.form)
        note_method("lcg", run)
        self._closer.climb(inner)
        run.count(self._price * max(1, turn.iterations))
