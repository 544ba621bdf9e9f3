"""What a table says beside its problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from makespan.models.errors import InputError, brief

if TYPE_CHECKING:
    from makespan.models.formats.dates.working_time import WorkingTime


class Use(NamedTuple):
    """What became of one column of a table."""

    sheet: str | None
    heading: str
    role: str


@dataclass(frozen=True)
class Source:
    """No part of a problem's JSON or of its equality. It is empty unless a table was read.

    `job_ids` holds the file's own id of each job, which may differ from the job's name. `unit` is
    "seconds", "minutes", "hours", "days" or "weeks". `columns` holds the cells that the problem has
    no place for, by heading: one for each step, job by job. `time` is the working time that it was
    read with.
    """

    job_ids: Sequence[str] = ()
    unit: str | None = None
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    uses: Sequence[Use] = ()
    time: "WorkingTime | None" = None

    def dating(self, time: "WorkingTime | None" = None) -> "WorkingTime | None":
        """What gives dates to the problem's times, if anything does. `time` comes first."""
        if not hasattr(time := time or self.time, "settled") and time is not None:
            raise InputError(f"time: expected a WorkingTime, found {brief(time)}")
        return None if time is None or time.start is None else time.settled(unit=self.unit)
