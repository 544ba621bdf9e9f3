"""`dispatch`: whenever a machine is free, the first of its waiting steps by a rule is placed.

A step waits at all of its machines, and takes the mode in which it ends first. Steps without a
machine wait together. A cluster waits as its first step, and is placed as a whole.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, signed
from makespan.heuristics.general.bound import lower_bound
from makespan.heuristics.general.calendars import LATEST
from makespan.heuristics.general.decoder import PATIENCE, decode, ready_time, time_step
from makespan.heuristics.general.network import Network
from makespan.heuristics.general.priorities import Priorities, Rule, Tuning, priorities_of
from makespan.heuristics.general.queues import Queues, enqueue, new_queues, take_first
from makespan.heuristics.general.records import Floats, offsets
from makespan.heuristics.general.shop import Budgets, Shop, least_of_modes
from makespan.heuristics.general.solutions import Solution, Task, exact_sum
from makespan.heuristics.general.timetable import Timetable, clear, look_up, new_timetable
from makespan.heuristics.heap import pop, push
from makespan.models.errors import Declined
from makespan.models.problems.general import ANY, General
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_PENDING, _PLACED = range(2)
_WORK_A_CALL = 5_000_000


class _Floor(NamedTuple):
    """An event is a cluster that arrives or, numbered from N, a machine that chooses."""

    cluster: Ints  # (N)
    members: Ints  # (N): the steps, cluster by cluster
    first_member: Ints
    missing: Ints  # for each cluster, the arcs from steps that are not yet placed
    times: Ints  # doubled, so that at one moment all arrivals come before the choices
    events: Ints
    choosing: Ints  # (M + 1): whether a machine has an event
    counters: Ints


def solve(problem: General, run: Run, *, rule: Rule = "atc") -> None:
    task = Task.of(problem, run)
    solution = dispatch(task, rule, Tuning())
    run.prove(lower_bound(problem, task.shop, task.network))
    if solution and solution.excess and run.objective is None:
        raise Declined(
            f"the rule {rule} found no schedule that keeps all limits, though there may be one; "
            "try the method auto"
        )


def dispatch(
    task: Task, rule: Rule, tuning: Tuning, noise: Floats | None = None
) -> Solution | None:
    """Offers the rule's schedule if it is valid. None, if it takes longer than the run allows."""
    problem, shop, table = task.problem, task.shop, new_timetable(task.shop)
    priorities = priorities_of(problem, shop, task.network, rule, tuning)
    if noise is not None:
        priorities = priorities._replace(base=priorities.base + noise[problem.mode_step])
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
    times, events = np.zeros((2, count + len(shop.machines)), np.int64)
    by_time = np.argsort(earliest, kind="stable")  # which makes a heap
    times[: len(ready)], events[: len(ready)] = 2 * earliest[by_time], ready[by_time]
    choosing, counters = np.zeros(len(shop.machines), np.int64), np.array([len(ready), 0])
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
                enqueue(queues, rule, signed(shop.modes[mode].machine), mode, now)
                _wake(floor, shop.size + shop.modes[mode].machine, now)
            continue
        machine = event - shop.size
        floor.choosing[machine], free = 0, _free_from(shop, table, machine, now)
        if free > now:
            _wake(floor, event, free)
            continue
        step = take_first(shop, table, queues, rule, machine, now)
        if step == shop.size:
            continue
        cluster, own = floor.cluster[step], shop.steps[step]
        busy = table.timings[table.latest[own.job]].end if own.order == ANY else 0
        queues.waits[step] = False
        if busy > now:  # it comes back when its job is free
            _schedule(floor, 2 * busy, cluster)
        else:
            _place_cluster(shop, table, floor, rule, spare, cluster)
            if machine == len(shop.machines) - 1:
                now = max(now, table.timings[step].start)
        _wake(floor, event, now)


@inline
def _free_from(shop: Shop, table: Timetable, machine: int, now: int) -> int:
    time = max(now, table.timings[table.supplies[machine].step].end)
    if time < LATEST and not look_up(shop, table, machine, time).capacity:
        return signed(table.supplies[machine].until)
    return signed(time)


@routine
def _wake(floor: _Floor, event: int, time: int) -> None:
    machine = event - len(floor.cluster)
    if not floor.choosing[machine]:
        floor.choosing[machine] = 1
        _schedule(floor, 2 * time + 1, event)


@routine
def _schedule(floor: _Floor, doubled: int, event: int) -> None:
    pending = floor.counters[_PENDING]
    floor.counters[_PENDING] = push(floor.times, floor.events, pending, doubled, event)


@inline
def _place_cluster(
    shop: Shop, table: Timetable, floor: _Floor, rule: Priorities, spare: Budgets, cluster: int
) -> None:
    first = floor.counters[_PLACED]
    for member in range(floor.first_member[cluster], floor.first_member[cluster + 1]):
        step, at = floor.members[member], floor.counters[_PLACED]
        table.order[at], table.place[step] = step, at
        table.mode[step] = _best_mode(shop, table, rule, spare, step)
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
def _best_mode(shop: Shop, table: Timetable, rule: Priorities, spare: Budgets, step: int) -> int:
    """The mode that ends first, among those that keep the budgets and the step's own limits."""
    own, timing = shop.steps[step], table.timings[step]
    best, least = signed(own.first_mode), (np.inf, np.inf)
    if own.last_mode - own.first_mode == 1:
        return best
    for mode in range(own.first_mode, own.last_mode):
        time_step(shop, table, step, signed(mode))
        fault = float(timing.excess) + (0.0 if timing.fits else 1e30)
        for budget in range(len(spare.limits)):
            fault += 1e20 * max(0, spare.spending[mode, budget] - max(0, spare.limits[budget]))
        taken = timing.setup + shop.modes[mode].duration
        score = timing.end + rule.thrift * taken + rule.price[mode]
        if fault < least[0] or (fault == least[0] and score < least[1]):
            best, least = mode, (fault, score)
    return best
