"""Periodic just-in-time scheduling as routes through a depot, one for each machine in use."""

from collections.abc import Callable
from heapq import heapreplace
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.formulation import Found
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

_MAX_JOBS = 700
_SMALL = 30  # jobs, up to which presolve takes longer than the search
_DEPOT = 0  # job j is node j + 1


class Model(CpsatModel[PeriodicJit]):
    def _build(self) -> None:
        model, problem = self.model, self.problem
        machines = min(problem.num_machines, problem.num_jobs)
        self._cost: list[list[int]] = _arc_costs(problem).tolist()
        least = self._cost[_DEPOT]
        self.objective = model.new_int_var(max(least), max(self.horizon, *least), "periods")
        model.add(self.objective <= self.horizon)
        self._arcs: dict[tuple[int, int], Any] = {}
        for tail, row in enumerate(self._cost):
            self._go_on()
            for head, cost in enumerate(row):
                if tail != head and (_DEPOT in (tail, head) or least[tail] + cost <= self.horizon):
                    self._arcs[tail, head] = model.new_bool_var("")
        arcs = [(tail, head, used) for (tail, head), used in self._arcs.items()]
        costs = [self._cost[tail][head] for tail, head in self._arcs]
        total = LinearExpr.weighted_sum(list(self._arcs.values()), costs)
        if machines == 1:
            model.add_circuit(arcs)
        else:
            model.add_multiple_circuit(arcs)
            in_use = sum(used for tail, _, used in arcs if tail == _DEPOT)
            # A job that moves to an idle machine ends no later, so an oracle leaves none idle.
            model.add(in_use <= machines if self.editable else in_use == machines)
        self._periods: dict[int, Any] = {}
        if machines == 1 and not self.editable:
            model.add(total == self.objective)
        else:
            model.add(total <= machines * self.objective)
            self._add_periods()

    def _add_periods(self) -> None:
        """The period, from 1, in which each job ends."""
        model, period = self.model, self.problem.period
        self._starts = []
        for node, (duration, due) in enumerate(self.problem.jobs, 1):
            least = self._cost[_DEPOT][node]
            ends_in = model.new_int_var(least, max(least, self.horizon), f"period_{node - 1}")
            model.add(ends_in <= self.objective)
            self._periods[node] = ends_in
            self._starts.append([period * ends_in + (due - duration - period)])
        for (tail, head), used in self._arcs.items():
            self._go_on()
            if _DEPOT not in (tail, head):
                apart = self._periods[head] - self._periods[tail]
                model.add(apart >= self._cost[tail][head]).only_enforce_if(used)

    def _configure(self, parameters: Any, workers: int) -> None:
        # The bound comes from the linear relaxation, which holds the circuit only at level 2.
        parameters.linearization_level = 2
        parameters.symmetry_level = 0
        parameters.cp_model_probing_level = 0
        if self.problem.num_jobs <= _SMALL:
            parameters.cp_model_presolve = False
        if 1 < workers <= 4:
            parameters.subsolvers.extend(["max_lp", "quick_restart_no_lp"])

    def _read(self, value: Callable[[Any], Any]) -> Found:
        chosen = [arc for arc, used in self._arcs.items() if value(used)]
        following = dict(chosen)
        machines, periods = [0] * self.problem.num_jobs, [0] * self.problem.num_jobs
        for machine, node in enumerate(head for tail, head in chosen if tail == _DEPOT):
            previous, period = _DEPOT, 0
            while node != _DEPOT:
                period += self._cost[previous][node]
                if self.editable:
                    period = value(self._periods[node])
                machines[node - 1], periods[node - 1] = machine, period - 1
                previous, node = node, following[node]
        return max(periods) + 1, self.problem.schedule(machines, periods)

    def _hint(self, objective: int, schedule: Schedule) -> None:
        last: dict[object, int] = {}
        chosen = set()
        for row in sorted(schedule, key=lambda row: row.start):
            machine, node = row.machine or 0, row.job + 1
            chosen.add((last.get(machine, _DEPOT), node))
            last[machine] = node
            if self._periods:
                self.model.add_hint(self._periods[node], -(-row.end // self.problem.period))
        chosen.update((node, _DEPOT) for node in last.values())
        self.model.add_hint(self.objective, objective)
        for arc, used in self._arcs.items():
            self._go_on()
            self.model.add_hint(used, arc in chosen)

    @classmethod
    def _decline_if_too_large(cls, problem: PeriodicJit, horizon: int) -> None:
        if problem.num_jobs > _MAX_JOBS:
            raise Declined(f"a CP-SAT circuit of more than {_MAX_JOBS} jobs is too large")
        super()._decline_if_too_large(problem, horizon)

    @staticmethod
    def _serial_horizon(problem: PeriodicJit) -> int:
        longest_setups = problem.setups.max(axis=0)
        return int(((problem.duration + longest_setups) // problem.period + 2).sum())

    @staticmethod
    def _first_schedule(problem: PeriodicJit) -> Found:
        """The machine that is the least far on takes the job that it can end first."""
        cost, count = _arc_costs(problem), problem.num_jobs
        fronts = [(0, machine, _DEPOT) for machine in range(min(problem.num_machines, count))]
        machines, periods = [0] * count, [0] * count
        left = (np.argsort(problem.due, kind="stable") + 1).tolist()
        while left:
            period, machine, last = fronts[0]
            node = left.pop(cost[last, left].argmin())
            period += int(cost[last, node])
            machines[node - 1], periods[node - 1] = machine, period - 1
            heapreplace(fronts, (period, machine, node))
        return max(periods) + 1, problem.schedule(machines, periods)


def _arc_costs(problem: PeriodicJit) -> Ints:
    """The periods that each arc adds. The depot is like a job that ends at time 0."""
    period, start = problem.period, problem.due - problem.duration
    cost = np.zeros((problem.num_jobs + 1,) * 2, np.int64)
    cost[_DEPOT, 1:] = 1 - start // period
    cost[1:, 1:] = -((start - problem.due[:, None] - problem.setups) // period)
    return cost
