"""Sharing a run between methods, by the progress that each of them makes."""

from collections.abc import Callable
from math import inf, log2

from makespan.models.runs.run import Run

Work = Callable[[Run], None]

_OPEN_ENDED = 10.0  # seconds that stand for the whole of a run without limits, at first


class Turns:
    """Shares are of the iteration limit where there is one, so that such a run repeats."""

    def __init__(self, run: Run) -> None:
        self.run, self.left = run, 1.0
        limits = run.limits
        self._seconds = run.seconds_left if limits.seconds < inf else _OPEN_ENDED
        self._iterations = limits.iterations and limits.iterations - run.iterations

    def renew(self) -> None:
        """Begin again with twice the time, in a run that has not ended with its last turn."""
        self.left, self._seconds = 1.0, 2 * self._seconds

    def give(self, work: Work, share: float, most: int | None = None) -> None:
        """One turn, of at most `most` iterations."""
        run, share = self.run, min(share, self.left)
        if self._iterations:
            iterations = max(1, min(int(share * self._iterations), most or self._iterations))
            work(turn := run.phase(iterations=iterations))
            self.left -= turn.iterations / self._iterations
        else:
            work(turn := run.phase(seconds=share * self._seconds, iterations=most))
            self.left -= turn.seconds / self._seconds if self._seconds else 1.0
        run.count(turn.iterations)

    def gain(self, work: Work, share: float) -> float:
        """One turn. Returns the part of the objective that it has saved."""
        before = self.run.objective
        self.give(work, share)
        after = self.run.objective
        if after is None or before is None:
            return float(after is not None)
        return (before - after) / max(1, abs(before))

    def pursue(self, prove: Work, share: float, at_least: float, at_most: float) -> None:
        """Turns that double the time spent, for as long as the gap may close within `at_most`.

        An exact search closes about as much of the gap with each doubling as with the last one.
        """
        run, spent = self.run, 0.0
        while not run.finished and (turn := min(max(share, spent), at_most - spent)) > 0:
            before = self._gap()
            self.give(prove, turn)
            spent += turn
            gap, doublings = self._gap(), log2(at_most / spent)
            if gap < inf and spent >= at_least and (before - gap) * doublings < gap:
                return

    def _gap(self) -> float:
        run = self.run
        return inf if run.objective is None else run.objective - (run.bound or 0)
