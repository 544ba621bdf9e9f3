"""A pure problem as a general one, numbered as in docs/certificates.md, and a run between them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from makespan.models.problems import FlowShop, General, JobShop, Project, SingleMachine
from makespan.models.problems.general.forms import general_form
from makespan.models.results.plan import Plan
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run

Pure = FlowShop | JobShop | Project | SingleMachine


def shift_of(problem: object) -> int:
    """By how much the form's objective is above the problem's: no tail may be negative."""
    if isinstance(problem, SingleMachine) and problem.due is not None:
        return int(problem.due.max())
    return 0


class FormRun(Run):
    """A run on `form`, which starts from the pure problem's findings and passes its own back."""

    def __init__(self, problem: Pure, outer: Run, form: General | None = None) -> None:
        super().__init__(replace(outer.limits, seconds=outer.seconds_left, target=None))
        self.form, self.stats = form or _form(problem), outer.stats
        self._problem, self._shift = problem, shift_of(problem)
        self._outer = self._parent = outer
        objective, bound, schedule = outer.findings()
        if objective is not None and schedule is not None:
            super().offer(objective + self._shift, lambda: self._to_form(schedule))
        if bound is not None:
            super().prove(bound + self._shift)

    def offer(
        self, objective: int, build: Callable[[], Schedule], plan: Callable[[], Plan] | None = None
    ) -> bool:
        self._outer.offer(objective - self._shift, lambda: self._from_form(build()))
        return super().offer(objective, build)

    def prove(self, bound: int) -> None:
        super().prove(bound)
        self._outer.prove(bound - self._shift)

    def count(self, iterations: int) -> None:
        super().count(iterations)
        self._outer.count(iterations)

    def _to_form(self, schedule: Schedule) -> Schedule:
        starts = np.array(schedule.starts(), np.int64)
        if isinstance(self._problem, SingleMachine):
            starts = np.column_stack((starts, starts + self._problem.duration)).ravel()
        return self.form.schedule(starts)

    def _from_form(self, schedule: Schedule) -> Schedule:
        stride = 2 if isinstance(self._problem, SingleMachine) else 1
        return self._problem.schedule(schedule.starts()[::stride])


def _form(problem: Pure) -> General:
    if isinstance(problem, Project):
        return general_form(problem)
    if isinstance(problem, SingleMachine):
        shift = shift_of(problem)
        jobs = [_job([(0, work), (None, tail + shift)], head) for head, work, tail in problem.jobs]
        return General(jobs, machines=[{}])
    if isinstance(problem, FlowShop):
        jobs = [_job(enumerate(times)) for times in problem.durations.tolist()]
    else:
        place = {label: index for index, label in enumerate(problem.machines)}
        jobs = [_job((place[label], time) for label, time in route) for route in problem.jobs]
    machines: list[dict[str, Any]] = [{} for _ in problem.machines]
    return General(jobs, machines=machines, permutation=isinstance(problem, FlowShop))


def _job(route: Iterable[tuple[int | None, int]], release: int = 0) -> dict[str, Any]:
    return {"release": release, "steps": [{"machine": m, "duration": d} for m, d in route]}
