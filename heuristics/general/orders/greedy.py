"""Iterated greedy for the makespan of a flow with setups or releases (Ruiz and Stützle 2008).

As in the pure flow shop, each of 32 lanes takes one job out of the common order and finds its best
place by heads and tails. Here the lanes are a fixed *group* of jobs, whose setups lie side by side.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, routine, signed, unsigned
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Table,
    add,
    filled,
    less,
    load,
    maximum,
    new_table,
    store,
    where,
)
from makespan.heuristics.flow_shop.neh import move
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    TRIAL,
    Stint,
    Walk,
    accept,
    aim,
    copy,
    tolerance,
    warm,
)
from makespan.heuristics.general.orders.flow import Flow
from makespan.heuristics.general.records import Indices
from makespan.heuristics.rng import Rng, below, uniform

_MAX_WORK = 4_000_000  # steps visited in one descent, so that it ends soon on any shop


class Groups(NamedTuple):
    times: NDArray[Any]  # (n, m), in the narrowest type that holds every end
    setups: NDArray[Any]  # (kinds + 1, kinds + 1, m): the last column is for no job
    own: Table  # (groups, m + 1): the times, and then the release
    before: Table  # (groups * (kinds + 1), m): the setups from a kind to the group's jobs
    after: Table  # and from them to a kind


class Scratch(NamedTuple):
    heads: Table  # (1, m)
    tails: Table  # (n + 1, m + 1): from each place on. The last column is from the releases.
    spans: Table  # (1, 1): the least makespan of each lane's job
    places: Table  # (1, 1): and the place for it


def groups_of(flow: Flow, dtype: type[np.signedinteger[Any]]) -> Groups:
    size = len(flow.times)
    setups = np.pad(flow.setups.astype(dtype), ((0, 0), (0, 1), (0, 0)))
    members = np.resize(np.arange(size), (-(-size // WIDTH), WIDTH))

    def by_group(values: NDArray[Any]) -> Table:
        """From an array with the axes group, lane, and any others."""
        table = new_table(values[:, 0].size // values.shape[-1], values.shape[-1], dtype)
        table[:] = np.moveaxis(values, 1, -1).reshape(table.shape)
        return table

    own, kinds = np.column_stack((flow.times, flow.jobs.release))[members], flow.kind[members]
    tables = own, setups.swapaxes(0, 1)[kinds], setups[kinds]
    return Groups(flow.times.astype(dtype), setups, *map(by_group, tables))


def new_scratch(groups: Groups) -> Scratch:
    (size, machines), dtype = groups.times.shape, groups.times.dtype
    tables = new_table(1, machines, dtype), new_table(size + 1, machines + 1, dtype)
    return Scratch(*tables, new_table(1, 1, dtype), new_table(1, 1, np.int32))


@kernel
def advance(groups: Groups, flow: Flow, scratch: Scratch, walk: Walk, stint: Stint) -> int:
    """An iteration takes a few jobs out, puts each back at its best place, and descends."""
    trial, rng = walk.rows[TRIAL], walk.rng
    size = len(trial)
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, aim(walk, stint, done))
        kept, place, span = size - min(size - 1, 2 + below(rng, walk.style.block)), 0, 0
        for left in range(size, kept, -1):
            if left == size or place == left or uniform(rng) >= walk.style.nearness:
                place = below(rng, left)
            move(trial, place, left - 1)
        for placed in range(kept, size):
            move(trial, placed + below(rng, size - placed), placed)
            group, lane = divmod(signed(trial[placed]), WIDTH)
            _best_places(groups, flow, scratch, trial[:placed], group, below(rng, size))
            move(trial, placed, signed(scratch.places[0, 0, lane]))
            span = signed(scratch.spans[0, 0, lane])
        cost = flow.makespan_weight * _descend(groups, flow, scratch, trial, span, rng)
        if cost <= walk.costs[CURRENT] + tolerance(walk):
            accept(walk, 0, size, cost)
        else:
            copy(walk, CURRENT, TRIAL, 0, size)
    return stint.budget


@inline
def _descend(
    groups: Groups, flow: Flow, scratch: Scratch, order: Indices, span: int, rng: Rng
) -> int:
    """Make each group's best move, ties too, until none gains. Returns the makespan."""
    size, count, spans = len(order), len(groups.own), scratch.spans[0, 0]
    group, failures = below(rng, count), 0
    for _ in range(1 + _MAX_WORK // groups.times.size):
        _best_places(groups, flow, scratch, order, group, below(rng, size))
        best = below(rng, min(WIDTH, size - group * WIDTH))
        for lane in range(min(WIDTH, size - group * WIDTH)):
            best = lane if spans[lane] < spans[best] else best
        if spans[best] <= span:
            source, place = 0, signed(scratch.places[0, 0, best])
            while order[source] != group * WIDTH + best:
                source += 1
            move(order, source, place - (place > source))
        failures = 0 if spans[best] < span else failures + 1
        span, group = min(span, spans[best]), (group + 1) % count
        if failures == count:
            break
    return span


@routine
def _best_places(
    groups: Groups, flow: Flow, scratch: Scratch, order: Indices, group: int, pivot: int
) -> None:
    """For each job of a group, the best place but its own. Ties go towards `pivot`."""
    heads, tails, size, machines = scratch.heads, scratch.tails, len(order), groups.times.shape[1]
    zero, none = filled(tails, 0), len(groups.setups) - 1
    _find_tails(groups, flow, tails, order, group)
    for machine in range(machines):
        store(heads, 0, machine, zero)
    best, places = filled(tails, np.iinfo(tails.dtype).max), filled(scratch.places, 0)
    earlier, previous, was_absent, rows = none, none, 0, group * (none + 1)
    for at in range(size + 1):
        job = order[unsigned(min(at, size - 1))]
        kind, absent = (signed(flow.kind[job]), _lane_of(job, group)) if at < size else (none, 0)
        setups, skipping = groups.setups[previous, kind], groups.setups[earlier, kind]
        end, head = load(groups.own, group, machines), filled(tails, flow.jobs[job].release)
        span = load(tails, at, machines)
        for machine in range(machines):
            free = load(heads, 0, machine)
            ready = add(free, load(groups.before, rows + previous, machine))
            end = add(maximum(end, ready), load(groups.own, group, machine))
            rest = add(load(groups.after, rows + kind, machine), load(tails, at, machine))
            span = maximum(span, add(end, rest))
            setup = where(was_absent, filled(tails, skipping[machine]), setups[machine])
            head = add(maximum(head, add(free, setup)), groups.times[job, machine])
            store(heads, 0, machine, where(absent, free, head))
        better = ~less(best, span) if at <= pivot else less(span, best)
        better &= ~(absent | was_absent)
        best, places = where(better, span, best), where(better, filled(places, at), places)
        earlier, previous, was_absent = previous, kind, absent
    store(scratch.spans, 0, 0, best)
    store(scratch.places, 0, 0, places)


@inline
def _find_tails(groups: Groups, flow: Flow, tails: Table, order: Indices, group: int) -> None:
    size, machines, zero = len(order), groups.times.shape[1], filled(tails, 0)
    for machine in range(machines + 1):
        store(tails, size, machine, zero)
    later = following = len(groups.setups) - 1
    was_absent = 0
    for at in range(size - 1, -1, -1):
        job, tail = order[unsigned(at)], zero
        kind, absent = signed(flow.kind[job]), _lane_of(job, group)
        setups, skipping = groups.setups[kind, following], groups.setups[kind, later]
        for step in range(machines):
            machine = unsigned(machines - 1 - step)
            rest = load(tails, at + 1, machine)
            setup = where(was_absent, filled(tails, skipping[machine]), setups[machine])
            tail = add(maximum(tail, add(rest, setup)), groups.times[job, machine])
            store(tails, at, machine, where(absent, rest, tail))
        rest = load(tails, at + 1, machines)
        tail = maximum(rest, add(tail, flow.jobs[job].release))
        store(tails, at, machines, where(absent, rest, tail))
        later, following, was_absent = following, kind, absent


@inline
def _lane_of(job: int, group: int) -> int:
    """As a mask, which is empty for a job of another group."""
    return (signed(job) // WIDTH == group) << (signed(job) % WIDTH)
