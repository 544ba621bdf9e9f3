"""`dispatch`: whenever a machine is free, the first of its waiting steps by a rule is placed.

A step waits at all of its machines, and takes the mode in which it ends first. Steps without a
machine wait together. A cluster waits as its first step, and is placed as a whole.

Under a rule with haste a machine's turn comes only at its best bid, taken as a time, and the step
takes the mode that made the bid.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, signed
from makespan.heuristics.general.bound import lower_bound
from makespan.heuristics.general.calendars import LATEST
from makespan.heuristics.general.decoder import PATIENCE, decode, ready_time, time_step
from makespan.heuristics.general.network import Network
from makespan.heuristics.general.priorities import Priorities, Rule, priorities_of
from makespan.heuristics.general.profiles import crowded_until
from makespan.heuristics.general.queues import Queues, best_bid, enqueue, new_queues
from makespan.heuristics.general.records import offsets
from makespan.heuristics.general.shop import Budgets, Shop, least_of_modes
from makespan.heuristics.general.solutions import Solution, Task, exact_sum
from makespan.heuristics.general.timetable import Timetable, clear, look_up, new_timetable
from makespan.heuristics.heap import pop, push
from makespan.models.errors import Declined
from makespan.models.problems.general import ANY, NEVER, General
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_PENDING, _PLACED, _DOUBTS = range(3)
_MOST_DOUBTS = 8  # bids in a row that are taken back, as their steps cannot start so soon
_WORK_A_CALL = 5_000_000


class _Floor(NamedTuple):
    """An event is a cluster that arrives or, numbered from N, a machine that chooses."""

    cluster: Ints  # (N)
    members: Ints  # (N): the steps, cluster by cluster
    first_member: Ints
    missing: Ints  # for each cluster, the arcs from steps that are not yet placed
    times: Ints  # doubled, so that at one moment all arrivals come before the choices
    events: Ints
    choosing: Ints  # (M + 1): the time of a machine's event that counts, or `NEVER`
    counters: Ints


def solve(problem: General, run: Run, *, rule: Rule = "atc") -> None:
    task = Task.of(problem, run)
    solution = dispatch(task, priorities_of(problem, task.shop, task.network, rule))
    run.prove(lower_bound(problem, task.shop, task.network))
    if solution and solution.excess and run.objective is None:
        raise Declined(
            f"the rule {rule} found no schedule that keeps all limits, though there may be one; "
            "try the method auto"
        )


def dispatch(task: Task, priorities: Priorities) -> Solution | None:
    """Offers the rule's schedule if it is valid. None, if it takes longer than the run allows."""
    problem, shop, table = task.problem, task.shop, new_timetable(task.shop)
    floor, queues, spare = _new_floor(shop, task.network), new_queues(shop), _spare(task)
    table.place[:] = shop.size
    while True:
        _dispatch(shop, table, floor, queues, priorities, spare)
        if floor.counters[_PLACED] == shop.size:
            return task.offer(table)
        if task.run.finished and table.work[0] > 100 * problem.num_modes:
            return None


def _new_floor(shop: Shop, network: Network) -> _Floor:
    size, cluster, steps = shop.size, network.cluster, shop.steps[: shop.size]
    count, arriving = int(cluster.max()) + 1, ~shop.links.leaves
    chained = np.flatnonzero(steps.previous < size)
    own = np.repeat(np.arange(size), steps.last_link - steps.first_link)
    source = cluster[np.append(shop.links.other[arriving], chained - 1)]
    target = cluster[np.append(own[arriving], chained)]
    missing = np.bincount(target[source != target], minlength=count)
    first_member = offsets(cluster, count)
    ready = np.flatnonzero(missing == 0)
    earliest = steps.earliest[network.order[first_member[ready]]]
    times, events = np.zeros((2, count + 2 * len(shop.machines) + len(shop.modes)), np.int64)
    by_time = np.argsort(earliest, kind="stable")  # which makes a heap
    times[: len(ready)], events[: len(ready)] = 2 * earliest[by_time], ready[by_time]
    choosing, counters = np.full(len(shop.machines), NEVER), np.array([len(ready), 0, 0])
    return _Floor(cluster, network.order, first_member, missing, times, events, choosing, counters)


def _spare(task: Task) -> Budgets:
    """What each mode spends beyond the least of its step, and how much there is for that."""
    problem, (spending, limits) = task.problem, task.budgets
    least = least_of_modes(problem, np.where(task.shop.modes.usable[:, None], spending, 2**54))
    left = [
        max(-1, int(limit) - exact_sum(own)) for limit, own in zip(limits, least.T, strict=True)
    ]
    return Budgets(spending - least[problem.mode_step], np.array(left, np.int64))


@kernel
def _dispatch(
    shop: Shop, table: Timetable, floor: _Floor, queues: Queues, rule: Priorities, spare: Budgets
) -> None:
    counters, enough = floor.counters, table.work[0] + _WORK_A_CALL
    if not counters[_PLACED]:
        clear(shop, table)
    while counters[_PENDING] and table.work[0] < enough:
        now, event = floor.times[0] >> 1, floor.events[0]
        counters[_PENDING] = pop(floor.times, floor.events, counters[_PENDING])
        if event < shop.size:
            own = shop.steps[floor.members[floor.first_member[event]]]
            for mode in range(own.first_mode, own.last_mode):
                machine, queues.soonest[mode] = signed(shop.modes[mode].machine), now
                enqueue(queues, rule, machine, signed(mode), now)
                turn = max(now, table.timings[table.supplies[machine].step].end)
                _wake(floor, machine, _turn(rule, rule.base[mode] + rule.haste * turn, turn))
        elif floor.choosing[event - shop.size] == now:
            floor.choosing[event - shop.size] = NEVER
            turn = _choose(shop, table, floor, queues, rule, spare, event - shop.size, now)
            _wake(floor, event - shop.size, turn)


@inline
def _choose(
    shop: Shop, table: Timetable, floor: _Floor, queues: Queues, rule: Priorities, spare: Budgets,
    machine: int, now: int,
) -> int:  # fmt: skip
    """Let a machine place a step, if it is its turn. Returns when it may next be."""
    free = _free_from(shop, table, machine, 0 if rule.haste else now)
    if free > now:
        return free
    bid = best_bid(shop, table, queues, rule, machine, now)
    if bid.mode < 0:
        return NEVER
    step, turn = queues.step[bid.mode], _turn(rule, bid.priority, now)
    if turn > now:
        return turn
    if rule.haste:
        _try_step(shop, table, step, bid.mode)
        if table.timings[step].start > bid.start and floor.counters[_DOUBTS] < _MOST_DOUBTS:
            queues.soonest[bid.mode] = table.timings[step].start
            floor.counters[_DOUBTS] += 1
            return now
    cluster, own = floor.cluster[step], shop.steps[step]
    busy = table.timings[table.latest[own.job]].end if own.order == ANY else 0
    queues.waits[step], floor.counters[_DOUBTS] = False, 0
    if busy > now:  # it comes back when its job is free
        _schedule(floor, 2 * busy, cluster)
        return now
    _place_cluster(shop, table, floor, rule, spare, cluster, bid.mode if rule.haste else -1)
    mode = shop.modes[table.mode[step]]
    for demand in range(mode.first_demand, mode.last_demand):
        need = shop.demands[demand]
        supply = table.supplies[need.supply]
        most, since = supply.capacity - need.amount, table.timings[step].start
        queues.gates[need.supply] = max(
            queues.gates[need.supply], crowded_until(table.profiles, supply, most, since)
        )
    return max(now, table.timings[step].start) if machine == len(shop.machines) - 1 else now


@inline
def _turn(rule: Priorities, priority: float, otherwise: int) -> int:
    return signed(min(max(0.0, priority / rule.haste), LATEST)) if rule.haste else otherwise


@routine
def _try_step(shop: Shop, table: Timetable, step: int, mode: int) -> None:
    time_step(shop, table, step, mode)


@inline
def _free_from(shop: Shop, table: Timetable, machine: int, now: int) -> int:
    time = max(now, table.timings[table.supplies[machine].step].end)
    if time < LATEST and not look_up(shop, table, machine, time).capacity:
        return signed(table.supplies[machine].until)
    return signed(time)


@routine
def _wake(floor: _Floor, machine: int, time: int) -> None:
    """An earlier event replaces a later one, as long as there is room for both."""
    room = len(floor.times) - len(floor.missing) - len(floor.choosing)
    if time < floor.choosing[machine] and (
        floor.choosing[machine] == NEVER or floor.counters[_PENDING] < room
    ):
        floor.choosing[machine] = time
        _schedule(floor, 2 * time + 1, len(floor.cluster) + machine)


@routine
def _schedule(floor: _Floor, doubled: int, event: int) -> None:
    pending = floor.counters[_PENDING]
    floor.counters[_PENDING] = push(floor.times, floor.events, pending, doubled, event)


@inline
def _place_cluster(
    shop: Shop, table: Timetable, floor: _Floor, rule: Priorities, spare: Budgets,
    cluster: int, bidder: int,
) -> None:  # fmt: skip
    first = floor.counters[_PLACED]
    for member in range(floor.first_member[cluster], floor.first_member[cluster + 1]):
        step, at = floor.members[member], floor.counters[_PLACED]
        table.order[at], table.place[step] = step, at
        table.mode[step] = _best_mode(shop, table, rule, spare, step, bidder)
        for budget in range(len(spare.limits)):
            left = spare.limits[budget] - spare.spending[table.mode[step], budget]
            spare.limits[budget] = max(-1, left)
        decode(shop, table, (first, at, at + 1), 4 * PATIENCE)
        floor.counters[_PLACED] += 1
    for at in range(first, floor.counters[_PLACED]):
        own = shop.steps[table.order[at]]
        for index in range(own.first_link - 1, own.last_link):  # its chain, and then its lags
            other = own.following if index < own.first_link else shop.links[index].other
            leaves = other < shop.size if index < own.first_link else shop.links[index].leaves
            if leaves and floor.cluster[other] != cluster:
                _count_down(shop, table, floor, floor.cluster[other])


@inline
def _count_down(shop: Shop, table: Timetable, floor: _Floor, cluster: int) -> None:
    floor.missing[cluster] -= 1
    if not floor.missing[cluster]:
        step = floor.members[floor.first_member[cluster]]
        ready = ready_time(shop, table, step, signed(shop.steps[step].first_mode))
        _schedule(floor, 2 * min(ready, LATEST), cluster)


@inline
def _best_mode(
    shop: Shop, table: Timetable, rule: Priorities, spare: Budgets, step: int, bidder: int
) -> int:
    """The bidder, or else the mode that ends first, among those that keep budgets and limits."""
    own, timing = shop.steps[step], table.timings[step]
    best, least = signed(own.first_mode), (np.inf, np.inf)
    if own.last_mode - own.first_mode == 1:
        return best
    fine = timing.fits and not timing.excess and not len(spare.limits)
    if own.first_mode <= bidder < own.last_mode and fine:
        return bidder
    for mode in range(own.first_mode, own.last_mode):
        _try_step(shop, table, step, signed(mode))
        fault = float(timing.excess) + (0.0 if timing.fits else 1e30)
        for budget in range(len(spare.limits)):
            fault += 1e20 * max(0, spare.spending[mode, budget] - max(0, spare.limits[budget]))
        taken = timing.setup + shop.modes[mode].duration
        score = timing.end + rule.thrift * taken + rule.price[mode]
        score = -np.inf if mode == bidder else score
        if fault < least[0] or (fault == least[0] and score < least[1]):
            best, least = mode, (fault, score)
    return best
