"""Mending a long order one window at a time.

A node of the search costs as much as all the jobs, and settles one conflict. Where conflicts are
many and local, as with due dates near the release times, windows settle them far sooner.
"""

import numpy as np

from makespan.heuristics.single_machine.branching import Search
from makespan.heuristics.single_machine.jobs import FAR, Jobs, finish_times
from makespan.models.run import Run
from makespan.models.times import Ints


def mend(run: Run, jobs: Jobs, order: Ints, width: int) -> None:
    """Reorder, in place, each window that holds a job later than the run's bound allows."""
    assert run.bound is not None
    goal, free = run.bound, -FAR
    work = jobs.duration[order].cumsum()
    # How long the jobs from each place on keep the objective open, once the machine is theirs.
    rest = (
        np.maximum.accumulate((work + jobs.tail[order])[::-1])[::-1] - work + jobs.duration[order]
    )
    for first in range(0, jobs.size, width // 2):
        if run.finished:
            return
        places = order[first : first + width]
        given = jobs.taken(places)
        window = given._replace(release=np.maximum(given.release, free))
        ends = finish_times(window)
        if (objective := int((ends + window.tail).max())) > goal:
            if first + width < jobs.size:  # the window may end later only if the rest can bear it
                least = min(rest[first + width], goal - ends[-1])
                window = window._replace(tail=np.maximum(window.tail, least))
            search = _searched(run, window, goal, objective)
            if search.best > goal:  # if these jobs alone are to blame, that is a bound
                run.prove(_searched(run, given, run.bound, search.best).bound)
                goal = max(goal, run.bound)
            if search.best < objective:
                places[:], ends = places[search.order], finish_times(window.taken(search.order))
        free = ends[: width // 2][-1]


def _searched(run: Run, jobs: Jobs, floor: int, best: int) -> Search:
    search = Search(jobs, floor, best)
    search.advance(run, jobs.size // 2)
    return search
