"""Changes to a problem whose effect on the optimum is known, so one enumeration serves them all."""

from contextlib import suppress
from typing import NamedTuple

import makespan
from makespan.verify.falsifying.simplifying import retimed, with_jobs

FACTORS = (2, 7, 1000, 2**31 + 1, 2**40 + 1)
_FLIPPED = {"start": "end", "end": "start"}


class Case(NamedTuple):
    problem: makespan.Problem
    optimum: int | None
    variation: str


def variations(problem, optimum, random):
    cases = [Case(problem, optimum, "as drawn")]
    order = random.sample(range(problem.num_jobs), problem.num_jobs)
    problem = type(problem).from_dict(with_jobs(problem.to_dict(), order))
    cases.append(Case(problem, optimum, "permuted"))
    if (backwards := reversed_in_time(problem)) is not None:
        cases.append(Case(backwards, optimum, "reversed"))
    factor = random.choice(FACTORS)
    if (larger := scaled(problem, factor)) is not None:
        keeps = optimum is None or problem.kind == "periodic-jit"
        cases.append(Case(larger, optimum if keeps else optimum * factor, "scaled"))
    return cases


def in_general_form(case):
    with suppress(makespan.InputError):
        return Case(makespan.Model.of(case.problem).problem(), case.optimum, "made general")
    return None


def scaled(problem, factor):
    """None where a step may pause, as finer ticks then allow better schedules."""
    if getattr(problem, "splittable", None) is not None and problem.splittable.any():
        return None
    if problem.kind == "general" and problem.step_resumable.any():
        return None
    try:
        problem = retimed(problem, lambda time: time * factor)
        if problem.kind == "general" and (weight := problem.objective.get("tardy-jobs")):
            return problem.with_objective({**problem.objective, "tardy-jobs": weight * factor})
    except makespan.InputError:  # past a limit
        return None
    return problem


def reversed_in_time(problem):
    """None where something is tied to the clock."""
    document = _REVERSALS[problem.kind](problem, problem.to_dict())
    return document and type(problem).from_dict(document)


def _single_machine(problem, document):
    if problem.objective_name != "makespan":
        return None
    jobs = [job | {"release": job["tail"], "tail": job["release"]} for job in document["jobs"]]
    return document | {"jobs": jobs}


def _routes_reversed(document, key):
    return document | {"jobs": [job | {key: job[key][::-1]} for job in document["jobs"]]}


def _project(problem, document):
    if any(resource.calendar for resource in problem.resources):
        return None
    pairs = zip(document["jobs"], problem.predecessors, strict=True)
    return document | {"jobs": [job | {"successors": list(before)} for job, before in pairs]}


def _general(problem, document):
    machines, jobs = document.get("machines", []), document["jobs"]
    steps = [step for job in jobs for step in job["steps"]]
    parts = [*machines, *document.get("resources", ()), *jobs, *steps]
    timed = {"calendar", "closed", "release", "deadline", "earliest", "latest"}
    if (
        any(timed & part.keys() for part in parts)
        or any("family" in machine for machine in machines)
        or problem.objective.keys() - {"makespan", "setup-time", "cost"}
    ):
        return None

    def place(job, step):
        return job, len(jobs[job]["steps"]) - 1 - step

    def lag(old):
        since, until = (_FLIPPED[point] for point in old.get("type", "end-start").split("-"))
        ends = {"from": place(*old["to"]), "to": place(*old["from"])}
        return old | ends | {"type": f"{until}-{since}"}

    for machine in machines:
        if isinstance(machine.get("setups"), list):
            machine["setups"] = list(zip(*machine["setups"], strict=True))
    return _routes_reversed(document, "steps") | {"lags": list(map(lag, document.get("lags", ())))}


_REVERSALS = {
    "single-machine": _single_machine,
    "flow-shop": lambda _, document: _routes_reversed(document, "durations"),
    "job-shop": lambda _, document: _routes_reversed(document, "operations"),
    "project": _project,
    "periodic-jit": lambda *_: None,
    "general": _general,
}
