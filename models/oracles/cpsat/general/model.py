"""Putting the features together, and trying ever longer horizons where a safe one is far off."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any, Self

from ortools.sat.python import cp_model

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.cpsat.general import machines, resources, timing
from makespan.models.oracles.cpsat.general.clocks import Clocks
from makespan.models.oracles.cpsat.general.first import first_schedules
from makespan.models.oracles.cpsat.general.horizon import (
    latest_ends,
    least_cost_beyond,
    safe_horizon,
)
from makespan.models.oracles.cpsat.general.hours import Hours
from makespan.models.oracles.cpsat.general.no_wait import shortest_tour
from makespan.models.oracles.cpsat.general.permutation import Order
from makespan.models.oracles.cpsat.general.setups import Setups
from makespan.models.oracles.cpsat.general.steps import Steps
from makespan.models.oracles.cpsat.general.terms import Terms, largest_objective
from makespan.models.oracles.formulation import Found
from makespan.models.problems import General
from makespan.models.results.schedule import Row, Schedule
from makespan.models.runs.run import Run

_GROWTH = 4  # from one horizon to the next


class Model(CpsatModel[General]):
    def _build(self) -> None:
        problem = self.problem
        ends = latest_ends(problem, self.horizon, self._run.objective if self._run else None)
        self._steps = steps = Steps(self.model, problem, ends, self._go_on)
        clocks = Clocks(steps)
        setups = Setups(steps, clocks, Order(steps) if problem.permutation else None)
        clocks.keep_hours()
        timing.order_within_jobs(steps)
        timing.keep_lags(steps)
        machines.one_at_a_time(steps)
        machines.pool_alternatives(steps)
        resources.keep_budgets(steps)
        resources.Renewables(steps).share()
        self.objective = Terms(steps, setups.total).objective()
        self._starts = [[task.start for task in tasks] for tasks in steps.by_job]
        self._ends = [[task.end for task in tasks] for tasks in steps.by_job]
        self._chosen = [[[o.chosen for o in t.options] for t in tasks] for tasks in steps.by_job]

    def _configure(self, parameters: Any, workers: int) -> None:
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
        # The linear relaxation helps to choose machines and routes. Without such a choice, it
        # bounds a makespan no better than propagation does.
        chooses = any(o.when for options in self._steps.on_machine for o in options)
        chooses |= any(job.order == "any" for job in self.problem.jobs)
        if not chooses and set(self.problem.objective) == {"makespan"}:
            parameters.linearization_level = 0
            if workers <= 4:
                parameters.subsolvers.extend(["quick_restart_no_lp", "no_lp"])

    def interval(self, job: int | str, step: int | str = 0) -> cp_model.IntervalVar:
        job, step = self._find(job, step)
        interval: cp_model.IntervalVar = self._steps.by_job[job][step].interval
        return interval

    def _read(self, value: Callable[[Any], Any]) -> Found:
        rows, labels = [], self.problem.machine_labels
        for task in self._steps.tasks:
            index = next(i for i, o in enumerate(task.options) if not o.when or value(o.chosen))
            option, start = task.options[index], value(task.start)
            pieces = [(start, start + option.mode.duration)]
            if option.pauses:
                pieces = list(self._steps.hours.open(option.closures, start, value(task.end)))
            machine = None if option.mode.machine is None else labels[option.mode.machine]
            rows += [(task.job, task.index, machine, *piece, index) for piece in pieces]
        return value(self.objective), Schedule.from_columns(*zip(*rows, strict=True))

    def _hint(self, objective: int, schedule: Schedule) -> None:
        first: dict[tuple[int, int], Row] = {}
        for row in sorted(schedule, key=lambda row: row.start):
            first.setdefault((row.job, row.step), row)
        for task in self._steps.tasks:
            self._go_on()
            row = first[task.job, task.index]
            self.model.add_hint(task.start, row.start)
            if len(task.options) > 1 and row.mode is not None:
                for index, option in enumerate(task.options):
                    self.model.add_hint(option.chosen, index == row.mode)
        self._complete_hint()

    @classmethod
    def _for_oracle(cls, problem: General, run: Run) -> Iterator[Self]:
        cls._decline_if_too_large(problem, 0)
        _offer_first_schedules(problem, run)
        if places := shortest_tour(problem, run):
            _offer_first_schedules(problem, run, places)
        safe = safe_horizon(problem)
        horizon = cls._first_horizon(problem, safe, run.schedule)
        while True:
            objective, _, schedule = run.findings()
            ends = latest_ends(problem, safe, objective)
            horizon = max(ends) if max(ends) <= 2 * horizon else horizon
            cls._decline_if_too_large(problem, horizon)
            model = cls(problem, horizon, run)
            model._beyond = beyond = least_cost_beyond(problem, horizon, ends)
            if objective is not None and schedule is not None:
                model._hint(objective, schedule)
            yield model
            if beyond is None or run.finished or not model._exhausted:
                return
            horizon = _GROWTH * (horizon + 1)

    @classmethod
    def _first_horizon(cls, problem: General, safe: int, known: Schedule | None) -> int:
        """The safe one, unless it is too large or the model would grow with it."""
        if all(supply.cycle == 1 for supply in Hours(problem).supplies()):
            with suppress(Declined):
                cls._decline_if_too_large(problem, safe)
                return safe
        if known is None:
            return safe_horizon(problem, calendars=False)
        return 2 * max(row.end for row in known)

    @classmethod
    def _decline_if_too_large(cls, problem: General, horizon: int) -> None:
        super()._decline_if_too_large(problem, 4 * horizon)
        if largest_objective(problem, abs(horizon)) >= 2**61:
            raise Declined("the objective is too large for CP-SAT's 64-bit arithmetic")

    @staticmethod
    def _serial_horizon(problem: General) -> int:
        return safe_horizon(problem)


def _offer_first_schedules(problem: General, run: Run, ranks: list[float] | None = None) -> None:
    for found in first_schedules(problem, lambda: not run.finished, ranks):
        run.offer(found[0], partial(itemgetter(1), found))
