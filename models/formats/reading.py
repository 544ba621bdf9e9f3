"""Problems from files, whose format is recognised by their content."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.formats import json_format
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.decoding import UnclearEncoding, decode, tidy
from makespan.models.formats.files import as_path, read_bytes, read_open
from makespan.models.formats.hints import Entry, Hints
from makespan.models.formats.tables.book import entries_in_sheets
from makespan.models.formats.tables.finding import table_in_text
from makespan.models.formats.tables.frames import is_frame, table_in_frame
from makespan.models.formats.tables.problems import problem_in
from makespan.models.formats.tables.sheets import is_workbook, workbook_rows
from makespan.models.formats.text import layouts
from makespan.models.garbage import collector_paused
from makespan.models.problems import FlowShop, JobShop, Problem, class_of
from makespan.models.problems.general.forms import general_form
from makespan.models.problems.general.objective import Objective
from makespan.models.problems.times import in_unit

TABLES = ("csv", "tsv", "xlsx")
FORMATS = ("json", *TABLES, *layouts.LAYOUTS)


def read(
    path: Any,
    problem: str | None = None,
    format: str | None = None,
    instance: str | int | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    period: Any = None,
    machines: int | None = None,
    setup: Any = None,
    capacity: Any = None,
    column: str | Iterable[str] | Mapping[str, Any] | None = None,
    ignore: str | Iterable[str] | None = None,
    transpose: bool = False,
    objective: Objective | None = None,
    time: WorkingTime | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Problem:
    """Read a problem from a path, an open file or a DataFrame.

    The other arguments settle what the file leaves open. `problem` is a kind, and `instance` a name
    or a number from 1 in a collection. `period`, `machines`, `setup` and `capacity` supply what a
    table lacks. `column` gives roles to headings, as {"duration": "Setup + Run * Qty"} does, and
    `ignore` names columns or sheets to leave out. An `objective` makes the problem general. `time`
    gives dates their meaning. `on_note` hears of every assumption that was made; without it, those
    that could change the answer are warnings.
    """
    doubts: list[str] = []
    hints = Hints(
        problem, format, encoding, decimal, period, machines, setup, capacity,
        on_note or doubts.append, column, ignore, transpose, objective, time,
        on_note or (lambda _: None),
    )  # fmt: skip
    with located(_place(path)):
        found = build(pick(entries(path, hints), instance), hints)
    for doubt in doubts:
        warnings.warn(f"{_place(path)}: {doubt}", stacklevel=2)
    return found


def _place(given: Any) -> object:
    if is_frame(given):
        return "the DataFrame"
    if not hasattr(given, "read"):
        return as_path(given)
    return name if isinstance(name := getattr(given, "name", None), str) else "the open file"


@collector_paused()
def entries(path: Any, hints: Hints) -> list[Entry]:
    """Every instance in a file."""
    if hints.kind is not None:
        class_of(hints.kind)
    if hints.format not in (None, *FORMATS):
        raise unknown("format", hints.format, FORMATS)
    if is_frame(path):
        return [Entry(None, partial(problem_in, table_in_frame(path, hints)))]
    suffix = Path(str(_place(path))).suffix.lower()
    data = read_open(path) if hasattr(path, "read") else read_bytes(as_path(path))
    return entries_in(data, hints, suffix)


def entries_in(data: bytes, hints: Hints, suffix: str = "") -> list[Entry]:
    if is_workbook(data):
        return entries_in_sheets(workbook_rows(data), hints)
    try:
        text, doubt = decode(data, hints), None
    except UnclearEncoding as error:
        text, doubt = tidy(data.decode("latin-1")), error
    if not text or text.isspace():
        raise InputError("the file is empty")

    if hints.format == "json" or (hints.format is None and json_format.recognises(text)):
        _refuse_columns(hints)
        entry = Entry(None, lambda: json_format.read_problem(text, hints.kind))
    else:
        named_table = hints.format in TABLES or suffix[1:] in TABLES
        table = table_in_text(text, hints, named_table) if hints.format in (None, *TABLES) else None
        if table is None and hints.format in TABLES:
            raise InputError("no header with such columns as job, machine and duration was found")
        if table is None:
            _refuse_columns(hints)
            return layouts.entries(text, hints, suffix)
        entry = Entry(None, partial(problem_in, table))
    if doubt:
        raise doubt
    return [entry]


def _refuse_columns(hints: Hints) -> None:
    if hints.column or hints.ignore:
        raise InputError("--column and --ignore are for tables, and this file holds none")


def pick(found: list[Entry], instance: str | int | None) -> Entry:
    if instance is None and len(found) == 1:
        return found[0]
    wanted = str(instance).strip().rstrip(":").casefold()
    named = [
        entry for entry in found if instance is not None and (entry.name or "").casefold() == wanted
    ]
    if len(named) == 1:
        return named[0]
    if re.fullmatch(r"\d{1,9}", wanted) and 1 <= int(wanted) <= len(found):
        return found[int(wanted) - 1]
    labels = [f"{n} ({entry.name})" if entry.name else str(n) for n, entry in enumerate(found, 1)]
    listing = ", ".join(labels if len(labels) <= 150 else [*labels[:149], "...", labels[-1]])
    fault = (
        f"the file holds {len(found)} instances"
        if instance is None
        else f"{brief(instance)} names no one instance"
    )
    raise InputError(f"{fault}; choose with --instance from {listing}")


@collector_paused()
def build(entry: Entry, hints: Hints) -> Problem:
    """The entry's problem, of the kind that was asked for."""
    problem = entry.build()
    if entry.name:
        problem = problem.named(entry.name)
    if hints.kind is None and not hints.objective and isinstance(problem, JobShop):
        several = min(problem.num_jobs, problem.num_machines) > 1
        if several and _off_route(problem) is None:
            hints.mention(
                "all jobs have one route; --problem flow-shop keeps one job order on all machines"
            )
    source = problem.source
    made_general = hints.objective and problem.kind == "general" and source.uses
    if hints.kind not in (None, "general", problem.kind) and not made_general:
        problem = _as_other_shop(problem, str(hints.kind))
    if hints.kind == "general" or hints.objective is not None:
        problem = general_form(problem, hints.objective)
    if hints.time and not source.time:
        source = replace(source, unit=hints.time.unit, time=hints.time)
    if source.time and source.time.start:
        source.time.length()  # dates need a unit
    return problem.with_source(source)


def _off_route(problem: JobShop) -> int | None:
    """The first job that keeps this from being a flow shop."""
    machines, first = problem.step_machine.tolist(), problem.first_step.tolist()
    route = machines[: first[1]]
    if len(set(route)) < len(route):
        return 0
    return next(
        (j for j in range(problem.num_jobs) if machines[first[j] : first[j + 1]] != route), None
    )


def _as_other_shop(problem: Problem, kind: str) -> Problem:
    naming: dict[str, Any] = {"name": problem.name, "job_names": problem.job_names}
    if isinstance(problem, FlowShop) and kind == "job-shop":
        rows = (job["durations"] for job in problem.to_dict()["jobs"])
        return JobShop([zip(problem.machines, row, strict=True) for row in rows], **naming)
    if isinstance(problem, JobShop) and kind == "flow-shop":
        if (job := _off_route(problem)) is not None:
            raise InputError(
                f"this is no flow shop: {problem.job_label(job)} does not pass each machine once, "
                "in the order of the first job; leave out --problem"
            )
        times = [
            [in_unit(step.duration, problem.scale) for step in route] for route in problem.jobs
        ]
        return FlowShop(times, machines=[step.machine for step in problem.jobs[0]], **naming)
    raise InputError(f"the file holds a {problem.kind} problem, not {kind}; leave out --problem")
