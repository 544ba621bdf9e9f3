"""The permutation flow shop: all jobs pass all machines, in one common order."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from makespan.models.errors import InputError, located, plural
from makespan.models.problems.base import Names, Problem, machine_label
from makespan.models.problems.fields import flattened, job_records, listed, naming
from makespan.models.problems.sizes import limit_steps
from makespan.models.problems.times import Column, Ints, to_ticks
from makespan.models.results.schedule import Machine, Schedule


class FlowShop(Problem):
    """`durations` has a row a job and a column a machine. `machines` names the columns."""

    kind = "flow-shop"

    durations: Ints
    machines: tuple[Machine, ...]

    def __init__(
        self,
        durations: Iterable[Iterable[Any]],
        *,
        machines: Sequence[Machine] | None = None,
        name: str | None = None,
        job_names: Names = None,
    ) -> None:
        rows = listed(durations, "jobs")
        self._set_names(len(rows), name, job_names)
        width = len(listed(rows[0], "jobs[0].durations"))
        if width == 0:
            raise InputError("jobs[0].durations: a flow shop needs at least one machine")
        limit_steps(len(rows) * width)
        flat = flattened(rows, width, "jobs[{}].durations", "as in jobs[0], one a machine")
        scale, (ticks,) = to_ticks(
            Column(flat, lambda i: f"jobs[{i // width}].durations[{i % width}]")
        )
        given = range(width) if machines is None else listed(machines, "machines")
        with located("machines"):
            labels = tuple(map(machine_label, given))
            if not width == len(labels) == len(set(labels)):
                raise InputError(f"expected {plural(width, 'different name')}, one a machine")
        self._set(scale=scale, durations=ticks.reshape(-1, width), machines=labels)

    @property
    def jobs(self) -> list[list[int]]:
        """Each job's durations."""
        return list(self.durations.tolist())

    @property
    def num_steps(self) -> int:
        return self.durations.size

    @property
    def num_machines(self) -> int:
        return len(self.machines)

    @property
    def size(self) -> str:
        return f"{super().size}, {plural(self.num_machines, 'machine')}"

    def schedule(self, starts: Any) -> Schedule:
        """The rows for these start times, which have the shape of `durations`."""
        starts = np.asarray(starts, np.int64).ravel()
        jobs, steps = np.divmod(np.arange(self.num_steps), self.num_machines)
        ends = starts + self.durations.ravel()
        return Schedule.from_columns(jobs, steps, self.machines * self.num_jobs, starts, ends)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        jobs = job_records(document, ["durations"], beside=["machines"])
        durations = [job["durations"] for job in jobs]
        return cls(durations, machines=document.get("machines"), **naming(document))

    def _body(self) -> dict[str, Any]:
        named = self.machines != tuple(range(self.num_machines))
        jobs = [{"durations": self._in_unit(row)} for row in self.durations]
        return {"machines": list(self.machines), "jobs": jobs} if named else {"jobs": jobs}
