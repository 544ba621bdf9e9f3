"""Problems to files. A problem is written only if it reads back the same."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from makespan.models.errors import InputError, located, plural, unknown
from makespan.models.formats import json_format
from makespan.models.formats.files import PathLike, as_path, suffix_of, write_text
from makespan.models.formats.hints import Hints
from makespan.models.formats.reading import FORMATS, TABLES, build, entries_in, pick
from makespan.models.formats.tables import sheets
from makespan.models.formats.tables.book import entries_in_sheets
from makespan.models.formats.tables.general.writing import sheets_of
from makespan.models.formats.tables.workbook import plain_value
from makespan.models.formats.tables.writing import table_of
from makespan.models.formats.text import (
    flexible,
    networks,
    pairs,
    patterson,
    progen_max,
    psplib,
    rpq,
    taillard,
)
from makespan.models.problems import General, Problem
from makespan.models.problems.general import ANY

_BY_SUFFIX = {
    ".sm": "psplib",
    ".mm": "psplib",
    ".rcp": "patterson",
    ".fjs": "flexible",
    ".sch": "progen-max",
    ".txt": None,
    **{f".{layout}": layout for layout in ("json", *TABLES, "lp", "mps")},
}
_TEXT: dict[str, dict[str, Callable[[Any], str]]] = {  # for each kind, the usual layout first
    "single-machine": {"rpq": rpq.write},
    "flow-shop": {"taillard": taillard.write, "standard": pairs.write},
    "job-shop": {"standard": pairs.write, "taillard": taillard.write, "flexible": flexible.write},
    "project": {"patterson": patterson.write, "psplib": psplib.write},
    "periodic-jit": {},
    "general": {
        "flexible": flexible.write,
        "taillard": taillard.write,
        "psplib": psplib.write,
        "progen-max": progen_max.write,
    },
}


def layout_for(problem: Problem, path: PathLike, format: str | None = None) -> str:
    """The layout that `format` names, or else the file's suffix."""
    if format not in (None, *FORMATS):
        raise unknown("format", format, FORMATS)
    return format or _BY_SUFFIX[suffix_of(path, _BY_SUFFIX)] or _usual_layout(problem)


def write_problem(
    problem: Problem, path: PathLike, layout: str, on_note: Callable[[str], object] | None = None
) -> None:
    kind, note = problem.kind, on_note or (lambda _: None)
    if layout == "json":
        write_text(path, json_format.dumps(problem.to_dict()))
        return

    flat = kind == "general" and layout != "xlsx"
    with located(f"{path}: not written, use {'.xlsx or ' * flat}.json"):
        if layout not in (*TABLES, *_TEXT[kind]):
            raise InputError(f"a {kind} problem has no {layout} layout")
        given = problem
        plain_text = layout == "patterson" and as_path(path).suffix.lower() == ".txt"
        if layout in ("psplib", "patterson", "progen-max") and not plain_text:
            problem = networks.with_dummies(problem, lagged=layout == "progen-max")
        book = _sheets(problem, layout)
        rows = next(iter(book.values()), [])
        if len(book) > 1:
            again = _read_back(book, problem, layout)
        else:
            text = sheets.csv_text(rows) if rows else _TEXT[kind][layout](problem)
            again = _read_back(text, problem, "csv" if rows else layout)
        if again is None or _essence(again) != _essence(problem):
            raise InputError(f"as {layout} it would not read back as the same problem")
    if len(book) > 1:
        sheets.save_workbook(book, as_path(path))
    elif rows:
        sheets.save(rows, as_path(path), layout)
    else:
        write_text(path, text)
    if added := problem.num_jobs - given.num_jobs:
        note(f"{path} has {plural(added, 'more job')} of duration 0, to mark the start and the end")
    if len(book) == 1 and isinstance(problem, General) and problem.objective_name != "makespan":
        note(f"{path} does not hold the objective; give --objective with it, or use .xlsx")
    if _names(again) != _names(problem):
        note(f"{path} does not keep all names; JSON does")


def _usual_layout(problem: Problem) -> str:
    if not isinstance(problem, General):
        return next(iter(_TEXT[problem.kind]), "text")
    if problem.num_machines:
        return "taillard" if (problem.job_order == ANY).all() else "flexible"
    return "psplib" if problem.lag_source_end.all() else "progen-max"


def _sheets(problem: Problem, layout: str) -> dict[str, list[list[Any]]]:
    if layout not in TABLES:
        return {}
    if isinstance(problem, General):
        return sheets_of(problem, template=layout == "xlsx")
    if any(resource.calendar for resource in getattr(problem, "resources", ())):
        raise InputError("a table has no calendars")
    return {"Sheet": table_of(problem)}


def _read_back(content: str | dict[str, Any], problem: Problem, layout: str) -> Problem | None:
    objective = (problem.objective or None) if isinstance(problem, General) else None
    hints = Hints(problem.kind, layout, objective=objective if layout == "csv" else None)
    try:
        if isinstance(content, str):
            found = entries_in(content.encode(errors="replace"), hints)
        else:
            cells = {
                title: list(sheets.filled(enumerate([[*map(plain_value, r)] for r in rows], 1)))
                for title, rows in content.items()
            }
            found = entries_in_sheets(cells, hints)
        return build(pick(found, None), hints)
    except InputError:
        return None


def _essence(problem: Problem) -> object:
    """The JSON form without names, and with machines numbered as they come."""
    if isinstance(problem, General):
        return _general_essence(problem)
    document = problem.named(None).to_dict()
    numbers: dict[object, int] = {}
    if problem.kind == "flow-shop":
        document.pop("machines", None)
    for item in (*document["jobs"], *document.get("resources", ())):
        item.pop("name", None)
        for step in item.get("operations", ()):
            step.pop("name", None)
            step["machine"] = numbers.setdefault(step["machine"], len(numbers))
    return document


def _general_essence(problem: General) -> object:
    """Families go by their labels, and of a matrix of setups only those in use count."""
    met = {step.family for job in problem.jobs for step in job.steps} - {None}
    met |= {machine.family for machine in problem.machines} - {None}
    label: dict[Any, Any] = {
        k: problem.families[k] if problem.families else str(k) for k in met if k is not None
    }
    jobs = [
        job._replace(
            name=None,
            steps=tuple(
                step._replace(name=None, family=label.get(step.family)) for step in job.steps
            ),
        )
        for job in problem.jobs
    ]

    def setups(given: Any) -> object:
        if isinstance(given, int):
            return given if label else 0
        return {(label[a], label[b]): int(given[a, b]) for a in label for b in label} or 0

    machines = [
        (m.calendar, m.repeat, m.closed, setups(m.setups), label.get(m.family))
        for m in problem.machines
    ]
    resources = [resource._replace(name=None) for resource in problem.resources]
    rules = Counter(problem.lags), problem.permutation, problem.objective
    return jobs, machines, resources, rules, problem.scale


def _names(problem: Problem) -> list[object]:
    resources = [resource.name for resource in getattr(problem, "resources", ())]
    machines = getattr(problem, "machine_labels", getattr(problem, "machines", ()))
    steps = [name for name in getattr(problem, "step_names", None) or () if name is not None]
    return [*problem.job_names, *machines, *resources, *steps]
