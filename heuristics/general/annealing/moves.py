"""Proposing a move: a few steps go to other places in the list, or into other modes.

A move begins with one step, a run of steps on a machine, or two steps that change places. The
other steps of their chains follow as far as they must, each to a place that is cheap by the prices.
The list is in the order of the starts, unless the jobs have one common order.
"""

from typing import Any, NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, routine, signed, unsigned
from makespan.heuristics.general.annealing.energy import Costs, new_prices
from makespan.heuristics.general.records import Indices, Records, indices, records
from makespan.heuristics.general.shop import Shop, setup_between
from makespan.heuristics.general.timetable import Timetable
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

_MOST_MOVED = 48
_LONGEST_RUN = 8
_REACH = 0.5  # the share of a machine's line that a step may pass

# How often a move is of each sort.
_SKIPS = 0.7  # none, for a step whose delay costs nothing
_JOINS = 0.4  # next to a step of its family
_SWAPS, _KIN = 0.3, 0.5  # with another step, and of these with one of its family
_RUNS = 0.15  # with the steps of its family that follow
_WHOLE = 0.5  # with all of its chain

# What counts in the place for a step that is carried along.
_URGENCY, _PUSHING, _EARLY, _WORK, _NOISE = 1.0, 1.0, 0.2, 0.5, 0.3
_SLOTS_TRIED = 3


class Moves(NamedTuple):
    prices: Records
    lines: Indices  # each machine's steps in turn, after its state at time 0 and before "no step"
    first: Ints  # (M + 2): where a machine's line begins
    slot: Ints  # (N): in `lines`
    moved: Records  # the move: steps with their new modes and places, and their likely times
    is_moved: Indices  # (N + 1 + M)
    rng: Rng


def new_moves(shop: Shop, rng: Rng) -> Moves:
    count, longest = len(shop.machines), int(np.bincount(shop.steps.job[: shop.size]).max())
    moved = records(_MOST_MOVED + longest, step=0, mode=0, place=0, start=0, end=0, not_before=0)
    lines, is_moved = indices(np.zeros(shop.size + 2 * count)), indices(np.zeros(len(shop.steps)))
    first, slot = np.zeros(count + 1, np.int64), np.zeros(shop.size, np.int64)
    return Moves(new_prices(shop), lines, first, slot, moved, is_moved, rng)


@inline
def line_up(shop: Shop, table: Timetable, moves: Moves) -> None:
    first, count = moves.first, len(shop.machines)
    for machine in range(count + 1):
        first[machine] = 0
    for mode in table.mode:
        first[shop.modes[mode].machine] += 1
    for machine in range(count + 1):
        first[machine] += first[machine - 1] + 2 if machine else 1
        if machine < count:
            moves.lines[first[machine]] = shop.size
    for at in range(shop.size - 1, -1, -1):
        step = table.order[unsigned(at)]
        machine = shop.modes[table.mode[step]].machine
        first[machine] -= 1
        moves.lines[unsigned(first[machine])], moves.slot[step] = step, first[machine]
    for machine in range(count + 1):
        first[machine] -= 1
        if machine < count:
            moves.lines[first[machine]] = shop.size + (machine + 1) % count


@inline
def propose(shop: Shop, table: Timetable, costs: Costs, moves: Moves, state: Any) -> None:
    """Write a move of `state.count` steps, and its likely gain or loss as `state.promise`."""
    rng = moves.rng
    state.count, state.promise = 0, 0.0
    state.focus = (state.focus + (below(rng, 4) == 0)) % shop.size
    step = signed(table.order[state.focus])
    own, timing = shop.steps[step], table.timings[step]
    mode = signed(table.mode[step])
    if not moves.prices[step].price and not timing.setup and uniform(rng) < _SKIPS:
        return
    if below(rng, 2):
        mode = own.first_mode + below(rng, own.last_mode - own.first_mode)
    if costs.jobs[own.job].early and not below(rng, 3):
        _add(moves, state, step, signed(table.mode[step]), table.place[step], timing.start, 0)
        on_time = costs.jobs[own.job].due - timing.end + timing.start
        nearby = timing.start + signed(state.duration * (uniform(rng) - 0.5) * uniform(rng) * 4)
        way = below(rng, 4)
        moves.moved[0].not_before = max(0, 0 if way == 0 else on_time if way == 1 else nearby)
        return
    if shop.permutation:
        _move_job(shop, table, costs, moves, state, step, mode)
        return

    machine = signed(shop.modes[mode].machine)
    low, high = moves.first[machine] + 1, moves.first[machine + 1] - 1
    reach = 1 + signed(_REACH * uniform(rng) ** 3 * min(high - low, 60))
    slot = _slot_at(table, moves, machine, table.place[step]) + below(rng, 2 * reach + 2) - reach
    slot = min(max(slot, low), high)
    kind = uniform(rng)
    if kind < _JOINS:  # next to a step of its family
        direction = 1 if below(rng, 2) else -1
        while (
            low < slot < high
            and shop.steps[moves.lines[slot - (direction < 0)]].family != own.family
        ):
            slot += direction
    kind, other, last = uniform(rng), signed(moves.lines[slot]), moves.slot[step]
    swaps = kind < _SWAPS and other < shop.size
    if kind > 1 - _RUNS:
        while last - moves.slot[step] < _LONGEST_RUN and moves.lines[last + 1] < shop.size:
            if shop.steps[moves.lines[last + 1]].family != own.family or not below(rng, 8):
                break
            last += 1
    if swaps and uniform(rng) < _KIN and low < slot:
        while slot < high - 1 and shop.steps[other].family != own.family:
            slot += 1
            other = signed(moves.lines[slot])
    stays = moves.slot[step] <= slot <= last + (not swaps) and mode == table.mode[step]
    if stays and (swaps or not (_has_demands(shop, mode) or own.order)):
        return

    # The steps that begin the move.
    before, after = signed(moves.lines[slot - 1]), signed(moves.lines[slot + swaps])
    free = table.timings[before].end
    for turn in range(last - moves.slot[step] + 1 + swaps):
        one = signed(moves.lines[moves.slot[step] + turn])
        if swaps and turn:
            one, machine = other, signed(shop.modes[table.mode[step]].machine)
            before, after = signed(timing.before), signed(moves.lines[moves.slot[step] + 1])
            slot, free = moves.slot[step], table.timings[before].end
        if turn:
            mode = _mode_on(shop, table, one, machine)
        if mode < 0 or moves.is_moved[one] or not shop.modes[mode].usable:
            state.promise = np.inf
            return
        start = max(free + setup_between(shop, machine, before, one), shop.steps[one].earliest)
        wanted = (
            table.timings[one].start
            if swaps and turn == 0
            else table.timings[shop.steps[one].previous].end
        )
        if swaps:
            wanted = table.timings[step if turn else other].start
        latest = table.timings[after].start if after < shop.size else wanted
        if not swaps and below(rng, 4) == 0:
            wanted = latest - shop.modes[mode].duration
        start = max(start, min(wanted, latest))
        free = start + shop.modes[mode].duration
        place = _place_in(shop, table, moves, slot, start)
        _add(moves, state, one, mode, place, start, free)
        if swaps or turn == last - moves.slot[step]:
            state.promise += (
                _delay(shop, table, moves, machine, one, free, after) * moves.prices[after].price
            )
        before = one

    # Their chains.
    whole = uniform(rng) < _WHOLE
    for pivot in range(state.count):
        for side in range(2):
            _carry(shop, table, costs, moves, state, pivot, side == 1, whole)
    for at in range(state.count):
        entry = moves.moved[at]
        one = entry.step
        was, price = table.timings[one], moves.prices[one]
        entry.not_before = table.not_before[one]
        after = signed(moves.lines[moves.slot[one] + 1])
        machine = signed(shop.modes[table.mode[one]].machine)
        freed = was.end - table.timings[was.before].end
        if not moves.is_moved[after]:
            freed += table.timings[after].setup - setup_between(
                shop, machine, signed(was.before), after
            )
        state.promise -= price.queue * freed
        following = shop.steps[one].following
        own_price = price.price - price.queue
        if moves.is_moved[following] and moves.prices[following].cause == one:
            own_price -= moves.prices[following].price
        state.promise += own_price * (entry.end - was.end)


@routine
def _add(moves: Moves, state: Any, step: int, mode: int, place: int, start: int, end: int) -> None:
    entry = moves.moved[state.count]
    entry.step, entry.mode, entry.place, entry.start, entry.end = step, mode, place, start, end
    moves.is_moved[step] = 1
    state.count += 1


@inline
def _move_job(
    shop: Shop, table: Timetable, costs: Costs, moves: Moves, state: Any, step: int, mode: int
) -> None:
    """With one common order: a step changes its mode or its place in its job, or the job moves."""
    job, rng = shop.steps[step].job, moves.rng
    size = costs.jobs[job].last + 1 - (costs.jobs[job - 1].last + 1 if job else 0)
    first = place = table.place[step]
    while first and shop.steps[table.order[first - 1]].job == job:
        first -= 1
    if below(rng, 2) and (mode != table.mode[step] or shop.steps[step].order):
        place = first + below(rng, size + 1) if shop.steps[step].order else place
        _add(moves, state, step, mode, place, 0, 0)
        moves.moved[0].not_before = table.not_before[step]
        return
    reach = signed(2 * size + uniform(rng) ** 2 * min(shop.size, 100 * size))
    place = min(max(0, first + below(rng, 2 * reach + size) - reach), shop.size)
    while 0 < place < shop.size and (
        shop.steps[table.order[place - 1]].job == shop.steps[table.order[place]].job
    ):
        place -= 1
    for at in range(first, first + size):
        one = signed(table.order[at])
        _add(moves, state, one, mode if one == step else signed(table.mode[one]), place, at, at)
        moves.moved[at - first].not_before = table.not_before[one]


@inline
def _carry(
    shop: Shop, table: Timetable, costs: Costs, moves: Moves, state: Any,
    pivot: int, forward: bool, whole: bool,
) -> None:  # fmt: skip
    """Move the steps after or before a moved one that are in its way, or else the `whole` chain."""
    last = moves.moved[pivot]
    earlier = last.start < table.timings[last.step].start
    job = costs.jobs[shop.steps[last.step].job]
    urgency = (job.late + job.flow + state.weight * 0.2) * _URGENCY * (0.3 + uniform(moves.rng))
    while state.count < len(moves.moved):
        step = signed(
            shop.steps[last.step].following if forward else shop.steps[last.step].previous
        )
        if step == shop.size or moves.is_moved[step]:
            return
        timing, place = table.timings[step], table.place[step]
        overlap = last.end - timing.start if forward else timing.end - last.start
        blocks = place < last.place if forward else place >= last.place
        if not blocks and not (whole and (overlap > 0 or forward == earlier)):
            return
        least, best, best_slot, best_start, paid = np.inf, -1, 0, 0, 0.0
        for mode in range(shop.steps[step].first_mode, shop.steps[step].last_mode):
            machine, duration = signed(shop.modes[mode].machine), shop.modes[mode].duration
            middle = _slot_at(table, moves, machine, last.place)
            low, high = (
                (middle, middle + _SLOTS_TRIED) if forward else (middle - _SLOTS_TRIED, middle)
            )
            ready = max(shop.steps[step].earliest, last.end if forward else 0)
            for slot in range(
                max(low, moves.first[machine] + 1), min(high + 1, moves.first[machine + 1])
            ):
                before, after = signed(moves.lines[slot - 1]), signed(moves.lines[slot])
                if after == step:
                    after = signed(moves.lines[slot + 1])
                if before == step or not shop.modes[mode].usable:
                    continue
                setup = setup_between(shop, machine, before, step)
                start = max(ready, table.timings[before].end + setup)
                end = start + duration
                delay = _delay(shop, table, moves, machine, step, end, after)
                score = (
                    delay * (moves.prices[after].price + state.weight * _PUSHING)
                    + costs.modes[mode]
                )
                if forward:
                    score += urgency * (end - ready)
                else:
                    score += max(0, end - last.start) * (urgency + moves.prices[last.step].price)
                    score += urgency * _EARLY * max(0, last.start - end)
                score += (
                    state.weight
                    * _WORK
                    * (
                        duration
                        + setup
                        + setup_between(shop, machine, step, after)
                        - setup_between(shop, machine, before, after)
                    )
                )
                score *= 1 + _NOISE * uniform(moves.rng)
                if score < least:
                    least, best, best_slot, best_start = score, mode, slot, start
                    paid = delay * moves.prices[after].price
        if best < 0:
            return
        place = _place_in(shop, table, moves, best_slot, best_start)
        place = max(place, last.place) if forward else min(place, last.place)
        start = max(best_start, last.start + 1) if forward else min(best_start, last.start - 1)
        _add(moves, state, step, best, place, start, best_start + shop.modes[best].duration)
        state.promise += paid
        last = moves.moved[state.count - 1]


@inline
def _delay(
    shop: Shop, table: Timetable, moves: Moves, machine: int, step: int, end: int, after: int
) -> int:
    """Of the next step on a machine, if this one ends at that time."""
    if after == shop.size or machine == len(shop.machines) - 1:
        return 0
    return signed(
        max(0, end + setup_between(shop, machine, step, after) - table.timings[after].start)
    )


@inline
def _has_demands(shop: Shop, mode: int) -> bool:
    return bool(shop.modes[mode].first_demand < shop.modes[mode].last_demand)


@inline
def _mode_on(shop: Shop, table: Timetable, step: int, machine: int) -> int:
    if shop.modes[table.mode[step]].machine == machine:
        return signed(table.mode[step])
    for mode in range(shop.steps[step].first_mode, shop.steps[step].last_mode):
        if shop.modes[mode].machine == machine:
            return signed(mode)
    return -1


@inline
def _slot_at(table: Timetable, moves: Moves, machine: int, place: int) -> int:
    """The index in a machine's line of its first step from a place of the list on."""
    low, high = signed(moves.first[machine] + 1), moves.first[machine + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if table.place[moves.lines[unsigned(middle)]] < place:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _place_in(shop: Shop, table: Timetable, moves: Moves, slot: int, start: int) -> int:
    """The place in the list for a step that goes into a slot of a line, and starts at that time."""
    before = moves.lines[slot - 1]
    low, high = table.place[before] + 1 if before < shop.size else 0, table.place[moves.lines[slot]]
    while low < high:
        middle = (low + high) >> 1
        if table.timings[table.order[unsigned(middle)]].start < start:
            low = middle + 1
        else:
            high = middle
    return low
