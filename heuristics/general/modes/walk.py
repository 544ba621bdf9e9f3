"""Annealing on a list of the jobs and a mode for each, forward and backward in turn.

Each pass lists the jobs for the opposite one by their ends, which closes gaps (Valls, Ballestín and
Quintanilla 2005). The makespan alone is too flat a guide, so the modes' prices are added to it.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, signed
from makespan.heuristics.flow_shop.neh import move
from makespan.heuristics.general.modes.project import Menu, Project
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    TRIAL,
    Stint,
    Walk,
    absorb,
    aim,
    copy,
    leeway,
    warm,
)
from makespan.heuristics.general.records import Indices
from makespan.heuristics.project.serial import (
    FORWARD,
    Jobs,
    Profile,
    generate,
    new_profile,
    turn_round,
)
from makespan.heuristics.rng import Rng, below, uniform
from makespan.models.problems.times import Ints

SPAN, DIRECTION, COST, _SHIFTS = range(4)

_CHANGES = 4  # of modes in one move, at most
_OFFERS = 10  # that are compared to pay for a change
_LUCK = 0.4  # a move is tried if this share of the time that its steps save would justify it
_GAPS = 0.03  # the share of the makespan that a second pass may gain


class Desk(NamedTuple):
    """A worker's own. A row of its walk is a list and then the modes."""

    jobs: Jobs
    profile: Profile
    left: Ints  # of each budget
    state: Ints
    turned: Indices  # (n)
    marked: Ints  # (n)


def new_desk(project: Project, row: Indices) -> Desk:
    menu, size = project.menu, len(project.order)
    order, modes = row[:size], row[size:]
    jobs = project.jobs._replace(duration=menu.modes.duration[modes], need=menu.need[modes])
    profile = new_profile(jobs)
    state = [generate(jobs, profile, order, FORWARD, 0), FORWARD, menu.modes.cost[modes].sum(), 0]
    left = menu.budgets.limits - menu.budgets.spending[modes].sum(axis=0)
    return Desk(jobs, profile, left, np.array(state), order.copy(), np.zeros(size, np.int64))


@kernel
def advance(menu: Menu, desk: Desk, walk: Walk, stint: Stint) -> int:
    """An iteration is one move."""
    size, rng, state = len(desk.turned), walk.rng, desk.state
    order, modes = walk.rows[TRIAL, :size], walk.rows[TRIAL, size:]
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, aim(walk, stint, done))
        room, rise, saved = leeway(walk), 0.0, 0
        if len(menu.choosers) and uniform(rng) < walk.style.swaps:
            rise, saved = _change_modes(menu, desk, modes, rng)
        else:
            _shift(desk, order, rng)
        limit = state[SPAN] + (room - rise) / menu.makespan_weight
        was = state[SPAN]
        if (
            _excess(menu, desk) == 0
            and limit + _LUCK * saved >= was
            and _justify(menu, desk, walk, limit)
        ):
            absorb(walk, rise + menu.makespan_weight * (state[SPAN] - was))
            copy(walk, TRIAL, CURRENT, 0, 2 * size)
            continue
        for job in range(size):
            order[job] = walk.rows[CURRENT, job]
            if modes[job] != walk.rows[CURRENT, size + job]:
                _choose(menu, desk, modes, job, signed(walk.rows[CURRENT, size + job]))
    return stint.budget


@kernel
def meet_budgets(menu: Menu, desk: Desk, modes: Indices, rng: Rng, moves: int) -> None:
    """A walk on the modes alone, until they keep the budgets."""
    for _ in range(moves):
        excess = _excess(menu, desk)
        if excess == 0:
            return
        job, mode = _draw_mode(menu, modes, rng)
        if _excess_with(menu, desk, signed(modes[job]), mode) <= excess or not below(
            rng, 4 * len(modes)
        ):
            _choose(menu, desk, modes, job, mode)


@inline
def _justify(menu: Menu, desk: Desk, walk: Walk, limit: float) -> bool:
    """Whether a pass or two bring the trial's makespan within a limit. If so, the desk takes it."""
    order, direction = walk.rows[TRIAL, : len(desk.turned)], desk.state[DIRECTION]
    hope = limit * (1 + _GAPS) + 1
    while True:
        span = generate(desk.jobs, desk.profile, order, direction, signed(0))
        if span > hope:
            return False
        cost = menu.makespan_weight * span + desk.state[COST]
        if cost < walk.costs[BEST] and direction == FORWARD:
            walk.costs[BEST] = cost
            copy(walk, TRIAL, BEST, 0, 2 * len(order))
        turn_round(desk.profile, order, desk.turned)
        for place in range(len(order)):
            order[place] = desk.turned[place]
        direction, hope = 1 - direction, span - 1
        if cost < walk.costs[BEST]:  # found backward: a forward pass is no longer
            hope = span
        elif span <= limit:
            desk.state[SPAN], desk.state[DIRECTION] = span, direction
            return True


@inline
def _shift(desk: Desk, order: Indices, rng: Rng) -> None:
    """Move a job to any place between its predecessors and its successors."""
    jobs, source = desk.jobs, below(rng, len(order))
    desk.state[_SHIFTS] += 1
    for direction in range(2):
        first = jobs.first_link[direction]
        for link in range(first[order[source]], first[order[source] + 1]):
            desk.marked[jobs.links[direction, link]] = desk.state[_SHIFTS]
    low = high = source
    while low and desk.marked[order[low - 1]] != desk.state[_SHIFTS]:
        low -= 1
    while high + 1 < len(order) and desk.marked[order[high + 1]] != desk.state[_SHIFTS]:
        high += 1
    move(order, source, low + below(rng, high - low + 1))


@inline
def _change_modes(menu: Menu, desk: Desk, modes: Indices, rng: Rng) -> tuple[float, int]:
    """Change one, and others to pay for it. Returns the rise in price, and the time saved."""
    rise, saved = 0.0, 0
    job, mode = _draw_mode(menu, modes, rng)
    forced = job
    for _ in range(_CHANGES):
        old, new = menu.modes[modes[job]], menu.modes[mode]
        rise, saved = rise + new.price - old.price, saved + max(0, old.duration - new.duration)
        _choose(menu, desk, modes, job, mode)
        excess, least = _excess(menu, desk), np.inf
        if excess == 0:
            break
        for _ in range(_OFFERS):
            other, choice = _draw_mode(menu, modes, rng)
            relief = excess - _excess_with(menu, desk, signed(modes[other]), choice)
            if relief > 0 and other != forced:
                price = menu.modes[choice].price - menu.modes[modes[other]].price
                price = (price + menu.fee) / relief
                if price < least:
                    job, mode, least = other, choice, price
        if least == np.inf:
            break
    return rise, saved


@inline
def _draw_mode(menu: Menu, modes: Indices, rng: Rng) -> tuple[int, int]:
    """A job, and a mode other than its own."""
    job = signed(menu.choosers[below(rng, len(menu.choosers))])
    mode = menu.first[job] + below(rng, menu.first[job + 1] - menu.first[job] - 1)
    return job, mode + (mode >= modes[job])


@inline
def _excess(menu: Menu, desk: Desk) -> float:
    """The sum of the shares by which the budgets are overspent."""
    return _excess_with(menu, desk, signed(0), signed(0))


@inline
def _excess_with(menu: Menu, desk: Desk, old: int, new: int) -> float:
    excess, spending, limits = 0.0, menu.budgets.spending, menu.budgets.limits
    for k in range(len(limits)):
        excess += max(0, spending[new, k] - spending[old, k] - desk.left[k]) / (1 + limits[k])
    return excess


@routine
def _choose(menu: Menu, desk: Desk, modes: Indices, job: int, mode: int) -> None:
    for k in range(len(desk.left)):
        desk.left[k] += menu.budgets.spending[modes[job], k] - menu.budgets.spending[mode, k]
    desk.state[COST] += menu.modes[mode].cost - menu.modes[modes[job]].cost
    modes[job], desk.jobs.duration[job] = mode, menu.modes[mode].duration
    for word in range(menu.need.shape[1]):
        desk.jobs.need[job, word] = menu.need[mode, word]
