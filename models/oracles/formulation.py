"""What a CP-SAT model and a MILP model of a problem offer alike. It holds no scheduling logic."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Generic, Self, TypeVar

from makespan.models.errors import Declined, Infeasible, InputError
from makespan.models.problems import Problem, require_problem
from makespan.models.problems.base import module_for
from makespan.models.problems.times import in_unit, whole
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.run import Run
from makespan.models.runs.supervisor import Progress, supervise

P = TypeVar("P", bound=Problem)
Found = tuple[int, Schedule]  # an objective with its schedule


class Formulation(ABC, Generic[P]):
    """A solver's model of a problem: `model`, `objective`, `start(job, step)` and `solve()`.

    It admits every schedule whose objective is at most `horizon`. One that is not `editable`
    belongs to an oracle, and need only keep one optimal schedule.
    """

    method: ClassVar[str]

    model: Any
    objective: Any
    _starts: list[list[Any]]  # by job and step

    def __init__(self, problem: P, horizon: int, *, editable: bool) -> None:
        self.problem = problem
        self.horizon = horizon
        self.editable = editable

    def start(self, job: int, step: int = 0) -> Any:
        """The start time of a step, for use in constraints."""
        if not 0 <= job < len(self._starts):
            raise InputError(f"there is no job {job}; the jobs are 0 to {len(self._starts) - 1}")
        if not 0 <= step < len(self._starts[job]):
            raise InputError(f"job {job} has no step {step}; it has {len(self._starts[job])}")
        return self._starts[job][step]

    def solve(
        self,
        time_limit: float | None = DEFAULT_SECONDS,
        workers: int | None = None,
        seed: int = 0,
        *,
        target: int | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """Minimise `objective` under the problem's constraints and any that were added."""
        if not self._minimises_objective():
            raise InputError("the model's objective was replaced; give `.model` to its own solver")
        limits = Limits.checked(time_limit, workers, seed, None, target)
        return supervise(
            self.problem, self._search, limits, method=self.method, on_progress=on_progress
        )

    @classmethod
    def _for_user(cls, package: str, problem: Problem, horizon: int | None) -> Self:
        formulation = module_for(package, require_problem(problem).kind).Model
        if horizon is None:  # with room for constraints that force waiting
            horizon = 2 * abs(formulation._serial_horizon(problem)) + 1000
        horizon = whole(horizon, "horizon", least=None)
        try:
            formulation._decline_if_too_large(problem, horizon)
            model: Self = formulation(problem, horizon, editable=True)
        except (Declined, Infeasible) as reason:
            raise InputError(f"no model was built: {reason}") from None
        return model

    @classmethod
    def _for_oracle(cls, package: str, problem: Problem, run: Run) -> Self:
        """The tightest model: its horizon is the best schedule so far, which is also its hint."""
        formulation = module_for(package, problem.kind).Model
        formulation._decline_if_too_large(problem, 0)
        first = formulation._first_schedule(problem)
        known = [
            objective for objective in (run.objective, first and first[0]) if objective is not None
        ]
        horizon = min(known) if known else formulation._serial_horizon(problem)
        formulation._decline_if_too_large(problem, horizon)
        if first:
            run.offer(first[0], lambda: first[1])
        objective, _, schedule = run.findings()
        model: Self = formulation(problem, horizon, editable=False)
        if objective is not None and schedule is not None:
            model._hint(objective, schedule)
        return model

    def _infeasible(self) -> Infeasible:
        if not self.editable:
            return Infeasible(f"{self.method} proved that no schedule exists")
        horizon = in_unit(self.horizon, self.problem.objective_scale)
        return Infeasible(f"no schedule meets the constraints within the horizon of {horizon}")

    @staticmethod
    @abstractmethod
    def _serial_horizon(problem: P) -> int:
        """An objective that is enough for the jobs in any order, if any schedule exists."""

    @staticmethod
    def _first_schedule(problem: P) -> Found | None:
        """A quick schedule by this engine's own rule, which gives it a tight horizon."""
        return None

    @classmethod
    @abstractmethod
    def _decline_if_too_large(cls, problem: P, horizon: int) -> None:
        """Raise `Declined` if building or solving is hopeless. Must be quick."""

    @abstractmethod
    def _read(self, value: Callable[[Any], Any]) -> Found | None:
        """The schedule in a solution, given a function from a variable to its value."""

    @abstractmethod
    def _hint(self, objective: int, schedule: Schedule) -> None:
        """Tell the solver of a valid schedule."""

    @abstractmethod
    def _minimises_objective(self) -> bool: ...

    @abstractmethod
    def _search(self, run: Run) -> None: ...
