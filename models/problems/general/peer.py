"""A PyJobShop model as a general problem, with the same meaning or not at all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from itertools import count, pairwise
from typing import Any

from makespan.models.errors import InputError
from makespan.models.problems.general.problem import General
from makespan.models.problems.general.supplies import limit_setups

_NO_LIMIT = 2**42  # its MAX_VALUE
_TERMS = {
    "weight_makespan": "makespan",
    "weight_tardy_jobs": "tardy-jobs",
    "weight_total_flow_time": "flow-time",
    "weight_total_tardiness": "tardiness",
    "weight_total_earliness": "earliness",
    "weight_max_tardiness": "max-tardiness",
    "weight_total_setup_time": "setup-time",
}
_TIMINGS = {
    f"{source}_{link}_{target}": (f"{source}-{target}", link == "at")
    for source in ("start", "end")
    for link in ("before", "at")
    for target in ("start", "end")
}
# A later release may add fields. One that is not known here, and is set, is refused.
_KNOWN = {
    "Job": {"weight", "release_date", "deadline", "due_date", "tasks"},
    "Machine": {"breaks"},
    "Renewable": {"capacity", "breaks"},
    "Consumable": {"capacity"},
    "Task": {"job", "earliest_start", "latest_start", "earliest_end", "latest_end", "allow_breaks"},
    "Mode": {"task", "resources", "duration", "demands"},
    "Constraints": {*_TIMINGS, "setup_times", "same_sequence"},
    "Objective": set(_TERMS),
}


def is_pyjobshop(source: object) -> bool:
    return any(cls.__module__.partition(".")[0] == "pyjobshop" for cls in type(source).__mro__)


def from_pyjobshop(source: Any) -> General:
    """Its jobs keep their indices. Each task without a job becomes a further job of weight 0."""
    data = source.data() if callable(getattr(source, "data", None)) else source
    if not all(hasattr(data, part) for part in ("tasks", "modes", "constraints", "objective")):
        raise InputError(f"expected PyJobShop's Model or ProblemData, not {type(source).__name__}")
    peer = _Peer(data)
    if features := list(dict.fromkeys(peer.lost_features())):
        raise InputError(f"a general problem cannot hold these: {'; '.join(features)}")
    return peer.problem()


class _Peer:
    def __init__(self, data: Any) -> None:
        self.data = data
        is_machine = [type(resource).__name__ == "Machine" for resource in data.resources]
        self.machines = dict(zip((k for k, it in enumerate(is_machine) if it), count()))
        self.resources = dict(zip((k for k, it in enumerate(is_machine) if not it), count()))
        self.modes: list[list[Any]] = [[] for _ in data.tasks]
        self.users: dict[int, dict[int, None]] = defaultdict(dict)  # each machine's tasks
        for mode in data.modes:
            self.modes[mode.task].append(mode)
            for resource in self._machines_of(mode):
                self.users[resource][mode.task] = None
        self.routes = [list(job.tasks) for job in data.jobs]
        listed = {task for route in self.routes for task in route}
        self.routes += [[task] for task in range(len(data.tasks)) if task not in listed]
        self.place = {t: (j, k) for j, route in enumerate(self.routes) for k, t in enumerate(route)}
        self.setups = [
            setup
            for setup in data.constraints.setup_times
            if setup.duration and {setup.task1, setup.task2} <= self.users[setup.machine].keys()
        ]

    def lost_features(self) -> Iterator[str]:
        data = self.data
        parts = *data.jobs, *data.resources, *data.tasks, *data.modes
        for part in (*parts, data.constraints, data.objective):
            noun = type(part).__name__
            known = {"name", *_KNOWN.get(noun, ())}
            unknown = (field.name for field in fields(part) if field.name not in known)
            yield from (f"{noun}.{name}" for name in unknown if getattr(part, name))
        for task, modes in zip(data.tasks, self.modes, strict=True):
            varies = task.allow_breaks or len({mode.duration for mode in modes}) > 1
            if varies and (task.latest_start < _NO_LIMIT or task.earliest_end):
                yield "latest_start or earliest_end on a task whose length varies"
            for mode in modes:
                yield from self._lost_in_mode(task, mode)
        if any(data.resources[setup.machine].breaks for setup in self.setups):
            yield "setup_times on a machine with breaks (here a setup takes open time)"
        if data.constraints.same_sequence and not self._has_one_order():
            yield "same_sequence, other than one order of all jobs on all machines"

    def problem(self) -> General:
        families, (orders, lags) = self._families(), self._orders_and_lags()
        jobs = []
        for index, route in enumerate(self.routes):
            steps = [self._step(task, families.get(task)) for task in route]
            jobs.append({**self._job(index), **orders[index], "steps": steps})
        weights = {term: getattr(self.data.objective, key, 0) for key, term in _TERMS.items()}
        return General(
            jobs,
            _with_distinct_names(self._machines(families)),
            _with_distinct_names([self._resource(self.data.resources[k]) for k in self.resources]),
            lags,
            permutation=bool(self.data.constraints.same_sequence),
            objective=weights,
        )

    def _machines_of(self, mode: Any) -> list[int]:
        return [resource for resource in mode.resources if resource in self.machines]

    def _lost_in_mode(self, task: Any, mode: Any) -> Iterator[str]:
        machines = self._machines_of(mode)
        pausing = [k for k in mode.resources if self.data.resources[k].breaks]
        renewables = [
            k for k in mode.resources if type(self.data.resources[k]).__name__ == "Renewable"
        ]
        if len(machines) > 1:
            yield "a mode on several machines (make all but one a renewable of capacity 1)"
        if mode.duration == 0 and (machines or pausing):
            yield "a mode of duration 0 on a machine or among breaks (here it waits for neither)"
        demands = dict(zip(mode.resources, mode.demands, strict=True))
        if any(k in pausing and not demands[k] for k in renewables):
            yield "a demand of 0 on a renewable with breaks (here it closes nothing)"
        if task.allow_breaks and any(k != other for k in renewables for other in pausing):
            yield "allow_breaks on a task with a renewable (here a paused step frees it)"

    def _has_one_order(self) -> bool:
        """Whether every job visits every machine once, and the constraints tie them all."""
        used = {machine for machine, tasks in self.users.items() if tasks}
        jobs = list(range(len(self.routes)))
        if any(len(modes) > 1 for modes in self.modes):
            return False
        if any(sorted(self.place[task][0] for task in self.users[m]) != jobs for m in used):
            return False
        group = {machine: {machine} for machine in used}
        for first, second, *given in self.data.constraints.same_sequence:
            lists = [
                [self.place[task][0] for task in tasks or sorted(self.users[machine])]
                for machine, tasks in zip((first, second), given, strict=True)
            ]
            if lists[0] != lists[1] or sorted(lists[0]) != jobs:
                return False
            joined = group[first] | group[second]
            group.update(dict.fromkeys(joined, joined))
        return all(tied == used for tied in group.values())

    def _families(self) -> dict[int, int]:
        """Setups are between tasks, so the tasks that may meet on a machine differ in family."""
        taken: dict[int, set[int]] = {setup.machine: set() for setup in self.setups}
        families = {}
        for task, modes in enumerate(self.modes):
            if met := [taken[k] for mode in modes for k in mode.resources if k in taken]:
                families[task] = next(f for f in count() if not any(f in used for used in met))
                for used in met:
                    used.add(families[task])
        return families

    def _machines(self, families: dict[int, int]) -> list[dict[str, Any]]:
        width, matrices = 1 + max(families.values(), default=0), {}
        limit_setups(width**2 * len({setup.machine for setup in self.setups}))
        for machine, first, second, duration in self.setups:
            if machine not in matrices:
                matrices[machine] = [[0] * width for _ in range(width)]
            matrices[machine][families[first]][families[second]] = duration
        given = self.data.resources
        return [
            {"name": given[k].name, "closed": given[k].breaks, "setups": matrices.get(k)}
            for k in self.machines
        ]

    def _resource(self, given: Any) -> dict[str, Any]:
        if type(given).__name__ == "Renewable":
            return {"name": given.name, "capacity": given.capacity, "closed": given.breaks}
        return {"name": given.name, "budget": given.capacity}

    def _orders_and_lags(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """A job whose tasks follow one another becomes a chain; all other timings become lags."""
        timings = {
            (first, second, kind, delay, delay if exact else None): None
            for key, (kind, exact) in _TIMINGS.items()
            for first, second, delay in getattr(self.data.constraints, key, ())
        }
        orders: list[dict[str, Any]] = []
        for route in self.routes:
            orders.append({"order": "free"})
            for wait in (None, 0):
                links = [(a, b, "end-start", 0, wait) for a, b in pairwise(route)]
                if all(link in timings for link in links):
                    orders[-1] = {"max_wait": wait}
                    for link in links:
                        del timings[link]
                    break
        return orders, [
            {"from": self.place[a], "to": self.place[b], "type": kind, "min": least, "max": most}
            for a, b, kind, least, most in timings
        ]

    def _job(self, index: int) -> dict[str, Any]:
        if index >= len(self.data.jobs):
            return {"name": self.data.tasks[self.routes[index][0]].name or None, "weight": 0}
        job = self.data.jobs[index]
        return {
            "name": job.name or None,
            "release": job.release_date,
            "deadline": job.deadline if job.deadline < _NO_LIMIT else None,
            "due": job.due_date,
            "weight": job.weight,
        }

    def _step(self, index: int, family: int | None) -> dict[str, Any]:
        task, length = self.data.tasks[index], self.modes[index][0].duration
        latest = min(task.latest_end, task.latest_start + length)
        return {
            "name": task.name or None,
            "family": family,
            "earliest": max(task.earliest_start, task.earliest_end - length),
            "latest": latest if latest < _NO_LIMIT else None,
            "resumable": bool(task.allow_breaks),
            "modes": list(map(self._mode, self.modes[index])),
        }

    def _mode(self, mode: Any) -> dict[str, Any]:
        demands = zip(mode.resources, mode.demands, strict=True)
        return {
            "machine": next((self.machines[k] for k in self._machines_of(mode)), None),
            "duration": mode.duration,
            "demands": {self.resources[k]: need for k, need in demands if k in self.resources},
        }


def _with_distinct_names(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    names = [record["name"] for record in records]
    return [
        {**record, "name": name if name.strip() and names.count(name) == 1 else None}
        for record, name in zip(records, names, strict=True)
    ]
