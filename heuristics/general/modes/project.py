"""Recognising a project with modes, and laying it out for the pure project's serial generator.

A machine is a renewable with one unit. A release or a lag that waits is a job that needs nothing.
"""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from makespan.heuristics.general.records import Floats, Indices, Records, indices, offsets, records
from makespan.heuristics.general.shop import Budgets, budgets_of
from makespan.heuristics.general.solutions import Solution
from makespan.heuristics.project.packing import empty_packing
from makespan.heuristics.project.serial import Jobs
from makespan.models.problems.general import ANY, CHAIN, NEVER, General
from makespan.models.problems.general.parts import MachineSpec, ResourceSpec
from makespan.models.problems.times import Ints

_MOST_CELLS = 20_000_000  # of a table
_BUSY = 0.8
_HARM = 0.5  # of a tick of work on the busiest renewable, in ticks of makespan


class Menu(NamedTuple):
    """The modes that can run, job by job."""

    first: Ints  # (n + 1)
    modes: Records  # origin, duration, cost, and price: the cost with a guess at the harm it does
    need: Ints  # (modes, words)
    budgets: Budgets
    choosers: Indices  # the jobs with several modes
    makespan_weight: int
    fee: float  # for one more change in a move


class Project(NamedTuple):
    jobs: Jobs  # without durations and needs
    menu: Menu
    order: Indices  # every job after its predecessors
    arcs: Ints  # (2, arcs)


def is_project(problem: General) -> bool:
    """Whether it shares renewables or budgets, with no other rules than waits after an end."""
    terms = problem.objective
    supplies: list[MachineSpec | ResourceSpec] = [*problem.machines, *problem.resources]
    has_setups = any(np.any(machine.setups) for machine in problem.machines)
    waits = problem.lag_min.sum(dtype=float) + problem.job_release.max()
    horizon = problem.mode_duration.sum(dtype=float) + waits + problem.step_earliest.max()
    return bool(
        problem.mode_demands.any()
        and {"makespan"} <= terms.keys() <= {"makespan", "cost"}
        and not (problem.permutation or has_setups or (problem.job_order == ANY).any())
        and not any(supply.calendar or supply.closed for supply in supplies)
        and (problem.lag_source_end & ~problem.lag_target_end & (problem.lag_min >= 0)).all()
        and (problem.lag_max == NEVER).all()
        and (np.minimum(problem.job_deadline, problem.job_max_wait) == NEVER).all()
        and (problem.step_latest == NEVER).all()
        and problem.num_modes * len(supplies) <= _MOST_CELLS
        and sum(terms.values()) * (horizon + problem.mode_cost.sum(dtype=float)) < 2**60
        and problem.mode_demands.sum(dtype=float) < 2**60
        and _machines_matter_less(problem)
    )


def _machines_matter_less(problem: General) -> bool:
    """Whether a renewable is about as busy as any machine. If not, a shop's searches are better."""
    demands, capacities = _renewables(problem)
    time = problem.mode_duration / np.diff(problem.first_mode)[problem.mode_step]
    loads = np.einsum("i,ij", time, demands) / capacities.clip(1)
    renewables, machines = np.split(loads, [len(loads) - problem.num_machines])
    return bool(renewables.max(initial=0) >= _BUSY * machines.max(initial=0))


def project_of(problem: General) -> Project | None:
    """None if the lags run in a circle, or a step has no mode that can run."""
    demands, capacities = _renewables(problem)
    usable = np.flatnonzero((demands <= capacities).all(axis=1))
    arcs, waits = _arcs(problem)
    size, padding = problem.num_steps + len(waits), ((0, len(waits)), (0, 0))
    owners = np.append(problem.mode_step[usable], np.arange(problem.num_steps, size))
    first, order = offsets(owners, size), _sorted(size, arcs)
    if order is None or not np.diff(first).all():
        return None
    duration, demands = np.append(problem.mode_duration[usable], waits), demands[usable]
    packing = empty_packing(capacities.tolist(), len(owners))
    for (word, shift), column in zip(packing.fields, demands.T, strict=True):
        packing.need[: len(usable), word] += column << shift
    weight, budgets = problem.objective["makespan"], budgets_of(problem)
    cost = problem.objective.get("cost", 0) * problem.mode_cost[usable]
    harm = _harm(duration[: len(usable)], demands / capacities.clip(1), size)
    columns = {"origin": usable, "cost": cost, "price": cost + weight * harm}
    columns = {name: np.pad(column, padding[0]) for name, column in columns.items()}
    menu = Menu(
        first,
        records(len(owners), duration=duration, **columns),
        packing.need,
        Budgets(np.pad(budgets.spending[usable], padding), budgets.limits),
        indices(np.flatnonzero(np.diff(first) > 1)),
        weight,
        weight * float(harm.mean()),
    )
    jobs = Jobs(
        np.zeros(size, np.int64),
        np.zeros(size, np.bool_),
        np.zeros((size, len(packing.guard)), np.int64),
        packing.guard,
        indices([offsets(own, size) for own in arcs[::-1]]),
        indices([other[np.argsort(own, kind="stable")] for other, own in (arcs, arcs[::-1])]),
        np.zeros(1, np.int64),
        packing.free(capacities.tolist()),
    )
    return Project(jobs, menu, order, arcs)


def row_of(project: Project, solution: Solution) -> Indices:
    """A list of the jobs that follows the solution's, and then their modes."""
    menu, steps = project.menu, len(solution.order)
    places = np.pad(np.argsort(solution.order), (0, len(project.order) - steps)).tolist()
    by_source = np.argsort(np.argsort(project.order)[project.arcs[0]])
    for source, target in project.arcs.T[by_source].tolist():
        places[target] = max(places[target], places[source])
    order = project.order[np.argsort(np.array(places)[project.order], kind="stable")]
    modes = menu.first[:-1].copy()
    modes[:steps] = np.searchsorted(menu.modes.origin[: menu.first[steps]], solution.mode)
    return indices(np.append(order, modes.clip(max=menu.first[1:] - 1)))


def _renewables(problem: General) -> tuple[Ints, Ints]:
    """What each mode holds of them, and their capacities: at most what all steps could hold."""
    renewable = [k for k, resource in enumerate(problem.resources) if resource.budget is None]
    machines = problem.mode_machine[:, None] == np.arange(problem.num_machines)
    demands = np.hstack((problem.mode_demands[:, renewable], machines))
    demands *= problem.mode_duration[:, None] > 0
    capacities = [problem.resources[k].capacity for k in renewable] + [1] * problem.num_machines
    return demands, np.minimum(np.array(capacities, np.int64), demands.sum(axis=0))


def _harm(duration: Ints, shares: Floats, jobs: int) -> Floats:
    """How much each mode may lengthen the project: mostly by its work on the busy renewables."""
    loads = (duration[:, None] * shares).sum(axis=0)
    weights = (loads / loads.max(initial=1e-9)) ** 4
    share = (shares * weights).sum(axis=1) / max(1, weights.sum())
    return _HARM * duration * (share + 1 / jobs)  # type: ignore[no-any-return]


def _arcs(problem: General) -> tuple[Ints, Ints]:
    """Rows of sources and of targets, and the durations of the jobs that stand for waits."""
    job, size = problem.step_job, problem.num_steps
    chained = np.flatnonzero((job[1:] == job[:-1]) & (problem.job_order[job[1:]] == CHAIN))
    earliest = np.maximum(problem.step_earliest, problem.job_release[job])
    released, waits = np.flatnonzero(earliest), problem.lag_min > 0
    releases, release = np.unique(earliest[released], return_inverse=True)
    lags = size + len(releases) + np.arange(waits.sum())
    arcs = (
        (chained, chained + 1),
        (problem.lag_source[~waits], problem.lag_target[~waits]),
        (size + release, released),
        (problem.lag_source[waits], lags),
        (lags, problem.lag_target[waits]),
    )
    return np.hstack(arcs), np.append(releases, problem.lag_min[waits])


def _sorted(size: int, arcs: Ints) -> Indices | None:
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(size), ()))
    for source, target in arcs.T.tolist():
        sorter.add(target, source)
    try:
        return indices(list(sorter.static_order()))
    except CycleError:
        return None
