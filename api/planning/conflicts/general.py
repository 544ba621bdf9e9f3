"""A general problem's hard rules."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from makespan.models.problems import General, Problem
from makespan.models.results.result import Rule
from makespan.planning.conflicts import telling
from makespan.planning.conflicts.rules import Document, Key, Rules, Verdict, peak_of

_OF_JOBS = ("deadline", "max_wait", "release")
_OF_STEPS = ("latest", "earliest")
_HOURS = ("machines", "resources")  # as fields, their calendars and closed time
_FEW = (4, 8, 16)  # numbers of jobs whose conflict is quick to prove


class GeneralRules(Rules[General]):
    """Routes, durations, setups and the sharing of machines and resources always hold."""

    def all(self) -> list[Key]:
        problem, jobs = self.problem, list(enumerate(self.problem.jobs))
        steps = [(j, k, step) for j, job in jobs for k, step in enumerate(job.steps)]
        resources = list(enumerate(problem.resources))
        return [
            *(Key("deadline", j) for j, job in jobs if job.deadline is not None),
            *(Key("latest", j, k) for j, k, step in steps if step.latest is not None),
            *(Key("max_wait", j) for j, job in jobs if job.max_wait is not None),
            *(Key("lag", index) for index in range(len(problem.lags))),
            *(Key("budget", k) for k, resource in resources if resource.budget is not None),
            *(Key("earliest", j, k) for j, k, step in steps if step.earliest),
            *(Key("release", j) for j, job in jobs if job.release),
            *[Key("permutation")] * problem.permutation,
            *(Key("machines", k) for k, m in enumerate(problem.machines) if m.calendar or m.closed),
            *(Key("resources", k) for k, r in resources if r.calendar or r.closed),
            *(Key("capacity", k) for k, _ in resources if self._too_demanding[k]),
        ]

    def tell(self, key: Key) -> Rule:
        return Rule(*self._told(key), self._jobs_of(key))

    def document(self, kept: Sequence[Key]) -> Document:
        keys, whole = set(kept), self._whole
        peaks = {
            k: peak_of(resource)
            for k, resource in enumerate(self.problem.resources)
            if self._too_demanding[k] and Key("capacity", k) not in keys
        }

        def only_kept(part: Document, fields: Sequence[str], *place: int) -> Document:
            return part | {field: None for field in fields if Key(field, *place) not in keys}

        def step(j: int, k: int, given: Document) -> Document:
            fields = only_kept(given, _OF_STEPS, j, k)
            return self._with_demands_cut(fields, j, k, peaks) if peaks else fields

        jobs = [
            only_kept(job, _OF_JOBS, j)
            | {"steps": [step(j, k, given) for k, given in enumerate(job["steps"])]}
            for j, job in enumerate(whole["jobs"])
        ]
        return whole | {
            "jobs": jobs,
            "lags": [lag for i, lag in enumerate(whole.get("lags", ())) if Key("lag", i) in keys],
            "permutation": Key("permutation") in keys,
            "machines": list(self._machines(keys)),
            "resources": list(self._resources(keys)),
        }

    def hold(self, kept: Sequence[Key], probe: Callable[[Problem], Verdict]) -> Verdict:
        """The jobs that the rules name are tried alone first, as they are often few.

        The others can follow later, unless they need hours or a budget. They make things no
        easier, unless one of them spares a machine a setup.
        """
        document = self.document(kept) | {"objective": "makespan"}
        named = sorted({job for key in kept for job in self._jobs_of(key)})
        others_can_follow = not any(key.field in (*_HOURS, "budget", "capacity") for key in kept)
        if not named and others_can_follow:
            return True
        if 0 < len(named) < self.problem.num_jobs:
            verdict = probe(General.from_dict(_with_jobs(document, named)))
            if verdict is None or (others_can_follow if verdict else not self._has_setups):
                return verdict
        return probe(General.from_dict(document))

    def suspects(self) -> Iterator[list[Key]]:
        """The rules of the job with the least time to spare, and of those that are due first."""
        jobs = self.problem.jobs
        ends = {j: job.deadline for j, job in enumerate(jobs) if job.deadline is not None}

        def spare(j: int) -> int:
            work = sum(min(mode.duration for mode in step.modes) for step in jobs[j].steps)
            return ends[j] - jobs[j].release - work

        if len(ends) > _FEW[0]:
            first = sorted(ends, key=ends.__getitem__)
            for group in ([min(ends, key=spare)], *(first[:n] for n in _FEW if n < len(ends))):
                yield [key for key in self._about(group) if key.field not in (*_HOURS, "budget")]

    def _about(self, jobs: Iterable[int]) -> list[Key]:
        """The rules that name no other jobs."""
        named = set(jobs)
        return [key for key in self.all() if named.issuperset(self._jobs_of(key))]

    def may_tighten(self, key: Key) -> bool:
        """Without closed time a resumable step gets shorter, which a lag may forbid."""
        return key.field in (*_HOURS, "capacity") and bool(self.problem.step_resumable.any())

    def summary(self, kept: Sequence[Key]) -> str | None:
        return telling.overload_text(self.words, self.problem, dict.fromkeys(kept))

    def _told(self, key: Key) -> tuple[str, str]:
        (field, owner, _), problem, words = key, self.problem, self.words
        if field in (*_OF_JOBS, *_OF_STEPS):
            return telling.limit_text(words, problem, key)
        if field == "lag":
            return field, telling.lag_text(words, problem.lags[owner])
        if field == "permutation":
            return "order", "the jobs pass all machines in one order"
        if field == "machines":
            name = words.machine(problem.machine_labels[owner])
            return "calendar", telling.hours_text(words, name, problem.machines[owner])
        resource, name = problem.resources[owner], words.resource(owner)
        if field == "budget":
            return field, f"{name} has a budget of {resource.budget}"
        if field == "capacity":
            return field, telling.shortage_text(words, owner, peak_of(resource), self._jobs_of(key))
        return "calendar", telling.hours_text(words, name, resource)

    def _jobs_of(self, key: Key) -> tuple[int, ...]:
        if key.field == "lag":
            lag = self.problem.lags[key.owner]
            return tuple(dict.fromkeys((lag.source[0], lag.target[0])))
        if key.field == "capacity":
            return self._too_demanding[key.owner]
        return (key.owner,) if key.field in (*_OF_JOBS, *_OF_STEPS) else ()

    def _machines(self, keys: set[Key]) -> Iterator[Document]:
        for k, machine in enumerate(self._whole.get("machines", ())):
            yield machine if Key("machines", k) in keys else _without_hours(machine)

    def _resources(self, keys: set[Key]) -> Iterator[Document]:
        for k, given in enumerate(self._whole.get("resources", ())):
            if "budget" in given:
                ample = int(self.problem.mode_demands[:, k].sum())
                yield given if Key("budget", k) in keys else given | {"budget": ample}
            elif Key("resources", k) in keys:
                yield given
            else:
                yield _without_hours(given) | {"capacity": peak_of(self.problem.resources[k])}

    def _with_demands_cut(self, step: Document, j: int, k: int, peaks: dict[int, int]) -> Document:
        def cut(given: Document, demands: Sequence[int]) -> Document:
            return given | {"demands": [min(d, peaks.get(r, d)) for r, d in enumerate(demands)]}

        needs = [mode.demands for mode in self.problem.jobs[j].steps[k].modes]
        if "modes" not in step:
            return cut(step, needs[0])
        return step | {"modes": list(map(cut, step["modes"], needs))}

    @cached_property
    def _has_setups(self) -> bool:
        return any(np.any(machine.setups) for machine in self.problem.machines)

    @cached_property
    def _too_demanding(self) -> list[tuple[int, ...]]:
        """For each resource, the jobs with a mode that needs more than there ever is."""
        problem, found = self.problem, []
        for resource, needs in zip(problem.resources, problem.mode_demands.T, strict=True):
            above = (needs > peak_of(resource)) & (problem.mode_duration > 0)
            jobs = problem.step_job[problem.mode_step[above & (resource.budget is None)]]
            found.append(tuple(np.unique(jobs).tolist()))
        return found


def _without_hours(supply: Document) -> Document:
    return {key: v for key, v in supply.items() if key not in ("calendar", "repeat", "closed")}


def _with_jobs(document: Document, jobs: Sequence[int]) -> Document:
    """Its lags must join these jobs only."""
    index = {job: new for new, job in enumerate(jobs)}
    lags = [
        lag | {end: [index[lag[end][0]], lag[end][1]] for end in ("from", "to")}
        for lag in document["lags"]
    ]
    return document | {"jobs": [document["jobs"][job] for job in jobs], "lags": lags}
