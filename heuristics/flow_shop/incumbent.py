"""The best order so far, which the tuned methods share and improve."""

import threading
from functools import cached_property

import numpy as np

from makespan.heuristics.flow_shop.johnson import johnson_order, root_bound
from makespan.heuristics.flow_shop.shop import Times, offer
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run


class Incumbent:
    """Making one gives the run its first schedule and its first bound."""

    def __init__(self, problem: FlowShop, run: Run) -> None:
        self.problem, self._run, self._lock = problem, run, threading.Lock()
        initial = run.schedule
        self.order = _quick_order(problem.durations)
        self.makespan = offer(problem, run, self.order)
        if initial is not None:
            self.offer(_order_of(problem, initial))
        run.prove(root_bound(problem.durations))

    def offer(self, order: Ints) -> None:
        with self._lock:
            if (makespan := offer(self.problem, self._run, order)) <= self.makespan:
                self.order, self.makespan = order.copy(), makespan

    @cached_property
    def durations(self) -> Times:
        """In the narrowest type that holds the makespan of every order.

        Each step of a critical path is its last on a job or its last on a machine.
        """
        durations = self.problem.durations
        longest = durations.max(axis=0).sum() + durations.max(axis=1).sum()
        kinds = (kind for kind in (np.int16, np.int32) if longest < np.iinfo(kind).max)
        return durations.astype(next(kinds, np.int64))


def _quick_order(durations: Ints) -> Ints:
    """Johnson's order for two machines that weigh the early and the late times (Dannenbring 1977).

    On a shop of two machines these are the machines themselves.
    """
    late = np.linspace(0, 1, durations.shape[1])
    first, second = (np.rint(durations @ weights).astype(np.int64) for weights in (1 - late, late))
    return johnson_order(first, second)


def _order_of(problem: FlowShop, schedule: Schedule) -> Ints:
    """By all machines, as steps of duration 0 can tie on any one."""
    starts = np.reshape(schedule.starts(), problem.durations.shape)
    return np.lexsort((2 * starts + problem.durations).T)
