"""One order of the jobs: a literal for each pair of them that may meet on a machine."""

from itertools import combinations
from typing import Any

from makespan.models.oracles.cpsat.general.steps import Option, Steps


class Order:
    def __init__(self, steps: Steps) -> None:
        self._model = model = steps.model
        self._before: dict[tuple[int, int], Any] = {}
        visits: list[list[Option]] = [[] for _ in steps.problem.machines]
        for option in steps.options:  # those of duration 0 too
            if option.mode.machine is not None:
                visits[option.mode.machine].append(option)
        steps.afford(sum(len(options) ** 2 for options in visits), "pairs of jobs")
        for options in visits:
            for a, b in combinations(options, 2):
                steps.go_on()
                if a.task.job != b.task.job:
                    first, both = self.before(a.task.job, b.task.job), a.when + b.when
                    model.add(a.end <= b.task.start).only_enforce_if([first, *both])
                    model.add(b.end <= a.task.start).only_enforce_if([~first, *both])
        jobs = steps.problem.num_jobs
        sure = ({o.task.job for o in options if not o.when} for options in steps.on_machine)
        if jobs not in map(len, sure):  # or else that machine's times rule out a circle
            ranks = [model.new_int_var(0, jobs - 1, "") for _ in range(jobs)]
            for (one, other), first in self._before.items():
                steps.go_on()
                model.add(ranks[one] < ranks[other]).only_enforce_if(first)
                model.add(ranks[one] > ranks[other]).only_enforce_if(~first)

    def before(self, job: int, later_job: int) -> Any:
        """The literal that puts a job before one with a higher index."""
        if (job, later_job) not in self._before:
            self._before[job, later_job] = self._model.new_bool_var("")
        return self._before[job, later_job]
