"""The flow shop as intervals, with a literal for each pair of jobs that orders them everywhere."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.formulation import Found
from makespan.models.problems import FlowShop
from makespan.models.results.schedule import Schedule

_MAX_ROWS = 300_000


class Model(CpsatModel[FlowShop]):
    def _build(self) -> None:
        model, jobs = self.model, self.problem.jobs
        longest = max(map(sum, jobs))
        horizon = max(self.horizon, longest)
        self.objective = model.new_int_var(longest, horizon, "makespan")
        model.add(self.objective <= self.horizon)
        self._starts, ends = [], []
        for job, durations in enumerate(jobs):
            self._go_on()
            starts, done, left = [], 0, sum(durations)
            for step, duration in enumerate(durations):
                starts.append(model.new_int_var(done, horizon - left, f"start_{job}_{step}"))
                done, left = done + duration, left - duration
            self._starts.append(starts)
            ends.append([start + time for start, time in zip(starts, durations, strict=True)])
            for end, following in zip(ends[-1], [*starts[1:], self.objective], strict=True):
                model.add(end <= following)
        self._before = {}
        for a, b in combinations(range(len(jobs)), 2):
            self._go_on()
            a_first = self._before[a, b] = model.new_bool_var(f"before_{a}_{b}")
            for first, second, literal in ((a, b, a_first), (b, a, ~a_first)):
                for end, start in zip(ends[first], self._starts[second], strict=True):
                    model.add(end <= start).only_enforce_if(literal)
        for step in range(self.problem.num_machines):  # implied, but it bounds a machine's load
            model.add_no_overlap(
                model.new_fixed_size_interval_var(starts[step], durations[step], "")
                for starts, durations in zip(self._starts, jobs, strict=True)
                if durations[step]
            )

    def _configure(self, parameters: Any, workers: int) -> None:
        # The linear relaxation of these rows bounds nothing that propagation does not.
        parameters.linearization_level = 0
        parameters.cp_model_probing_level = 0
        if workers <= 4:
            parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])

    def _read(self, value: Callable[[Any], Any]) -> Found:
        schedule = self.problem.schedule([list(map(value, starts)) for starts in self._starts])
        return max(row.end for row in schedule), schedule

    def _hint(self, objective: int, schedule: Schedule) -> None:
        self.model.add_hint(self.objective, objective)
        times = [0] * self.problem.num_jobs
        for row in schedule:
            self.model.add_hint(self._starts[row.job][row.step], row.start)
            times[row.job] += row.start + row.end
        for (a, b), a_first in self._before.items():
            self.model.add_hint(a_first, times[a] <= times[b])

    @classmethod
    def _decline_if_too_large(cls, problem: FlowShop, horizon: int) -> None:
        super()._decline_if_too_large(problem, horizon)
        if (rows := (problem.num_jobs - 1) * problem.num_steps) > _MAX_ROWS:
            raise Declined(
                f"a CP-SAT model of about {rows:,} rows is too large; the limit is {_MAX_ROWS:,}"
            )

    @staticmethod
    def _serial_horizon(problem: FlowShop) -> int:
        return int(problem.durations.sum())

    @staticmethod
    def _first_schedule(problem: FlowShop) -> Found:
        """The best of Campbell, Dudek and Smith's orders: Johnson's rule on the first k machines
        against the last k, for some k."""
        durations, machines = problem.durations, problem.num_machines
        candidates = []
        for k in range(1, max(2, machines), 1 + machines // 20):
            early, late = durations[:, :k].sum(axis=1), durations[:, -k:].sum(axis=1)
            order = np.lexsort((np.where(early < late, early, -late), early >= late))
            candidates.append(_ends(durations, order))
        ends = min(candidates, key=np.max)
        return int(ends.max()), problem.schedule(ends - durations)


def _ends(durations: Any, order: Any) -> Any:
    """A step ends after the longest chain: some job's arrival, and the machine's work since."""
    ends, arrivals = np.empty_like(durations), 0
    for step, times in enumerate(durations[order].T):
        work = times.cumsum()
        ends[order, step] = arrivals = work + np.maximum.accumulate(arrivals - (work - times))
    return ends
