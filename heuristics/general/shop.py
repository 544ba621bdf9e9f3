"""A general problem as records for the kernels.

With N steps and M machines, step N stands for "no step" and machine M for "no machine". Machines
and renewables are both *supplies*: the renewables are numbered from M + 1.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline
from makespan.heuristics.general.calendars import LATEST, Calendars, calendars_of
from makespan.heuristics.general.records import Records, indices, offsets, records
from makespan.models.problems.general import CHAIN, NEVER, General, MachineSpec
from makespan.models.problems.times import Ints

_NO_MACHINE = MachineSpec(None, None, True, (), 0, None)


class Shop(NamedTuple):
    steps: Records  # (N + 1 + M): after "no step", one for each machine's state at time 0
    modes: Records
    demands: Records  # supply, amount: what the modes need of renewables
    links: Records  # the lags, each listed at both of its steps
    machines: Records  # (M + 1): change, width, first: a setup for any change, or a matrix
    setups: Ints  # the matrices, one after another
    calendars: Calendars
    size: int
    permutation: bool


class Budgets(NamedTuple):
    spending: Ints  # (modes, budgets)
    limits: Ints


def shop_of(problem: General) -> Shop:
    renewable = [k for k, resource in enumerate(problem.resources) if resource.budget is None]
    renewables = [problem.resources[k] for k in renewable]
    calendars = calendars_of([*problem.machines, _NO_MACHINE, *renewables])
    modes, demands = _modes(problem, calendars, problem.mode_demands[:, renewable])
    first_link, links = _links(problem)
    return Shop(
        _steps(problem, first_link),
        modes,
        demands,
        links,
        *_setups(problem),
        calendars,
        problem.num_steps,
        problem.permutation,
    )


def budgets_of(problem: General) -> Budgets:
    limits = {k: r.budget for k, r in enumerate(problem.resources) if r.budget is not None}
    spending = problem.mode_demands[:, list(limits)].copy(order="C")
    return Budgets(spending, np.array(list(limits.values()), np.int64))


def least_of_modes(problem: General, values: NDArray[Any]) -> NDArray[Any]:
    """For each step, the least of its modes' values."""
    return np.minimum.reduceat(values, problem.first_mode[:-1])


@inline
def setup_between(shop: Shop, machine: int, earlier: int, later: int) -> int:
    own = shop.machines[machine]
    was, becomes = shop.steps[earlier].family, shop.steps[later].family
    if (was | becomes) < 0:
        return 0
    if own.width:
        return shop.setups[own.first + was * own.width + becomes]  # type: ignore[no-any-return]
    return own.change if was != becomes else 0


def _steps(problem: General, first_link: Ints) -> Records:
    size, job, step = problem.num_steps, problem.step_job, np.arange(problem.num_steps)
    order = np.where(np.diff(problem.first_step) > 1, problem.job_order, CHAIN)[job]
    opens, closes = step == problem.first_step[job], step + 1 == problem.first_step[job + 1]
    columns = {
        "earliest": np.maximum(problem.step_earliest, problem.job_release[job]),
        "latest": np.minimum(problem.step_latest, problem.job_deadline[job]).clip(max=LATEST),
        "job": indices(job),
        "previous": indices(np.where((order == CHAIN) & ~opens, step - 1, size)),
        "following": indices(np.where((order == CHAIN) & ~closes, step + 1, size)),
        "first_mode": problem.first_mode[:-1].astype(np.int32),
        "last_mode": problem.first_mode[1:].astype(np.int32),
        "first_link": first_link[:-1].astype(np.int32),
        "last_link": first_link[1:].astype(np.int32),
        "order": order.astype(np.int8),
        "resumable": problem.step_resumable,
    }
    at_first = [-1 if machine.family is None else machine.family for machine in problem.machines]
    family = np.concatenate((problem.step_family, np.array([-1, *at_first])))
    padded = {name: np.pad(column, (0, len(family) - size)) for name, column in columns.items()}
    return records(len(family), family=family, **padded)


def _modes(problem: General, calendars: Calendars, needs: Ints) -> tuple[Records, Records]:
    none, takes_time = problem.num_machines, problem.mode_duration > 0
    mode, resource = np.nonzero((needs > 0) & takes_time[:, None])
    amount, supply = needs[mode, resource], resource + none + 1
    first = offsets(mode, problem.num_modes).astype(np.int32)
    named = np.where(problem.mode_machine < 0, none, problem.mode_machine)
    machine = np.where(takes_time, named, none)
    usable = calendars.supplies.peak[machine] > 0
    usable[mode[amount > calendars.supplies.peak[supply]]] = False
    modes = records(
        problem.num_modes,
        duration=problem.mode_duration,
        machine=indices(machine),  # the one that it holds
        named_machine=indices(named),
        first_demand=first[:-1],
        last_demand=first[1:],
        usable=usable,
    )
    return modes, records(len(mode), supply=indices(supply), amount=amount)


def _links(problem: General) -> tuple[Ints, Records]:
    """Every lag as arcs that say: the target's time is at least `lag` after the source's.

    A maximum lag or wait is an arc the other way, with the negative of its limit.
    """
    job = problem.step_job
    waits = np.flatnonzero((job[1:] == job[:-1]) & (problem.job_max_wait[job[1:]] != NEVER))
    source, target = problem.lag_source, problem.lag_target
    source_end, target_end = problem.lag_source_end, problem.lag_target_end
    arcs = np.hstack(
        (
            np.array([source, target, source_end, target_end, problem.lag_min]),
            np.array([target, source, target_end, source_end, -problem.lag_max])[
                :, problem.lag_max != NEVER
            ],
            np.broadcast_arrays(waits + 1, waits, 0, 1, -problem.job_max_wait[job[waits]]),
        )
    )
    own, other, own_end, other_end, lag = np.hstack((arcs, arcs[[1, 0, 3, 2, 4]]))
    by_step = np.argsort(own, kind="stable")
    links = records(
        len(own),
        other=indices(other),
        lag=lag,
        own_end=own_end > 0,
        other_end=other_end > 0,
        leaves=np.arange(len(own)) < arcs.shape[1],
    )
    return offsets(own, problem.num_steps), links[by_step]


def _setups(problem: General) -> tuple[Records, Ints]:
    """Equal matrices are kept once, which keeps them in the processor's cache."""
    places: dict[bytes, int] = {}
    matrices, rows, used = [np.zeros(1, np.int64)], [], 1
    for machine in (*problem.machines, _NO_MACHINE):
        if isinstance(machine.setups, int):
            rows.append((machine.setups, 0, 0))
            continue
        first = places.setdefault(machine.setups.tobytes(), used)
        if first == used:
            matrices.append(machine.setups.ravel())
            used += machine.setups.size
        rows.append((0, len(machine.setups), first))
    change, width, begins = np.array(rows).T
    return records(len(rows), change=change, width=width, first=begins), np.concatenate(matrices)
