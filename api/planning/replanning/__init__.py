"""`replan`: a new schedule from a point in time, with the past kept and few steps moved."""

import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from math import ceil

from makespan.models.errors import InputError, located
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.garbage import collector_paused
from makespan.models.problems import Model, Problem, require_problem
from makespan.models.problems.times import exact
from makespan.models.results.result import Result
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.models.runs.supervisor import Progress
from makespan.planning.conflicts import sifted
from makespan.planning.replanning.forms import Form
from makespan.planning.replanning.past import Past
from makespan.planning.replanning.places import places_of
from makespan.planning.replanning.stages import Stages
from makespan.planning.wording import Wording
from makespan.resolving import MethodSpec, impatient, resolve
from makespan.solving import checked
from makespan.verify.answers import as_schedule
from makespan.verify.processes.solver import Solver


def replan(
    problem: Problem | Model,
    schedule: object,
    now: int | str | date,
    method: MethodSpec = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
    workers: int | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    target: int | None = None,
    time: WorkingTime | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Plan again. Steps of the old `schedule` that began before `now` keep machine and start.

    Nothing else starts before `now`, which is a date or one of the problem's integer times. An old
    result is matched by name, so jobs may come, go and change. Of equally good schedules, one with
    few `moved` steps is preferred. Status and bound hold among the schedules that keep the past.
    """
    problem, solver = require_problem(problem), impatient(solver_for(method))
    limits = Limits.checked(time_limit, workers, seed, iterations, target, cancel)
    with located("now"):
        words = Wording(problem, time)
        ticks = ticks_at(now, words) if isinstance(now, str | date) else ceil(exact(now))
    return Replanning(problem, schedule, ticks, time).result(solver, limits, on_progress)


class Replanning:
    """A problem, with its old plan and the time that it is now."""

    @collector_paused()
    def __init__(
        self, problem: Problem, schedule: object, now: int, time: WorkingTime | None = None
    ) -> None:
        self._problem, self._form = problem, Form(problem)
        general = self._form.general
        old = places_of(general, as_schedule(problem, schedule, time=time, earlier=True))
        if not old:
            raise InputError("the old plan has no step in common with the problem; jobs go by name")
        self._past = Past(general, Wording(problem, time), old, max(0, now), self._form.tails)

    def result(
        self, solver: Solver, limits: Limits, on_progress: Callable[[Progress], object] | None
    ) -> Result:
        form = self._form

        def tell(progress: Progress) -> None:
            if on_progress:
                objective, bound = form.value(progress.objective), form.value(progress.bound)
                on_progress(progress._replace(objective=objective, bound=bound))

        goal = None if limits.target is None else limits.target + form.offset
        result = Stages(self._past, solver, replace(limits, target=goal), tell).result()
        if result.status == "infeasible":
            result = sifted(result, self._past, limits)
        return checked(self._problem, solver, form.restored(result))


def solver_for(method: MethodSpec) -> Solver:
    with located("replanning solves a general problem"):
        return resolve(method, "general")


def ticks_at(moment: str | date, words: Wording) -> int:
    """The first of the problem's integer times from a date on."""
    if words.time is None:
        raise InputError(f"expected a number, found {str(moment)!r}; a date needs --start")
    return ceil(words.time.time(moment) * words.problem.scale)
