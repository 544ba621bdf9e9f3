"""The class `General`."""

import copy
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from makespan.models.errors import plural
from makespan.models.garbage import collector_paused
from makespan.models.problems.base import Problem
from makespan.models.problems.fields import check_version, record
from makespan.models.problems.general.document import body_of
from makespan.models.problems.general.objective import Objective, weights_of
from makespan.models.problems.general.parsing import parse
from makespan.models.problems.general.parts import (
    NEVER,
    ORDERS,
    Job,
    Lag,
    MachineSpec,
    Mode,
    ResourceSpec,
    Step,
)
from makespan.models.problems.general.references import Index
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Machine, Schedule

_OPTIONAL = ("machines", "resources", "families", "lags", "permutation", "objective", "name")


class General(Problem):
    """Jobs of steps with modes, on machines and resources. The arguments are those of its JSON.

    `jobs` and `lags` give the parts as named tuples. The same data lie flat in arrays: job j owns
    the steps from `first_step[j]` up to `first_step[j + 1]`, and step i the modes from
    `first_mode[i]` up to `first_mode[i + 1]`. There, no machine or family is -1, and no limit is
    `NEVER`. Costs are scaled as times are, and a tardy job counts its weight times `scale`.
    """

    kind = "general"

    machines: tuple[MachineSpec, ...]
    resources: tuple[ResourceSpec, ...]
    families: tuple[str, ...] | None  # their names, if they have any
    num_families: int  # every matrix of setups has at least this size
    permutation: bool

    first_step: Ints
    job_release: Ints
    job_deadline: Ints
    job_due: Ints
    job_weight: Ints
    job_order: Ints  # CHAIN, ANY or FREE
    job_max_wait: Ints

    first_mode: Ints
    step_job: Ints
    step_names: tuple[str | None, ...]
    step_family: Ints
    step_earliest: Ints  # the step's own limits, without its job's
    step_latest: Ints
    step_resumable: NDArray[np.bool_]

    mode_step: Ints
    mode_machine: Ints
    mode_duration: Ints
    mode_cost: Ints
    mode_demands: Ints  # a row a mode and a column a resource

    lag_source: Ints  # steps, in the flat order
    lag_target: Ints
    lag_source_end: NDArray[np.bool_]  # whether it counts from that step's end, or from its start
    lag_target_end: NDArray[np.bool_]
    lag_min: Ints
    lag_max: Ints

    _weights: tuple[tuple[str, int], ...]

    @collector_paused()
    def __init__(
        self,
        jobs: Iterable[dict[str, Any]],
        machines: Iterable[dict[str, Any] | str] = (),
        resources: Iterable[dict[str, Any]] = (),
        lags: Iterable[dict[str, Any]] = (),
        *,
        families: Iterable[str] | None = None,
        permutation: bool = False,
        objective: Objective = "makespan",
        name: str | None = None,
    ) -> None:
        fields = parse(jobs, machines, resources, lags, families, permutation)
        self._set_names(len(fields["job_names"]), name, fields.pop("job_names"))
        self._set(**fields)
        self._set(_weights=weights_of(objective, self.has_due_times))

    @property
    def objective(self) -> Mapping[str, int]:
        """The terms that count, with their weights."""
        return dict(self._weights)

    def with_objective(self, objective: Objective) -> Self:
        """The same problem with a term, terms with weights, or text like "tardiness=9,cost=1"."""
        twin = copy.copy(self)
        twin._set(_weights=weights_of(objective, self.has_due_times))
        return twin

    @property
    def objective_name(self) -> str:
        (term, weight), *others = self._weights or [("", 0)]
        return term if weight == 1 and not others else "objective"

    @property
    def has_due_times(self) -> bool:
        return bool((self.job_due != NEVER).any())

    @property
    def num_steps(self) -> int:
        return len(self.step_job)

    @property
    def num_modes(self) -> int:
        return len(self.mode_step)

    @property
    def num_machines(self) -> int:
        return len(self.machines)

    @property
    def num_resources(self) -> int:
        return len(self.resources)

    @property
    def size(self) -> str:
        counts = {
            "job": self.num_jobs,
            "step": self.num_steps if self.num_steps > self.num_jobs else 0,
            "machine": self.num_machines,
            "resource": self.num_resources,
        }
        return ", ".join(plural(count, noun) for noun, count in counts.items() if count)

    @cached_property
    @collector_paused()
    def jobs(self) -> tuple[Job, ...]:
        modes = list(
            map(
                Mode,
                _optional(self.mode_machine, -1),
                self.mode_duration.tolist(),
                map(tuple, self.mode_demands.tolist()),
                self.mode_cost.tolist(),
            )
        )
        steps = list(
            map(
                Step,
                self.step_names,
                _shares(modes, self.first_mode),
                _optional(self.step_family, -1),
                self.step_earliest.tolist(),
                _optional(self.step_latest),
                self.step_resumable.tolist(),
            )
        )
        return tuple(
            map(
                Job,
                self.job_names,
                _shares(steps, self.first_step),
                self.job_release.tolist(),
                _optional(self.job_deadline),
                _optional(self.job_due),
                self.job_weight.tolist(),
                [ORDERS[order] for order in self.job_order.tolist()],
                _optional(self.job_max_wait),
            )
        )

    @cached_property
    def lags(self) -> tuple[Lag, ...]:
        points = zip(self.lag_source_end.tolist(), self.lag_target_end.tolist(), strict=True)
        return tuple(
            map(
                Lag,
                zip(*self._places(self.lag_source), strict=True),
                zip(*self._places(self.lag_target), strict=True),
                ["-".join("end" if at_end else "start" for at_end in pair) for pair in points],
                self.lag_min.tolist(),
                _optional(self.lag_max),
            )
        )

    @cached_property
    def machine_labels(self) -> tuple[Machine, ...]:
        """How rows name the machines: by name if there is one, else by index."""
        return tuple(k if m.name is None else m.name for k, m in enumerate(self.machines))

    def resource_label(self, resource: int) -> str:
        """How messages name a resource."""
        name = self.resources[resource].name
        return f"resource {resource}" if name is None else f"resource {resource} ({name})"

    def family_label(self, family: int) -> str:
        return f"family {family}" if self.families is None else self.families[family]

    def step_name(self, job: int, step: int) -> str | None:
        return self.step_names[int(self.first_step[job]) + step]

    def find_step(self, job: int | str, step: int | str = 0) -> tuple[int, int]:
        """The indices of a job and one of its steps, each given by name or by index."""
        index = self._job_index.find(job)
        names = self.step_names[self.first_step[index] : self.first_step[index + 1]]
        return index, Index("step", names).find(step)

    def schedule(self, starts: Any, modes: Any = None, ends: Any = None) -> Schedule:
        """A row for each start. `modes` are flat indices, by default each step's first one.

        `ends` are needed where a step pauses: it then has an entry for each of its pieces.
        """
        starts = np.asarray(starts, np.int64)
        modes = self.first_mode[:-1] if modes is None else np.asarray(modes, np.int64)
        ends = starts + self.mode_duration[modes] if ends is None else ends
        steps, labels = self.mode_step[modes], (*self.machine_labels, None)
        machines = [labels[machine] for machine in self.mode_machine[modes].tolist()]
        return Schedule.from_columns(
            *self._places(steps), machines, starts, ends, modes - self.first_mode[steps]
        )

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        check_version(document)
        record(document, "", ["jobs"], ["problem", "version", *_OPTIONAL])
        given = {key: document[key] for key in _OPTIONAL if document.get(key) is not None}
        return cls(document["jobs"], **given)

    @collector_paused()
    def _body(self) -> dict[str, Any]:
        return body_of(self)

    @cached_property
    def _job_index(self) -> Index:
        return Index("job", self.job_names)

    def _places(self, steps: Ints) -> tuple[list[int], list[int]]:
        jobs = self.step_job[steps]
        return jobs.tolist(), (steps - self.first_step[jobs]).tolist()

    def __getstate__(self) -> dict[str, Any]:
        """Without the views, which are many times the size of the arrays."""
        return {key: value for key, value in vars(self).items() if key not in ("jobs", "lags")}


def _optional(values: Ints, absent: int = NEVER) -> list[int | None]:
    return [None if value == absent else value for value in values.tolist()]


def _shares(items: list[Any], first: Ints) -> list[tuple[Any, ...]]:
    return [tuple(items[a:b]) for a, b in pairwise(first.tolist())]
