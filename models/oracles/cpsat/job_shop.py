"""The job shop as intervals, with a no-overlap constraint for each machine."""

from collections import defaultdict
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import chain
from typing import Any

from makespan.models.oracles.cpsat.base import CpsatModel
from makespan.models.oracles.formulation import Found
from makespan.models.problems import JobShop
from makespan.models.results.schedule import Machine, Schedule


class Model(CpsatModel[JobShop]):
    def _build(self) -> None:
        model = self.model
        longest = max(sum(step.duration for step in route) for route in self.problem.jobs)
        horizon = max(self.horizon, longest)
        self.objective = model.new_int_var(longest, horizon, "makespan")
        model.add(self.objective <= self.horizon)
        self._starts = []
        intervals = defaultdict(list)
        for job, route in enumerate(self.problem.jobs):
            starts = []
            done, left = 0, sum(step.duration for step in route)
            previous_end = None
            for step, (machine, duration) in enumerate(route):
                self._go_on()
                start = model.new_int_var(done, horizon - left, f"start_{job}_{step}")
                if previous_end is not None:
                    model.add(start >= previous_end)
                if duration:  # an empty interval would still keep others from spanning it
                    intervals[machine].append(
                        model.new_fixed_size_interval_var(start, duration, "")
                    )
                starts.append(start)
                previous_end, done, left = start + duration, done + duration, left - duration
            model.add(self.objective >= previous_end)
            self._starts.append(starts)
        for on_machine in intervals.values():
            model.add_no_overlap(on_machine)

    def _configure(self, parameters: Any, workers: int) -> None:
        # The linear relaxation of a job shop bounds nothing that propagation does not.
        parameters.linearization_level = 0
        if workers <= 4:
            parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])

    def _read(self, value: Callable[[Any], Any]) -> Found:
        schedule = self.problem.schedule([value(start) for start in chain(*self._starts)])
        return max(row.end for row in schedule), schedule

    def _hint(self, objective: int, schedule: Schedule) -> None:
        self.model.add_hint(self.objective, objective)
        for row in schedule:
            self.model.add_hint(self._starts[row.job][row.step], row.start)

    @staticmethod
    def _serial_horizon(problem: JobShop) -> int:
        return int(problem.step_duration.sum())

    @staticmethod
    def _first_schedule(problem: JobShop) -> Found:
        """First come, first served."""
        starts: list[list[int]] = [[] for _ in problem.jobs]
        free: dict[Machine, int] = defaultdict(int)
        arrivals = [(0, job) for job in range(problem.num_jobs)]
        while arrivals:
            time, job = heappop(arrivals)
            if len(starts[job]) < len(problem.jobs[job]):
                machine, duration = problem.jobs[job][len(starts[job])]
                if duration:
                    time = max(time, free[machine])
                    free[machine] = time + duration
                starts[job].append(time)
                heappush(arrivals, (time + duration, job))
        return time, problem.schedule(list(chain(*starts)))
