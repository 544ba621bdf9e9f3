"""Solving a CP-SAT model under a run's limits."""

import math
import threading
from abc import abstractmethod
from typing import Any, ClassVar

from ortools.sat.python import cp_model

from makespan.models.errors import Declined
from makespan.models.oracles.formulation import Formulation, P
from makespan.models.problems import Problem
from makespan.models.runs.run import Run

_MAX_STEPS = 200_000
_MAX_DOMAINS = 2**62  # CP-SAT refuses a model whose domains add up to more than 64 bits


class CpsatModel(Formulation[P]):
    """`model` is a `CpModel`; `objective` and `start(job, step)` are expressions in it."""

    method = "cpsat"
    model: cp_model.CpModel

    _parameters: ClassVar[dict[str, Any]] = {}  # what suits this formulation

    def __init__(self, problem: P, horizon: int, *, editable: bool) -> None:
        super().__init__(problem, horizon, editable=editable)
        self.model = cp_model.CpModel()
        self._build()
        self.model.minimize(self.objective)
        self._objective_as_built = str(self.model.proto.objective)

    @abstractmethod
    def _build(self) -> None:
        """Add the variables and constraints, and set `objective` and `_starts`."""

    @classmethod
    def _decline_if_too_large(cls, problem: P, horizon: int) -> None:
        if problem.num_steps > _MAX_STEPS:
            raise Declined(f"a CP-SAT model of more than {_MAX_STEPS:,} steps is too large")
        if 2 * abs(horizon) * (problem.num_steps + 1) > _MAX_DOMAINS:
            raise Declined("the times are too large for CP-SAT's 64-bit arithmetic")

    def _minimises_objective(self) -> bool:
        return str(self.model.proto.objective) == self._objective_as_built

    def _configure(self, parameters: Any, workers: int) -> None:
        for name, value in self._parameters.items():
            setattr(parameters, name, value)

    def _search(self, run: Run, presolve: bool = True) -> None:
        if run.finished:
            return
        solver = cp_model.CpSolver()
        self._configure(solver.parameters, run.limits.workers)
        solver.parameters.max_time_in_seconds = run.seconds_left
        solver.parameters.num_workers = run.limits.workers
        solver.parameters.random_seed = run.limits.seed % 2**31
        solver.parameters.absolute_gap_limit = 0
        solver.parameters.catch_sigint_signal = False  # or a later Ctrl-C kills Python outright
        if not presolve:
            solver.parameters.cp_model_presolve = False
        if run.limits.iterations is not None:
            solver.parameters.max_number_of_conflicts = min(run.limits.iterations, 2**62)
        solver.best_bound_callback = lambda bound: _prove(run, bound)

        returned = threading.Event()
        watcher = threading.Thread(target=_stop_in_time, args=(solver, run, returned), daemon=True)
        watcher.start()
        try:
            status = solver.solve(self.model, _Reporter(self, run))
        finally:
            returned.set()
            watcher.join()

        if status == cp_model.MODEL_INVALID:
            raise Declined(f"CP-SAT refused the model: {self.model.validate()[:200]}")
        if status == cp_model.INFEASIBLE:
            raise self._infeasible()
        run.stats.update(conflicts=solver.num_conflicts, branches=solver.num_branches)
        if status != cp_model.UNKNOWN:  # else its bound may be a default of 0, and false
            _prove(run, solver.best_objective_bound)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: CpsatModel[Any], run: Run) -> None:
        super().__init__()
        self._model, self._run = model, run

    def on_solution_callback(self) -> None:
        if found := self._model._read(self.value):
            self._run.offer(found[0], lambda: found[1])


def _prove(run: Run, bound: float) -> None:
    if abs(bound) <= 2**53:  # beyond that a float is not exact
        run.prove(math.ceil(bound - 1e-6))


def _stop_in_time(solver: cp_model.CpSolver, run: Run, returned: threading.Event) -> None:
    while not returned.wait(0.02):
        if run.finished:
            solver.stop_search()


def solve(problem: Problem, run: Run, *, presolve: bool = True) -> None:
    CpsatModel._for_oracle(__package__, problem, run)._search(run, presolve)
