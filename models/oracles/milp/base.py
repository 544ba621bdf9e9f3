"""Building a PuLP model, in a way that suits both PuLP 3 and PuLP 4."""

import math
from abc import abstractmethod
from pathlib import Path
from typing import Any

import pulp

from makespan.models.errors import Declined
from makespan.models.formats.files import replacing
from makespan.models.oracles.formulation import Formulation, Overtaken, P
from makespan.models.oracles.milp.backends import Task, optimise
from makespan.models.problems import Problem
from makespan.models.runs.run import Run

MAX_TIME = 10**6  # a big-M above this leaks a whole unit through an integrality tolerance of 1e-6
MAX_ROWS = 200_000


class _Stoppable(pulp.LpProblem):  # type: ignore[misc]
    """An oracle's model, which takes no row once its run has finished."""

    def __init__(self, name: str, run: Run) -> None:
        super().__init__(name)
        self._run = run

    def __iadd__(self, row: Any) -> Any:
        if self._run.finished:
            raise Overtaken
        return super().__iadd__(row)


class MilpModel(Formulation[P]):
    """`model` is an `LpProblem`; `objective` and `start(job, step)` are expressions in it.

    Variables are named by index, so no text of the user's reaches an LP or MPS file.
    """

    method = "milp"

    def __init__(self, problem: P, horizon: int, run: Run | None = None) -> None:
        super().__init__(problem, horizon, run)
        name = problem.kind.replace("-", "_")
        self.model: Any = pulp.LpProblem(name) if run is None else _Stoppable(name, run)
        self._hints: dict[str, float] = {}  # by variable name
        self._build()
        self.model.setObjective(1 * self.objective)
        self._objective_as_built = str(self.model.objective)

    def write(self, path: str | Path) -> None:
        """Save the model as MPS if the name ends in .mps, and else as LP."""
        writer = self.model.writeMPS if Path(path).suffix.lower() == ".mps" else self.model.writeLP
        with replacing(path) as temporary:
            writer(str(temporary))

    @abstractmethod
    def _build(self) -> None:
        """Add the variables and constraints, and set `objective` and `_starts`."""

    @staticmethod
    @abstractmethod
    def _rows(problem: P, horizon: int) -> int:
        """About how many constraints the model would have."""

    def _variable(self, name: str, low: float, high: float | None, *, integer: bool = False) -> Any:
        self._go_on()
        variable = self.model.add_variable(
            name,
            low,
            None if high is None else max(low, high),
            "Integer" if integer else "Continuous",
        )
        if (
            high is not None and high < low
        ):  # PuLP refuses such bounds; as a row, they make the model infeasible
            self.model += variable <= high
        return variable

    def _binary(self, name: str) -> Any:
        return self._variable(name, 0, 1, integer=True)

    @classmethod
    def _decline_if_too_large(cls, problem: P, horizon: int) -> None:
        if abs(horizon) > MAX_TIME:
            raise Declined(f"times above {MAX_TIME:,} are too large for a MILP's tolerances")
        if (rows := cls._rows(problem, horizon)) > MAX_ROWS:
            raise Declined(f"a MILP of about {rows:,} rows is too large; the limit is {MAX_ROWS:,}")

    def _minimises_objective(self) -> bool:
        same = str(self.model.objective) == self._objective_as_built
        return same and self.model.sense == pulp.LpMinimize

    def _search(self, run: Run, solver: str = "highs") -> None:
        def report(value: Any) -> None:
            if found := self._read(value):
                run.offer(found[0], lambda: found[1])

        def prove(bound: float) -> None:
            if math.isfinite(bound):
                self._prove(run, math.ceil(bound - 1e-3))  # 8.999999 and 9.000001 both mean 9

        if not optimise(Task(self.model, self._hints, self.horizon, report, prove), solver, run):
            self._has_no_solution(run)


def solve(problem: Problem, run: Run, *, solver: str = "highs") -> None:
    MilpModel._answer(__package__, problem, run, solver=solver)
