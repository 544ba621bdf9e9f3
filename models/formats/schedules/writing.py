"""A result as JSON, or as a table with a row for each step."""

from collections.abc import Sequence
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats import json_format
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.files import PathLike, as_path, suffix_of, write_text
from makespan.models.formats.schedules.listing import WRITTEN
from makespan.models.formats.tables import sheets
from makespan.models.formats.tables.headers import folded
from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.results.rows import COLUMNS, columns_of, flat_steps

SCHEDULE_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx")


def write_result(result: Result, path: PathLike, *, time: WorkingTime | None = None) -> None:
    layout = suffix_of(path, SCHEDULE_SUFFIXES)[1:]
    if layout == "json":
        write_text(path, json_format.dumps(result.to_dict(time=time)))
    elif result.schedule is None:
        raise InputError(f"{path}: not written: the result has no schedule")
    else:
        columns = columns_of(result.problem, result.schedule, time)
        columns |= own_columns(result.problem, result.schedule)
        sheets.save([list(columns), *zip(*columns.values(), strict=True)], as_path(path), layout)


def own_columns(problem: Problem | None, rows: Sequence[Sequence[Any]]) -> dict[str, Sequence[Any]]:
    """What the problem's table says beside each step, under headings that are not ours."""
    if problem is None or not problem.source.columns:
        return {}
    steps = flat_steps(problem, rows)
    return {
        f"{heading} (given)" if folded(heading) in (*COLUMNS, WRITTEN) else heading: [
            None if step is None else cells[step] for step in steps
        ]
        for heading, cells in problem.source.columns.items()
        if len(cells) == problem.num_steps
    }
