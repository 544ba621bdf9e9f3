"""The annealing's kernel: try a move, give it up as soon as it looks bad, and else keep it.

A trial is decoded only from its first changed place on. Behind its last one, the prices tell what
the delays so far will cost. On machines alone that estimate can only rise, as each later step adds
its price times the time by which it falls behind the step that it waited for.
"""

from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, signed, unsigned
from makespan.heuristics.general.annealing.energy import Costs, job_cost, measure, set_prices
from makespan.heuristics.general.annealing.moves import Moves, line_up, propose
from makespan.heuristics.general.decoder import PATIENCE, decode, occupy, vacate
from makespan.heuristics.general.profiles import copy_rows, tidy
from makespan.heuristics.general.records import Indices, Records, records
from makespan.heuristics.general.shop import Shop
from makespan.heuristics.general.timetable import Timetable, clear, new_timetable
from makespan.heuristics.rng import uniform
from makespan.models.problems.times import Ints

KEPT, TRIED, BEST = range(3)


class Walk(NamedTuple):
    """Both timetables hold the same solution between two moves."""

    kept: Timetable  # its machines and resources are as they were at the place `cursor`
    trial: Timetable
    states: Records  # by the names above
    best_timings: Records
    best_order: Indices
    best_mode: Indices
    best_not_before: Ints


class Cooling(NamedTuple):
    """A move's temperature follows from its number, not from the call that makes it."""

    hot: float
    rate: float  # by which the temperature's logarithm falls with each move
    done: int  # the moves before this call
    goal: float


def new_walk(shop: Shop) -> Walk:
    floats = "energy objective excess crowd worst penalty rounding duration weight promise"
    counts = "makespan cursor focus count fresh"
    states = records(3, **dict.fromkeys(floats.split(), 0.0), **dict.fromkeys(counts.split(), 0))
    best = new_timetable(shop)
    tables = new_timetable(shop), new_timetable(shop)
    return Walk(*tables, states, best.timings, best.order, best.mode, best.not_before)


@kernel
def anneal(shop: Shop, costs: Costs, walk: Walk, moves: Moves, heat: Cooling, budget: int) -> int:
    """Try that many moves, or fewer if one meets the goal, and return how many.

    If the state is `fresh`, first take over the decoded trial.
    """
    kept, trial, state, tried = walk.kept, walk.trial, walk.states[KEPT], walk.states[TRIED]
    made = 0
    while made < budget or state.fresh:
        lowest, reached, allowed = 0, shop.size, np.inf
        if state.fresh:
            clear(shop, kept)
            state.cursor = 0
        else:
            temperature, made = heat.hot * exp(-heat.rate * (heat.done + made)), made + 1
            allowed = -temperature * log(1 - uniform(moves.rng))
            propose(shop, kept, costs, moves, state)
            lowest, reached = _try_move(shop, costs, walk, moves, allowed)
        accepted = False
        if reached == shop.size and state.promise <= allowed:
            tried.penalty, tried.rounding = state.penalty, state.rounding
            measure(shop, trial, costs, tried)
            accepted = state.fresh or tried.energy <= state.energy + allowed
        if not accepted:
            _copy_steps(kept, trial, lowest, reached)
            continue
        state.energy, state.objective, state.excess = tried.energy, tried.objective, tried.excess
        state.fresh = 0
        if not shop.permutation:
            lowest = _sort(trial, lowest)
        _seek(shop, kept, state, min(lowest, state.cursor))
        _copy_steps(trial, kept, lowest, shop.size)
        set_prices(shop, kept, costs, tried, moves.prices)
        line_up(shop, kept, moves)
        _keep_if_best(walk)
        if walk.states[BEST].fresh and not state.excess and state.objective <= heat.goal:
            break
    return made


@inline
def _try_move(
    shop: Shop, costs: Costs, walk: Walk, moves: Moves, allowed: float
) -> tuple[int, int]:
    """Returns the places between which the trial has changed, and leaves its `promise`."""
    kept, trial, state = walk.kept, walk.trial, walk.states[KEPT]
    first, last = shop.size, 0
    hopeful = state.promise < np.inf
    if state.count and hopeful:
        first, last = _rearrange(kept, trial, moves, state.count)
    estimate = 0.0
    for entry in moves.moved[: state.count]:
        own, moves.is_moved[entry.step] = shop.steps[entry.step], 0
        place = trial.place[entry.step]
        hopeful &= own.previous == shop.size or trial.place[own.previous] < place
        hopeful &= place < trial.place[own.following]
        estimate += costs.modes[entry.mode] - costs.modes[kept.mode[entry.step]]
    state.promise = np.inf
    if not hopeful or first >= last:
        return first, last
    if state.excess and len(costs.budgets.limits):  # the prices know nothing of budgets
        estimate = -np.inf
    _seek(shop, kept, state, first)
    _copy_supplies(kept, trial)
    lowest, chunk = first, 4 + len(shop.machines)
    while first < shop.size and (first == lowest or estimate <= allowed):
        last = min(shop.size, last + chunk)
        lowest = min(lowest, decode(shop, trial, (0, first, last), PATIENCE))
        for at in range(first, last):
            estimate += _surprise(
                shop, costs, walk, moves.prices, signed(trial.order[unsigned(at)])
            )
        first = last
    if last == shop.size:
        state.promise = -np.inf
    return lowest, last


@inline
def _surprise(shop: Shop, costs: Costs, walk: Walk, prices: Records, step: int) -> float:
    """What a step's new timing costs, beyond that which its cause has been charged for."""
    old, new, own = walk.kept.timings, walk.trial.timings, prices[unsigned(step)]
    was, now = old[unsigned(step)], new[unsigned(step)]
    shift = now.end - was.end
    cost = own.price * (shift - new[own.cause].end + old[own.cause].end) - own.slope * shift
    cost += costs.setup * (now.setup - was.setup)
    cost += walk.states[KEPT].penalty * (now.excess - was.excess)
    if own.closes:
        job = costs.jobs[shop.steps[unsigned(step)].job]
        cost += job_cost(job, now.end) - job_cost(job, was.end)
    return cost  # type: ignore[no-any-return]


@inline
def _rearrange(kept: Timetable, trial: Timetable, moves: Moves, count: int) -> tuple[int, int]:
    """Make the move in the trial's list. Returns the places between which it has changed."""
    moved, first, last = moves.moved, len(kept.order), 0
    for at in range(count):
        entry, was = moved[at], kept.place[moved[at].step]
        first, last = min(first, was, entry.place), max(last, was + 1, entry.place)
        trial.mode[entry.step], trial.not_before[entry.step] = entry.mode, entry.not_before
    read = write = first
    for _ in range(count + 1):
        soonest, stop = -1, last
        for at in range(count):
            entry = moved[at]
            if moves.is_moved[entry.step] == 1 and (
                soonest < 0 or (entry.place, entry.start) < (stop, moved[soonest].start)
            ):
                soonest, stop = at, entry.place
        for at in range(read, stop):
            step = kept.order[unsigned(at)]
            if not moves.is_moved[step]:
                trial.order[unsigned(write)], trial.place[step], write = step, write, write + 1
        if soonest >= 0:
            one, read = moved[soonest].step, stop
            trial.order[write], trial.place[one], moves.is_moved[one] = one, write, 2
            write += 1
    return first, last


@routine
def _seek(shop: Shop, table: Timetable, state: Any, place: int) -> None:
    """Bring the machines and resources to what they were before a place of the list."""
    if 2 * place < state.cursor:
        clear(shop, table)
        state.cursor = 0
    for at in range(state.cursor - 1, place - 1, -1):
        vacate(shop, table, signed(table.order[unsigned(at)]))
    for supply in range(len(shop.machines), len(table.supplies)):
        tidy(table.profiles, table.supplies[supply])
    for at in range(state.cursor, place):
        occupy(shop, table, signed(table.order[unsigned(at)]))
    state.cursor = place


@inline
def _copy_supplies(kept: Timetable, trial: Timetable) -> None:
    for supply in range(len(kept.supplies)):
        own = kept.supplies[supply]
        if own.room - own.first > 2:
            copy_rows(kept.profiles, trial.profiles, own, trial.supplies[supply].touched)
        trial.supplies[supply] = own
    for job in range(len(kept.latest)):
        trial.latest[job] = kept.latest[job]


@routine
def _copy_steps(source: Timetable, target: Timetable, first: int, last: int) -> None:
    for at in range(first, last):
        step = source.order[unsigned(at)]
        target.order[unsigned(at)], target.place[step] = step, at
        target.mode[step], target.not_before[step] = source.mode[step], source.not_before[step]
        target.timings[step] = source.timings[step]


@inline
def _sort(table: Timetable, first: int) -> int:
    """Sort the list, which is in order up to a place, by start. Returns the first place changed."""
    order, lowest = table.order, first
    for at in range(first, len(order)):
        step = order[unsigned(at)]
        start = table.timings[step].start
        while at and table.timings[order[unsigned(at - 1)]].start > start:
            order[unsigned(at)] = order[unsigned(at - 1)]
            table.place[order[unsigned(at)]] = at
            at -= 1
        order[unsigned(at)], table.place[step], lowest = step, at, min(lowest, at)
    return lowest


@inline
def _keep_if_best(walk: Walk) -> None:
    state, best, kept = walk.states[KEPT], walk.states[BEST], walk.kept
    if state.excess < best.excess or (
        state.excess == best.excess and state.objective < best.objective
    ):
        best.excess, best.objective, best.fresh = state.excess, state.objective, 1
        for step in range(unsigned(len(kept.order))):
            walk.best_timings[step], walk.best_order[step] = kept.timings[step], kept.order[step]
            walk.best_mode[step], walk.best_not_before[step] = (
                kept.mode[step],
                kept.not_before[step],
            )
