"""The general form of a pure problem. It has the same schedules, and the same optimum."""

from typing import Any

from makespan.models.errors import InputError
from makespan.models.problems.base import Problem
from makespan.models.problems.flow_shop import FlowShop
from makespan.models.problems.general.objective import Objective
from makespan.models.problems.general.problem import General
from makespan.models.problems.job_shop import JobShop
from makespan.models.problems.project import Project
from makespan.models.problems.single_machine import SingleMachine
from makespan.models.results.schedule import Machine

NO_LATENESS = (
    "the largest lateness is no term of a general problem; name an objective, such as "
    "max-tardiness or tardiness"
)

_MAX_GAPS = 1000  # unused machines, added so that the others keep their numbers


def general_form(problem: Problem, objective: Objective | None = None) -> General:
    """Jobs and steps keep their indices. A tail above 0 becomes a second step, on no machine."""
    if isinstance(problem, General):
        return problem if objective is None else problem.with_objective(objective)
    if objective is None and problem.objective_name == "lateness":
        raise InputError(NO_LATENESS)
    document = problem.to_dict()
    if isinstance(problem, JobShop):
        parts = _job_shop(problem, document["jobs"])
    elif isinstance(problem, FlowShop):
        parts = _flow_shop(problem, document["jobs"])
    elif isinstance(problem, Project):
        parts = _project(problem, document)
    elif isinstance(problem, SingleMachine):
        parts = _single_machine(document["jobs"])
    else:
        raise InputError("periodic just-in-time has no general form: its due times repeat")
    for job, name in zip(parts["jobs"], problem.job_names, strict=True):
        job["name"] = name
    return General(**parts, objective=objective or "makespan", name=problem.name)


def _machines(labels: tuple[Machine, ...]) -> tuple[list[dict[str, Any]], dict[Machine, Machine]]:
    """The machines, and how a step refers to each, so that rows name them as before."""
    count = 1 + max((label for label in labels if isinstance(label, int)), default=-1)
    if count > len(labels) + _MAX_GAPS:
        return [{"name": str(label)} for label in labels], {label: str(label) for label in labels}
    named = [{"name": label} for label in labels if isinstance(label, str)]
    return [{} for _ in range(count)] + named, {label: label for label in labels}


def _job_shop(problem: JobShop, jobs: list[dict[str, Any]]) -> dict[str, Any]:
    machines, reference = _machines(problem.machines)
    routes = (job["operations"] for job in jobs)
    return {
        "machines": machines,
        "jobs": [
            {"steps": [{**step, "machine": reference[step["machine"]]} for step in route]}
            for route in routes
        ],
    }


def _flow_shop(problem: FlowShop, jobs: list[dict[str, Any]]) -> dict[str, Any]:
    machines, reference = _machines(problem.machines)
    routes = (zip(problem.machines, job["durations"], strict=True) for job in jobs)
    return {
        "machines": machines,
        "permutation": True,
        "jobs": [
            {"steps": [{"machine": reference[label], "duration": time} for label, time in route]}
            for route in routes
        ],
    }


def _project(problem: Project, document: dict[str, Any]) -> dict[str, Any]:
    for job in (problem.splittable & (problem.duration > 1)).nonzero()[0][:1].tolist():
        raise InputError(
            f"free splitting has no general form: {problem.job_label(job)} is splittable, and "
            "a resumable step pauses only over closed time"
        )
    resources = document["resources"]
    names = [resource.get("name") for resource in resources]
    for resource, name in zip(resources, names, strict=True):
        if not (name or "").strip() or names.count(name) > 1:
            resource["name"] = None
    return {
        "resources": resources,
        "jobs": [
            {"steps": [{"duration": job["duration"], "demands": job["demands"]}]}
            for job in document["jobs"]
        ],
        "lags": [
            {"from": (job, 0), "to": (successor, 0)}
            for job, successors in enumerate(problem.successors)
            for successor in successors
        ],
    }


def _single_machine(jobs: list[dict[str, Any]]) -> dict[str, Any]:
    def steps(job: dict[str, Any]) -> list[dict[str, Any]]:
        work = {"machine": 0, "duration": job["duration"]}
        return [work, {"name": "tail", "duration": job["tail"]}] if job.get("tail") else [work]

    return {
        "machines": [{}],
        "jobs": [
            {"release": job["release"], "due": job.get("due"), "steps": steps(job)} for job in jobs
        ],
    }
