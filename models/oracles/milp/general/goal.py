"""The objective: rows that hold each term from below, and its true value in a schedule."""

from itertools import pairwise
from typing import Any

import pulp

from makespan.models.oracles.milp.general.activities import Activity, Plant
from makespan.models.oracles.milp.general.changeovers import setup_between
from makespan.models.oracles.milp.general.patterns import patterns_of
from makespan.models.problems.general import General, Job, Mode


def add_terms(plant: Plant, setup_time: Any) -> Any:
    """Returns their weighted sum."""
    problem, weights = plant.problem, plant.problem.objective
    terms: dict[str, list[Any]] = {term: [] for term in weights}
    for j, (job, route) in enumerate(zip(problem.jobs, plant.routes, strict=True)):
        end = _job_end(plant, job, route)
        for term, values in terms.items():
            values.append(_of_job(plant, term, j, end))
    if "setup-time" in terms:
        terms["setup-time"] = [setup_time]
    for term in sorted(terms.keys() & {"makespan", "max-tardiness"}):
        largest = plant.variable(term.replace("-", "_"), 0, None, integer=True)
        for value in terms[term]:
            plant.at_most(value, largest)
        terms[term] = [largest]
    if "makespan" in terms:
        _bound_by_work(plant, *terms["makespan"])
    return pulp.lpSum(weights[term] * value for term in terms for value in terms[term])


def ceiling(problem: General, horizon: int) -> int:
    """No schedule within the horizon has a larger objective."""
    weights = problem.job_weight.tolist()
    dues = [(job.weight, job.due) for job in problem.jobs if job.due is not None]
    late = [weight * max(0, horizon - due) for weight, due in dues]
    terms = {
        "makespan": horizon,
        "tardiness": sum(late),
        "earliness": sum(weight * max(0, due) for weight, due in dues),
        "tardy-jobs": sum(weights) * problem.scale,
        "max-tardiness": max(late, default=0),
        "flow-time": sum(weights) * horizon,
        "setup-time": problem.num_machines * horizon,
        "cost": sum(problem.mode_cost.tolist()),
    }
    return sum(weight * terms[term] for term, weight in problem.objective.items())


def objective_of(plant: Plant, placed: dict[Activity, tuple[Mode, int]]) -> int:
    """Given each activity's mode and end."""
    problem = plant.problem
    terms = dict.fromkeys(problem.objective, 0)

    def add(term: str, value: int) -> None:
        if term in terms:
            largest = term in ("makespan", "max-tardiness")
            terms[term] = max(terms[term], value) if largest else terms[term] + value

    for job, route in zip(problem.jobs, plant.routes, strict=True):
        end = max(placed[activity][1] for activity in route)
        add("makespan", end)
        add("flow-time", job.weight * (end - job.release))
        add("cost", sum(placed[activity][0].cost for activity in route))
        if job.due is not None and end > job.due:
            add("tardiness", job.weight * (end - job.due))
            add("max-tardiness", job.weight * (end - job.due))
            add("tardy-jobs", job.weight * problem.scale)
        elif job.due is not None:
            add("earliness", job.weight * (job.due - end))
    for k, machine in enumerate(problem.machines):
        busy = [a for a in plant.visitors[k] if placed[a][0].machine == k and placed[a][0].duration]
        families = [a.step.family for a in sorted(busy, key=lambda a: placed[a][1])]
        for before, after in pairwise([machine.family, *families]):
            add("setup-time", setup_between(machine, before, after))
    return sum(weight * terms[term] for term, weight in problem.objective.items())


def _job_end(plant: Plant, job: Job, route: list[Activity]) -> Any:
    """Only earliness would gain from an end that is too late."""
    if job.order == "chain" or len(route) == 1:
        return route[-1].end
    limit = max(activity.limit for activity in route)
    end = plant.variable(f"end_{route[0].job}", 0, limit)
    for activity in route:
        plant.at_most(activity.end, end)
    if "earliness" in plant.problem.objective:
        lasts = [plant.binary(f"last_{activity.name}") for activity in route]
        plant.equal(pulp.lpSum(lasts), 1)
        for activity, is_last in zip(route, lasts, strict=True):
            plant.at_most(end, activity.end + (limit - activity.head) * (1 - is_last))
    return end


def _of_job(plant: Plant, term: str, j: int, end: Any) -> Any:
    job = plant.problem.jobs[j]
    if term == "makespan":
        return end
    if term == "flow-time":
        return job.weight * (end - job.release)
    if term == "cost":
        return pulp.lpSum(a.amount(lambda mode: mode.cost) for a in plant.routes[j])
    if term == "setup-time" or job.due is None or not job.weight:
        return 0
    if term == "max-tardiness":
        return job.weight * (end - min(job.due, plant.horizon))
    if term == "tardy-jobs":
        late, due = plant.binary(f"late_{j}"), min(max(job.due, -1), plant.horizon)
        plant.at_most(end, due + (plant.horizon - due) * late)
        return job.weight * plant.problem.scale * late
    apart = plant.variable(f"{term}_{j}", 0, None)
    plant.at_most(
        end - min(job.due, plant.horizon) if term == "tardiness" else job.due - end, apart
    )
    return job.weight * apart


def _bound_by_work(plant: Plant, makespan: Any) -> None:
    """The relaxation does not see by itself that machines and renewables must do all their work."""
    problem, patterns = plant.problem, patterns_of(plant.problem)
    for k in range(problem.num_machines):
        if occupants := plant.occupants(k):
            work = pulp.lpSum(
                mode.duration * pick
                for a in occupants
                for mode, pick in zip(a.step.modes, a.picks, strict=True)
                if mode.machine == k
            )
            plant.at_most(min(a.head for a in occupants) + work, makespan)
    for k, resource in enumerate(problem.resources):
        if resource.budget is None and (peak := patterns[k].peak):
            least = (min(m.duration * m.demands[k] for m in a.step.modes) for a in plant.activities)
            plant.at_most(min(-(-sum(least) // peak), plant.horizon + 1), makespan)
