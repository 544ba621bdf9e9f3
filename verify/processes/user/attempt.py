"""A user's Python function as a solver."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from makespan.models.errors import InputError, SolverError, brief, located, unknown
from makespan.models.problems import Problem
from makespan.models.problems.times import exact
from makespan.models.results.result import Result, Status
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from makespan.models.runs.supervisor import Progress, supervise
from makespan.verify.answers import as_schedule
from makespan.verify.processes.worker import OVERRAN


@dataclass(frozen=True)
class UserAttempt:
    """Calls a function with the problem, and with whichever of the limits it names."""

    name: str
    load: Callable[[], Callable[..., object]]
    options: Mapping[str, object] = field(default_factory=dict)

    def __call__(
        self,
        problem: Problem,
        limits: Limits,
        *,
        initial: tuple[int, Schedule] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        offered: dict[str, object] = {
            "seed": limits.seed,
            "time_limit": limits.seconds,
            "workers": limits.workers,
        }
        if initial:
            offered["initial"] = initial[1]
        function = self.load()
        wanted = parameters(function)
        arguments = {**{key: offered[key] for key in offered if key in wanted}, **self.options}
        answers = []

        def search(_: Run) -> None:
            answers.append(function(problem, **arguments))

        watch = supervise(problem, search, limits, method=self.name, on_progress=on_progress)
        if not answers:
            return watch if watch.interrupted else replace(watch, note=OVERRAN)
        try:
            claimed = as_result(problem, answers[0])
        except InputError as error:
            raise SolverError(f"its answer is not a schedule: {error}") from None
        return replace(claimed, method=self.name, seconds=watch.seconds, problem=problem)


def parameters(function: Callable[..., object]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-in callables have no signature
        return {}


def as_result(problem: Problem, answer: Any) -> Result:
    """From a result, a dict with a result's keys, or a schedule in any form."""
    if isinstance(answer, Result):
        answer = vars(answer)
    elif not isinstance(answer, Mapping):
        answer = {"schedule": as_schedule(problem, answer)}
    status: Any = answer.get("status", "feasible")
    if status not in get_args(Status):
        raise unknown("status", status, get_args(Status))
    schedule, stats, note = answer.get("schedule"), answer.get("stats"), answer.get("note")
    if schedule is not None and status in ("infeasible", "unknown") and not schedule:
        schedule = None
    return Result(
        status=status,
        objective=_claim(answer, "objective"),
        bound=_claim(answer, "bound"),
        schedule=None if schedule is None else as_schedule(problem, schedule),
        stats={str(k): _plain(v) for k, v in stats.items()} if isinstance(stats, Mapping) else {},
        note=None if note is None else str(note),
    )


def _claim(answer: Mapping[str, Any], key: str) -> Any:
    with located(key):
        return None if answer.get(key) is None else exact(answer[key])


def _plain(value: object) -> object:
    """A statistic that JSON can hold."""
    if isinstance(value, str | bool | None):
        return value
    try:
        number = exact(value)
    except InputError:
        return brief(value)
    return number if isinstance(number, int) else float(number)
