"""A beam search for long, tight projects, which is guided by the prices of `together`.

It starts one job after another, in the order of time. Of the partial schedules with equally many
jobs it keeps those that have wasted least: time that their jobs' prices have not paid for.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.flow_shop.lanes import first_lane
from makespan.heuristics.pacing import on_all_workers
from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.network import Network
from makespan.heuristics.project.serial import (
    BACKWARD,
    FORWARD,
    Indices,
    Jobs,
    generate,
    jobs_of,
    new_profile,
    schedule_of,
)
from makespan.heuristics.project.together import Floats
from makespan.models.problems import Project
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

History = NDArray[np.uint16]  # by level and row: the row before, and the job

_CHOICES = 12  # the most urgent of the ready jobs
_AT_ONCE = 12  # jobs, at most
_URGENCY = 0.012  # the waste that a unit of path behind a job is worth
_AHEAD = 0.35  # the time for which the running jobs are paid in advance, in mean durations
_FIRST_WIDTH, _GROWTH = 8, 8
_MOST_CELLS, _WIDEST = 2 * 10**7, 2**15  # of the history
_ROWS_A_CALL = 20_000
_SCHEDULES_A_ROW = 8  # which take about as long


class _Guide(NamedTuple):
    jobs: Jobs
    direction: int
    rank: Ints  # (n): the job with the longest path behind it has the first
    ranked: Ints  # (n): the reverse
    price: Floats  # (n)
    worth: Floats  # (n): of having started it
    ahead: float
    key: Ints  # (n): random
    release: Ints  # (n): scratch, 0 between uses
    free: Ints  # (_AT_ONCE + 1, words): scratch


class _Level(NamedTuple):
    """A row for each partial schedule."""

    time: Ints  # of the latest start
    worth: Floats
    key: Ints  # of the set of started jobs
    running: Ints  # how many jobs have not ended by then
    job: Ints  # (width, _AT_ONCE): those, by their ends
    end: Ints
    started: Ints  # (width, n / 64): bits, by rank
    ready: Ints  # the same: all predecessors have started


class _Children(NamedTuple):
    waste: Floats
    parent: Ints
    job: Ints
    start: Ints
    first: Ints  # by bucket of waste, or -1
    following: Ints  # in the same bucket, or -1
    seen: Ints  # a hash table of the keys that were kept


def widen(problem: Project, network: Network, prices: Floats, run: Run) -> None:
    """Ever wider beams while they fit into the run, from both ends. It takes no calendars."""
    jobs = jobs_of(network, 0, [use.calendar.peak for use in network.uses])
    widest = min(_WIDEST, _MOST_CELLS // network.size)

    def work(worker: int) -> None:
        guide, width = _guide_of(network, jobs, prices, worker), _FIRST_WIDTH
        while width:
            before = run.share_used
            if (order := _search(guide, width, run)) is None:
                return
            profile = new_profile(jobs)
            makespan = generate(jobs, profile, order, guide.direction, FOREVER)
            if guide.direction == BACKWARD:
                order = order[profile.end[order].argsort(kind="stable")][::-1].copy()
                makespan = generate(jobs, profile, order, FORWARD, FOREVER)
            run.offer(makespan, partial(schedule_of, problem, jobs, order))
            run.count(_SCHEDULES_A_ROW * width)
            room = (1 - run.share_used) / (run.share_used - before + 1e-9)
            growth = _GROWTH if room > 3 * _GROWTH else 0.75 * room * (room > 1)
            width = min(widest, int(width * growth)) * (width < widest)

    on_all_workers(run, work)


def _search(guide: _Guide, width: int, run: Run) -> Indices | None:
    """The jobs in the order of their starts. None if the run ends first."""
    size = len(guide.rank)
    levels = _new_level(width, size), _new_level(width, size)
    for rank in guide.rank[np.diff(guide.jobs.first_link[guide.direction]) == 0]:
        levels[0].ready[0, rank >> 6] |= 1 << (rank & 63)
    children, history = _new_children(width), np.zeros((size, width, 2), np.uint16)
    count, stride = 1, 1 + _ROWS_A_CALL // width
    for depth in range(0, size, stride):
        if run.finished:
            return None
        count = _advance(guide, levels, children, history[: depth + stride], depth, count)
    order, row = np.zeros(size, np.uint32), 0
    for place in range(size - 1, -1, -1):
        row, order[place] = history[place, row]
    return order


def _guide_of(network: Network, jobs: Jobs, prices: Floats, worker: int) -> _Guide:
    direction, urgency = worker % 2, _URGENCY * (1 + worker // 2 / 4)
    behind = jobs.duration + network.heads if direction == BACKWARD else np.array(network.tails)
    ranked = np.argsort(-behind)
    return _Guide(
        jobs,
        direction,
        rank=ranked.argsort(),
        ranked=ranked,
        price=prices,
        worth=prices * jobs.duration + urgency * behind,
        ahead=_AHEAD * float(jobs.duration.mean()),
        key=np.random.default_rng(0).integers(2**62, size=(network.size,)),
        release=np.zeros_like(ranked),
        free=np.zeros((_AT_ONCE + 1, len(jobs.guard)), np.int64),
    )


def _new_level(width: int, size: int) -> _Level:
    time, key, running = np.zeros((3, width), np.int64)
    job, end = np.zeros((2, width, _AT_ONCE), np.int64)
    started, ready = np.zeros((2, width, size // 64 + 1), np.int64)
    return _Level(time, np.zeros(width), key, running, job, end, started, ready)


def _new_children(width: int) -> _Children:
    parent, job, start, following = np.zeros((4, width * _CHOICES), np.int64)
    first, seen = np.zeros((2, 1 << (4 * width + 200).bit_length()), np.int64)
    return _Children(np.zeros(len(job)), parent, job, start, first, following, seen)


@kernel
def _advance(
    guide: _Guide, levels: tuple[_Level, _Level], children: _Children, history: History,
    depth: int, count: int,
) -> int:  # fmt: skip
    """From a level with `count` rows to the end of the history. Returns the count there."""
    for place in range(depth, len(history)):
        old, new = levels[place & 1], levels[1 - (place & 1)]
        _sort(children, _branch(guide, old, count, children))
        count = _descend(guide, old, children, new, history[place])
    return count


@inline
def _branch(guide: _Guide, level: _Level, count: int, children: _Children) -> int:
    """Make the children of the first `count` rows, and return how many."""
    made = 0
    for row in range(count):
        _look_ahead(guide, level, row)
        most = made + _CHOICES
        for word in range(level.ready.shape[1]):
            bits = level.ready[row, word]
            while bits and made < most:
                _add(guide, level, row, guide.ranked[64 * word + first_lane(bits)], children, made)
                bits, made = bits & (bits - 1), made + 1
            if made == most:
                break
        _hold_successors(guide, level, row, False)
    return made


@inline
def _look_ahead(guide: _Guide, level: _Level, row: int) -> None:
    """What is free before each running job ends, and until when their successors wait."""
    jobs, running = guide.jobs, level.running[row]
    for word in range(len(jobs.guard)):
        guide.free[running, word] = free = jobs.capacity[0, word]
        for slot in range(running - 1, -1, -1):
            guide.free[slot, word] = free = free - jobs.need[level.job[row, slot], word]
    _hold_successors(guide, level, row, True)


@inline
def _hold_successors(guide: _Guide, level: _Level, row: int, hold: bool) -> None:
    jobs, onward = guide.jobs, 1 - guide.direction
    for slot in range(level.running[row]):
        job = level.job[row, slot]
        for link in range(jobs.first_link[onward, job], jobs.first_link[onward, job + 1]):
            guide.release[jobs.links[onward, link]] = hold * level.end[row, slot]


@inline
def _add(guide: _Guide, level: _Level, row: int, job: int, children: _Children, child: int) -> None:
    """The job starts as early as it can, but not before the one before it."""
    jobs, running = guide.jobs, level.running[row]
    ended = int(running == _AT_ONCE)
    for word in range(len(jobs.guard)):
        guard, need = jobs.guard[word], jobs.need[job, word]
        while ended < running and guard & ~(guide.free[ended, word] - need):
            ended += 1
    start = max(level.end[row, ended - 1] if ended else level.time[row], guide.release[job])
    waste = start - level.worth[row] - guide.worth[job]
    waste += guide.price[job] * (jobs.duration[job] - guide.ahead)
    for slot in range(ended, running):
        left = level.end[row, slot] - start
        waste += guide.price[level.job[row, slot]] * (left - guide.ahead) * (left > 0)
    children.waste[child], children.start[child] = waste, start
    children.parent[child], children.job[child] = row, job


@inline
def _sort(children: _Children, made: int) -> None:
    least, most, first = np.inf, -np.inf, children.first
    for waste in children.waste[:made]:
        least, most = min(least, waste), max(most, waste)
    for bucket in range(len(first)):
        first[bucket] = -1
    scale = (len(first) - 1) / (most - least + 1e-9)
    for child in range(made - 1, -1, -1):
        bucket = int((children.waste[child] - least) * scale)
        children.following[child], first[bucket] = first[bucket], child


@inline
def _descend(guide: _Guide, old: _Level, children: _Children, new: _Level, chosen: History) -> int:
    """Fill the next level with the best child for each set of jobs, and return how many."""
    count, seen = 0, children.seen
    for child in children.first:
        while child >= 0:
            row, job = children.parent[child], children.job[child]
            key = old.key[row] ^ guide.key[job]
            if seen[key & (len(seen) - 1)] != key or not count:
                seen[key & (len(seen) - 1)] = new.key[count] = key
                chosen[count, 0], chosen[count, 1] = row, job
                new.worth[count] = old.worth[row] + guide.worth[job]
                new.time[count] = children.start[child]
                _run(old, row, job, guide.jobs.duration[job], new, count)
                _mark(guide, old, row, job, new, count)
                if (count := count + 1) == len(chosen):
                    return count
            child = children.following[child]
    return count


@inline
def _run(old: _Level, row: int, job: int, duration: int, new: _Level, to: int) -> None:
    """The running jobs, of which this is now one."""
    jobs, ends, slot = new.job[to], new.end[to], 0
    for before in range(old.running[row]):
        if old.end[row, before] > new.time[to]:
            jobs[slot], ends[slot], slot = old.job[row, before], old.end[row, before], slot + 1
    new.running[to], end = slot + 1, new.time[to] + duration
    while slot and ends[slot - 1] > end:
        jobs[slot], ends[slot], slot = jobs[slot - 1], ends[slot - 1], slot - 1
    jobs[slot], ends[slot] = job, end


@inline
def _mark(guide: _Guide, old: _Level, row: int, job: int, new: _Level, to: int) -> None:
    """The started jobs, and those that are ready."""
    started, ready, rank = new.started[to], new.ready[to], guide.rank
    for word in range(len(ready)):
        started[word], ready[word] = old.started[row, word], old.ready[row, word]
    started[rank[job] >> 6] |= 1 << (rank[job] & 63)
    ready[rank[job] >> 6] ^= 1 << (rank[job] & 63)
    first_link, links, way = guide.jobs.first_link, guide.jobs.links, guide.direction
    for link in range(first_link[1 - way, job], first_link[1 - way, job + 1]):
        other, free = links[1 - way, link], 1
        for back in range(first_link[way, other], first_link[way, other + 1]):
            before = rank[links[way, back]]
            free &= started[before >> 6] >> (before & 63)
        ready[rank[other] >> 6] |= free << (rank[other] & 63)
