"""What a table says beside its problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple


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
    no place for, by heading: one for each step, job by job.
    """

    job_ids: Sequence[str] = ()
    unit: str | None = None
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    uses: Sequence[Use] = ()
