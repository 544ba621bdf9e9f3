"""`neh`: each job, the longest first, goes where it does least harm (Nawaz, Enscore and Ham 1983).

Tables of heads and tails give the makespans of all places at once (Taillard 1990).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import kernel, routine, signed
from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.heuristics.flow_shop.shop import append, prepend
from makespan.heuristics.pacing import Pacer
from makespan.models.problems import FlowShop
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_CALL_WORK = 10_000_000  # insertions grow dearer as the order grows


class Tables(NamedTuple):
    """Row r of `heads` is for the first r jobs of an order, and of `tails` for the last r."""

    durations: Ints  # (n, m)
    heads: Ints  # (n + 1, m)
    tails: Ints  # (n + 1, m)
    known: Ints  # (2): up to which row each is up to date


def solve(problem: FlowShop, run: Run) -> None:
    """An iteration is one insertion."""
    construct(Incumbent(problem, run), run)


def construct(best: Incumbent, run: Run) -> None:
    """Build the order and offer it. If the run ends first, the jobs left follow at the end."""
    if run.finished:
        return
    problem = best.problem
    order = np.argsort(-problem.durations.sum(axis=1), kind="stable")
    tables, placed = new_tables(problem), 0
    for budget in Pacer(run, first_budget=8):
        count = min(budget, len(order) - placed, 1 + _CALL_WORK // problem.num_steps)
        _insert_many(tables, order, placed, count)
        run.count(count)
        if (placed := placed + count) == len(order):
            break
    best.offer(order)


def new_tables(problem: FlowShop) -> Tables:
    heads, tails = np.zeros((2, problem.num_jobs + 1, problem.num_machines), np.int64)
    return Tables(problem.durations.copy(), heads, tails, np.zeros(2, np.int64))


@routine
def insert(tables: Tables, order: Ints, size: int, pivot: int) -> int:
    """Move `order[size]` to its best place among the jobs before it, and return the makespan.

    Of equal places it takes the last up to `pivot`, or else the first.
    """
    durations, heads, tails, known = tables
    for row in range(known[0], size):
        append(durations, order[row], heads[row], heads[row + 1])
    for row in range(known[1], size):
        prepend(durations, order[size - 1 - row], tails[row], tails[row + 1])
    job, best, place = order[size], 2**62, 0
    for at in range(size + 1):
        end = makespan = 0
        for machine in range(durations.shape[1]):
            end = max(end, heads[at, machine]) + durations[job, machine]
            makespan = max(makespan, end + tails[size - at, machine])
        if makespan < best + (at <= pivot):
            best, place = makespan, at
    move(order, size, place)
    known[0], known[1] = place, size - place
    return best


@routine
def move(order: NDArray[np.integer[Any]], source: int, target: int) -> None:
    job, step = order[source], 1 if target > source else -1
    for at in range(source, target, step):
        order[at] = order[at + step]
    order[target] = job


@kernel
def _insert_many(tables: Tables, order: Ints, placed: int, count: int) -> None:
    for size in range(placed, placed + count):
        insert(tables, order, size, signed(0))
