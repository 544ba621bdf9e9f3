"""Projects: jobs with precedences that share renewable resources."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from makespan.models.errors import InputError, brief, plural, unknown
from makespan.models.problems.base import Names, Problem
from makespan.models.problems.fields import (
    flattened,
    job_records,
    listed,
    naming,
    record,
    text,
    truth,
)
from makespan.models.problems.sizes import MAX_DEMANDS, MAX_TOTAL_TIME, limit_steps
from makespan.models.problems.times import Column, Ints, in_unit, to_ticks, whole
from makespan.models.results.schedule import Schedule


class Resource(NamedTuple):
    """A constant `capacity`, or a `calendar` of (length, capacity).

    A calendar repeats. With `repeat=False` its last capacity stays for ever instead.
    """

    capacity: int | None = None
    calendar: Sequence[tuple[int, int]] | None = None
    repeat: bool = True
    name: str | None = None


class Project(Problem):
    """`demands` has a row a job and a column a resource; a resource is a capacity or a `Resource`.

    `successors` lists for each job those that wait for its end, by index or by name. A job that
    is `splittable` may pause at any tick.
    """

    kind = "project"

    duration: Ints
    demands: Ints
    resources: tuple[Resource, ...]
    successors: tuple[tuple[int, ...], ...]
    predecessors: tuple[tuple[int, ...], ...]
    splittable: NDArray[np.bool_]

    def __init__(
        self,
        duration: Iterable[Any],
        demands: Iterable[Iterable[Any]] | None = None,
        resources: Iterable[int | Resource | dict[str, Any]] = (),
        successors: Iterable[Iterable[int | str]] | None = None,
        splittable: bool | Iterable[bool] = False,
        *,
        name: str | None = None,
        job_names: Names = None,
    ) -> None:
        durations = listed(duration, "duration")
        limit_steps(len(durations), "jobs")
        self._set_names(len(durations), name, job_names)
        given = [
            _resource(r, f"resources[{k}]") for k, r in enumerate(listed(resources, "resources"))
        ]
        scale, (ticks, *lengths) = to_ticks(
            Column(durations, "jobs[{}].duration".format),
            *(
                Column(
                    [length for length, _ in r.calendar or ()],
                    f"resources[{k}].calendar[{{}}]".format,
                )
                for k, r in enumerate(given)
            ),
        )
        self._set(scale=scale, duration=ticks)
        self._set(resources=tuple(map(_in_ticks, range(len(given)), given, lengths)))
        flags = [splittable] * self.num_jobs if isinstance(splittable, bool) else splittable
        flags = self._one_a_job(flags, "splittable")
        self._set(
            demands=self._demands(demands),
            splittable=np.array([truth(f, f"jobs[{j}].splittable") for j, f in enumerate(flags)]),
        )
        self._link([()] * self.num_jobs if successors is None else successors)

    @property
    def num_resources(self) -> int:
        return len(self.resources)

    @property
    def size(self) -> str:
        return f"{super().size}, {plural(self.num_resources, 'resource')}"

    def resource_label(self, resource: int) -> str:
        """How messages name a resource."""
        name = self.resources[resource].name
        return f"resource {resource}" if name is None else f"resource {resource} ({name})"

    def network(self) -> Any:
        """The precedences as a `networkx.DiGraph` on the jobs' indices."""
        import networkx

        graph = networkx.DiGraph()
        for job, duration in enumerate(self.duration.tolist()):
            graph.add_node(job, name=self.job_names[job], duration=duration)
        graph.add_edges_from((i, j) for i, later in enumerate(self.successors) for j in later)
        return graph

    def schedule(self, starts: Any) -> Schedule:
        """The rows for these start times, with no job split."""
        starts, count = np.asarray(starts, np.int64), self.num_jobs
        ends = starts + self.duration
        return Schedule.from_columns(range(count), [0] * count, [None] * count, starts, ends)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        optional = ["demands", "successors", "splittable"]
        jobs = job_records(document, ["duration"], optional, beside=["resources"])
        resources = listed(document.get("resources", []), "resources")
        nothing = [0] * len(resources)
        return cls(
            [job["duration"] for job in jobs],
            [job.get("demands", nothing) for job in jobs],
            resources,
            [job.get("successors", ()) for job in jobs],
            [job.get("splittable", False) for job in jobs],
            **naming(document),
        )

    def _body(self) -> dict[str, Any]:
        jobs = self._records(duration=self.duration)
        for job, demands, later, splittable in zip(
            jobs, self.demands.tolist(), self.successors, self.splittable.tolist(), strict=True
        ):
            job.update(demands=demands, successors=list(later))
            if splittable:
                job["splittable"] = True
        return {"resources": [self._resource_body(r) for r in self.resources], "jobs": jobs}

    def _resource_body(self, resource: Resource) -> dict[str, Any]:
        body: dict[str, Any] = {} if resource.name is None else {"name": resource.name}
        if resource.calendar is None:
            return {**body, "capacity": resource.capacity}
        body["calendar"] = [[in_unit(length, self.scale), c] for length, c in resource.calendar]
        return body if resource.repeat else {**body, "repeat": False}

    def _one_a_job(self, values: Any, place: str) -> Any:
        values = listed(values, place)
        if len(values) != self.num_jobs:
            raise InputError(
                f"{place}: expected one for each of {self.num_jobs} jobs, found {len(values)}"
            )
        return values

    def _demands(self, demands: Any) -> Ints:
        width = self.num_resources
        if self.num_jobs * width > MAX_DEMANDS:
            raise InputError(f"jobs times resources is past the limit of {MAX_DEMANDS:,}")
        if demands is None:
            return np.zeros((self.num_jobs, width), np.int64)
        flat = flattened(
            self._one_a_job(demands, "demands"), width, "jobs[{}].demands", "one a resource"
        )
        flat = flat.tolist() if isinstance(flat, np.ndarray) else flat
        if set(map(type, flat)) != {int} or min(flat) < 0:
            flat = [
                whole(v, f"jobs[{i // width}].demands[{i % width}]") for i, v in enumerate(flat)
            ]
        if sum(flat) > MAX_TOTAL_TIME:
            raise InputError("the sum of all demands is past the limit of 2^53")
        return np.array(flat, np.int64).reshape(self.num_jobs, width)

    def _link(self, successors: Any) -> None:
        by_name: dict[str, list[int]] = {}
        for job, name in enumerate(self.job_names):
            if name is not None:
                by_name.setdefault(name, []).append(job)
        after = []
        before: list[list[int]] = [[] for _ in range(self.num_jobs)]
        for job, given in enumerate(self._one_a_job(successors, "successors")):
            place = f"jobs[{job}].successors"
            after.append(tuple({self._job(s, by_name, place): 0 for s in listed(given, place)}))
            for successor in after[-1]:
                before[successor].append(job)
        self._set(successors=tuple(after), predecessors=tuple(map(tuple, before)))
        self._refuse_cycle()

    def _job(self, given: object, by_name: dict[str, list[int]], place: str) -> int:
        if type(given) is int and 0 <= given < len(self.duration):
            return given
        if isinstance(given, str):
            if given not in by_name:
                raise InputError(f"{place}: {unknown('job', given, by_name)}")
            if len(by_name[given]) > 1:
                raise InputError(f"{place}: several jobs are named {brief(given)}; use an index")
            return by_name[given][0]
        if (job := whole(given, place)) >= self.num_jobs:
            raise InputError(
                f"{place}: there is no job {brief(job)}; they are 0 to {self.num_jobs - 1}"
            )
        return job

    def _refuse_cycle(self) -> None:
        waiting = [len(before) for before in self.predecessors]
        free = [job for job, count in enumerate(waiting) if count == 0]
        for job in free:
            for successor in self.successors[job]:
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    free.append(successor)
        if len(free) < self.num_jobs:
            import networkx

            stuck = self.network().subgraph(job for job, count in enumerate(waiting) if count)
            cycle = [job for job, _ in networkx.find_cycle(stuck)]
            path = " -> ".join(self.job_names[job] or str(job) for job in (*cycle, cycle[0]))
            raise InputError(f"the precedences form a cycle: jobs {path}; remove one of these arcs")


def _resource(given: object, place: str) -> Resource:
    """Validated, but for the lengths in its calendar."""
    if isinstance(given, dict):
        given = Resource(**record(given, place, [], Resource._fields))
    capacity, calendar, repeat, name = (
        given if isinstance(given, Resource) else (given, None, True, None)
    )
    if (capacity is None) == (calendar is None):
        raise InputError(f"{place}: expected either a capacity or a calendar")
    name, repeat = text(name, f"{place}.name"), truth(repeat, f"{place}.repeat")
    if calendar is None:
        return Resource(_capacity(capacity, f"{place}.capacity"), name=name)
    flat = flattened(
        listed(calendar, f"{place}.calendar"), 2, place + ".calendar[{}]", "a length and a capacity"
    )
    if len(flat) == 0:
        raise InputError(f"{place}.calendar: it needs at least one [length, capacity]")
    capacities = [_capacity(c, f"{place}.calendar[{i}]") for i, c in enumerate(flat[1::2])]
    return Resource(None, list(zip(flat[::2], capacities, strict=True)), repeat, name)


def _capacity(value: object, place: str) -> int:
    if (capacity := whole(value, place)) > MAX_TOTAL_TIME:
        raise InputError(f"{place}: {brief(capacity)} is past the limit of 2^53")
    return capacity


def _in_ticks(index: int, resource: Resource, lengths: Ints) -> Resource:
    if resource.calendar is None:
        return resource
    if not lengths.all():
        raise InputError(
            f"resources[{index}].calendar[{lengths.argmin()}]: its length must be above 0"
        )
    capacities = (capacity for _, capacity in resource.calendar)
    return resource._replace(calendar=tuple(zip(lengths.tolist(), capacities, strict=True)))
