"""What a CP-SAT model and a MILP model of a problem offer alike. It holds no scheduling logic."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, Generic, Self, TypeVar

from makespan.models.errors import Declined, Infeasible, InputError, brief, unknown
from makespan.models.problems import FlowShop, General, JobShop, Problem, require_problem
from makespan.models.problems.base import module_for
from makespan.models.problems.times import in_unit, whole
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.run import Run
from makespan.models.runs.supervisor import Progress, supervise

P = TypeVar("P", bound=Problem)
Found = tuple[int, Schedule]  # an objective with its schedule


class Overtaken(Exception):
    """The run has finished while its model was being built."""


class Formulation(ABC, Generic[P]):
    """A solver's model of a problem: `model`, `objective`, `start(job, step)` and `solve()`.

    It admits every schedule whose objective is at most `horizon`, or in a general problem every
    one that ends by then. One that is built for a `run` belongs to an oracle: it is not `editable`,
    and need only keep one optimal schedule.
    """

    method: ClassVar[str]
    checked: ClassVar[Callable[[Problem, Result], Result]] = staticmethod(lambda _, result: result)

    model: Any
    objective: Any
    _starts: list[list[Any]]  # by job and step
    _ends: list[list[Any]] | None = None  # only where a step's length can vary
    _chosen: list[list[list[Any]]] | None = None  # and by mode, where there are modes

    # Where the horizon may cut off the optimum: the least that a schedule past it can cost.
    _beyond: int | None = None
    _exhausted = False  # whether the solver has shown that the model holds nothing better

    def __init__(self, problem: P, horizon: int, run: Run | None = None) -> None:
        self.problem = problem
        self.horizon = horizon
        self.editable = run is None
        self._run = run
        self._go_on()

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("objective", "horizon") and name in vars(self):
            remedy = "constrain it through `.model`" if name == "objective" else "build a new model"
            raise InputError(f"a model's {name} cannot be assigned; {remedy}")
        super().__setattr__(name, value)

    def start(self, job: int | str, step: int | str = 0) -> Any:
        """The start time of a step, for use in constraints. Both go by index or by name."""
        job, step = self._find(job, step)
        return self._starts[job][step]

    def end(self, job: int | str, step: int | str = 0) -> Any:
        """The end time of a step; if it pauses, that of its last piece."""
        job, step = self._find(job, step)
        if self._ends is not None:
            return self._ends[job][step]
        return self._starts[job][step] + self._duration(job, step)

    def chosen(self, job: int | str, step: int | str, mode: int) -> Any:
        """1 if a step of a general problem runs in the mode with this index, and else 0."""
        job, step = self._find(job, step)
        if self._chosen is None:
            raise InputError(f"a {self.problem.kind} problem has no modes")
        modes = self._chosen[job][step]
        if whole(mode, "mode") >= len(modes):
            label = self.problem.job_label(job)
            raise InputError(f"step {step} of {label} has no mode {mode}; it has {len(modes)}")
        return modes[mode]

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
        result = supervise(
            self.problem, self._search, limits, method=self.method, on_progress=on_progress
        )
        return Formulation.checked(self.problem, result)

    def _find(self, job: int | str, step: int | str) -> tuple[int, int]:
        if isinstance(self.problem, General):
            return self.problem.find_step(job, step)
        if isinstance(job, str):
            names = self.problem.job_names
            if job not in names:
                raise unknown("job", job, filter(None, names))
            if names.count(job) > 1:
                raise InputError(f"several jobs are named {brief(job)}; use an index")
            job = names.index(job)
        job, step = whole(job, "job", least=None), whole(step, "step", least=None)
        if not 0 <= job < len(self._starts):
            raise InputError(f"there is no job {job}; the jobs are 0 to {len(self._starts) - 1}")
        if not 0 <= step < len(self._starts[job]):
            raise InputError(f"job {job} has no step {step}; it has {len(self._starts[job])}")
        return job, step

    def _duration(self, job: int, step: int) -> int:
        problem: Any = self.problem
        if isinstance(problem, JobShop):
            return problem.jobs[job][step].duration
        if isinstance(problem, FlowShop):
            return int(problem.durations[job, step])
        return int(problem.duration[job])

    @classmethod
    def _for_user(cls, package: str, problem: Problem, horizon: int | None) -> Self:
        problem = require_problem(problem)
        formulation = module_for(package, problem.kind).Model
        try:
            if horizon is None:  # with room for constraints that force waiting
                horizon = 2 * abs(formulation._serial_horizon(problem)) + 1000
            horizon = whole(horizon, "horizon", least=None)
            formulation._decline_if_too_large(problem, horizon)
            model: Self = formulation(problem, horizon)
        except Infeasible as reason:
            raise InputError(f"no model was built: {reason}") from None
        except Declined as reason:
            raise InputError(f"no model was built with horizon={horizon}: {reason}") from None
        return model

    @classmethod
    def _answer(cls, package: str, problem: Problem, run: Run, **options: Any) -> None:
        """Be the oracle."""
        with suppress(Overtaken):
            for model in module_for(package, problem.kind).Model._for_oracle(problem, run):
                model._search(run, **options)

    @classmethod
    def _for_oracle(cls, problem: P, run: Run) -> Iterator[Self]:
        """The models to solve in turn. One is enough where the horizon is an objective.

        It is the tightest: its horizon is the best schedule so far, which is also its hint.
        """
        cls._decline_if_too_large(problem, 0)
        first = cls._first_schedule(problem)
        known = [value for value in (run.objective, first and first[0]) if value is not None]
        horizon = min(known) if known else cls._serial_horizon(problem)
        cls._decline_if_too_large(problem, horizon)
        if first:
            run.offer(first[0], lambda: first[1])
        objective, _, schedule = run.findings()
        model = cls(problem, horizon, run)
        if objective is not None and schedule is not None:
            model._hint(objective, schedule)
        yield model

    def _go_on(self) -> None:
        """Called often while the model is built, so that the building ends with the run."""
        if self._run is not None and self._run.finished:
            raise Overtaken

    def _prove(self, run: Run, bound: int) -> None:
        """Pass on the solver's bound, as far as it holds whatever the horizon."""
        self._exhausted |= run.objective is not None and bound >= run.objective
        run.prove(bound if self._beyond is None else min(bound, self._beyond))

    def _has_no_solution(self, run: Run) -> None:
        """Draw the conclusion from the solver's "infeasible"."""
        if self.editable:
            scale = self.problem.objective_scale
            unit = "" if scale == 1 else f" ({in_unit(self.horizon, scale)} in the problem's unit)"
            raise Infeasible(
                f"no schedule meets the constraints within horizon={self.horizon}{unit}; "
                "if they need more time, build the model with a larger one"
            )
        if self._beyond is None:
            raise Infeasible(f"{self.method} proved that no schedule exists")
        self._exhausted = True
        run.prove(self._beyond if run.objective is None else min(self._beyond, run.objective))

    @staticmethod
    @abstractmethod
    def _serial_horizon(problem: P) -> int:
        """A horizon that is enough for the jobs in any order, if any schedule exists."""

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

    def _hint(self, objective: int, schedule: Schedule) -> None:
        """Tell the solver of a valid schedule, unless the model did so as it was built."""

    @abstractmethod
    def _minimises_objective(self) -> bool: ...

    @abstractmethod
    def _search(self, run: Run) -> None: ...
