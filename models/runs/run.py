"""A search in progress. A method asks it when to stop, and tells it what it has found."""

import copy
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from makespan.models.results.plan import Plan
from makespan.models.results.schedule import Schedule
from makespan.models.runs import clock
from makespan.models.runs.limits import Limits


@dataclass
class _Findings:
    """What all phases and threads of one run share."""

    on_change: Callable[[], None]
    objective: int | None = None
    bound: int | None = None
    bound_by: str | None = None
    schedule: Schedule | Callable[[], Schedule] | None = None
    plan: Callable[[], Plan] | None = None
    note: str | None = None
    lock: threading.RLock = field(default_factory=threading.RLock)


class Run:
    """The limits, the best schedule and the best bound of one search. Safe among threads."""

    def __init__(self, limits: Limits, on_change: Callable[[], None] = lambda: None) -> None:
        self.limits = limits
        self.engine = "native"
        self.stats: dict[str, Any] = {}
        self.iterations = 0
        self._findings = _Findings(on_change)
        self._began = clock.now()
        self._stopped = False
        self._parent: Run | None = None

    @property
    def objective(self) -> int | None:
        return self._findings.objective

    @property
    def bound(self) -> int | None:
        return self._findings.bound

    @property
    def bound_by(self) -> str | None:
        """The `engine` of the phase that proved the bound."""
        return self._findings.bound_by

    @property
    def note(self) -> str | None:
        return self._findings.note

    @property
    def schedule(self) -> Schedule | None:
        """The best schedule so far: at the start, the user's initial one."""
        with self._findings.lock:
            if callable(self._findings.schedule):
                self._findings.schedule = self._findings.schedule()
            return self._findings.schedule

    @property
    def plan(self) -> Plan | None:
        """The network behind the best schedule, if its method has one."""
        return None if (build := self._findings.plan) is None else build()

    def offer(
        self, objective: int, build: Callable[[], Schedule], plan: Callable[[], Plan] | None = None
    ) -> bool:
        """Keep a schedule if it is the best yet. `build` is called later: give it copies."""
        with self._findings.lock:
            if self.objective is not None and objective >= self.objective:
                return False
            self._findings.objective, self._findings.schedule = int(objective), build
            self._findings.plan = plan
        self._findings.on_change()
        return True

    def prove(self, bound: int) -> None:
        """Record that no schedule is better than `bound`."""
        with self._findings.lock:
            if self.bound is not None and bound <= self.bound:
                return
            self._findings.bound, self._findings.bound_by = int(bound), self.engine
        self._findings.on_change()

    def remark(self, note: str) -> None:
        """Leave a note on the result."""
        self._findings.note = note

    def findings(self) -> tuple[int | None, int | None, Schedule | None]:
        """Objective, bound and schedule at one moment."""
        with self._findings.lock:
            return self.objective, self.bound, self.schedule

    def count(self, iterations: int) -> None:
        with self._findings.lock:
            self.iterations += int(iterations)

    @property
    def seconds(self) -> float:
        return clock.now() - self._began

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.limits.seconds - self.seconds)

    @property
    def share_used(self) -> float:
        """From 0 to 1. By the iteration limit where there is one, so that such runs repeat."""
        if self.limits.iterations is not None:
            return min(1.0, self.iterations / self.limits.iterations)
        return min(1.0, self.seconds / self.limits.seconds) if self.limits.seconds else 1.0

    @property
    def goal(self) -> int:
        """The objective at which a kernel may stop, where no objective is below 0."""
        return max(self.bound or 0, min(self.limits.target or 0, 2**62 - 1))

    @property
    def solved(self) -> bool:
        """Whether the best schedule is proved optimal or meets the target."""
        objective, goals = self.objective, (self.bound, self.limits.target)
        return objective is not None and any(g is not None and objective <= g for g in goals)

    @property
    def stopped(self) -> bool:
        return self._stopped or self.limits.cancelled

    @property
    def finished(self) -> bool:
        """Whether the method should return now."""
        return (
            self.stopped
            or self.solved
            or self.seconds >= self.limits.seconds
            or (self.limits.iterations is not None and self.iterations >= self.limits.iterations)
            or (self._parent is not None and self._parent.finished)
        )

    def stop(self) -> None:
        """End this run and its phases."""
        self._stopped = True

    def phase(
        self,
        *,
        seconds: float = float("inf"),
        workers: int | None = None,
        iterations: int | None = None,
        seed: int | None = None,
    ) -> "Run":
        """A part of this run with tighter limits and its own count of iterations.

        It shares the schedule, the bound and the stats, which is how methods are combined.
        """
        phase = copy.copy(self)
        phase.limits = replace(
            self.limits,
            seconds=min(seconds, self.seconds_left),
            workers=workers or self.limits.workers,
            iterations=iterations or self.limits.iterations,
            seed=self.limits.seed if seed is None else seed,
        )
        phase.iterations, phase._began, phase._parent = 0, clock.now(), self
        return phase
