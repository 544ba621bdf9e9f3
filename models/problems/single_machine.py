"""One machine, with release times and either tails or due dates."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from makespan.models.errors import InputError
from makespan.models.problems.base import Names, Problem
from makespan.models.problems.fields import job_columns, job_records, naming, time_column
from makespan.models.problems.times import Ints, to_ticks
from makespan.models.results.schedule import Schedule


class SingleMachine(Problem):
    """Jobs as rows of (release, duration, tail), or as columns, with `due` in place of `tail`.

    The objective is max(end + tail). With due dates that is the largest lateness: `tail` then
    holds −due, so an algorithm for tails needs no change. Otherwise `due` is None.
    """

    kind = "single-machine"

    release: Ints
    duration: Ints
    tail: Ints
    due: Ints | None

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]] | None = None,
        *,
        release: Any = None,
        duration: Any = None,
        tail: Any = None,
        due: Any = None,
        name: str | None = None,
        job_names: Names = None,
    ) -> None:
        if due is not None and (tail is not None or jobs is not None):
            raise InputError("give every job a tail or every job a due date, not a mix of the two")
        last = {"tail": tail} if due is None else {"due": due}
        columns = job_columns(
            jobs, {"release": release, "duration": duration, **last}, ["duration"]
        )
        self._set_names(len(columns["duration"]), name, job_names)
        scale, (release, duration, ends) = to_ticks(
            *(time_column(columns, key, signed=key == "due") for key in columns)
        )
        self._set(scale=scale, release=release, duration=duration)
        self._set(tail=ends if due is None else -ends, due=None if due is None else ends)

    @property
    def objective_name(self) -> str:
        return "makespan" if self.due is None else "lateness"

    @property
    def jobs(self) -> list[tuple[int, int, int]]:
        """(release, duration, tail) for each job."""
        columns = self.release.tolist(), self.duration.tolist(), self.tail.tolist()
        return list(zip(*columns, strict=True))

    def schedule(self, starts: Any) -> Schedule:
        """The rows for these start times, one a job."""
        starts, zeros = np.asarray(starts, np.int64), [0] * self.num_jobs
        ends = starts + self.duration
        return Schedule.from_columns(range(self.num_jobs), zeros, zeros, starts, ends)

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        jobs = job_records(document, ["duration"], ["release", "tail", "due"])
        last = "due" if any("due" in job for job in jobs) else "tail"
        for index, job in enumerate(jobs if last == "due" else ()):
            if "tail" in job:
                raise InputError(
                    f"jobs[{index}].tail: a problem has tail or due, not a mix of both"
                )
            if "due" not in job:
                raise InputError(f"jobs[{index}]: the key 'due' is missing, and other jobs have it")
        columns: dict[str, Any] = {
            key: [job.get(key, 0) for job in jobs] for key in ("release", "duration", last)
        }
        return cls(**columns, **naming(document))

    def _body(self) -> dict[str, Any]:
        last = {"tail": self.tail} if self.due is None else {"due": self.due}
        return {"jobs": self._records(release=self.release, duration=self.duration, **last)}
