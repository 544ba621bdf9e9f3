"""A faster annealing for a flow without setups: each job in turn tries 32 places at once.

A lane holds the order with the job at one place of a window. Costs are only estimated here, in
floats and by slopes for the far jobs. The ordinary moves between two sweeps find the exact cost.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, signed, unsigned
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Lanes,
    Table,
    add,
    filled,
    floats,
    load,
    maximum,
    minimum,
    multiply,
    new_table,
    store,
    subtract,
)
from makespan.heuristics.flow_shop.neh import move
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    TRIAL,
    Stint,
    Walk,
    absorb,
    aim,
    copy,
    warm,
)
from makespan.heuristics.general.orders.flow import Flow, Tables, retime, time_job
from makespan.heuristics.general.orders.flow import advance as move_singly
from makespan.heuristics.general.records import Floats, Indices
from makespan.heuristics.rng import below
from makespan.models.problems.times import Ints

_DRAWS = 4096


class Sweep(NamedTuple):
    times: NDArray[Any]  # (n, m), in the narrowest type that holds every end
    fronts: Table  # (1, m)
    gates: Table  # (1, WIDTH): 0 in all lanes but one
    costs: Table  # (1, 1)
    noise: Floats  # Gumbel's distribution, so that the least noisy cost follows Boltzmann's
    sight: int  # how many jobs after the window are timed


def new_sweep(flow: Flow, dtype: type[np.signedinteger[Any]], seed: int, sight: int = 24) -> Sweep:
    gates, machines = new_table(1, WIDTH, dtype), flow.times.shape[1]
    np.fill_diagonal(gates[0], np.iinfo(dtype).max)
    noise = np.random.default_rng(seed).gumbel(size=_DRAWS + WIDTH)
    fronts, costs = new_table(1, machines, dtype), new_table(1, 1, np.float32)
    return Sweep(flow.times.astype(dtype), fronts, gates, costs, noise, sight)


@kernel
def advance(sweep: Sweep, flow: Flow, tables: Tables, walk: Walk, stint: Stint) -> int:
    order = walk.rows[CURRENT]
    size, width = len(order), min(WIDTH, len(order))
    retime(flow, tables, order, signed(0))
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        losses, begin = width * aim(walk, stint, done), 0
        for middle in range(size):
            if begin < min(middle - width // 2, size - width):
                time_job(flow, order, begin, tables.fronts[begin], tables.fronts[begin + 1])
                begin += 1
            source = min(size - 1, max(0, middle - width // 4 + below(walk.rng, width // 2)))
            move(order, source, begin + width - 1)
            _try_places(sweep, flow, tables, order, begin, width)
            target = _draw_place(sweep, walk, width)
            move(order, begin + width - 1, begin + target)
            absorb(walk, sweep.costs[0, 0, target] - sweep.costs[0, 0, source - begin])
            warm(walk, losses)
        copy(walk, CURRENT, TRIAL, 0, size)
        move_singly(flow, tables, walk, Stint(1, stint.left - done, stint.total, stint.goal))
    return stint.budget


@inline
def _try_places(
    sweep: Sweep, flow: Flow, tables: Tables, order: Indices, begin: int, width: int
) -> None:
    """Find the costs of the window's last job at each of its places."""
    fronts, mover, machines = sweep.fronts, order[begin + width - 1], sweep.times.shape[1]
    end = min(len(order), begin + width + sweep.sight)
    for machine in range(machines):
        store(fronts, 0, machine, filled(fronts, tables.fronts[begin, machine]))
    costs, mover_end = filled(sweep.costs, 0), filled(fronts, 0)
    for place in range(begin, end):
        job = order[unsigned(place)]
        if place < begin + width:
            gate = load(sweep.gates, 0, place - begin)
            mover_end = maximum(mover_end, _append_in_lane(sweep, flow, mover, gate))
        if job != mover:
            costs = _charged(costs, flow.jobs[job], _append(sweep, flow, job))
    costs = _charged(costs, flow.jobs[mover], mover_end)
    store(sweep.costs, 0, 0, add(costs, _far_costs(sweep, tables.slopes[end])))


@inline
def _append(sweep: Sweep, flow: Flow, job: int) -> Lanes:
    end, times = filled(sweep.fronts, flow.jobs[job].release), sweep.times[job]
    for machine in range(len(times)):
        end = add(maximum(end, load(sweep.fronts, 0, machine)), times[machine])
        store(sweep.fronts, 0, machine, end)
    return end


@inline
def _append_in_lane(sweep: Sweep, flow: Flow, job: int, gate: Lanes) -> Lanes:
    """In the other lanes the job's times are 0, which delays nothing."""
    end, times = minimum(gate, flow.jobs[job].release), sweep.times[job]
    for machine in range(len(times)):
        end = add(maximum(end, load(sweep.fronts, 0, machine)), minimum(gate, times[machine]))
        store(sweep.fronts, 0, machine, end)
    return minimum(gate, end)


@inline
def _far_costs(sweep: Sweep, slopes: Ints) -> Lanes:
    costs = filled(sweep.costs, 0)
    for machine in range(len(slopes)):
        if slopes[machine]:
            delays = subtract(load(sweep.fronts, 0, machine), sweep.fronts[0, machine, 0])
            costs = add(costs, multiply(floats(delays), slopes[machine]))
    return costs


@inline
def _charged(costs: Lanes, job: np.record, ends: Lanes) -> Lanes:
    ends = floats(ends)
    if job.holding:
        costs = add(costs, multiply(ends, job.holding))
    if job.delay or job.fine:
        late = maximum(subtract(ends, job.due), 0)
        costs = add(costs, multiply(late, job.delay))
        if job.fine:
            costs = add(costs, multiply(minimum(late, 1), job.fine))
    return costs


@inline
def _draw_place(sweep: Sweep, walk: Walk, width: int) -> int:
    noise, chosen, least = sweep.noise[below(walk.rng, _DRAWS) :], 0, np.inf
    for lane in range(width):
        cost = sweep.costs[0, 0, lane] - walk.temperature[0] * noise[lane]
        if cost < least:
            chosen, least = lane, cost
    return chosen
