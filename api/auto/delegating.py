"""Letting a pure kind's engines work on the core of a general problem."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from makespan.auto import use
from makespan.auto.cores import Core
from makespan.models.problems import General
from makespan.models.problems.times import Ints
from makespan.models.results.plan import Plan
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run
from makespan.verify.checker import check

_TRIAL = 0.05  # the share of the run in which schedules may still break a rule that was left out
_MAX_CHECKED_STEPS = 5000


def delegate(problem: General, core: Core, run: Run) -> None:
    """Until the run ends, or a rule that the core leaves out turns out to matter."""
    if core.left_out and problem.num_steps > _MAX_CHECKED_STEPS:
        return
    inner = _CoreRun(problem, core, run)
    if run.schedule is not None:
        starts, general_starts = np.zeros(core.problem.num_steps, np.int64), _starts(run.schedule)
        starts[core.places[::-1]] = (general_starts - core.delays)[::-1]
        for added, step in core.trailing:
            starts[added] = general_starts[step] + problem.mode_duration[step]
        if finding := check(core.problem, schedule := core.problem.schedule(starts)):
            inner.offer(finding.objective or 0, lambda: schedule)
    use("auto", core.problem, inner)
    run.count(inner.iterations)
    run.stats.update(inner.stats, solved_as=core.problem.kind)


class _CoreRun(Run):
    """Passes what it finds on to the general problem's run."""

    def __init__(self, problem: General, core: Core, outer: Run) -> None:
        super().__init__(replace(outer.limits, seconds=outer.seconds_left, target=None))
        self._problem, self._core, self._outer, self._root = problem, core, outer, self
        self._parent = outer

    def offer(
        self, objective: int, build: Callable[[], Schedule], plan: Callable[[], Plan] | None = None
    ) -> bool:
        if not super().offer(objective, build):
            return False
        problem, core = self._problem, self._core

        def translate() -> Schedule:
            return problem.schedule(_starts(build())[core.places] + core.delays)

        if not core.left_out:
            self._outer.offer(self._value(objective), translate)
        elif finding := check(problem, schedule := translate()):
            self._outer.offer(finding.objective or 0, lambda: schedule)
        return True

    def prove(self, bound: int) -> None:
        super().prove(bound)
        outer = self._outer.phase()
        outer.engine = self.engine
        outer.prove(self._value(bound))

    @property
    def finished(self) -> bool:
        return super().finished or (self._root.share_used > _TRIAL and self._is_in_vain())

    def _is_in_vain(self) -> bool:
        if not self._core.left_out or self.objective is None:
            return False
        return self._outer.objective is None or self._outer.objective > self._value(self.objective)

    def _value(self, objective: int) -> int:
        """A lateness below 0 is no tardiness."""
        return self._core.weight * max(0, objective)


def _starts(schedule: Schedule) -> Ints:
    return np.array(schedule.starts(), np.int64)
