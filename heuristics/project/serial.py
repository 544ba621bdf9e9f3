"""The serial schedule generator: the jobs of a list in turn, each as early as it fits.

What is free is a linked list with a node for each time at which it changes, so nothing here grows
with the size of the times. A backward pass is the same with the arcs and the calendars reversed.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, routine, unsigned
from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.network import Network
from makespan.heuristics.project.packing import packing_of
from makespan.models.problems import Project
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

Indices = NDArray[np.uint32]

FORWARD, BACKWARD = 0, 1

_NEVER = 2**63 - 1
_VISITS = 2 * 10**7  # of nodes in one pass; a huge project looks back only so far as this allows


class Jobs(NamedTuple):
    duration: Ints  # (n)
    splittable: NDArray[np.bool_]  # (n)
    need: Ints  # (n, words)
    guard: Ints  # (words)
    first_link: Indices  # (2, n + 1): by direction, where a job's predecessors begin in `links`
    links: Indices  # (2, arcs)
    changes: Ints  # (periods): when each period begins. The last one stays.
    capacity: Ints  # (periods, words)


class Profile(NamedTuple):
    time: Ints  # (nodes)
    after: Indices  # (nodes)
    free: Ints  # (nodes, words): from this node to the next
    endings: Indices  # (nodes): how many jobs end here
    start_node: Indices  # (n)
    end_node: Indices  # (n)
    end: Ints  # (n)
    pauses: Ints  # (room, 3): the job, and when it stops and goes on
    counts: Ints  # of nodes, and of pauses


def jobs_of(network: Network, horizon: int, beyond: list[int]) -> Jobs:
    """With the calendars written out up to the horizon, and the capacities `beyond` after it."""
    packing = packing_of(network)
    changes, capacity = np.zeros(1, np.int64), packing.free(beyond)
    if horizon:
        tables = [np.array(list(use.calendar.periods(horizon))) for use in network.uses]
        changes = np.unique(np.concatenate([table[:, 0] for table in tables]))
        columns = [table[np.searchsorted(table[:, 1], changes, "right"), 2] for table in tables]
        capacity = np.concatenate((packing.free(columns, len(changes)), capacity))
        changes = np.append(changes, horizon)
    both = network.predecessors, network.successors
    return Jobs(
        np.array(network.duration),
        np.array(network.splittable),
        packing.need,
        packing.guard,
        np.array([[0, *map(len, links)] for links in both]).cumsum(axis=1, dtype=np.uint32),
        np.array([list(chain.from_iterable(links)) for links in both], np.uint32),
        changes,
        capacity,
    )


def new_profile(jobs: Jobs, pauses: int = 0) -> Profile:
    size = len(jobs.duration)
    nodes = size + len(jobs.changes) + 2
    return Profile(
        np.empty(nodes, np.int64),
        np.empty(nodes, np.uint32),
        np.empty((nodes, len(jobs.guard)), np.int64),
        np.empty(nodes, np.uint32),
        np.empty(size, np.uint32),
        np.empty(size, np.uint32),
        np.empty(size, np.int64),
        np.empty((pauses, 3), np.int64),
        np.zeros(2, np.int64),
    )


def schedule_of(problem: Project, jobs: Jobs, order: Indices) -> Schedule:
    profile = new_profile(jobs)
    generate(jobs, profile, order, FORWARD, FOREVER)
    if not profile.counts[1]:
        return problem.schedule(profile.end - jobs.duration)
    profile = new_profile(jobs, profile.counts[1])
    generate(jobs, profile, order, FORWARD, FOREVER)
    paused, stops, resumes = profile.pauses.T
    job = np.append(np.arange(len(order)), paused)
    starts = np.append(profile.time[profile.start_node], resumes)
    ends = np.append(profile.end, stops)
    starts, ends = (times[np.lexsort((times, job))] for times in (starts, ends))
    return Schedule.from_columns(np.sort(job), [0] * len(job), [None] * len(job), starts, ends)


@kernel
def generate(jobs: Jobs, profile: Profile, order: Indices, direction: int, anchor: int) -> int:
    """Place the jobs and return the makespan. Backward, time counts down from the anchor."""
    _lay_calendars(jobs, profile, direction, anchor)
    time, end, end_node = profile.time, profile.end, profile.end_node
    first_link, links = jobs.first_link[direction], jobs.links[direction]
    reach = max(50, _VISITS // len(order))
    floor = makespan = 0
    for place in range(len(order)):
        job = order[place]
        if place >= reach and time[profile.start_node[order[place - reach]]] > time[floor]:
            floor = profile.start_node[order[place - reach]]
        node, ready = unsigned(floor), time[floor]
        for link in range(first_link[job], first_link[job + 1]):
            other = links[unsigned(link)]
            node = unsigned(end_node[other]) if end[other] > ready else node
            ready = max(ready, end[other])
        if jobs.splittable[job]:
            node = _fill_gaps(jobs, profile, job, node)
        else:
            profile.start_node[job] = node = _first_gap(jobs, profile, job, node)
            node = _occupy(jobs, profile, job, node, time[node] + jobs.duration[job])
        end_node[job], end[job] = node, time[node]
        profile.endings[node] += 1
        makespan = max(makespan, time[node])
    return makespan


@routine
def turn_round(profile: Profile, order: Indices, turned: Indices) -> None:
    """The list for the opposite direction: the last to end comes first."""
    place, node = len(order), unsigned(0)
    while place:
        count = profile.endings[node]
        profile.endings[node] = place
        place, node = place - count, unsigned(profile.after[node])
    for job in order:
        profile.endings[profile.end_node[job]] -= 1
        turned[profile.endings[profile.end_node[job]]] = job


@inline
def _lay_calendars(jobs: Jobs, profile: Profile, direction: int, anchor: int) -> None:
    count = len(jobs.changes)
    while direction == BACKWARD and count > 1 and jobs.changes[count - 1] >= anchor:
        count -= 1
    for node in range(count + direction):
        period = node if direction == FORWARD else count - 1 - node  # before time 0, the last one
        if direction == FORWARD or node == 0:
            profile.time[node] = jobs.changes[node]
        else:
            profile.time[node] = anchor - jobs.changes[period + 1]
        profile.after[node], profile.endings[node] = node + 1, 0
        for word in range(len(jobs.guard)):
            profile.free[node, word] = jobs.capacity[period, word]
    profile.time[count + direction] = _NEVER
    profile.counts[0], profile.counts[1] = count + direction + 1, 0


@inline
def _fits(jobs: Jobs, profile: Profile, job: int, node: int) -> bool:
    short = jobs.guard[0] & ~(profile.free[node, 0] - jobs.need[job, 0])
    word = 1
    while word < len(jobs.guard):
        short |= jobs.guard[word] & ~(profile.free[node, word] - jobs.need[job, word])
        word += 1
    return bool(short == 0)


@inline
def _first_gap(jobs: Jobs, profile: Profile, job: int, node: int) -> int:
    start, end = node, profile.time[node] + jobs.duration[job]
    while profile.time[node] < end:
        fits, node = _fits(jobs, profile, job, node), unsigned(profile.after[node])
        start = start if fits else node
        end = end if fits else profile.time[node] + jobs.duration[job]
    return start


@inline
def _occupy(jobs: Jobs, profile: Profile, job: int, node: int, end: int) -> int:
    """Take the job's needs from a node up to a time, and return the node at that time."""
    time, after, free = profile.time, profile.after, profile.free
    while time[node] < end:
        following = unsigned(after[node])
        if time[following] > end:
            new = unsigned(profile.counts[0])
            profile.counts[0] += 1
            time[new], after[new], profile.endings[new] = end, following, 0
            free[new, 0] = free[node, 0]
            for word in range(1, len(jobs.guard)):
                free[new, word] = free[node, word]
            after[node] = following = new
        free[node, 0] -= jobs.need[job, 0]
        for word in range(1, len(jobs.guard)):
            free[node, word] -= jobs.need[job, word]
        node = following
    return node


@inline
def _fill_gaps(jobs: Jobs, profile: Profile, job: int, node: int) -> int:
    """A splittable job runs whenever it fits. Returns the node at its end."""
    time, left, stopped = profile.time, jobs.duration[job], -1
    while left:
        if not _fits(jobs, profile, job, node):
            node = unsigned(profile.after[node])
            continue
        start = time[node]
        if stopped < 0:
            profile.start_node[job] = node
        elif stopped < start:
            if profile.counts[1] < len(profile.pauses):
                pause = profile.pauses[profile.counts[1]]
                pause[0], pause[1], pause[2] = job, stopped, start
            profile.counts[1] += 1
        stopped = min(start + left, time[profile.after[node]])
        node, left = _occupy(jobs, profile, job, node, stopped), left - (stopped - start)
    return node
