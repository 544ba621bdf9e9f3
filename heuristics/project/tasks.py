"""A project as the branch and bound sees it: tasks that take time and cannot be split.

A job of duration 0 has no task, and a splittable job has one for each unit of its time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.network import Network
from makespan.heuristics.project.packing import packing_of
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Row, Schedule

Bools = NDArray[np.bool_]

MAX_TASKS = 1000

_MAX_MEASURES = 16
_SEEDS = 64  # of cliques


class Tasks(NamedTuple):
    """Numbered by falling tail. A set of tasks is a row of words with 32 bits in use."""

    job: Ints  # (n)
    duration: Ints  # (n)
    tail: Ints  # (n): the least time from the task's start to the end
    before: Ints  # (n, set words)
    need: Ints  # (n, words), packed
    guard: Ints  # (words)
    capacity: Ints  # (words)
    weight: Ints  # (n, measures): in each, tasks that run at once weigh no more than its limit
    limit: Ints  # (measures)


def count_tasks(network: Network) -> int:
    return sum(_parts(network))


def tasks_of(network: Network) -> tuple[Tasks, Tasks]:
    """Forward, and with every arc reversed."""
    job = np.repeat(np.arange(network.size), _parts(network))
    duration = np.where(network.splittable, 1, network.duration)[job]
    follows, packing = _closure(network, job), packing_of(network)
    weight, limit = _measures(network, job, duration, follows)
    capacity = packing.free([use.calendar.least for use in network.uses])[0]

    def directed(follows: Bools) -> Tasks:
        tail = _tails(follows, duration, weight, limit)
        order = (-tail).argsort(kind="stable")
        bits = np.zeros((len(job), -(-len(job) // 32) * 32), bool)
        bits[:, : len(job)] = follows[order][:, order]
        before = np.packbits(bits, axis=1, bitorder="little").view("<u4").astype(np.int64)
        need = packing.need[job[order]]
        return Tasks(
            job[order], duration[order], tail[order], before, need, packing.guard, capacity,
            np.ascontiguousarray(weight[order]), limit,
        )  # fmt: skip

    return directed(follows), directed(follows.T)


def root_bound(tasks: Tasks) -> int:
    return max(int(tasks.tail.max()), int(_time_for(tasks.duration @ tasks.weight, tasks.limit)))


def schedule_of(network: Network, tasks: Tasks, ends: Ints) -> Schedule:
    rows: list[list[Row]] = [[] for _ in network.duration]
    for end, job, time in sorted(np.stack((ends, tasks.job, tasks.duration), axis=1).tolist()):
        start = (
            rows[job].pop().start if rows[job] and rows[job][-1].end == end - time else end - time
        )
        rows[job].append(Row(job, 0, None, start, end))
    for job in network.order:
        if not rows[job]:
            ready = max((rows[other][-1].end for other in network.predecessors[job]), default=0)
            rows[job].append(Row(job, 0, None, ready, ready))
    return Schedule(row for pieces in rows for row in pieces)


def _parts(network: Network) -> list[int]:
    pairs = zip(network.duration, network.splittable, strict=True)
    return [duration if splittable else min(duration, 1) for duration, splittable in pairs]


def _closure(network: Network, job: Ints) -> Bools:
    """[a, b] says that task a follows task b by some path."""
    earlier = np.zeros((network.size, len(job)), bool)
    for one in network.order:
        ended = earlier[one] | (job == one)
        for other in network.successors[one]:
            earlier[other] |= ended
    follows: Bools = earlier[job] | np.tril(job[:, None] == job, -1)
    return follows


def _measures(network: Network, job: Ints, duration: Ints, follows: Bools) -> tuple[Ints, Ints]:
    """The fullest of the resources and of the cliques: sets in which no two can run at once."""
    apart, measures = follows | follows.T, [(np.zeros_like(job), 1)]
    for calendar, jobs, amounts in network.uses:
        demand = np.zeros(network.size, np.int64)
        demand[jobs] = amounts
        apart |= demand[job, None] + demand[job] > calendar.peak
        if 0 < calendar.peak * network.horizon < FOREVER:
            measures.append((demand[job], calendar.peak))
    measures += [(clique, 1) for clique in _cliques(apart, duration)]
    measures.sort(key=lambda measure: -(duration @ measure[0]) / measure[1])
    weights, limits = zip(*measures[:_MAX_MEASURES], strict=True)
    return np.array(weights).T, np.array(limits)


def _cliques(apart: Bools, duration: Ints) -> list[Ints]:
    """From each of the most promising tasks, a clique that greedily takes in such tasks."""
    order = (-(duration + 0.0) * (apart @ duration)).argsort(kind="stable").tolist()
    members = np.zeros((min(_SEEDS, len(order)), len(order)), bool)
    members[range(len(members)), order[:_SEEDS]] = True
    welcome = apart[order[:_SEEDS]]
    for task in order:
        members[:, task] |= (joins := welcome[:, task].copy())
        welcome[joins] &= apart[task]
    return list({clique.tobytes(): clique for clique in members.astype(np.int64)}.values())


def _tails(follows: Bools, duration: Ints, weight: Ints, limit: Ints) -> Ints:
    """After a task comes the longest tail of those that follow it, and all of their work."""
    work = follows.T @ (duration[:, None] * weight)
    tail = duration + _time_for(work, limit)
    for task in follows.sum(axis=0).argsort().tolist():
        tail[task] = max(tail[task], duration[task] + tail[follows[:, task]].max(initial=0))
    return tail


def _time_for(work: Ints, limit: Ints) -> Ints:
    time: Ints = (-(-work // limit)).max(axis=-1)
    return time
