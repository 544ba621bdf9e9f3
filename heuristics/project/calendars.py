"""The native methods' reading of calendars: the capacity at a time, and whether a job can run."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from math import lcm

import numpy as np

from makespan.models.errors import Declined, Infeasible
from makespan.models.problems import Project, Resource
from makespan.models.problems.times import in_unit

FOREVER = 2**62
LAST_TIME = FOREVER - 1  # that the native methods can hold
OUT_OF_REACH = "no schedule ends before time 2^62, past which the native methods cannot look"

_MAX_LOOKS = 100_000  # at calendars, after which a job is left for the method to place


class Calendar:
    """A resource's capacity over time. From `settled` on, it repeats every `cycle`."""

    def __init__(self, resource: Resource) -> None:
        given = resource.calendar or [(1, resource.capacity or 0)]
        merged = [
            (sum(length for length, _ in periods), capacity)
            for capacity, periods in groupby(given, key=lambda period: period[1])
        ]
        self.capacities = [capacity for _, capacity in merged]
        self.ends = list(accumulate(length for length, _ in merged))
        self.least, self.peak = min(self.capacities), max(self.capacities)
        self.varies = self.least < self.peak
        self.repeats = resource.repeat and self.varies
        if self.repeats:
            self.settled, self.cycle = 0, self.ends[-1]
        else:
            self.settled, self.cycle = self.ends[-1] - merged[-1][0], 1
            self.ends[-1] = FOREVER

    def at(self, time: int) -> tuple[int, int]:
        """The capacity at a time, and the end of that period."""
        origin = time - time % self.cycle if self.repeats else 0
        period = bisect_right(self.ends, time - origin)
        return self.capacities[period], origin + self.ends[period]

    def is_short_for_good(self, time: int, amount: int) -> bool:
        return not self.repeats and time >= self.settled and self.capacities[-1] < amount

    def periods(self, horizon: int) -> Iterator[tuple[int, int, int]]:
        """Each (start, end, capacity) up to the horizon."""
        start = 0
        while start < horizon:
            capacity, end = self.at(start)
            yield start, min(end, horizon), capacity
            start = end

    def count_periods(self, horizon: int) -> int:
        """At least as many as `periods` gives."""
        return len(self.ends) * (horizon // self.cycle + 1 if self.repeats else 1)


def calendars_of(problem: Project) -> list[Calendar]:
    return [Calendar(resource) for resource in problem.resources]


def sure_horizon(problem: Project) -> int:
    """If the project has a schedule, it has one that ends by this time, unless it is `LAST_TIME`.

    Once the calendars repeat, the jobs that are left can run one by one, and none has to wait a
    whole cycle for its start or, if it is split, for its next unit of work.
    """
    settled, cycle = _rhythm(calendars_of(problem))
    waits = np.where(problem.splittable, problem.duration, problem.duration > 0).sum()
    return min(settled + int(problem.duration.sum()) + int(waits) * (cycle - 1), LAST_TIME)


def refuse_misfits(problem: Project) -> None:
    """Raise `Infeasible` if some job could not run even with the resources to itself."""
    calendars = calendars_of(problem)
    demands = problem.demands * (problem.duration > 0)[:, None]
    for job, resource in np.argwhere(demands > [c.peak for c in calendars])[:1].tolist():
        raise Infeasible(
            f"{problem.job_label(job)} needs {demands[job, resource]} of "
            f"{problem.resource_label(resource)}, which never has more than "
            f"{calendars[resource].peak}"
        )
    varying = [resource for resource, calendar in enumerate(calendars) if calendar.varies]
    looks = iter(range(_MAX_LOOKS))
    for group in [[resource] for resource in varying] + [varying] * (len(varying) > 1):
        for job in _longest_of_each_sort(problem, group):
            short = [k for k in group if demands[job, k] > calendars[k].least]
            needs = [(calendars[k], int(demands[job, k])) for k in short]
            duration, splittable = int(problem.duration[job]), bool(problem.splittable[job])
            if needs and _fits_nowhere(needs, duration, splittable, looks):
                wanted = (f"{demands[job, k]} of {problem.resource_label(k)}" for k in short)
                raise Infeasible(
                    f"{problem.job_label(job)} fits nowhere in the calendar: it needs "
                    f"{' and '.join(wanted)} for a time of {in_unit(duration, problem.scale)}"
                    f"{'' if splittable else ' without a break'}"
                )


def _rhythm(calendars: Sequence[Calendar]) -> tuple[int, int]:
    """The time from which all of them repeat, and the length of their common cycle."""
    return max((c.settled for c in calendars), default=0), lcm(*(c.cycle for c in calendars))


def _longest_of_each_sort(problem: Project, resources: list[int]) -> Iterable[int]:
    """Of jobs with the same demands, the shorter fit wherever the longest does."""
    jobs = np.argsort(problem.duration, kind="stable")
    sorts = np.column_stack((problem.demands[:, resources], problem.splittable))[jobs].tolist()
    return dict(zip(map(tuple, sorts), jobs.tolist(), strict=True)).values()


def _fits_nowhere(
    needs: list[tuple[Calendar, int]], duration: int, splittable: bool, looks: Iterator[int]
) -> bool:
    settled, cycle = _rhythm([calendar for calendar, _ in needs])
    time = done = 0
    for _ in looks:
        periods = [(*calendar.at(time), amount) for calendar, amount in needs]
        if closed := [end for capacity, end, amount in periods if capacity < amount]:
            for_good = any(c.is_short_for_good(time, amount) for c, amount in needs)
            time, done = max(closed), done if splittable else 0
            if for_good or time >= settled + cycle:
                return True
            if time >= FOREVER:
                raise Declined(OUT_OF_REACH)
        else:
            end = min(end for _, end, _ in periods)
            time, done = end, done + end - time
            if done >= duration or (splittable and time > settled) or time >= FOREVER:
                break
    return False
