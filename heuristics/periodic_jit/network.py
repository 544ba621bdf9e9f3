"""The jobs as a network, in which an arc costs the periods that pass along it (section 2).

With n jobs and m machines, node j < n is a job and node n + i is the depot of a machine. Paths
leave a depot and end in any depot. All depots share row n of the matrix.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, unsigned
from makespan.heuristics.pacing import Pacer
from makespan.models.problems import PeriodicJit
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

Gaps = NDArray[np.signedinteger]  # (n + 1, n + m), as narrow as it can be; negative for no arc

NONE = -1
NEVER = 2**62
_BLOCK = 2**15  # entries that are computed at once, and stay in the cache


def machines_in_use(problem: PeriodicJit) -> int:
    """A job that moves to an idle machine ends no later, so some optimum leaves none idle."""
    return min(problem.num_machines, problem.num_jobs)


def first_periods(problem: PeriodicJit) -> Ints:
    """The period, from 0, in which each job ends if it comes first."""
    return _periods_after(problem, 0)


def gaps_of(problem: PeriodicJit, run: Run) -> Gaps | None:
    """The paper's matrix g, with the depots. None if the run ends first."""
    jobs, setups = problem.num_jobs, problem.setups
    longest = setups.max() if problem.common_setup is None else problem.common_setup
    most = (int(longest) + int(problem.duration.max())) // problem.period + 2
    kind = np.int8 if most < 2**7 else np.int32 if most < 2**31 else np.int64
    gaps = np.zeros((jobs + 1, jobs + machines_in_use(problem)), kind)
    height = max(1, _BLOCK // jobs)
    for top in range(0, jobs, height):
        if top and run.finished:
            return None
        rows = slice(top, min(top + height, jobs))
        ready = problem.due[rows, None] + setups[rows]
        gaps[rows, :jobs] = _periods_after(problem, ready)
    gaps[jobs, :jobs], gaps[jobs, jobs:] = first_periods(problem), NONE
    np.fill_diagonal(gaps, NONE)
    return gaps


@inline
def gap(gaps: Gaps, tail: int, head: int) -> int:
    return int(gaps[unsigned(min(tail, len(gaps) - 1)), unsigned(head)])


def prove_by_work(problem: PeriodicJit, run: Run) -> None:
    """The bound that needs no network: the longest job, and the machines' share of all."""
    room = machines_in_use(problem) * problem.period
    run.prove(max(int(first_periods(problem).max()) + 1, -(-int(problem.duration.sum()) // room)))


def offer(problem: PeriodicJit, run: Run, machine: Ints, period: Ints) -> None:
    """The machine of each node, and the period from 0 in which it ends."""
    machine, period = machine[: problem.num_jobs].copy(), period[: problem.num_jobs].copy()
    run.offer(int(period.max()) + 1, lambda: problem.schedule(machine, period))


def offer_in_turns(problem: PeriodicJit, run: Run) -> None:
    """The schedule that needs no network: the machines take turns, by due time."""
    machine, period = np.zeros((2, problem.num_jobs), np.int64)
    by_due, machines = np.argsort(problem.due, kind="stable"), machines_in_use(problem)
    before, after = by_due[:-machines], by_due[machines:]
    steps = first_periods(problem)
    steps[after] = _periods_after(
        problem, problem.due[before] + problem.setups[before, after], after
    )
    for turn in range(machines):
        own = by_due[turn::machines]
        machine[own], period[own] = turn, steps[own].cumsum()
    offer(problem, run, machine, period)


def budgets(run: Run, nodes: int) -> Iterator[int]:
    """Passes over the nodes, for the steps to a first schedule. They are not iterations."""
    return iter(Pacer(run.phase(iterations=NEVER), first_budget=1 + 2**20 // nodes))


def _periods_after(problem: PeriodicJit, ready: Any, jobs: Any = slice(None)) -> Ints:
    """The first period in which jobs can end on a machine that is ready at this time."""
    rounded_up = problem.duration[jobs] - problem.due[jobs] + (problem.period - 1)
    periods: Ints = (ready + rounded_up) // problem.period
    return periods
