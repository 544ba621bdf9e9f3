"""What all searches on one problem share."""

import threading
from collections import deque
from functools import partial

from makespan.heuristics.learning.engine import Engine, Refutation
from makespan.heuristics.learning.layout import Layout
from makespan.heuristics.learning.model.encoding import Encoding, Found, solution_of
from makespan.models.errors import Infeasible
from makespan.models.problems.general import General
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

NO_SCHEDULE = "no schedule keeps all rules: every choice leads to a conflict"
_POSTS = 16  # that wait for an engine, at most


class Findings:
    def __init__(self, problem: General, logging: bool) -> None:
        self.layout, self.logging = Layout(Encoding(problem)), logging
        self.refutation: Refutation | None = None  # of the best bound, if there is a log
        self._best: Found | None = None
        self._posts: dict[Engine, deque[tuple[int, Ints]]] = {}
        self._lock = threading.Lock()

    def best(self, run: Run) -> Found | None:
        with self._lock:
            if run.objective is not None and (
                not self._best or run.objective < self._best.objective
            ):
                objective, _, schedule = run.findings()
                assert objective is not None
                assert schedule is not None
                self._best = Found(objective, solution_of(self.layout.encoding.problem, schedule))
            return self._best

    def offer(self, run: Run, found: Found) -> None:
        """An equally good solution replaces the best, so that searches cross plateaus."""
        with self._lock:
            if not self._best or found.objective <= self._best.objective:
                self._best = found
        run.offer(found.objective, partial(self.layout.encoding.schedule, found.solution))

    def exchange(self, engine: Engine) -> None:
        """Nogoods, among the engines that search the whole problem. A log cannot cite another."""
        if self.logging:
            return
        with self._lock:
            own = self._posts.setdefault(engine, deque(maxlen=_POSTS))
            if len(posted := engine.take_posted()):
                for posts in self._posts.values():
                    if posts is not own:
                        posts.append((engine.target, posted))
            for target, nogoods in own:
                if target >= engine.target:
                    engine.deliver(nogoods)
            own.clear()

    def prove(self, run: Run, engine: Engine) -> None:
        """Pass on the bound of an engine that searches the whole problem."""
        if self.logging:
            with self._lock:
                bound = self.refutation.bound if self.refutation else -1
                if bound is not None and (engine.is_infeasible or engine.bound > bound):
                    self.refutation = engine.refutation()
        if engine.is_infeasible:
            raise Infeasible(NO_SCHEDULE)
        run.prove(engine.bound)
