"""Of the schedules that are good enough, one that leaves the most steps in their old places."""

from collections.abc import Mapping
from typing import Any

from makespan.models.oracles.cpsat.general.model import Model
from makespan.models.problems import General
from makespan.models.results.schedule import Machine, Schedule
from makespan.models.runs.run import Run

Places = Mapping[tuple[int, int], tuple[Machine | None, Any, int]]  # machine, mode and start


class _FewestMoves(Model):
    """Its objective is the number of steps that leave their machine or their start."""

    def __init__(self, problem: General, horizon: int, old: Places, worst: int) -> None:
        self._old, self._worst = old, worst
        super().__init__(problem, horizon)

    def _build(self) -> None:
        super()._build()
        model, labels = self.model, (*self.problem.machine_labels, None)
        model.add(self.objective <= self._worst)
        self._stays = {}
        for (job, step), (machine, _, start) in self._old.items():
            if isinstance(start, int):
                self._stays[job, step] = stays = model.new_bool_var("")
                model.add(self.start(job, step) == start).only_enforce_if(stays)
                for index, mode in enumerate(self.problem.jobs[job].steps[step].modes):
                    if labels[-1 if mode.machine is None else mode.machine] != machine:
                        model.add(self.chosen(job, step, index) == 0).only_enforce_if(stays)
        vars(self)["objective"] = len(self._old) - sum(self._stays.values())

    def _hint(self, objective: int, schedule: Schedule) -> None:
        first = {row[:2]: row for row in sorted(schedule, key=lambda row: -row.start)}
        for step, stays in self._stays.items():
            machine, _, start = self._old[step]
            self.model.add_hint(stays, (first[step].machine, first[step].start) == (machine, start))
        super()._hint(objective, schedule)


def fewest_moves(problem: General, old: Places, worst: int, run: Run) -> None:
    """The run counts moves, and begins with a schedule whose objective is `worst`."""
    moves, _, schedule = run.findings()
    assert moves is not None
    assert schedule is not None
    # There is room to put everything that moves behind the old plan.
    horizon = max(row.end for row in schedule) + 2 * int(max(start for *_, start in old.values()))
    horizon += int(problem.mode_duration.max())
    _FewestMoves._decline_if_too_large(problem, horizon)
    model = _FewestMoves(problem, horizon, old, worst)
    model._run = run  # not sooner, or the model would take the count of moves for a cost
    model._hint(moves, schedule)
    model._search(run)
