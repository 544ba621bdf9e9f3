"""What the annealing minimises, and how that changes when a step ends later.

The *energy* is the objective in floating point, with a price on broken rules, and with a makespan
that is rounded off, so that jobs which end shortly before the last one count too.
"""

from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, signed, unsigned
from makespan.heuristics.general.records import Floats, Records, indices, records
from makespan.heuristics.general.shop import Budgets, Shop
from makespan.heuristics.general.timetable import Timetable
from makespan.models.problems.general import CHAIN, NEVER, General

_SLOTS = 1024  # of the table in which a step that waits for a resource finds the one it waits for


class Costs(NamedTuple):
    jobs: Records  # its due time, its last step, and its weight in each term
    modes: Floats
    budgets: Budgets
    makespan: float
    setup: float


def costs_of(problem: General, budgets: Budgets) -> Costs:
    def factor(term: str) -> float:
        return float(problem.objective.get(term, 0))

    weight = problem.job_weight * (problem.job_due != NEVER).astype(float)
    jobs = records(
        problem.num_jobs,
        due=np.where(problem.job_due == NEVER, 0, problem.job_due),
        release=problem.job_release,
        last=indices(problem.first_step[1:] - 1),
        late=weight * factor("tardiness"),
        early=weight * factor("earliness"),
        tardy=weight * factor("tardy-jobs") * problem.scale,
        worst=weight * factor("max-tardiness"),
        flow=problem.job_weight * factor("flow-time"),
    )
    modes = problem.mode_cost * factor("cost")
    return Costs(jobs, modes, budgets, factor("makespan"), factor("setup-time"))


def new_prices(shop: Shop) -> Records:
    none = indices(shop.size)
    return records(
        max(len(shop.steps), _SLOTS),
        price=0.0,  # of a delay of its end, with all that waits for it
        queue=0.0,  # the part of that which waits on its machine or for its resources
        slope=0.0,  # the part that is its own, without the terms that are a maximum
        cause=none,  # the step that it waits for
        closes=False,  # whether it is the one that ends its job
        ended=none,  # not of this step: one with demands whose end falls into this slot
    )


@inline
def job_cost(job: Any, end: int) -> float:
    late = end - job.due
    cost = job.late * late + job.tardy if late > 0 else -job.early * late
    return cost + job.flow * (end - job.release)  # type: ignore[no-any-return]


@inline
def closing_step(shop: Shop, table: Timetable, costs: Costs, job: int) -> int:
    last = costs.jobs[job].last
    return signed(last if shop.steps[last].order == CHAIN else table.latest[job])


@inline
def measure(shop: Shop, table: Timetable, costs: Costs, state: Any) -> None:
    """Write the objective, the excess and the energy of a whole timetable into a state."""
    objective = excess = worst = crowd = 0.0
    makespan = 0
    for step in range(unsigned(shop.size)):
        timing = table.timings[step]
        objective += costs.setup * timing.setup + costs.modes[table.mode[step]]
        excess, makespan = excess + timing.excess, max(makespan, timing.end)
    for budget in range(len(costs.budgets.limits)):
        spent = 0.0
        for mode in table.mode:
            spent += costs.budgets.spending[mode, budget]
        excess += max(0.0, spent - costs.budgets.limits[budget])
    for job in range(len(costs.jobs)):
        own, end = costs.jobs[job], table.timings[closing_step(shop, table, costs, job)].end
        objective, worst = objective + job_cost(own, end), max(worst, own.worst * (end - own.due))
        crowd += _nearness(makespan - end, state.rounding)
    state.objective, state.excess = objective + worst + costs.makespan * makespan, excess
    state.makespan, state.crowd, state.worst = makespan, crowd, worst
    rounded = costs.makespan * state.rounding * log(crowd)
    state.energy = state.objective + rounded + state.penalty * excess


@inline
def _nearness(gap: int, rounding: float) -> float:
    return exp(-gap / rounding) if gap < 8 * rounding else 0.0


@inline
def set_prices(shop: Shop, table: Timetable, costs: Costs, state: Any, prices: Records) -> None:
    """Each job's cost of delay flows back along its critical path."""
    timings, worst = table.timings, state.worst
    for step in table.order:
        own, timing, mode = prices[step], timings[step], shop.modes[table.mode[step]]
        own.price = own.slope = state.penalty if timing.excess else 0.0
        own.queue, own.closes, own.cause = 0.0, False, _cause(shop, table, prices, signed(step))
        if mode.first_demand < mode.last_demand:
            prices[unsigned(timing.end & (_SLOTS - 1))].ended = step
    for job in range(len(costs.jobs)):
        step = unsigned(closing_step(shop, table, costs, job))
        own, terms, end = prices[step], costs.jobs[job], timings[step].end
        own.slope += terms.flow + (terms.late if end > terms.due else -terms.early)
        share = _nearness(state.makespan - end, state.rounding) / state.crowd
        own.price, own.closes = own.slope + costs.makespan * share, True
        if end > terms.due:
            own.price += terms.tardy / (end - terms.due)
            own.slope += terms.tardy / (end - terms.due)
            if terms.worst * (end - terms.due) == worst:
                own.price, worst = own.price + terms.worst, -1.0
    for at in range(shop.size - 1, -1, -1):
        step = table.order[unsigned(at)]
        own = prices[step]
        if own.cause < shop.size:
            prices[own.cause].price += own.price
            if own.cause == timings[step].before:
                prices[own.cause].queue += own.price


@inline
def _cause(shop: Shop, table: Timetable, prices: Records, step: int) -> int:
    """The step, earlier in the list, whose delay this one would follow most closely."""
    own, timings = shop.steps[unsigned(step)], table.timings
    timing = timings[unsigned(step)]
    cause, ready = signed(timing.before), timings[timing.before].end + timing.setup
    in_job = own.previous if own.order == CHAIN else timing.job_before
    if ready < timings[in_job].end <= timing.start:
        cause, ready = signed(in_job), timings[in_job].end
    for index in range(own.first_link, own.last_link):
        link = shop.links[unsigned(index)]
        if not link.leaves and table.place[link.other] < table.place[step]:
            time = timings[link.other].end if link.other_end else timings[link.other].start
            time += link.lag - (timing.end - timing.start if link.own_end else 0)
            if time > ready:
                cause, ready = signed(link.other), time
    if ready >= timing.start:
        return cause
    holder = prices[unsigned(timing.start & (_SLOTS - 1))].ended
    if timings[holder].end == timing.start and table.place[holder] < table.place[step]:
        return signed(holder)
    return shop.size
