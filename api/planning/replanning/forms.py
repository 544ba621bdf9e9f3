"""A problem of any kind as a general one, which can hold a past, and the way back."""

from dataclasses import replace

from makespan.models.errors import located
from makespan.models.problems import General, Problem, SingleMachine
from makespan.models.problems.general.forms import general_form
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.planning.conflicts.rules import with_scale


class Form:
    """The objective of `general` is the problem's plus `offset`. Its `tails` are no real steps."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.offset = problem, 0
        self.tails: set[tuple[int, int]] = set()
        plain = with_scale(problem, 1)
        if isinstance(problem, SingleMachine):
            self.offset = max(0, -int(problem.tail.min()))
            self.tails = {(job, 1) for job in range(problem.num_jobs)}
            tails = problem.tail + self.offset
            plain = SingleMachine(release=problem.release, duration=problem.duration, tail=tails)
        with located("this problem cannot be planned again"):
            self.general = with_scale(general_form(plain), problem.scale)

    def value(self, objective: int | None) -> int | None:
        return None if objective is None else objective - self.offset

    def restored(self, result: Result) -> Result:
        problem, schedule = self._problem, result.schedule
        if schedule is not None and not isinstance(problem, General):
            labels = {str(label): label for label in getattr(problem, "machines", ())}
            real = (row for row in schedule if row[:2] not in self.tails)
            jobs, steps, machines, starts, ends = zip(*real, strict=True)
            own = [labels.get(str(machine), machine) for machine in machines]
            schedule = Schedule.from_columns(jobs, steps, own, starts, ends)
        objective, bound = self.value(result.objective), self.value(result.bound)
        return replace(
            result, problem=problem, schedule=schedule, objective=objective, bound=bound, terms=None
        )
