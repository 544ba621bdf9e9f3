"""The terms of the objective. Each is exact in every solution, not only in the best."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from makespan.models.oracles.cpsat.general.machines import bound_by_loads
from makespan.models.oracles.cpsat.general.no_wait import bound_by_tour
from makespan.models.oracles.cpsat.general.steps import Steps
from makespan.models.problems.general import General


def largest_objective(problem: General, horizon: int) -> int:
    """No objective of a schedule that ends by the horizon is above this."""
    apart = [job.weight * (horizon + abs(job.due or 0) + problem.scale) for job in problem.jobs]
    setup = max((int(np.max(machine.setups)) for machine in problem.machines), default=0)
    most = {
        "makespan": horizon,
        "setup-time": setup * problem.num_modes**2,  # as CP-SAT sees the sum
        "cost": sum(problem.mode_cost.tolist()),
    }
    return sum(weight * most.get(term, sum(apart)) for term, weight in problem.objective.items())


class Terms:
    def __init__(self, steps: Steps, setup_time: Any) -> None:
        self._steps, self._model, self._setup_time = steps, steps.model, setup_time
        self._latest = max(task.latest for task in steps.tasks)

    def objective(self) -> Any:
        terms: dict[str, Callable[[], Any]] = {
            "makespan": self._makespan,
            "tardiness": lambda: LinearExpr.sum(self._delays),
            "earliness": self._earliness,
            "tardy-jobs": self._tardy_jobs,
            "max-tardiness": self._max_tardiness,
            "flow-time": self._flow_time,
            "setup-time": lambda: self._setup_time,
            "cost": lambda: self._steps.total(self._steps.options, lambda mode: mode.cost),
        }
        weights = self._steps.problem.objective
        nothing = self._model.new_constant(0)  # keeps a sum of numbers an expression
        return LinearExpr.sum([nothing, *(weights[term] * terms[term]() for term in weights)])

    @cached_property
    def _ends(self) -> list[Any]:
        jobs = zip(self._steps.problem.jobs, self._steps.by_job, strict=True)
        return [
            self._largest([t.end for t in tasks[-1 if job.order == "chain" else 0 :]], self._latest)
            for job, tasks in jobs
        ]

    @cached_property
    def _delays(self) -> list[Any]:
        return [
            w * self._largest([0, end - due], self._latest - due) for w, due, end in self._due()
        ]

    def _due(self) -> Iterator[tuple[int, int, Any]]:
        for job, end in zip(self._steps.problem.jobs, self._ends, strict=True):
            if job.due is not None and job.weight:
                yield job.weight, job.due, end

    def _makespan(self) -> Any:
        makespan = self._largest(self._ends, self._latest)
        bound_by_loads(self._steps, makespan)
        bound_by_tour(self._steps, makespan)
        return makespan

    def _earliness(self) -> Any:
        return LinearExpr.sum(
            [w * self._largest([0, due - end], due) for w, due, end in self._due()]
        )

    def _tardy_jobs(self) -> Any:
        counts = []
        for weight, due, end in self._due():
            late = self._model.new_bool_var("")
            self._model.add(end > due).only_enforce_if(late)
            self._model.add(end <= due).only_enforce_if(~late)
            counts.append(weight * self._steps.problem.scale * late)
        return LinearExpr.sum(counts)

    def _max_tardiness(self) -> Any:
        most = max((weight * (self._latest - due) for weight, due, _ in self._due()), default=0)
        return self._largest([0, *self._delays], most)

    def _flow_time(self) -> Any:
        jobs = zip(self._steps.problem.jobs, self._ends, strict=True)
        return LinearExpr.sum([job.weight * (end - job.release) for job, end in jobs])

    def _largest(self, values: list[Any], most: int) -> Any:
        self._steps.go_on()
        if len(values) == 1:
            return values[0]
        largest = self._model.new_int_var(0, max(0, most), "")
        self._model.add_max_equality(largest, values)
        return largest
