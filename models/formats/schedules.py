"""Schedules in files: a result's JSON, or a table with a row a step."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from makespan.models.errors import InputError, brief, located
from makespan.models.formats import json_format
from makespan.models.formats.decoding import decode
from makespan.models.formats.files import PathLike, as_path, read_bytes, suffix_of, write_text
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables import sheets
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.shop_tables import job_column, machine_named
from makespan.models.formats.tables.table import Table, table_in_text, tables_in_workbook
from makespan.models.problems import Problem
from makespan.models.problems.fields import check_version, listed
from makespan.models.problems.times import exact
from makespan.models.results.result import Result, row_dicts
from makespan.models.results.schedule import Machine, Schedule

COLUMNS = ("job", "name", "step", "machine", "start", "end")
SCHEDULE_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx")


def write_result(result: Result, path: PathLike) -> None:
    layout = suffix_of(path, SCHEDULE_SUFFIXES)[1:]
    if layout == "json":
        write_text(path, json_format.dumps(result.to_dict()))
    elif result.schedule is None:
        raise InputError(f"{path}: not written: the result has no schedule")
    else:
        records = row_dicts(result.problem, result.schedule)
        named = any("name" in record for record in records)
        columns = [key for key in COLUMNS if named or key != "name"]
        rows = [[record.get(key) for key in columns] for record in records]
        sheets.save([columns, *rows], as_path(path), layout)


def read_schedule(
    path: PathLike, problem: Problem, *, encoding: str | None = None, decimal: str | None = None
) -> Schedule | list[Any]:
    """A saved schedule in the problem's integer times, for `check` or for `initial`."""
    hints = Hints(encoding=encoding, decimal=decimal)
    with located(as_path(path)):
        data = read_bytes(as_path(path))
        if (tables := tables_in_workbook(data, hints)) is not None:
            timed = [table for table in tables.values() if "start" in table.roles]
            return _from_table([*timed, *tables.values()][0], problem)
        if json_format.recognises(text := decode(data, hints)):
            if (schedule := answer_from(json_format.parse(text), problem).get("schedule")) is None:
                raise InputError("the file holds no schedule")
            return schedule  # type: ignore[no-any-return]
        if (table := table_in_text(text, hints, lenient=True)) is None:
            raise InputError("expected JSON, or a table with the columns job, step, start and end")
        return _from_table(table, problem)


def answer_from(document: Any, problem: Problem) -> dict[str, Any]:
    """A result's JSON, or just its schedule, with all times turned into the problem's integers."""
    answer = dict(document) if isinstance(document, dict) else {"schedule": document}
    check_version(answer)
    for key in ("objective", "bound"):
        if answer.get(key) is not None:
            answer[key] = _ticks(answer[key], problem.objective_scale, key)
    if answer.get("schedule") is not None:
        items = listed(answer["schedule"], "schedule")
        if all(isinstance(item, dict) for item in items):
            answer["schedule"] = _from_records(items, problem)
        elif problem.kind in ("job-shop", "project"):  # their plain forms are start times
            answer["schedule"] = [
                [_ticks(start, problem.scale, f"schedule[{job}]") for start in item]
                if isinstance(item, list)
                else _ticks(item, problem.scale, f"schedule[{job}]")
                for job, item in enumerate(items)
            ]
    return answer


def _ticks(value: object, scale: int, place: str) -> Any:
    """A time that is finer than the problem's stays a fraction, for the checker to report."""
    if type(value) is int:
        return value * scale
    with located(place):
        return exact(exact(value) * scale)


def _from_records(records: Sequence[dict[str, Any]], problem: Problem) -> Schedule:
    by_name = {name: job for job, name in enumerate(problem.job_names) if name is not None}
    machines = _MachineFinder(problem)
    rows = []
    for number, record in enumerate(records):
        place = f"schedule[{number}]"
        for key in ("start", "end"):
            if key not in record:
                raise InputError(f"{place}: the key {key!r} is missing")
        job, machine = record.get("job", record.get("name")), record.get("machine")
        job = by_name.get(job, job) if isinstance(job, str) else _ticks(job, 1, f"{place}.job")
        step = _ticks(record.get("step", 0), 1, f"{place}.step")
        start, end = (_ticks(record[k], problem.scale, f"{place}.{k}") for k in ("start", "end"))
        rows.append((job, step, None if machine is None else machines[str(machine)], start, end))
    return Schedule(rows)


def _from_table(table: Table, problem: Problem) -> Schedule:
    def times(role: str) -> list[Any]:
        values = table.numbers(table.require(role), signed=True)
        return [_ticks(value, problem.scale, role) for value in values]

    starts = times("start")
    if table.find("end") is None and table.find("duration") is not None:
        ends = [
            exact(start + length) for start, length in zip(starts, times("duration"), strict=True)
        ]
    else:
        ends = times("end")
    jobs = _jobs(table, problem)
    finder, column = _MachineFinder(problem), table.find("machine")
    texts = [""] * len(jobs) if column is None else table.texts(column)
    machines = [finder[text] if text else None for text in texts]
    if (column := table.find("step")) is not None:
        steps = table.numbers(column, empty=0, signed=True)
    else:
        steps = _steps(problem, jobs, machines, starts)
    return Schedule(zip(jobs, steps, machines, starts, ends, strict=True))


def _jobs(table: Table, problem: Problem) -> list[Any]:
    """Indices, unless the one column for the job holds the problem's names."""
    column = job_column(table)
    column = table.require("job") if column is None else column
    by_name = {folded(name): job for job, name in enumerate(problem.job_names) if name is not None}
    labels = [folded(text) for text in table.texts(column)]
    beside_names = table.find("name") not in (None, column)
    if table.is_numeric(column) and (beside_names or not all(label in by_name for label in labels)):
        return table.numbers(column, signed=True)
    for row, label in zip(table.rows, labels, strict=True):
        if label not in by_name:
            raise table.error(row, f"the problem has no job named {brief(label)}")
    return [by_name[label] for label in labels]


def _steps(problem: Problem, jobs: list[Any], machines: list[Any], starts: list[Any]) -> list[int]:
    """Without a step column, a row is its job's next visit to its machine."""
    visits: dict[tuple[int, Machine | None], list[int]] = defaultdict(list)
    for job, route in enumerate(_routes(problem)):
        for step, machine in enumerate(route):
            visits[job, machine].append(step)
            visits[job, None].append(step)
    steps = [0] * len(jobs)
    for row in sorted(range(len(jobs)), key=starts.__getitem__):
        if left := visits[jobs[row], machines[row]]:
            steps[row] = left.pop(0) if len(left) > 1 else left[0]
    return steps


def _routes(problem: Any) -> list[Sequence[Machine]]:
    if problem.kind == "job-shop":
        return [[step.machine for step in route] for route in problem.jobs]
    return [problem.machines] * problem.num_jobs if problem.kind == "flow-shop" else []


class _MachineFinder(dict[str, Machine]):
    """The problem's machine for a text that a spreadsheet may have reshaped."""

    def __init__(self, problem: Problem) -> None:
        labels = getattr(problem, "machines", ())
        super().__init__({str(label): label for label in labels})
        self._loosely = {machine_named(folded(label)): label for label in labels}

    def __missing__(self, text: str) -> Machine:
        self[text] = self._loosely.get(machine_named(folded(text)), machine_named(text))
        return self[text]
