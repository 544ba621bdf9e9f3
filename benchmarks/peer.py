"""A general problem as a PyJobShop model: `bench.peer(problem, peer_model, seconds)`.

In PyJobShop a setup may run while its machine is closed. Where a machine has both, the peer
therefore solves a slightly easier problem. What it cannot hold at all raises `ValueError`.
"""

from itertools import pairwise, permutations

import numpy as np

_WEIGHTS = {
    "makespan": "weight_makespan",
    "tardy-jobs": "weight_tardy_jobs",
    "tardiness": "weight_total_tardiness",
    "flow-time": "weight_total_flow_time",
    "earliness": "weight_total_earliness",
    "max-tardiness": "weight_max_tardiness",
    "setup-time": "weight_total_setup_time",
}


def peer_can_hold(problem):
    return not any(_lacking(problem))


def peer_model(problem):
    from pyjobshop import Model

    if lacking := next(_lacking(problem), None):
        raise ValueError(f"PyJobShop cannot hold {lacking}")
    model = Model()
    machines = [model.add_machine(list(machine.closed)) for machine in problem.machines]
    resources = [
        model.add_renewable(resource.capacity, list(resource.closed))
        if resource.budget is None
        else model.add_consumable(resource.budget)
        for resource in problem.resources
    ]
    tasks = [_add_job(model, problem, job, machines, resources) for job in problem.jobs]
    for lag in problem.lags:
        source, target = (tasks[job][step] for job, step in (lag.source, lag.target))
        _add_lag(model, source, target, lag.type, lag.min, lag.max)
    for index, machine in enumerate(machines):
        _add_setups(model, machine, problem.machines[index].setups, _users(problem, tasks, index))
    if problem.permutation:
        for one, other in pairwise(machines):
            model.add_same_sequence(one, other)
    model.set_objective(**{_WEIGHTS[term]: weight for term, weight in problem.objective.items()})
    return model


def _lacking(problem):
    if any(supply.calendar for supply in (*problem.machines, *problem.resources)):
        yield "a calendar"
    if any(machine.family is not None for machine in problem.machines):
        yield "a machine's first family"
    if "cost" in problem.objective or (problem.scale > 1 and "tardy-jobs" in problem.objective):
        yield "this objective"
    if problem.step_resumable.any() and problem.mode_demands.any():
        yield "a pause that frees a resource"
    if problem.permutation:
        for job in problem.jobs:
            route = [mode.machine for step in job.steps for mode in step.modes if mode.duration]
            if len(route) != len(job.steps) or route != list(range(problem.num_machines)):
                yield "one order of the jobs outside a flow shop"


def _add_job(model, problem, job, machines, resources):
    """A job is left out where its tasks say it all, as it costs the peer some variables."""
    owner = None
    if set(problem.objective) - {"makespan", "setup-time"}:
        owner = model.add_job(job.weight, job.release, due_date=job.due)
    alone = [model.add_machine()] if job.order == "any" else []
    tasks = []
    for step in job.steps:
        limits = [limit for limit in (job.deadline, step.latest) if limit is not None]
        task = model.add_task(
            owner,
            earliest_start=max(job.release, step.earliest),
            allow_breaks=step.resumable,
            **({"latest_end": min(limits)} if limits else {}),
        )
        for mode in step.modes:
            held = [*alone, *([] if mode.machine is None else [machines[mode.machine]])]
            needs = [(machine, 0) for machine in held if mode.duration]
            needs += [
                (resource, demand)
                for resource, spec, demand in zip(
                    resources, problem.resources, mode.demands, strict=True
                )
                if demand and (mode.duration or spec.budget is not None)
            ]
            model.add_mode(task, [r for r, _ in needs], mode.duration, [n for _, n in needs])
        tasks.append(task)
    if job.order == "chain":
        for earlier, later in pairwise(tasks):
            _add_lag(model, earlier, later, "end-start", 0, job.max_wait)
    return tasks


def _add_lag(model, source, target, kind, least, most):
    since, until = kind.split("-")
    if least == most:
        getattr(model, f"add_{since}_at_{until}")(source, target, least)
        return
    getattr(model, f"add_{since}_before_{until}")(source, target, least)
    if most is not None:
        getattr(model, f"add_{until}_before_{since}")(target, source, -most)


def _users(problem, tasks, machine):
    """The tasks with a family that may run on a machine, each with that family."""
    return [
        (task, step.family)
        for job, route in zip(problem.jobs, tasks, strict=True)
        for step, task in zip(job.steps, route, strict=True)
        if step.family is not None and any(m.machine == machine and m.duration for m in step.modes)
    ]


def _add_setups(model, machine, setups, users):
    if np.any(setups):
        for (earlier, a), (later, b) in permutations(users, 2):
            if setup := int(setups[a, b]) if np.ndim(setups) else setups * (a != b):
                model.add_setup_time(machine, earlier, later, setup)
