"""Solving a CP-SAT model under a run's limits."""

import math
import platform
import sys
import threading
from abc import abstractmethod
from importlib.metadata import version
from typing import Any, ClassVar

from ortools.sat.python import cp_model

from makespan.models.errors import Declined
from makespan.models.oracles.formulation import Formulation, P
from makespan.models.problems import Problem
from makespan.models.problems.base import module_for
from makespan.models.runs.run import Run

_MAX_STEPS = 200_000
_MAX_DOMAINS = 2**62  # CP-SAT refuses a model whose domains add up to more than 64 bits


class CpsatModel(Formulation[P]):
    """`model` is a `CpModel`; `objective` and `start(job, step)` are expressions in it."""

    method = "cpsat"
    model: cp_model.CpModel

    _parameters: ClassVar[dict[str, Any]] = {}  # what suits this formulation

    def __init__(self, problem: P, horizon: int, run: Run | None = None) -> None:
        super().__init__(problem, horizon, run)
        self.model = cp_model.CpModel()
        self._build()
        self.model.minimize(self.objective)
        self._objective_as_built = str(self.model.proto.objective)

    def interval(self, job: int | str, step: int | str = 0) -> cp_model.IntervalVar:
        """A step from its start to its end, for `add_no_overlap` and `add_cumulative`."""
        start, end = self.start(job, step), self.end(job, step)
        if self._ends is None:
            size = self._duration(*self._find(job, step))
            return self.model.new_fixed_size_interval_var(start, size, "")
        length = self.model.new_int_var(0, max(0, self.horizon), "")
        return self.model.new_interval_var(start, length, end, "")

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
        solver = solver_for(run)
        self._configure(solver.parameters, solver.parameters.num_workers)
        if not presolve:
            solver.parameters.cp_model_presolve = False
        solver.best_bound_callback = lambda bound: self._prove_rounded(run, bound)
        status = solve_in_time(solver, self.model, run, _Reporter(self, run))
        if status == cp_model.MODEL_INVALID:
            raise Declined(f"CP-SAT refused the model: {self.model.validate()[:200]}")
        run.stats.update(conflicts=solver.num_conflicts, branches=solver.num_branches)
        if status == cp_model.INFEASIBLE:
            self._has_no_solution(run)
        elif status == cp_model.OPTIMAL:
            self._prove(run, solver.value(self.objective))
        elif status == cp_model.FEASIBLE:  # else its bound may be a default of 0, and false
            self._prove_rounded(run, solver.best_objective_bound)

    def _complete_hint(self) -> None:
        """Let CP-SAT work out the other variables, as it may lose its way to a partial hint."""
        assert self._run is not None
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.stop_after_first_solution = True
        solver.parameters.num_workers = 1
        if solve_in_time(solver, self.model, self._run) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            values, hint = list(solver.response_proto.solution), self.model.proto.solution_hint
            hint.vars.clear()
            hint.values.clear()
            hint.vars.extend(range(len(values)))
            hint.values.extend(values)

    def _prove_rounded(self, run: Run, bound: float) -> None:
        if abs(bound) <= 2**53:  # beyond that a float is not exact
            self._prove(run, math.ceil(bound - 1e-6))


def solver_for(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = safe_workers(run.limits.workers)
    solver.parameters.random_seed = run.limits.seed % 2**31
    solver.parameters.absolute_gap_limit = 0
    if run.limits.iterations is not None:
        solver.parameters.max_number_of_conflicts = min(run.limits.iterations, 2**62)
    return solver


def safe_workers(workers: int) -> int:
    """On Apple silicon, several can deadlock beside pyarrow (OR-Tools' issue 5119)."""
    apple = (platform.system(), platform.machine()) == ("Darwin", "arm64")
    affected = apple and "pyarrow" in sys.modules and version("ortools").startswith("9.15.")
    return 1 if affected else workers


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: CpsatModel[Any], run: Run) -> None:
        super().__init__()
        self._model, self._run = model, run

    def on_solution_callback(self) -> None:
        if found := self._model._read(self.value):
            self._run.offer(found[0], lambda: found[1])


def solve_in_time(
    solver: cp_model.CpSolver, model: cp_model.CpModel, run: Run, reporter: _Reporter | None = None
) -> Any:
    returned = threading.Event()

    def watch() -> None:
        while not returned.wait(0.02):
            if run.finished:
                solver.stop_search()

    solver.parameters.max_time_in_seconds = run.seconds_left
    solver.parameters.catch_sigint_signal = False  # or a later Ctrl-C kills Python outright
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return solver.solve(model, reporter)
    finally:
        returned.set()
        watcher.join()


def solve(problem: Problem, run: Run, *, presolve: bool = True) -> None:
    CpsatModel._answer(__package__, problem, run, presolve=presolve)


def offer_first_schedule(problem: Problem, run: Run) -> None:
    """The model's own start, which it has even for a problem that is too large for it."""
    if first := module_for(str(__package__), problem.kind).Model._first_schedule(problem):
        run.offer(first[0], lambda: first[1])
