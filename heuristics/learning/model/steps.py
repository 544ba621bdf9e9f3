"""Steps and their modes, chains and lags."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from makespan.heuristics.learning.core.state import NONE, ONE
from makespan.heuristics.learning.model.calendars import Calendars
from makespan.heuristics.learning.model.formula import Formula, Time, added
from makespan.models.errors import Declined
from makespan.models.problems.general import CHAIN, NEVER, General

_FEW_MODES = 6  # up to which each two exclude each other by a nogood
_LEVELS = 16  # of a number's values, for which a nogood says what must be chosen below it


class Steps:
    def __init__(self, problem: General) -> None:
        self.problem, self.formula, self.calendars = problem, Formula(), Calendars(problem)
        self.modes = [range(a, b) for a, b in pairwise(problem.first_mode.tolist())]
        self.step_of: list[int] = problem.mode_step.tolist()
        self.job_of: list[int] = problem.step_job.tolist()
        self.durations: list[int] = problem.mode_duration.tolist()
        self.holds = self._holdings()  # for each mode, its amount of each supply
        resumable, closes = problem.step_resumable.tolist(), self.calendars.closes
        self.opens = [
            self.calendars.meeting((supply, 1) for supply in held)
            if resumable[step] and any(closes[supply] for supply in held)
            else NONE
            for step, held in zip(self.step_of, self.holds, strict=True)
        ]
        self.pauses = [any(self.opens[k] != NONE for k in modes) for modes in self.modes]
        self.horizon = self.calendars.horizon(problem, self.opens)
        if self.horizon >= 2**57:
            raise Declined("its horizon is too far for the 64 bits that lcg counts in")
        self.start: list[Time] = []
        self.end: list[Time] = []
        self.chosen: list[int] = []
        self.values: dict[int, tuple[int, Sequence[int]]] = {}  # the step and numbers of each `v`
        self.stays: list[int] = []
        jobs = problem.step_job
        earliest = np.maximum(problem.step_earliest, problem.job_release[jobs]).tolist()
        latest = np.minimum(problem.step_latest, problem.job_deadline[jobs]).clip(max=self.horizon)
        for step, window in enumerate(zip(earliest, latest.tolist(), strict=True)):
            self._choose_mode(step)
            self._place(step, *window)
        self._chain()
        self._lag()
        self._budget()

    def _holdings(self) -> list[dict[int, int]]:
        problem = self.problem
        renewable = [resource.budget is None for resource in problem.resources]
        modes = zip(problem.mode_machine.tolist(), self.durations, strict=True)
        holds = [{machine: 1} if machine >= 0 and time else {} for machine, time in modes]
        demands = (
            problem.mode_demands * np.array(renewable, bool) * (problem.mode_duration > 0)[:, None]
        )
        places = np.nonzero(demands)
        for mode, resource, amount in np.column_stack((*places, demands[places])).tolist():
            holds[mode][problem.num_machines + resource] = amount
        return holds

    def value(self, step: int, numbers: Sequence[int]) -> tuple[int, int]:
        """A view and a factor whose product is the number of the step's chosen mode."""
        least, formula = min(numbers), self.formula
        if least == max(numbers):
            return ONE, least
        if (name := self.value_name(step, numbers)) not in formula.views:
            view = formula.variable(name, least, max(numbers), 8)
            self.values[view] = step, numbers
            modes = [(self.chosen[k], x) for k, x in zip(self.modes[step], numbers, strict=True)]
            for chosen, number in modes:
                formula.never(f"value {name} +", (chosen, 1), (view ^ 1, 1 - number))
            for level in sorted(set(numbers))[1:_LEVELS]:
                formula.never(
                    ((1, f"value {name} +"), (level, f"mode {step} +")),
                    (view ^ 1, 1 - level),
                    *((chosen ^ 1, 0) for chosen, number in modes if number < level),
                )
            top = max(numbers)
            for chosen, number in modes:
                fact = (1, f"value {name} -"), (top, f"mode {step} -")
                formula.never(fact, (chosen, 1), (view, number + 1))
        return formula.views[name], 1

    def value_name(self, step: int, numbers: Sequence[int]) -> str:
        return f"v{step}.{'.'.join(map(str, numbers))}"

    def lengths(self, step: int) -> list[int]:
        return self.durations[self.modes[step].start : self.modes[step].stop]

    def _choose_mode(self, step: int) -> None:
        modes, formula = self.modes[step], self.formula
        if len(modes) == 1:
            self.chosen.append(ONE)
            return
        views = [formula.truth(f"m{mode}") for mode in modes]
        self.chosen += views
        formula.never(f"mode {step} +", *((view ^ 1, 0) for view in views))
        if len(views) > _FEW_MODES:
            formula.at_most([(1, view) for view in views], 1, f"mode {step} -")
            return
        for one, other in combinations(views, 2):
            formula.never(f"mode {step} -", (one, 1), (other, 1))

    def _place(self, step: int, earliest: int, latest: int) -> None:
        formula, lengths = self.formula, self.lengths(step)
        if min(lengths) == max(lengths) and not self.pauses[step]:
            start = Time(formula.variable(f"s{step}", earliest, latest - lengths[0]))
            end = Time(start.view, lengths[0])
        else:
            start, end = (Time(formula.variable(f"{x}{step}", earliest, latest)) for x in "se")
            (view, _), name = self.value(step, lengths), self.value_name(step, lengths)
            for length in sorted(set(lengths)):
                guard = (view, length) if length > min(lengths) else (ONE, 1)
                formula.edge(
                    start, length, end, added(f"length {step}", f"{name}>={length}"), guard
                )
            for mode in self.modes[step]:
                if self.opens[mode] == NONE:
                    guard = self.chosen[mode], 1
                    formula.edge(end, -self.durations[mode], start, f"unbroken {mode}", guard)
        self.start.append(start)
        self.end.append(end)
        for mode in self.modes[step]:
            if (fits := self.calendars.meeting(self.holds[mode].items())) != NONE:
                duration = self.durations[mode]
                self.stays += mode, self.chosen[mode], step, duration, fits, self.opens[mode]

    def _chain(self) -> None:
        problem, edge = self.problem, self.formula.edge
        orders, waits = problem.job_order.tolist(), problem.job_max_wait.tolist()
        for step, (job, next_job) in enumerate(pairwise(self.job_of)):
            if job == next_job and orders[job] == CHAIN:
                edge(self.end[step], 0, self.start[step + 1], f"chain {step}")
                if waits[job] != NEVER:
                    edge(self.start[step + 1], -waits[job], self.end[step], f"wait {step}")

    def _lag(self) -> None:
        p, times = self.problem, (self.start, self.end)
        columns = (
            p.lag_source,
            p.lag_source_end,
            p.lag_target,
            p.lag_target_end,
            p.lag_min,
            p.lag_max,
        )
        for lag, (i, i_end, j, j_end, least, most) in enumerate(np.column_stack(columns).tolist()):
            source, target = times[i_end][i], times[j_end][j]
            self.formula.edge(source, least, target, f"lag {lag} +")
            if most != NEVER:
                self.formula.edge(target, -most, source, f"lag {lag} -")

    def _budget(self) -> None:
        resources = enumerate(self.problem.resources)
        budgets = {index: one.budget for index, one in resources if one.budget is not None}
        for index, budget in budgets.items():
            terms = self.terms(self.problem.mode_demands[:, index].tolist())
            self.formula.at_most(terms, budget, f"budget {index}")
        if len(budgets) > 1 and len(self.durations) > len(self.modes):
            self._pool(budgets)

    def _pool(self, budgets: dict[int, int]) -> None:
        """Their sum, in which each counts about alike. A mode that spares one may drain another."""
        largest = max(budgets.values())
        weights = [max(1, round(largest / max(1, budget))) for budget in budgets.values()]
        demands = self.problem.mode_demands[:, list(budgets)].astype(object)
        spent, limit = demands @ weights, np.array(list(budgets.values()), object) @ weights
        if limit + spent.sum() >= 2**60:
            return
        parts = [(n, f"budget {index}") for n, index in zip(weights, budgets, strict=True)]
        for step, modes in enumerate(self.modes):
            for weight, own in zip(weights, demands[modes].T, strict=True):
                parts.append((weight, f"value {self.value_name(step, own)} +"))
            parts.append((1, f"value {self.value_name(step, spent[modes])} -"))
        self.formula.at_most(self.terms(spent.tolist()), limit, tuple(parts))

    def terms(self, numbers: list[int]) -> list[tuple[int, int]]:
        """Factors and views for the sum of the chosen modes' numbers."""
        values = (self.value(i, numbers[ks.start : ks.stop]) for i, ks in enumerate(self.modes))
        return [(factor, view) for view, factor in values]
