"""The least-cost flow of section 4, as an assignment of a successor to every node.

It is solved by shortest augmenting paths (Jonker and Volgenant 1987). Costs are small and full of
ties, so a search takes all the nearest heads at once and ends at the first that is free.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine, unsigned
from makespan.heuristics.periodic_jit.network import NEVER, NONE, Gaps, budgets, gap, gaps_of
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run


class Assignment(NamedTuple):
    """Each node's successor is one for which gap − price is least. All arrays are by node."""

    after: Ints
    before: Ints
    price: Ints
    fixed: Ints  # not 0 if the arc into the node has to stay
    distance: Ints  # this and the rest serve one search
    reached_from: Ints
    queue: Ints


class Flow(NamedTuple):
    gaps: Gaps
    assignment: Assignment
    total: int  # of the periods on all machines


def least_cost_flow(problem: PeriodicJit, run: Run) -> Flow | None:
    """Solve it and prove its bound. None if the run ends first."""
    if (gaps := gaps_of(problem, run)) is None:
        return None
    jobs, nodes = problem.num_jobs, gaps.shape[1]
    assignment = Assignment(*np.zeros((len(Assignment._fields), nodes), np.int64))
    assignment.after[:] = assignment.before[:] = NONE
    assignment.price[:jobs] = gaps[jobs, :jobs]  # no arc into a job is cheaper
    # A job that ends late has the fewest cheap successors, and a depot has the most.
    waiting = np.concatenate((np.argsort(-problem.due, kind="stable"), np.arange(jobs, nodes)))
    for budget in budgets(run, nodes):
        waiting = waiting[_assign(gaps, assignment, waiting, budget) :]
        if not len(waiting):
            tails, machines = np.minimum(np.arange(nodes), jobs), nodes - jobs
            total = machines + int(gaps[tails, assignment.after].sum(dtype=np.int64))
            run.prove(-(-total // machines))
            return Flow(gaps, assignment, total)
    return None


@kernel
def _assign(gaps: Gaps, assignment: Assignment, tails: Ints, budget: int) -> int:
    """Give successors to the first of these nodes, and return to how many."""
    done = 0
    while done < len(tails) and budget > 0:
        budget -= augment(gaps, assignment, tails[done], NEVER - 1)[1]
        done += 1
    return done


@routine
def augment(gaps: Gaps, assignment: Assignment, source: int, limit: int) -> tuple[int, int]:
    """Give a successor to a node that has none. Returns the path's length and the rows read.

    If the length would be above `limit`, nothing changes and it is given as NEVER.
    """
    after, before, price, fixed, distance, reached_from, queue = assignment
    row = gaps[min(source, len(gaps) - 1)]
    for head in range(len(after)):
        direct = row[head] - price[head] if row[head] >= 0 else NEVER
        distance[head] = -NEVER if fixed[head] else direct
        reached_from[head] = source
    level, scanned, queued, free = -NEVER, 0, 0, NONE
    while free == NONE:
        if scanned == queued:
            level = _next_level(distance, level)
            if level > limit:
                return NEVER, scanned + 1
            queued, free = _enqueue_level(assignment, level, queued)
        else:
            queued, free = _scan(gaps, assignment, queue[scanned], queued)
            scanned += 1
    for head in queue[:scanned]:
        price[head] += distance[head] - level
    while free != NONE:
        tail = before[free] = reached_from[free]
        after[tail], free = free, after[tail]
    return level, scanned + 1


@inline
def _next_level(distance: Ints, level: int) -> int:
    nearest = NEVER
    for head in range(len(distance)):
        nearest = min(nearest, distance[head] if distance[head] > level else NEVER)
    return nearest


@inline
def _enqueue_level(assignment: Assignment, level: int, queued: int) -> tuple[int, int]:
    """Returns the queue's length, and a free head if one is met."""
    for head in range(len(assignment.distance)):
        if assignment.distance[head] == level:
            if assignment.before[head] == NONE:
                return queued, head
            assignment.queue[unsigned(queued)] = head
            queued += 1
    return queued, NONE


@inline
def _scan(gaps: Gaps, assignment: Assignment, taken: int, queued: int) -> tuple[int, int]:
    """Look for other successors for the node before `taken`. Returns as `_enqueue_level`."""
    _, before, price, _, distance, reached_from, queue = assignment
    tail, level = before[taken], distance[taken]
    row, offset = gaps[min(tail, len(gaps) - 1)], level + price[taken] - gap(gaps, tail, taken)
    for head in range(len(row)):
        length = offset + row[head] - price[head]
        if length < distance[head] and row[head] >= 0:
            distance[head], reached_from[head] = length, tail
            if length == level:
                if before[head] == NONE:
                    return queued, head
                queue[unsigned(queued)] = head
                queued += 1
    return queued, NONE
