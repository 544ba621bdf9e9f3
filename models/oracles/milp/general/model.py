"""Putting the features together. The oracle doubles its horizon until that is enough."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, Self

import numpy as np
import pulp

from makespan.models.errors import Declined
from makespan.models.oracles.formulation import Found
from makespan.models.oracles.milp.base import MilpModel
from makespan.models.oracles.milp.calendars import count_segments
from makespan.models.oracles.milp.general import goal, precedence, reach, sequencing
from makespan.models.oracles.milp.general.activities import Plant
from makespan.models.oracles.milp.general.changeovers import add_changeovers
from makespan.models.oracles.milp.general.loads import Loads
from makespan.models.oracles.milp.general.patterns import patterns_of
from makespan.models.oracles.milp.general.timeline import Timeline
from makespan.models.problems import General
from makespan.models.results.schedule import Row, Schedule
from makespan.models.runs.run import Run

# The times are read as they are, so no row may leak a whole unit through the tolerances.
_MAX_TIME = 200_000
_MAX_AMOUNT = 100_000
_MAX_OBJECTIVE = 10**9
_MAX_CELLS = 10**7  # in the table of segments


class Model(MilpModel[General]):
    """An oracle's model holds only schedules that beat its run's best."""

    def _build(self) -> None:
        problem, to_beat = self.problem, self._run.objective if self._run else None
        last_ends = [reach.last_end(problem, job, to_beat) for job in problem.jobs]
        limits = [self.horizon if end is None else min(end, self.horizon) for end in last_ends]
        self._plant = plant = Plant(self, limits)
        self._timeline = timeline = Timeline(plant)
        precedence.add_routes(plant)
        precedence.add_lags(plant)
        sequencing.add_machines(plant)
        if problem.permutation:
            sequencing.add_common_order(plant)
        loads = Loads(plant, timeline)
        for resource in range(problem.num_resources):
            loads.add(resource)
        total = goal.add_terms(plant, add_changeovers(plant, timeline))
        self.objective = self._variable("objective", 0, None, integer=True)
        plant.equal(self.objective, total)
        if to_beat is not None:
            plant.at_most(self.objective, min(to_beat - 1, _MAX_OBJECTIVE))
        self._to_beat = to_beat
        self._starts = [[a.start for a in route] for route in plant.routes]
        self._ends = [[a.end for a in route] for route in plant.routes]
        self._chosen = [[a.picks for a in route] for route in plant.routes]

    def chosen(self, job: int | str, step: int | str, mode: int) -> Any:
        return pulp.lpSum([super().chosen(job, step, mode)])  # an only mode's is a mere number

    def _read(self, value: Callable[[Any], Any]) -> Found:
        rows, placed = [], {}
        for a in self._plant.activities:
            index = int(np.argmax([value(pick) for pick in a.picks])) if len(a.picks) > 1 else 0
            mode, start = a.step.modes[index], round(value(a.start))
            pieces = [(start, start + mode.duration)]
            if self._timeline.pauses(a, mode):
                pieces = list(self._timeline.pieces(mode, start))
            machine = None if mode.machine is None else self.problem.machine_labels[mode.machine]
            rows += [Row(a.job, a.index, machine, *piece, index) for piece in pieces]
            placed[a] = mode, rows[-1].end
        return goal.objective_of(self._plant, placed), Schedule(rows)

    @classmethod
    def _for_oracle(cls, problem: General, run: Run) -> Iterator[Self]:
        cls._decline_if_too_large(problem, 0)
        enough = reach.enough_time(problem)
        horizon = min(reach.time_without_calendars(problem), _MAX_TIME)
        while not run.finished:
            ends = [reach.last_end(problem, job, run.objective) for job in problem.jobs]
            ends_by = [enough if end is None else min(end, enough) for end in ends]
            horizon = max(0, min(horizon, max(ends_by)))
            cls._decline_if_too_large(problem, horizon)
            model = cls(problem, horizon, run)
            left_out = [
                reach.cost_of_ending(problem, job, horizon + 1)
                for job, end in zip(problem.jobs, ends_by, strict=True)
                if end > horizon
            ]
            beaten = [] if model._to_beat is None else [model._to_beat]
            model._beyond = min(left_out + beaten, default=None)
            yield model
            if not left_out or not model._exhausted:
                return
            horizon = 2 * horizon + 1 if horizon == _MAX_TIME else min(2 * horizon + 1, _MAX_TIME)

    @classmethod
    def _decline_if_too_large(cls, problem: General, horizon: int) -> None:
        if max(abs(horizon), problem.mode_duration.max()) > _MAX_TIME:
            raise Declined(f"times above {_MAX_TIME:,} are too large for a MILP's tolerances")
        if problem.mode_demands.max(initial=0) > _MAX_AMOUNT:
            raise Declined(f"demands above {_MAX_AMOUNT:,} are too large for a MILP's tolerances")
        super()._decline_if_too_large(problem, horizon)
        patterns = patterns_of(problem)
        if count_segments(patterns, horizon) * len(patterns) > _MAX_CELLS:
            raise Declined("the calendars change too often for a MILP")
        if goal.ceiling(problem, horizon) > _MAX_OBJECTIVE:
            raise Declined(
                f"objectives above {_MAX_OBJECTIVE:,} are too large for a MILP's tolerances"
            )

    @staticmethod
    def _rows(problem: General, horizon: int) -> int:
        """Those that are sure to come. The others are counted as they are added."""
        visits = set(zip(problem.mode_step.tolist(), problem.mode_machine.tolist(), strict=True))
        visitors = Counter(machine for _, machine in visits if machine >= 0)
        return problem.num_steps + sum(n * n for n in visitors.values())

    @staticmethod
    def _serial_horizon(problem: General) -> int:
        return reach.enough_time(problem)
