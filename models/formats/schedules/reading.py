"""From a file, a DataFrame or a result's dict to rows in the problem's integer times."""

from collections.abc import Callable, Mapping
from typing import Any

from makespan.models.errors import InputError, located
from makespan.models.formats import json_format
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.decoding import decode
from makespan.models.formats.files import as_path, read_bytes, read_open
from makespan.models.formats.hints import Hints
from makespan.models.formats.schedules import listing as listings
from makespan.models.formats.schedules.listing import Listing
from makespan.models.formats.schedules.matching import matched
from makespan.models.formats.schedules.timing import Timing, ticks
from makespan.models.formats.tables import sheets
from makespan.models.garbage import collector_paused
from makespan.models.problems import Model, Problem, require_problem
from makespan.models.problems.fields import check_version, listed
from makespan.models.results.schedule import Schedule


@collector_paused()
def read_schedule(
    path: Any,
    problem: Problem | Model,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    time: WorkingTime | None = None,
    earlier: bool = False,
    on_note: Callable[[str], object] | None = None,
) -> Schedule | list[Any]:
    """A saved schedule in the problem's integer times, for `check` or for `initial`.

    `path` may also be an open file, a DataFrame or a result's dict. `time` gives dates their
    meaning, unless the problem was read with it. An `earlier` plan was made before the problem
    changed: its dates count, and rows for jobs and steps that are gone are left out.
    """
    problem = require_problem(problem)
    hints = Hints(encoding=encoding, decimal=decimal, note=on_note or (lambda _: None))
    reader = _Reader(problem, problem.source.dating(time), hints, earlier)
    if isinstance(path, Mapping):
        return reader.document(path)
    if listings.is_frame(path):
        return reader.rows(listings.from_frame(path))
    is_open = hasattr(path, "read")
    with located(getattr(path, "name", "the schedule") if is_open else as_path(path)):
        data = read_open(path) if is_open else read_bytes(as_path(path))
        if sheets.is_workbook(data):
            return reader.rows(listings.from_sheets(sheets.workbook_rows(data)))
        if json_format.recognises(text := decode(data, hints)):
            return reader.document(json_format.parse(text))
        return reader.rows(listings.from_text(text))


def answer_from(document: Any, problem: Problem) -> dict[str, Any]:
    """A result's JSON, or just its schedule, with all times turned into the problem's integers."""
    return _Reader(problem, None, Hints()).answer(document)


class _Reader:
    def __init__(
        self, problem: Problem, time: WorkingTime | None, hints: Hints, earlier: bool = False
    ) -> None:
        self._problem, self._time, self._hints, self._earlier = problem, time, hints, earlier

    def rows(self, listing: Listing) -> Schedule:
        problem, hints, earlier = self._problem, self._hints, self._earlier
        spans = Timing(listing, problem.scale, self._time, hints, earlier).spans()
        return matched(problem, listing, spans, hints.note, earlier=earlier)

    def document(self, document: Any) -> Schedule | list[Any]:
        schedule: Schedule | list[Any] | None = self.answer(document).get("schedule")
        if schedule is None:
            status = isinstance(document, Mapping) and document.get("status")
            raise InputError(f"it holds no schedule{f': its status is {status}' if status else ''}")
        return schedule

    def answer(self, document: Any) -> dict[str, Any]:
        answer = dict(document) if isinstance(document, Mapping) else {"schedule": document}
        check_version(answer)
        for key in ("objective", "bound"):
            if answer.get(key) is not None:
                answer[key] = ticks(answer[key], self._problem.objective_scale, key)
        if answer.get("schedule") is not None:
            answer["schedule"] = self._items(listed(answer["schedule"], "schedule"))
        return answer

    def _items(self, items: Any) -> Any:
        if len(items) == 0:
            return Schedule()
        if all(isinstance(item, Mapping) for item in items):
            return self.rows(listings.from_records(items))
        if self._problem.kind not in ("job-shop", "project", "general"):
            return items  # their plain forms are orders, and the others' are start times

        def start(item: Any, place: str) -> Any:
            if isinstance(item, list) and item and self._problem.kind == "general":
                return [start(item[0], place), *item[1:]]  # a mode follows
            return ticks(item, self._problem.scale, place)

        return [
            [start(step, f"schedule[{job}]") for step in item]
            if isinstance(item, list)
            else start(item, f"schedule[{job}]")
            for job, item in enumerate(items)
        ]
