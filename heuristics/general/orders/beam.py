"""Beam search for a flow without setups: build many orders from the front, and keep the likeliest.

The lanes are 32 jobs that might come next. Costs are only estimated here, in floats.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, signed
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Lanes,
    Table,
    add,
    filled,
    first_lane,
    less,
    load,
    maximum,
    minimum,
    multiply,
    new_table,
    store,
    subtract,
    where,
)
from makespan.heuristics.general.orders.annealing import Annealer
from makespan.heuristics.general.orders.flow import Flow, new_tables, retime
from makespan.heuristics.general.orders.line import cost_of
from makespan.heuristics.general.orders.prices import Prices, prices_of
from makespan.heuristics.general.records import Floats, Indices, indices
from makespan.heuristics.pacing import on_all_workers
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_FIELDS = "release", "due", "holding", "delay", "fine"
_RELEASE, _DUE, _HOLDING, _DELAY, _FINE = range(5)

_FIRST_WIDTH, _GROWTH = 16, 3
_NODES = 4  # of width, which count as an iteration
_MOST_CELLS = 10_000_000  # of a worker's tables
MOST_JOBS = 1000


class Level(NamedTuple):
    """Beginnings of orders, all of one length."""

    fronts: Ints  # (nodes, m)
    spent: Ints  # (nodes)
    open: Indices  # (nodes, groups): a mask of the jobs to come
    key: Ints  # (nodes): a hash of that set


class Guide(NamedTuple):
    times: Table  # (groups, m)
    jobs: Table  # (groups, fields)
    keys: Ints  # (n)
    prices: Table  # (groups, 1)
    slopes: Floats  # (m)
    scratch: Table  # (1, 1)


class Children(NamedTuple):
    """The candidates for the next level, with one for each set of jobs."""

    guess: Floats
    parent: Indices
    job: Indices
    key: Ints
    slots: Indices  # by hash, the last child to have it. A collision only lets a twin through.


def widen(flow: Flow, annealer: Annealer, phase: Run) -> None:
    """Ever wider beams on each worker, priced by the best order so far, while they fit in."""
    size, machines = flow.times.shape
    widest = _MOST_CELLS // (size + 4 * machines + 40)

    def work(worker: int) -> None:
        rng, width = np.random.default_rng([phase.limits.seed, worker]), _FIRST_WIDTH
        while width and not phase.finished:
            before = phase.share_used
            order = search(flow, prices_of(flow, annealer.row, rng), width, phase)
            if order is not None:
                annealer.offer(order, retime(flow, new_tables(flow), order, 0))
                phase.count(math.ceil(width / _NODES))
            room = (1 - phase.share_used) / (phase.share_used - before + 1e-9)
            growth = _GROWTH if room > 2 * _GROWTH else 0.9 * room * (room > 0.5)
            width = min(widest, int(width * growth))

    on_all_workers(phase, work)


def search(flow: Flow, prices: Prices, width: int, run: Run) -> Indices | None:
    """The best order at the end of the beam. None if the run ends first."""
    size, machines = flow.times.shape
    times = _by_group(flow.times)
    jobs = _by_group(np.column_stack([flow.jobs[name] for name in _FIELDS]))
    keys: Ints = np.random.default_rng(0).integers(0, 2**62, size=(size,))
    scratch = new_table(1, 1, np.float32)
    everyone = np.packbits(np.arange(len(times) * WIDTH) < size, bitorder="little").view("<u4")
    spent, key = np.zeros((2, 1), np.int64)
    level = Level(np.zeros((1, machines), np.int64), spent, everyone[None], key)
    children, history = _new_children(2 * (width + size)), []
    for job_prices, slopes in zip(prices.jobs[1:], prices.slopes[1:], strict=True):
        if run.finished:
            return None
        slopes = slopes.astype(np.float32)
        guide = Guide(times, jobs, keys, _by_group(job_prices[:, None]), slopes, scratch)
        parents, last = _best_children(guide, level, children, width)
        history.append((parents, last))
        level = Level._make(column.take(parents, axis=0) for column in level)
        _place(flow, level, keys, last)
    node, order = np.argmin(level.spent + flow.makespan_weight * level.fronts[:, -1]), []
    for parents, last in reversed(history):
        order.append(last[node])
        node = parents[node]
    return indices(order[::-1])


def _by_group(values: NDArray[Any]) -> Table:
    """From a row for each job."""
    table = new_table(-(-len(values) // WIDTH), values.shape[1], np.float32)
    groups, lanes = np.divmod(np.arange(len(values)), WIDTH)
    table[groups, :, lanes] = values
    return table


def _new_children(room: int) -> Children:
    parent, job = np.zeros((2, room), np.uint32)
    slots = np.zeros(4 << room.bit_length(), np.uint32)
    return Children(np.zeros(room), parent, job, np.zeros(room, np.int64), slots)


def _best_children(
    guide: Guide, level: Level, children: Children, width: int
) -> tuple[Indices, Indices]:
    """Their parents and jobs. The best come first, so that the next cutoff falls soon."""
    node, count, cutoff = 0, 0, np.inf
    while node < len(level.spent):
        node, count = _expand(guide, level, children, node, count, cutoff)
        if count > width:
            cutoff = np.partition(children.guess[:count], width - 1)[width - 1]
    best = np.argsort(children.guess[:count])[:width]
    return children.parent[best], children.job[best]


@kernel
def _place(flow: Flow, level: Level, keys: Ints, jobs: Indices) -> None:
    """Flow time counts from time 0 here, as it does in the prices."""
    for node, job in enumerate(jobs):
        record, front, times = flow.jobs[job], level.fronts[node], flow.times[job]
        end = record.release
        for machine in range(len(front)):
            front[machine] = end = max(end, front[machine]) + times[machine]
        level.spent[node] += cost_of(record, end) + record.holding * record.arrival
        level.open[node, job // WIDTH] ^= 1 << job % WIDTH
        level.key[node] ^= keys[job]


@kernel
def _expand(
    guide: Guide, level: Level, children: Children, node: int, listed: int, cutoff: float
) -> tuple[int, int]:
    """Keep the children below the cutoff, and add more from a node on until the list is full."""
    count, groups, room = 0, len(guide.times), len(children.guess) - len(guide.keys)
    for at in range(listed):
        if children.guess[at] <= cutoff and 2 * count < room:
            guess, key = children.guess[at], children.key[at]
            count = _add(children, count, guess, children.parent[at], children.job[at], key)
    while node < len(level.spent) and count <= room:
        prices = filled(guide.scratch, 0)
        for group in range(groups):
            prices = add(prices, where(level.open[node, group], load(guide.prices, group, 0), 0))
        store(guide.scratch, 0, 0, prices)
        base = float(level.spent[node])
        for lane in range(WIDTH):
            base += guide.scratch[0, 0, lane]
        for group in range(groups):
            if not level.open[node, group]:
                continue
            costs = _next_costs(guide, level.fronts[node], group)
            store(guide.scratch, 0, 0, costs)
            mask = less(costs, cutoff - base) & level.open[node, group]
            while mask:
                lane = first_lane(mask)
                mask &= mask - 1
                guess, job = base + guide.scratch[0, 0, lane], group * WIDTH + lane
                count = _add(children, count, guess, node, job, level.key[node] ^ guide.keys[job])
        node += 1
    return node, count


@inline
def _add(children: Children, count: int, guess: float, parent: int, job: int, key: int) -> int:
    """Unless a child with the same jobs is better. Returns how many there are now."""
    slot = key & (len(children.slots) - 1)
    at = signed(children.slots[slot])
    if at >= count or children.key[at] != key:
        children.slots[slot] = at = count
    elif children.guess[at] <= guess:
        return count
    children.guess[at], children.key[at] = guess, key
    children.parent[at], children.job[at] = parent, job
    return max(count, at + 1)


@inline
def _next_costs(guide: Guide, front: Ints, group: int) -> Lanes:
    """What each job of a group would cost next, with the slopes' share and less its price."""
    jobs = guide.jobs
    end, costs = load(jobs, group, _RELEASE), filled(jobs, 0)
    for machine in range(len(front)):
        end = add(maximum(end, front[machine]), load(guide.times, group, machine))
        costs = add(costs, multiply(end, guide.slopes[machine]))
    late = maximum(subtract(end, load(jobs, group, _DUE)), 0)
    costs = add(costs, multiply(end, load(jobs, group, _HOLDING)))
    costs = add(costs, multiply(late, load(jobs, group, _DELAY)))
    costs = add(costs, multiply(minimum(late, 1), load(jobs, group, _FINE)))
    return subtract(costs, load(guide.prices, group, 0))
