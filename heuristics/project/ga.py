"""`ga`: a genetic search on activity lists, with a population for each worker."""

from functools import partial
from typing import Annotated

import numpy as np

from makespan.heuristics.pacing import Pacer, on_all_workers, progress
from makespan.heuristics.project.bound import lower_bound
from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.evolution import (
    BEST,
    CHILDREN,
    adopt,
    evolve,
    new_population,
    traits_of,
)
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.serial import (
    FORWARD,
    Indices,
    Jobs,
    generate,
    jobs_of,
    new_profile,
    schedule_of,
)
from makespan.heuristics.rng import new_rng
from makespan.models.errors import Declined
from makespan.models.problems import Project
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

_JOBS_A_SECOND = 1.2e7  # that one worker places
_MAX_PERIODS = 300_000
_MAX_GENES = 5 * 10**6  # members times jobs, for each worker


def solve(
    problem: Project, run: Run, *, population: Annotated[int, Between(2, 10_000)] | None = None
) -> None:
    """`population` is each worker's. An iteration is one schedule, forward or backward."""
    network = network_of(problem)
    given = None if (initial := run.schedule) is None else _list_of(network, initial)
    run.prove(lower_bound(network))
    first = _sorted_by(network, -np.array(network.tails))
    jobs, valid_until, makespan = _with_calendars(network, first)

    def offer(makespan: int, order: Indices) -> None:
        if makespan <= valid_until and (run.objective is None or makespan < run.objective):
            run.offer(makespan, partial(schedule_of, problem, jobs, order.copy()))

    offer(makespan, first)
    run.stats.update(schedules=0, children=0)
    if run.finished:
        return
    traits, children = traits_of(network), []
    size = max(2, min(population or _population(run, network), _MAX_GENES // network.size))

    def work(worker: int) -> None:
        members = new_population(size, network.size, new_rng(run.limits.seed, worker))
        adopt(members, first if worker or given is None else given)
        profile = new_profile(jobs)
        for budget in Pacer(run, 1 + 2000 // (network.size + len(jobs.changes))):
            goal, (done, total) = min(run.goal, valid_until), progress(run)
            run.count(evolve(jobs, profile, traits, members, goal, budget, total - done, total))
            offer(int(members.counters[BEST]), members.best)
        children.append(int(members.counters[CHILDREN]))

    on_all_workers(run, work)
    run.stats.update(schedules=run.iterations, children=sum(children))


def _population(run: Run, network: Network) -> int:
    """From the limits alone, never from the clock, so that a run can repeat."""
    schedules = min(run.limits.seconds, 600) * _JOBS_A_SECOND / network.size
    if run.limits.iterations is not None:
        schedules = min(run.limits.iterations, 10**9) / run.limits.workers
    return int(min(max(4, 3 * (schedules / network.size) ** 0.5), 1000))


def _with_calendars(network: Network, order: Indices) -> tuple[Jobs, int, int]:
    """The jobs, the time up to which their schedules are valid, and the makespan of a list.

    Calendars are written out to twice that makespan. After that, each resource keeps its least
    capacity if all jobs can do with that. Else it has its peak, and such overtime is not valid.
    """
    calendars = [use.calendar for use in network.uses]
    modest = all(use.amounts.max(initial=0) <= use.calendar.least for use in network.uses)
    beyond = [calendar.least if modest else calendar.peak for calendar in calendars]
    horizon = 0
    while True:
        jobs = jobs_of(network, horizon, beyond)
        makespan = int(generate(jobs, new_profile(jobs), order, FORWARD, FOREVER))
        valid_until = FOREVER - 1 if modest else horizon
        longer = min(3 * max(makespan, horizon), network.horizon, FOREVER // 2)
        if not network.has_calendar or 2 * makespan <= horizon or longer == horizon:
            return jobs, valid_until, makespan
        while sum(calendar.count_periods(longer) for calendar in calendars) > _MAX_PERIODS:
            if (longer := longer * 3 // 4) <= horizon:
                if makespan <= valid_until:
                    return jobs, valid_until, makespan
                raise Declined(f"the project spans more than {_MAX_PERIODS:,} calendar periods")
        horizon = longer


def _list_of(network: Network, schedule: Schedule) -> Indices:
    starts = np.full(network.size, FOREVER)
    np.minimum.at(
        starts, [row.job for row in schedule], [min(row.start, FOREVER) for row in schedule]
    )
    return _sorted_by(network, starts)


def _sorted_by(network: Network, keys: Ints) -> Indices:
    """The jobs by keys that never fall along an arc."""
    order = np.array(network.order, np.uint32)
    return order[keys[order].argsort(kind="stable")]
