"""`bnb`: branch and bound on delaying sets, from both ends of time at once.

A project is often far easier in one direction than in the other, and nothing tells which.
"""

from functools import partial

from makespan.heuristics.pacing import Pacer, side_by_side
from makespan.heuristics.project import ga
from makespan.heuristics.project.cutsets import new_cutsets
from makespan.heuristics.project.delaying import BEST, DEPTH, new_tree, search
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.tasks import (
    MAX_TASKS,
    Tasks,
    count_tasks,
    root_bound,
    schedule_of,
    tasks_of,
)
from makespan.models.errors import Declined
from makespan.models.problems import Project
from makespan.models.runs.run import Run

_CELLS = 2**24  # of 8 bytes, for each direction's cutsets
_TURN = 20_000  # nodes, when one worker has both directions


def solve(problem: Project, run: Run) -> None:
    """An iteration is one node."""
    network = network_of(problem)
    if reason := refusal(network):
        raise Declined(reason)
    schedules = 1 + count_tasks(network) ** 2
    seconds = run.seconds_left / 4 if run.limits.iterations is None else run.seconds_left
    ga.solve(problem, run.phase(seconds=seconds, workers=1, iterations=schedules))
    close_gap(run, network)


def refusal(network: Network) -> str | None:
    if network.has_calendar:
        return "bnb does not cover calendars; yamamoto-bnb, cpsat and milp do"
    size = count_tasks(network)
    if size > MAX_TASKS or size * network.size > 10 * MAX_TASKS**2:
        return f"bnb takes {MAX_TASKS:,} jobs or units of splittable work at most"
    return None


def close_gap(run: Run, network: Network, cells: int = _CELLS) -> None:
    """Search until the run's schedule is proved optimal."""
    if not run.finished:
        forward, backward = tasks_of(network)
        run.prove(max(root_bound(forward), root_bound(backward)))
        sides = [
            _Side(run, network, tasks, tasks is backward, cells) for tasks in (forward, backward)
        ]
        shares = [sides] if run.limits.workers == 1 else [[side] for side in sides]
        side_by_side(run, [partial(_take_turns, run, share) for share in shares])
    run.stats["nodes"] = run.iterations


class _Side:
    """The search in one direction."""

    def __init__(
        self, run: Run, network: Network, tasks: Tasks, backward: bool, cells: int
    ) -> None:
        self._run, self._network, self._tasks, self._backward = run, network, tasks, backward
        self._tree, self._store = new_tree(tasks), new_cutsets(len(tasks.job), cells)

    def advance(self, budget: int) -> int:
        run, tasks, tree = self._run, self._tasks, self._tree
        best = sum(self._network.duration) + 1
        best = min(best, run.objective or best)
        run.count(nodes := search(tasks, tree, self._store, best, budget))
        if (found := int(tree.state[BEST])) < best:
            ends = tree.best_finish.copy()
            ends = found - ends + tasks.duration if self._backward else ends
            run.offer(found, partial(schedule_of, self._network, tasks, ends))
        elif tree.state[DEPTH] < 0:
            run.prove(best)
        return int(nodes)


def _take_turns(run: Run, sides: list[_Side]) -> None:
    nodes = 0
    for budget in Pacer(run, 500):
        if len(sides) > 1:
            budget = min(budget, _TURN - nodes % _TURN)
        nodes += sides[nodes // _TURN % len(sides)].advance(budget)
