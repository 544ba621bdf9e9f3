"""How a planner is told of jobs, machines and times: by the user's own names, unit and dates."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from makespan.models.errors import InputError, brief
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.problems import General, JobShop, Problem, Project
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Machine

_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d", "weeks": "wk"}


class Wording:
    """`time` is None unless the times have dates, and `unit` unless it is known."""

    def __init__(self, problem: Problem, time: WorkingTime | None = None) -> None:
        if not isinstance(time, WorkingTime | None):
            raise InputError(f"time: expected a WorkingTime, found {brief(time)}")
        time = time or problem.source.time
        time = time and time.settled(unit=problem.source.unit)
        self.problem = problem
        self.unit = time.unit if time else problem.source.unit
        self.time = time if time and time.start else None

    def moment(self, ticks: int, *, end: bool = False) -> str:
        """At a break, a start is shown after it and an `end` before it."""
        if self.time is None:
            return str(in_unit(ticks, self.problem.scale))
        date = self.time.at([ticks], self.problem.scale, end=end)[0].item()
        if end and ticks > 0 and date.time() == datetime.min.time():  # the last day of work
            return f"{date - timedelta(days=1):%a %Y-%m-%d} 24:00"
        return f"{date:%a %Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def span(self, start: int, end: int) -> tuple[str, str]:
        return self.moment(start, end=start == end), self.moment(end, end=True)

    def length(self, ticks: int) -> str:
        number = in_unit(ticks, self.problem.scale)
        return f"{number} {_SYMBOLS[self.unit]}" if self.unit else str(number)

    def job(self, job: int) -> str:
        return self.problem.job_names[job] or f"job {job}"

    def step(self, job: int, step: int) -> str:
        name = self.problem.step_name(job, step)
        if name is None and self._is_one_step(job):
            return self.job(job)
        if name is None or name.isdigit():
            name = f"step {step if name is None else name}"
        return f"{self.job(job)} {name}"

    def _is_one_step(self, job: int) -> bool:
        if isinstance(problem := self.problem, General | JobShop):
            return bool(problem.first_step[job + 1] - problem.first_step[job] == 1)
        return problem.num_steps == problem.num_jobs

    def machine(self, label: Machine) -> str:
        if self.problem.kind == "single-machine":
            return "the machine"
        return label if isinstance(label, str) else f"machine {label}"

    def resource(self, resource: int) -> str:
        assert isinstance(self.problem, Project | General)
        return self.problem.resources[resource].name or f"resource {resource}"


def listing(items: Sequence[str], most: int = 4) -> str:
    """As in "A, B and C", or "A, B and 7 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
