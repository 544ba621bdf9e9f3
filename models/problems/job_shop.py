"""The job shop: every job visits machines in an order of its own."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from makespan.models.errors import InputError, brief, located, plural
from makespan.models.problems.base import Names, Problem, machine_label, names
from makespan.models.problems.fields import job_records, listed, naming, record
from makespan.models.problems.sizes import limit_steps
from makespan.models.problems.times import Column, Ints, to_ticks
from makespan.models.results.schedule import Machine, Schedule


class Step(NamedTuple):
    machine: Machine
    duration: int


class JobShop(Problem):
    """Jobs as routes of (machine, duration). Routes may differ in length and revisit a machine.

    `jobs` gives the routes back. The same data lie flat, one entry a step, in `step_job`,
    `step_machine` (an index into `machines`) and `step_duration`; job j owns the entries from
    `first_step[j]` up to `first_step[j + 1]`.

    The argument `step_names` has a list for each job. The attribute lies flat, and is empty if no
    step has a name. These names are labels only: they do not count when problems are compared.
    """

    kind = "job-shop"

    machines: tuple[Machine, ...]
    first_step: Ints
    step_job: Ints
    step_machine: Ints
    step_duration: Ints
    step_names: tuple[str | None, ...] = ()

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]],
        *,
        name: str | None = None,
        job_names: Names = None,
        step_names: Iterable[Names] | None = None,
    ) -> None:
        routes = [listed(route, f"jobs[{j}]") for j, route in enumerate(listed(jobs, "jobs"))]
        self._set_names(len(routes), name, job_names)
        lengths = [len(route) for route in routes]
        if 0 in lengths:
            raise InputError(f"jobs[{lengths.index(0)}].operations: a job needs at least one step")
        limit_steps(sum(lengths))
        self._set(
            first_step=np.cumsum([0, *lengths]), step_job=np.repeat(np.arange(len(routes)), lengths)
        )
        labels, durations = self._split([step for route in routes for step in route])
        scale, (ticks,) = to_ticks(Column(durations, lambda i: f"{self._place(i)}.duration"))
        seen = dict.fromkeys(labels)
        numbered = sorted(label for label in seen if isinstance(label, int))
        machines = (*numbered, *(label for label in seen if isinstance(label, str)))
        index = {label: number for number, label in enumerate(machines)}
        self._set(
            scale=scale,
            machines=machines,
            step_machine=np.array([index[label] for label in labels]),
            step_duration=ticks,
        )
        if step_names is not None:
            self._name_steps(listed(step_names, "step_names"), lengths)

    @cached_property
    def jobs(self) -> tuple[tuple[Step, ...], ...]:
        steps = list(map(Step, self._step_labels(), self.step_duration.tolist()))
        return tuple(tuple(steps[a:b]) for a, b in pairwise(self.first_step.tolist()))

    @property
    def num_steps(self) -> int:
        return len(self.step_job)

    @property
    def num_machines(self) -> int:
        return len(self.machines)

    @property
    def size(self) -> str:
        return f"{super().size}, {plural(self.num_machines, 'machine')}"

    def step_name(self, job: int, step: int) -> str | None:
        return self.step_names[self.first_step[job] + step] if self.step_names else None

    def schedule(self, starts: Any) -> Schedule:
        """The rows for these start times, one a step in the flat order."""
        starts = np.asarray(starts, np.int64)
        steps = np.arange(self.num_steps) - self.first_step[self.step_job]
        ends = starts + self.step_duration
        return Schedule.from_columns(self.step_job, steps, self._step_labels(), starts, ends)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        routes, step_names = [], []
        for j, job in enumerate(job_records(document, ["operations"])):
            steps = [
                record(step, f"jobs[{j}].operations[{k}]", ("machine", "duration"), ("name",))
                for k, step in enumerate(listed(job["operations"], f"jobs[{j}].operations"))
            ]
            routes.append([(step["machine"], step["duration"]) for step in steps])
            step_names.append([step.get("name") for step in steps])
        return cls(routes, step_names=step_names, **naming(document))

    def _body(self) -> dict[str, Any]:
        pairs = zip(self._step_labels(), self._in_unit(self.step_duration), strict=True)
        steps = [{"machine": machine, "duration": duration} for machine, duration in pairs]
        for index, name in enumerate(self.step_names):
            if name is not None:
                steps[index] = {"name": name, **steps[index]}
        return {"jobs": [{"operations": steps[a:b]} for a, b in pairwise(self.first_step.tolist())]}

    def _identity(self) -> object:
        return self.name, self.job_names, self.scale, self.jobs

    def _name_steps(self, by_job: list[Names], lengths: list[int]) -> None:
        if len(by_job) != len(lengths):
            raise InputError(f"step_names: expected a list for each of {len(lengths)} jobs")
        flat: list[str | None] = []
        for job, (given, length) in enumerate(zip(by_job, lengths, strict=True)):
            flat += names(given, length, f"jobs[{job}].operations")
        if any(name is not None for name in flat):
            self._set(step_names=tuple(flat))

    def _split(self, steps: list[Any]) -> tuple[list[Machine], list[Any]]:
        labels, durations = [], []
        for index, step in enumerate(steps):
            try:
                machine, duration = step
            except (TypeError, ValueError):
                raise InputError(
                    f"{self._place(index)}: expected (machine, duration), found {brief(step)}"
                ) from None
            try:
                labels.append(machine_label(machine))
            except InputError:
                with located(f"{self._place(index)}.machine"):
                    raise
            durations.append(duration)
        return labels, durations

    def _place(self, index: int) -> str:
        job = self.step_job[index]
        return f"jobs[{job}].operations[{index - self.first_step[job]}]"

    def _step_labels(self) -> list[Machine]:
        return [self.machines[index] for index in self.step_machine.tolist()]
