"""What the layouts of projects share: jobs of one step with modes, and jobs numbered in a file."""

from collections.abc import Sequence
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.formats.text.blocks import Line
from makespan.models.problems import General, Project
from makespan.models.problems.times import in_unit

Modes = list[list[Any]]  # each is a duration and then the demands


def indices(successors: list[Any], jobs: int, line: Line, first: int = 1) -> list[int]:
    """From the job numbers of a file."""
    for successor in successors:
        if not (isinstance(successor, int) and first <= successor < first + jobs):
            raise line.error(
                f"there is no job {brief(successor)}; the jobs are {first} to {first + jobs - 1}"
            )
    return [successor - first for successor in successors]


def read_modes(
    rows: list[Line], counts: Sequence[tuple[Line, Any]], width: int, first: int
) -> list[tuple[Line, Modes]]:
    """For each job its number, and for each mode its number, a duration and `width` demands.

    `counts` has each job's number of modes, with the line that promises it.
    """
    lines, jobs = iter(rows), []

    def record(length: int, wanted: str) -> tuple[Line, list[Any]]:
        values: list[Any] = []
        for line in lines:
            values += line.times()
            if len(values) > length:
                raise line.error(f"expected {length} numbers for {wanted}, found {len(values)}")
            if len(values) == length:
                return line, values
        raise (rows or [counts[0][0]])[-1].error(
            f"the data end before {wanted}; is the file cut short?"
        )

    for job, (promise, count) in enumerate(counts, first):
        if not isinstance(count, int) or count < 1:
            raise promise.error(f"expected a number of modes, found {brief(count)}")
        line, values = record(width + 3, f"job {job}")
        if values[0] != job:
            raise line.error(f"expected job {job}, found {values[0]}")
        jobs.append((line, [values[2:]]))
        for mode in range(2, count + 1):
            line, values = record(width + 2, f"mode {mode} of job {job}")
            if values[0] != mode:
                raise line.error(f"expected mode {mode} of job {job}, found {values[0]}")
            jobs[-1][1].append(values[1:])
    for line in lines:
        raise line.error(f"one row too many: there are {len(counts)} jobs")
    return jobs


def job_with(modes: Modes) -> dict[str, Any]:
    return {"steps": [{"modes": [{"duration": m[0], "demands": m[1:]} for m in modes]}]}


def resources_with(limits: list[Any], renewable: int) -> list[dict[str, Any]]:
    return [{"capacity" if k < renewable else "budget": n} for k, n in enumerate(limits)]


def plain_parts(problem: Project | General) -> tuple[list[Modes], list[int], int]:
    """Each job's modes, the resources' limits, and how many of those are renewable."""
    limits = [
        getattr(r, "budget", None) if r.capacity is None else r.capacity for r in problem.resources
    ]
    if None in limits:
        raise InputError("this layout has no calendars")
    if isinstance(problem, Project):
        if problem.splittable.any():
            raise InputError("this layout has no splittable jobs")
        modes = [[[job["duration"], *job["demands"]]] for job in problem.to_dict()["jobs"]]
    elif problem.num_machines or problem.num_steps > problem.num_jobs:
        raise InputError("this layout has no machines, and one step a job")
    else:
        modes = [
            [[in_unit(mode.duration, problem.scale), *mode.demands] for mode in job.steps[0].modes]
            for job in problem.jobs
        ]
    renewable = sum(resource.capacity is not None for resource in problem.resources)
    return modes, [limit for limit in limits if limit is not None], renewable


def with_dummies(problem: Any, *, lagged: bool) -> Any:
    """Other programs take the first job for the project's start, and the last for its end."""
    modes, _, _ = plain_parts(problem)
    successors, count = successors_of(problem), problem.num_jobs
    followers = {job for later in successors for job in later}
    sources = [job for job in range(count) if job not in followers]
    sinks = [job for job in range(count) if not successors[job]]
    empty = [count > 1 and not any(map(any, modes[job])) for job in (0, -1)]
    if lagged:  # maximum lags lead back, so every job is tied to a new dummy
        start, end = not empty[0], not empty[1]
        sources = sinks = list(range(count))
    else:
        start, end = not (empty[0] and sources == [0]), not (empty[1] and sinks == [count - 1])
    if not (start or end):
        return problem
    arcs = [(0, job + 1) for job in sources if start]
    arcs += [(job + start, count + start) for job in sinks if end]
    document = problem.to_dict()
    if isinstance(problem, Project):
        dummy = {"duration": 0, "demands": [0] * problem.num_resources}
        jobs = [dummy] * start + document["jobs"] + [dummy] * end
        later: list[list[int]] = (
            [[]] * start + [[k + start for k in own] for own in successors] + [[]] * end
        )
        jobs = [{**job, "successors": list(own)} for job, own in zip(jobs, later, strict=True)]
        for source, target in arcs:
            jobs[source]["successors"].append(target)
        return Project.from_dict({**document, "jobs": jobs})
    lags = [
        {**lag, **{key: (lag[key][0] + start, 0) for key in ("from", "to")}}
        for lag in document.get("lags", ())
    ]
    for source, target in arcs:
        lags.append({"from": (source, 0), "to": (target, 0)})
        if lagged:
            shortest = min(modes[source - start])[0] if source >= start else 0
            lags[-1] |= {"type": "start-start", "min": shortest}
    dummy = {"steps": [{"duration": 0}]}
    jobs = [dummy] * start + document["jobs"] + [dummy] * end
    return General.from_dict({**document, "jobs": jobs, "lags": lags})


def successors_of(problem: Project | General) -> list[list[int]]:
    if isinstance(problem, Project):
        return list(map(list, problem.successors))
    successors: list[list[int]] = [[] for _ in range(problem.num_jobs)]
    for lag in problem.lags:
        successors[lag.source[0]].append(lag.target[0])
    return successors
