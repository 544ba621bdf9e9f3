"""The core of a general problem: a pure problem that has all of its rules, or all but a few.

Every schedule of the problem is one of its core, so the core's bounds hold for both.
"""

from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from makespan.models.errors import InputError
from makespan.models.problems import FlowShop, General, JobShop, Project, Resource, SingleMachine
from makespan.models.problems.general.parts import ANY, CHAIN, NEVER, MachineSpec, ResourceSpec
from makespan.models.problems.times import Ints

_FEW = 3  # rules of one sort that may be left out, in the hope that they are harmless
_MAX_RESOURCES = 64  # in a project, which has a demand for every job and resource


class Core(NamedTuple):
    problem: SingleMachine | FlowShop | JobShop | Project
    places: Ints  # for each general step, the core's step that gives it its start
    left_out: int  # rules
    delays: Ints | int = 0  # of each general step, after that start
    trailing: tuple[tuple[int, int], ...] = ()  # (added step, general step at whose end it starts)
    weight: int = 1


def core_of(p: General) -> Core | None:
    if p.num_modes > p.num_steps or len(p.objective) != 1 or (p.job_order == ANY).any():
        return None
    if any(np.any(machine.setups) for machine in p.machines) or p.step_resumable.any():
        return None
    with suppress(InputError):  # the core is past a limit of its kind, or its links form a circle
        cores = [core for form in _FORMS if (core := form(p)) is not None]
        if cores and (best := min(cores, key=lambda core: core.left_out)).left_out <= _FEW:
            (weight,) = p.objective.values()
            return best._replace(left_out=best.left_out + _limits(p), weight=best.weight * weight)
    return None


def _limits(p: General) -> int:
    """The sorts of rules that no pure kind has."""
    ends = (p.job_deadline, p.step_latest, p.job_max_wait)
    spent = zip(p.resources, p.mode_demands.T.tolist(), strict=True)
    overspent = any(r.budget is not None and sum(demands) > r.budget for r, demands in spent)
    return sum(bool((limit != NEVER).any()) for limit in ends) + overspent


def _beyond_a_shop(p: General) -> int | None:
    """The rules that a shop would leave out. None if they are too weighty."""
    renewables = [r.budget is None for r in p.resources]
    if (p.job_order != CHAIN).any() or p.mode_demands[:, renewables].any():
        return None
    if any(machine.calendar for machine in p.machines):
        return None
    later = np.count_nonzero(np.delete(p.step_earliest, p.first_step[:-1]))
    return len(p.lag_min) + int(later) + sum(len(machine.closed) for machine in p.machines)


def _heads(p: General) -> Ints:
    return np.maximum(p.job_release, p.step_earliest[p.first_step[:-1]])


def _one_machine(p: General) -> Core | None:
    first, lengths = p.first_step[:-1], np.diff(p.first_step)
    works, tails = p.mode_duration[first], np.delete(np.arange(p.num_steps), first)
    if (left_out := _beyond_a_shop(p)) is None or lengths.max() > 2 or not works.all():
        return None
    if set(p.mode_machine[first].tolist()) != {0} or (p.mode_machine[tails] >= 0).any():
        return None
    tail, delays = np.zeros_like(works), np.zeros(p.num_steps, np.int64)
    tail[p.step_job[tails]], delays[tails] = p.mode_duration[tails], p.mode_duration[tails - 1]
    if "makespan" in p.objective:
        core = SingleMachine(release=_heads(p), duration=works, tail=tail)
        return Core(core, p.step_job, left_out, delays)
    if "max-tardiness" in p.objective and np.ptp(p.job_weight) == 0 and p.job_due.max() < NEVER:
        core = SingleMachine(release=_heads(p), duration=works, due=p.job_due - tail)
        return Core(core, p.step_job, left_out, delays, weight=int(p.job_weight[0]))
    return None


def _flow_shop(p: General) -> Core | None:
    if "makespan" not in p.objective or not p.permutation or np.ptp(np.diff(p.first_step)):
        return None
    routes = p.mode_machine.reshape(p.num_jobs, -1)
    if (routes != routes[0]).any() or len(set(routes[0].tolist()) - {-1}) < routes.shape[1]:
        return None
    if (left_out := _beyond_a_shop(p)) is None:
        return None
    core = FlowShop(p.mode_duration.reshape(routes.shape))
    return Core(core, np.arange(p.num_steps), left_out + int(np.count_nonzero(_heads(p))))


def _job_shop(p: General) -> Core | None:
    """A release, or a step without a machine, is work on a machine of the job's own."""
    if "makespan" not in p.objective or p.permutation or (left_out := _beyond_a_shop(p)) is None:
        return None
    heads = _heads(p)
    holding = (p.mode_machine >= 0) & (p.mode_duration > 0)
    machines = np.where(holding, p.mode_machine, p.num_machines + p.step_job)
    steps = list(zip(machines.tolist(), p.mode_duration.tolist(), strict=True))
    spans = zip(heads.tolist(), pairwise(p.first_step.tolist()), strict=True)
    routes = [
        [(p.num_machines + job, head)] * (head > 0) + steps[first:last]
        for job, (head, (first, last)) in enumerate(spans)
    ]
    places = np.arange(p.num_steps) + np.cumsum(heads > 0)[p.step_job]
    return Core(JobShop(routes), places, left_out)


def _project(p: General) -> Core | None:
    """A machine is a resource. A release, or a wait along a lag, is a job that needs none."""
    renewables = [number for number, r in enumerate(p.resources) if r.budget is None]
    if "makespan" not in p.objective or p.permutation:
        return None
    if not p.mode_demands[:, renewables].any() and not len(p.lag_min):
        return None
    if len(renewables) + p.num_machines > _MAX_RESOURCES:
        return None
    durations, trailing = p.mode_duration.tolist(), []
    successors: list[list[int]] = [[] for _ in durations]

    def wait(time: int, step: int) -> int:
        durations.append(time)
        successors.append([step])
        return len(durations) - 1

    for step in np.flatnonzero(np.diff(p.step_job) == 0).tolist():
        if p.job_order[p.step_job[step]] == CHAIN:
            successors[step].append(step + 1)
    for step, head in enumerate(np.maximum(p.step_earliest, p.job_release[p.step_job]).tolist()):
        if head:
            wait(head, step)
    plain = p.lag_source_end & ~p.lag_target_end & (p.lag_min >= 0)
    for source, target, least in np.c_[p.lag_source, p.lag_target, p.lag_min][plain].tolist():
        successors[source].append(wait(least, target) if least else target)
        trailing += [(len(durations) - 1, source)] * (least > 0)

    supplies: list[MachineSpec | ResourceSpec] = [*p.machines]
    supplies += [p.resources[number] for number in renewables]
    resources = [
        Resource(None if s.calendar else getattr(s, "capacity", 1), s.calendar, s.repeat)
        for s in supplies
    ]
    demands = np.zeros((len(durations), len(supplies)), np.int64)
    on_machine = p.mode_machine[:, None] == np.arange(p.num_machines)
    demands[: p.num_steps] = np.c_[on_machine, p.mode_demands[:, renewables]]
    demands[: p.num_steps][p.mode_duration == 0] = 0
    core = Project(durations, demands, resources, [sorted(set(later)) for later in successors])
    stretches = sum(len(supply.closed) for supply in supplies)
    left_out = np.count_nonzero(~plain | (p.lag_max != NEVER)) + stretches
    return Core(core, np.arange(p.num_steps), int(left_out), trailing=tuple(trailing))


_FORMS = (_one_machine, _flow_shop, _job_shop, _project)
