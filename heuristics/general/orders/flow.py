"""One order of the jobs for all machines: a permutation flow shop, no wait, or one machine.

The *front* of a place in the order is when each machine is done with the jobs up to it. What the
later jobs cost is a convex function of the front, fines aside. So its slopes bound the cost of a
move from below as soon as the changed stretch is timed, and few moves are timed to the end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, signed, unsigned
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    MOVES,
    TRIAL,
    Stint,
    Walk,
    accept,
    aim,
    copy,
    propose,
    record,
    tolerance,
    warm,
)
from makespan.heuristics.general.orders.line import Line, cost_of
from makespan.heuristics.general.records import Indices, Records, indices
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule


class Flow(NamedTuple):
    """Jobs of one *kind* have the same setups. The last row of such tables is for time 0."""

    jobs: Records
    times: Ints  # (n, m)
    kind: Indices  # (n)
    setups: NDArray[np.int32]  # (kinds + 1, kinds, m)
    charges: Ints  # (kinds + 1, kinds): what those setups cost
    has_setups: bool
    makespan_weight: int
    fixed_cost: int


class Tables(NamedTuple):
    """Row r is for the time after the first r jobs of the order."""

    fronts: Ints  # (n + 2, m): the last row is for a move on trial
    slopes: Ints  # (n + 1, m): of the later jobs' cost, by the front
    spent: Ints  # (n + 1)
    floor: Ints  # (n + 1): the later jobs' cost without fines, less slopes times front


def flow_of(line: Line) -> Flow:
    problem, (size, stages) = line.problem, line.shape
    times = problem.mode_duration.reshape(size, stages).copy()
    families = problem.step_family.reshape(size, stages) * line.has_setups
    kind = np.arange(size)
    if not line.no_wait:
        families, kind = np.unique(families, axis=0, return_inverse=True)
    shape = len(families) + 1, len(families)
    setups = np.zeros((*shape, 1 if line.no_wait else stages), np.int32)
    charges, ends = np.zeros(shape, np.int64), times.cumsum(axis=1)
    for stage, machine in enumerate(problem.mode_machine[:stages]):
        table = line.setups(machine, *[families[:, stage]] * 2) if line.has_setups else 0
        charges += table * line.weight("setup-time")
        if not line.no_wait:
            setups[:, :, stage] = table
            continue
        # One machine then stands for all: a setup is from a job's end to the next one's start.
        done = np.append(ends[:, stage] - ends[:, -1], 0)
        gaps = done[:, None] + table - (ends - times)[:, stage]
        setups[:, :, 0] = np.maximum(setups[:, :, 0], gaps) if stage else gaps
    return Flow(
        line.jobs(),
        ends[:, -1:].copy() if line.no_wait else times,
        indices(kind).ravel(),
        setups,
        charges,
        line.has_setups or line.no_wait,
        line.weight("makespan"),
        line.weight("cost") and line.weight("cost") * int(problem.mode_cost.sum()),
    )


def new_tables(flow: Flow) -> Tables:
    size, machines = flow.times.shape
    fronts, slopes = (np.zeros((size + more, machines), np.int64) for more in (2, 1))
    spent, floor = np.full(size + 1, flow.fixed_cost), np.zeros(size + 1, np.int64)
    slopes[size, -1] = flow.makespan_weight
    return Tables(fronts, slopes, spent, floor)


def schedule_of(line: Line, flow: Flow, order: Indices) -> Schedule:
    tables, times = new_tables(flow), line.problem.mode_duration.reshape(line.shape)
    retime(flow, tables, order, 0)
    ends = tables.fronts[1:-1][np.argsort(order)]
    if line.no_wait:
        ends = ends - flow.times + times.cumsum(axis=1)
    return line.problem.schedule((ends - times).ravel())


@kernel
def advance(flow: Flow, tables: Tables, walk: Walk, stint: Stint) -> int:
    record(walk, retime(flow, tables, walk.rows[CURRENT], signed(0)))
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, MOVES * aim(walk, stint, done))
        for _ in range(MOVES):
            begin, end = propose(walk)
            limit = walk.costs[CURRENT] + tolerance(walk)
            if _is_within(flow, tables, walk.rows[TRIAL], begin, end, limit):
                accept(walk, begin, end, retime(flow, tables, walk.rows[TRIAL], begin))
            else:
                copy(walk, CURRENT, TRIAL, begin, end)
    return stint.budget


@kernel
def retime(flow: Flow, tables: Tables, order: Indices, begin: int) -> int:
    """Bring the tables up to date with an order that has changed from `begin` on. Its cost."""
    fronts, slopes, size = tables.fronts, tables.slopes, len(order)
    for place in range(begin, size):
        cost = time_job(flow, order, place, fronts[unsigned(place)], fronts[unsigned(place + 1)])
        tables.spent[place + 1] = tables.spent[place] + cost
    total = convex = tables.spent[size] + flow.makespan_weight * fronts[size, -1]
    last = fronts.shape[1] - 1
    for place in range(size - 1, -1, -1):
        number, here, after = order[place], unsigned(place), unsigned(place + 1)
        job, times = flow.jobs[number], flow.times[number]
        late = fronts[after, last] > job.due
        convex -= job.fine * late
        pressure, linear = job.holding + job.delay * late, 0
        for stage in range(last, -1, -1):
            machine = unsigned(stage)
            pressure += slopes[after, machine]
            arrival = fronts[after, unsigned(stage - 1)] if stage else job.release
            slope = pressure * (fronts[after, machine] - times[machine] > arrival)
            slopes[here, machine] = slope
            pressure -= slope
            linear += slope * fronts[here, machine]
        tables.floor[here] = convex - tables.spent[here] - linear
    return int(total)


@inline
def _is_within(
    flow: Flow, tables: Tables, order: Indices, begin: int, end: int, limit: int
) -> bool:
    """Whether an order that differs from the tables' in one stretch costs at most `limit`."""
    before, front = tables.fronts[unsigned(begin)], tables.fronts[-1]
    spent, check = tables.spent[begin], min(end + flow.has_setups, len(order))
    for place in range(begin, len(order)):
        spent += time_job(flow, order, place, before, front)
        before = front
        if place + 1 >= check:
            bound, slopes = spent + tables.floor[unsigned(place + 1)], tables.slopes[place + 1]
            for machine in range(len(front)):
                bound += slopes[machine] * front[machine]
            if bound > limit:
                return False
            check = min(2 * check - end + 1, len(order))
    return True


@inline
def time_job(flow: Flow, order: Indices, place: int, before: Ints, after: Ints) -> int:
    """Time the job at a place, from the front before it. Returns its cost."""
    number = order[unsigned(place)]
    job, times = flow.jobs[number], flow.times[number]
    end = job.release
    if not flow.has_setups:
        for machine in range(len(times)):
            after[machine] = end = max(end, before[machine]) + times[machine]
        return cost_of(job, end)
    previous = flow.kind[order[unsigned(place - 1)]] if place else np.uint32(len(flow.charges) - 1)
    setups = flow.setups[previous, flow.kind[number]]
    for machine in range(len(times)):
        after[machine] = end = max(end, before[machine] + setups[machine]) + times[machine]
    return int(cost_of(job, end) + flow.charges[previous, flow.kind[number]])
