"""Demeulemeester and Herroelen's (1992, 1997) search, one decision time to a level.

At a decision time the candidates are the tasks that are running and those that could start. A
branch delays a minimal set of them, which is to keep a maximal set that fits; a running task that
is delayed loses what it has done. The next decision time is the first end of a kept task.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.cutsets import Cutsets, is_dominated, remember
from makespan.heuristics.project.tasks import Tasks
from makespan.models.problems.times import Ints

DEPTH, BEST, _FRESH = range(3)


class Tree(NamedTuple):
    """The path to the present node, with a row for each level."""

    time: Ints
    finished: Ints  # (levels, set words)
    begun: Ints  # (levels, set words): finished or running
    work: Ints  # (levels, measures): what is left at the level's time
    running: Ints  # the first so many candidates are running
    candidates: Ints  # their number
    task: Ints  # (levels, n): the candidates
    end: Ints  # (levels, n): when each would end if kept
    kept: NDArray[np.bool_]  # (levels, n)
    free: Ints  # (levels, words): what the kept ones leave
    spare: Ints  # (words)
    finish: Ints  # (n): by task, its end on this path, or 0 while it is delayed
    best_finish: Ints  # (n)
    state: Ints


def new_tree(tasks: Tasks) -> Tree:
    size = len(tasks.job)

    def levels(*shape: int) -> Ints:
        return np.zeros((size + 1, *shape), np.int64)

    sets, words = tasks.before.shape[1], len(tasks.guard)
    tree = Tree(
        levels(), levels(sets), levels(sets), levels(len(tasks.limit)), levels(), levels(),
        levels(size), levels(size), np.zeros((size + 1, size), bool), levels(words),
        np.zeros(words, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64),
        np.array([0, FOREVER, True]),
    )  # fmt: skip
    tree.work[0] = tasks.duration @ tasks.weight
    return tree


@kernel
def search(tasks: Tasks, tree: Tree, store: Cutsets, best: int, budget: int) -> int:
    """Look at up to `budget` branches for a makespan below `best`, and return how many.

    It stops early at a better schedule, and at a depth of −1, when none is left.
    """
    state = tree.state
    for nodes in range(budget):
        level = state[DEPTH]
        if state[_FRESH]:
            state[_FRESH] = False
            _add_eligible(tasks, tree, level)
            _fill(tasks, tree, level, 0)
        elif not _next_set(tasks, tree, level, best):
            running = tree.running[level]
            task, end = tree.task[level, :running], tree.end[level, :running]
            remember(store, tree.begun[level], tree.time[level], task, end)
            state[DEPTH] -= 1
            if level == 0:
                return nodes + 1
            continue
        time = _next_time(tasks, tree, level, best)
        if time == FOREVER or _can_shift_left(tasks, tree, level):
            continue
        unfinished = _step(tasks, tree, level, time)
        if not unfinished and _is_complete(tasks, tree.finished[level + 1]):
            state[BEST] = time
            for one in range(len(tree.finish)):
                tree.best_finish[one] = tree.finish[one]
            return nodes + 1
        if _has_time_for_work(tasks, tree, level, best) and not is_dominated(
            store, tree.begun[level + 1], time, tree.finish
        ):
            state[DEPTH], state[_FRESH] = level + 1, True
    return budget


@inline
def _fits(tasks: Tasks, free: Ints, task: int) -> bool:
    short, word = tasks.guard[0] & ~(free[0] - tasks.need[task, 0]), 1
    while word < len(free):
        short |= tasks.guard[word] & ~(free[word] - tasks.need[task, word])
        word += 1
    return bool(short == 0)


@inline
def _take(tasks: Tasks, free: Ints, task: int, sign: int) -> None:
    free[0] -= sign * tasks.need[task, 0]
    for word in range(1, len(free)):
        free[word] -= sign * tasks.need[task, word]


@inline
def _assign(target: Ints, source: Ints) -> None:
    target[0] = source[0]
    for word in range(1, len(target)):
        target[word] = source[word]


@inline
def _add_eligible(tasks: Tasks, tree: Tree, level: int) -> None:
    count, finished, begun = tree.running[level], tree.finished[level], tree.begun[level]
    for task in range(len(tasks.job)):
        blocked = (begun[task >> 5] >> (task & 31) & 1) | tasks.before[task, 0] & ~finished[0]
        word = 1
        while word < len(finished) and not blocked:
            blocked = tasks.before[task, word] & ~finished[word]
            word += 1
        if not blocked:
            tree.task[level, count] = task
            tree.end[level, count] = tree.time[level] + tasks.duration[task]
            count += 1
    tree.candidates[level] = count
    _assign(tree.free[level], tasks.capacity)


@inline
def _fill(tasks: Tasks, tree: Tree, level: int, first: int) -> None:
    """From this candidate on, keep each that fits."""
    for place in range(first, tree.candidates[level]):
        task = tree.task[level, place]
        tree.kept[level, place] = fits = _fits(tasks, tree.free[level], task)
        _take(tasks, tree.free[level], task, fits)


@inline
def _next_set(tasks: Tasks, tree: Tree, level: int, best: int) -> bool:
    """Delay the last kept candidate that may be delayed, and fill up after it."""
    free, task, soonest = tree.free[level], tree.task[level], FOREVER
    for place in range(tree.candidates[level]):
        soonest = min(soonest, tree.end[level, place])
    for place in range(tree.candidates[level] - 1, -1, -1):
        if tree.kept[level, place]:
            useful = soonest + tasks.tail[task[place]] < best and _crowded(
                tasks, tree, level, place
            )
            tree.kept[level, place] = False
            _take(tasks, free, task[place], -1)
            if useful:
                _fill(tasks, tree, level, place + 1)
                return True
    return False


@inline
def _crowded(tasks: Tasks, tree: Tree, level: int, place: int) -> bool:
    """Whether the candidates after this one could need its room."""
    _assign(tree.spare, tree.free[level])
    for later in range(place + 1, tree.candidates[level]):
        if not _fits(tasks, tree.spare, tree.task[level, later]):
            return True
        _take(tasks, tree.spare, tree.task[level, later], 1)
    return False


@inline
def _next_time(tasks: Tasks, tree: Tree, level: int, best: int) -> int:
    """FOREVER if the kept set is not maximal, or a critical path reaches `best`."""
    time, longest = FOREVER, 0
    for place in range(tree.candidates[level]):
        task, end = tree.task[level, place], tree.end[level, place]
        if tree.kept[level, place]:
            time, tree.finish[task] = min(time, end), end
            if end - tasks.duration[task] + tasks.tail[task] >= best:
                return FOREVER
        elif _fits(tasks, tree.free[level], task):
            return FOREVER
        else:
            longest, tree.finish[task] = max(longest, tasks.tail[task]), 0
    return time if time + longest < best else FOREVER


@inline
def _can_shift_left(tasks: Tasks, tree: Tree, level: int) -> bool:
    """The left-shift rule: the room that a delayed task held could have gone to another.

    It counts only if that branch came earlier, so that every stored cutset is searched in full.
    """
    since = tree.time[level]
    for place in range(tree.running[level]):
        if not tree.kept[level, place]:
            since = min(since, tree.end[level, place] - tasks.duration[tree.task[level, place]])
    while tree.time[level] > since:
        level -= 1
        task, end = tree.task[level], tree.end[level]
        _assign(tree.spare, tasks.capacity)
        for place in range(tree.candidates[level]):
            _take(tasks, tree.spare, task[place], tree.finish[task[place]] == end[place])
        for place in range(tree.candidates[level]):
            if tree.finish[task[place]] != end[place] and _fits(tasks, tree.spare, task[place]):
                if not tree.kept[level, place]:
                    return True
                _take(tasks, tree.spare, task[place], 1)
    return False


@inline
def _step(tasks: Tasks, tree: Tree, level: int, time: int) -> int:
    """Set up the next level, and return how many of this one's candidates are unfinished there."""
    finished, begun = tree.finished[level + 1], tree.begun[level + 1]
    _assign(finished, tree.finished[level])
    _assign(begun, tree.finished[level])
    running, unfinished = 0, tree.candidates[level]
    for place in range(tree.candidates[level]):
        task, end = tree.task[level, place], tree.end[level, place]
        if tree.kept[level, place]:
            begun[task >> 5] |= 1 << (task & 31)
            if end == time:
                finished[task >> 5] |= 1 << (task & 31)
                unfinished -= 1
            else:
                tree.task[level + 1, running], tree.end[level + 1, running] = task, end
                running += 1
    tree.time[level + 1], tree.running[level + 1] = time, running
    return int(unfinished)


@inline
def _is_complete(tasks: Tasks, finished: Ints) -> bool:
    task = 0
    while task < len(tasks.job) and finished[task >> 5] >> (task & 31) & 1:
        task += 1
    return task == len(tasks.job)


@inline
def _has_time_for_work(tasks: Tasks, tree: Tree, level: int, best: int) -> bool:
    """The resource bound at the next level, by every measure."""
    work, now, time = tree.work[level + 1], tree.time[level], tree.time[level + 1]
    _assign(work, tree.work[level])
    for place in range(tree.candidates[level]):
        task = tree.task[level, place]
        lost = now - (tree.end[level, place] - tasks.duration[task])
        change = now - time if tree.kept[level, place] else lost
        if change:
            for measure in range(len(work)):
                work[measure] += change * tasks.weight[task, measure]
    over = False
    for measure in range(len(work)):
        over |= work[measure] > tasks.limit[measure] * (best - 1 - time)
    return not over
