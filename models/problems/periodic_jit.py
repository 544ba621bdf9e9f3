"""Just in time with periodic slots: a job must end exactly at its due time of some period."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from makespan.models.errors import InputError, plural
from makespan.models.problems.base import Names, Problem
from makespan.models.problems.fields import (
    flattened,
    job_columns,
    job_records,
    listed,
    naming,
    time_column,
)
from makespan.models.problems.sizes import MAX_PERIODIC_JOBS, MAX_TOTAL_TIME
from makespan.models.problems.times import Column, Ints, in_unit, to_ticks, whole
from makespan.models.results.schedule import Schedule

_LARGE = 2000  # jobs, beyond which the memory of the setups matters


class PeriodicJit(Problem):
    """Jobs as rows of (duration, due), or as those two columns, on identical machines 0, 1, ...

    `setups` is one number or a matrix [from][to], and lies between consecutive jobs of a machine.
    The objective is the number of periods that the busiest machine uses.
    """

    kind = "periodic-jit"

    period: int
    num_machines: int
    duration: Ints
    due: Ints
    _setups: NDArray[np.signedinteger]  # (1, 1) or (jobs, jobs)

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]] | None = None,
        period: Any = None,
        setups: Any = 0,
        machines: int = 1,
        *,
        duration: Any = None,
        due: Any = None,
        name: str | None = None,
        job_names: Names = None,
    ) -> None:
        columns = job_columns(jobs, {"duration": duration, "due": due}, ["duration", "due"])
        count = len(columns["due"])
        if count > MAX_PERIODIC_JOBS:
            raise InputError(
                f"{count:,} jobs are past the limit of {MAX_PERIODIC_JOBS:,} periodic jobs"
            )
        self._set_names(count, name, job_names)
        if period is None:
            raise InputError("period: the length of a period is missing")
        scale, (periods, duration, due, matrix) = to_ticks(
            Column([period], lambda _: "period", signed=True),
            *(time_column(columns, key, signed=True) for key in columns),
            _setup_column(setups, count),
        )
        self._set(scale=scale, period=int(periods[0]), duration=duration, due=due)
        self._set(
            num_machines=whole(machines, "machines", least=1),
            _setups=matrix.reshape(-1, count if matrix.size > 1 else 1),
        )
        self._check_ranges()

    @property
    def setups(self) -> NDArray[np.signedinteger]:
        """The matrix [from][to], whose diagonal means nothing. A large one has 32-bit entries."""
        return np.broadcast_to(self._setups, (self.num_jobs, self.num_jobs))

    @property
    def common_setup(self) -> int | None:
        """The setup time, if it was given as one number."""
        return int(self._setups[0, 0]) if self._setups.size == 1 else None

    @property
    def jobs(self) -> list[tuple[int, int]]:
        """(duration, due) for each job."""
        return list(zip(self.duration.tolist(), self.due.tolist(), strict=True))

    @property
    def objective_name(self) -> str:
        return "periods"

    @property
    def objective_scale(self) -> int:
        return 1

    @property
    def size(self) -> str:
        return f"{super().size}, {plural(self.num_machines, 'machine')}"

    def schedule(self, machines: Any, periods: Any) -> Schedule:
        """The rows for each job's machine and the period, from 0, in which it ends."""
        pairs = zip(self.jobs, periods, strict=True)
        spans = [(duration, due + int(period) * self.period) for (duration, due), period in pairs]
        starts, ends = [end - duration for duration, end in spans], [end for _, end in spans]
        jobs, steps = range(self.num_jobs), [0] * self.num_jobs
        return Schedule.from_columns(jobs, steps, np.asarray(machines), starts, ends)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        jobs = job_records(document, ["duration", "due"], beside=["period", "machines", "setups"])
        return cls(
            [(job["duration"], job["due"]) for job in jobs],
            document.get("period"),
            document.get("setups", 0),
            document.get("machines", 1),
            **naming(document),
        )

    def _body(self) -> dict[str, Any]:
        rows = [self._in_unit(row) for row in self._setups]
        return {
            "period": in_unit(self.period, self.scale),
            "machines": self.num_machines,
            "setups": rows if self.common_setup is None else rows[0][0],
            "jobs": self._records(duration=self.duration, due=self.due),
        }

    def _check_ranges(self) -> None:
        least, period = in_unit(1, self.scale), in_unit(self.period, self.scale)
        if self.period < 1:
            raise InputError(f"period: must be at least {least}, found {period}")
        if (self.common_setup or 0) * (self.num_jobs - 1) > MAX_TOTAL_TIME:
            raise InputError(
                "setups: one between each two jobs is past the limit of 2^53 on the sum of all "
                "times; use a coarser unit"
            )
        for key, values, wrong, rule in (
            ("duration", self.duration, self.duration < 1, f"be at least {least}"),
            (
                "due",
                self.due,
                (self.due < 1) | (self.due > self.period),
                f"lie in {least}..{period}",
            ),
        ):
            if wrong.any():
                job = int(wrong.argmax())
                found = in_unit(int(values[job]), self.scale)
                raise InputError(f"jobs[{job}].{key}: must {rule}, found {found}")


def _setup_column(setups: Any, count: int) -> Column:
    if isinstance(setups, np.ndarray) and setups.ndim == 0:
        setups = setups.item()
    if not isinstance(setups, Iterable) or isinstance(setups, str):
        return Column([setups], lambda _: "setups")
    rows = listed(setups, "setups")
    if len(rows) != count:
        raise InputError(
            f"setups: expected a number or {count} rows of {count}, "
            f"found {plural(len(rows), 'row')}"
        )
    flat = flattened(rows, count, "setups[{}]", "one a job")
    narrow = _narrowed(flat, count) if count > _LARGE else None
    flat = flat.copy() if narrow is None else narrow
    flat[:: count + 1] = [0] * count
    return Column(flat, lambda i: f"setups[{i // count}][{i % count}]", adopt=narrow is not None)


def _narrowed(flat: Any, count: int) -> NDArray[np.int32] | None:
    """A copy in 32 bits, if that changes nothing but the diagonal. 10,000 jobs take 400 MB."""
    if not isinstance(flat, np.ndarray) or flat.dtype.kind not in "iuf":
        return None
    with np.errstate(invalid="ignore"):
        narrow = flat.astype(np.int32)
    same = narrow == flat
    same[:: count + 1] = True
    return narrow if same.all() else None
