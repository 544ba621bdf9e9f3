"""Mending a long order one window at a time.

A node of the search costs as much as all the jobs, and settles one conflict. Where conflicts are
many and local, as with due dates near the release times, windows settle them far sooner.
"""

from collections.abc import Iterator

import numpy as np

from makespan.heuristics.single_machine.branching import Search
from makespan.heuristics.single_machine.jobs import FAR, Jobs, finish_times
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run


def mend(run: Run, jobs: Jobs, order: Ints, width: int, nodes: int) -> Iterator[int]:
    """Reorder, in place, each window with a job that finishes after the run's bound.

    Yields the nodes spent, window by window.
    """
    free = -FAR
    _, duration, tail = jobs.taken(order)
    work = duration.cumsum()
    # How long the jobs from each place on take to finish, once the machine is theirs.
    rest = np.maximum.accumulate((work + tail)[::-1])[::-1] - work + duration
    for first in range(0, jobs.size - width // 2, width // 2):
        assert run.bound is not None
        places, goal, spent = order[first : first + width], run.bound, 0
        given = jobs.taken(places)
        window = given._replace(release=np.maximum(given.release, free))
        ends = finish_times(window)
        if (objective := int((ends + window.tail).max())) > goal:
            if first + width < jobs.size:  # the window may end later only if the rest can bear it
                least = min(rest[first + width], goal - ends[-1])
                window = window._replace(tail=np.maximum(window.tail, least))
            search = Search(window, goal, objective)
            spent = search.advance(run, nodes)
            if search.best > goal:  # if these jobs alone are to blame, that is a bound
                alone = Search(given, goal, search.best)
                spent += alone.advance(run, nodes)
                run.prove(alone.bound)
            if search.best < objective:
                places[:], ends = places[search.order], finish_times(window.taken(search.order))
        free = ends[width // 2 - 1]
        yield spent
