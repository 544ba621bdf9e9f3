"""The variables that all features share: each step's start and end, and a literal for each mode."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.general.hours import Closures, Hours
from makespan.models.problems.general import General, Mode, Step

MAX_SIZE = 600_000  # in constraints, intervals and ranges of values


@dataclass(eq=False)
class Task:
    """A step in the model. It runs between `earliest` and `latest`."""

    job: int
    index: int  # within its job
    step: Step
    earliest: int
    latest: int
    start: Any = None
    end: Any = None
    interval: Any = None
    options: list["Option"] = field(default_factory=list)


@dataclass(eq=False)
class Option:
    """A step in one of its modes."""

    task: Task
    mode: Mode
    closures: Closures
    chosen: Any
    when: list[Any]  # to enforce a constraint by: `chosen`, or nothing for a step's only mode
    interval: Any = None  # none for a duration of 0, as it would keep others from spanning it

    @property
    def pauses(self) -> bool:
        return self.task.step.resumable and bool(self.closures) and self.mode.duration > 1

    @property
    def end(self) -> Any:
        """That of its step, if it is chosen."""
        return self.task.end if self.pauses else self.task.start + self.mode.duration


class Steps:
    """The tasks of a problem, of which those of job j end by `ends[j]`."""

    def __init__(
        self, model: CpModel, problem: General, ends: list[int], go_on: Callable[[], None]
    ) -> None:
        self.model, self.problem, self.go_on = model, problem, go_on
        self.hours = Hours(problem)
        self.horizon = max(0, *ends)
        self._size = 0
        self.afford(problem.num_steps + problem.num_modes, "modes")
        self.by_job = [
            [
                self._task(j, k, step, max(job.release, step.earliest), end)
                for k, step in enumerate(job.steps)
            ]
            for j, (job, end) in enumerate(zip(problem.jobs, ends, strict=True))
        ]
        self.tasks = [task for tasks in self.by_job for task in tasks]
        self.options = [option for task in self.tasks for option in task.options]
        self.on_machine: list[list[Option]] = [[] for _ in problem.machines]  # that take time
        for option in self.options:
            if option.mode.machine is not None and option.mode.duration:
                self.on_machine[option.mode.machine].append(option)

    def afford(self, size: int, what: str) -> None:
        """Announce a part of the model before it is built."""
        self.go_on()
        self._size += size
        if self._size > MAX_SIZE:
            raise Declined(
                f"the {what} make a CP-SAT model too large; the limit is {MAX_SIZE:,} constraints"
            )

    def total(self, options: list[Option], amount: Callable[[Mode], int]) -> Any:
        """The sum of an amount over those of the options that are chosen."""
        return LinearExpr.weighted_sum(
            [option.chosen for option in options], [amount(option.mode) for option in options]
        )

    def of_chosen_mode(self, task: Task, amount: Callable[[Mode], int]) -> Any:
        """A variable for an amount that depends on the mode, or a number if it does not."""
        values = sorted(set(map(amount, task.step.modes)))
        if len(values) == 1:
            return values[0]
        variable = self.model.new_int_var_from_domain(Domain.from_values(values), "")
        for option in task.options:
            self.model.add(variable == amount(option.mode)).only_enforce_if(option.when)
        return variable

    def _task(self, job: int, index: int, step: Step, earliest: int, latest: int) -> Task:
        self.go_on()
        model, shortest = self.model, min(mode.duration for mode in step.modes)
        latest = latest if step.latest is None else min(latest, step.latest)
        if latest < earliest + shortest:
            model.add_bool_or([])
            earliest, latest = 0, shortest  # CP-SAT takes no empty domain
        task = Task(job, index, step, earliest, latest)
        task.start = model.new_int_var(earliest, latest - shortest, f"start_{job}_{index}")
        self._choose(task)
        size = self._size_of(task, shortest)
        if isinstance(size, int):
            task.end = task.start + size
            task.interval = model.new_fixed_size_interval_var(task.start, size, "")
        else:
            task.end = model.new_int_var(earliest + shortest, latest, f"end_{job}_{index}")
            task.interval = model.new_interval_var(task.start, size, task.end, "")
        for option in task.options:
            if option.mode.duration:
                option.interval = self._interval(option, size) if option.when else task.interval
        return task

    def _choose(self, task: Task) -> None:
        several = len(task.step.modes) > 1
        for mode in task.step.modes:
            chosen = self.model.new_bool_var("") if several else self.model.new_constant(1)
            when = [chosen] if several else []
            task.options.append(Option(task, mode, self.hours.of_mode(mode), chosen, when))
        if several:
            self.model.add_exactly_one(option.chosen for option in task.options)

    def _size_of(self, task: Task, shortest: int) -> Any:
        if not any(option.pauses for option in task.options):
            return self.of_chosen_mode(task, lambda mode: mode.duration)
        size = self.model.new_int_var(shortest, task.latest - task.earliest, "")
        for option in task.options:
            fits = size >= option.mode.duration if option.pauses else size == option.mode.duration
            self.model.add(fits).only_enforce_if(option.when)
        return size

    def _interval(self, option: Option, size: Any) -> Any:
        model, task = self.model, option.task
        if option.pauses:
            return model.new_optional_interval_var(task.start, size, task.end, option.chosen, "")
        duration = option.mode.duration
        return model.new_optional_fixed_size_interval_var(task.start, duration, option.chosen, "")
