"""PSPLIB's single-mode projects (Kolisch and Sprecher 1997)."""

import re
from collections.abc import Callable
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text.blocks import Line, counts, expect_rows
from makespan.models.formats.text.patterson import from_one, plain_project
from makespan.models.problems import Project

_PRECEDENCES, _REQUESTS, _CAPACITIES = (
    "PRECEDENCE RELATIONS",
    "REQUESTS/DURATIONS",
    "RESOURCEAVAILABILITIES",
)
_INFORMATION = "PROJECT INFORMATION"
_RULE = "*" * 72


def recognises(text: str) -> bool:
    return bool(
        re.search(
            r"precedence\s+relations\s*:|jobs\s+\(incl\. supersource", text[:5000], re.IGNORECASE
        )
    )


def read(text: str) -> Project:
    facts, sections = _scan(text)
    size = next((line for key, line in facts.items() if key.startswith("jobs")), None)
    if size is None:
        raise InputError("the line 'jobs (incl. supersource/sink ): N' is missing")
    jobs = counts(size, ("jobs",))[0]
    arcs = _records(
        _section(sections, _PRECEDENCES), lambda values: 3 + values[2] if len(values) > 2 else 3
    )
    for line, values in arcs:
        if values[1] != 1:
            raise line.error(
                f"job {values[0]} has {values[1]} modes; multi-mode projects are not supported"
            )
    _refuse_extensions(facts, sections)

    capacities = [value for line in _section(sections, _CAPACITIES) for value in line.times()]
    if "renewable" in facts and facts["renewable"].values() != [len(capacities)]:
        raise facts["renewable"].error(f"this is not the number of capacities, {len(capacities)}")
    requests = _records(_section(sections, _REQUESTS), lambda _: 3 + len(capacities))
    for records in (arcs, requests):
        expect_rows(size, [line for line, _ in records], jobs, "jobs")
        for job, (line, values) in enumerate(records, 1):
            if values[0] != job:
                raise line.error(f"expected job {job}, found {values[0]}")
    successors = [from_one(values[3:], jobs, line) for line, values in arcs]
    with on_lines([line.number for line, _ in requests]):
        return Project(
            [v[2] for _, v in requests], [v[3:] for _, v in requests], capacities, successors
        )


def write(problem: Project) -> str:
    capacities, jobs = plain_project(problem)
    names = "".join(f"  R {number}" for number in range(1, len(capacities) + 1))

    def row(*values: object) -> str:
        return "".join(f" {value:>5}" for value in values)

    lines = [
        _RULE,
        "projects                      :  1",
        f"jobs (incl. supersource/sink ):  {len(jobs)}",
        f"horizon                       :  {-(-int(problem.duration.sum()) // problem.scale)}",
        "RESOURCES",
        f"  - renewable                 :  {len(capacities)}   R",
        "  - nonrenewable              :  0   N",
        "  - doubly constrained        :  0   D",
        _RULE,
        f"{_PRECEDENCES}:",
        "jobnr.    #modes  #successors   successors",
        *(
            row(j, 1, len(later), *(k + 1 for k in later))
            for j, later in enumerate(problem.successors, 1)
        ),
        _RULE,
        f"{_REQUESTS}:",
        f"jobnr. mode duration{names}",
        "-" * 72,
        *(row(j, 1, job["duration"], *job["demands"]) for j, job in enumerate(jobs, 1)),
        _RULE,
        f"{_CAPACITIES}:",
        names,
        row(*capacities),
        _RULE,
    ]
    return "\n".join(lines) + "\n"


def _scan(text: str) -> tuple[dict[str, Line], dict[str, list[Line]]]:
    """The `key: number` lines, and the rows of numbers under each heading."""
    facts: dict[str, Line] = {}
    sections: dict[str, list[Line]] = {}
    headings = {_bare(h): h for h in (_INFORMATION, _PRECEDENCES, _REQUESTS, _CAPACITIES)}
    rows: list[Line] = []
    for number, content in enumerate(text.split("\n"), 1):
        words = content.split()
        key, colon, value = content.partition(":")
        if words and words[0][0].isdigit():
            rows.append(Line(number, content, len(words)))
        elif heading := headings.get(_bare(key)):
            if heading in sections:
                raise InputError(f"line {number}: a second {heading}; a file holds one project")
            rows = sections[heading] = []
        elif colon and value.split():
            facts[_bare(key)] = Line(number, value.split()[0], 1)
    return facts, sections


def _bare(text: str) -> str:
    return re.sub("[^a-z]", "", text[:200].lower())


def _section(sections: dict[str, list[Line]], heading: str) -> list[Line]:
    if heading not in sections:
        raise InputError(f"the section {heading} is missing; is the file cut short?")
    return sections[heading]


def _records(rows: list[Line], length: Callable[[list[Any]], Any]) -> list[tuple[Line, list[Any]]]:
    """Each record starts on a line of its own, and goes on until it has `length(values)`."""
    records: list[tuple[Line, list[Any]]] = []
    for row in rows:
        if not records or len(records[-1][1]) >= length(records[-1][1]):
            records.append((row, []))
        records[-1][1].extend(row.times())
    for line, values in records:
        if len(values) != length(values):
            raise line.error(
                f"expected {length(values)} numbers in this record, found {len(values)}"
            )
    return records


def _refuse_extensions(facts: dict[str, Line], sections: dict[str, list[Line]]) -> None:
    for key, plain, refusal in (
        ("nonrenewable", 0, "multi-mode projects are not supported, nor non-renewable resources"),
        ("doublyconstrained", 0, "doubly constrained resources are not supported"),
        ("projects", 1, "several projects in one file are not supported"),
    ):
        if key in facts and facts[key].values() != [plain]:
            raise facts[key].error(refusal)
    for line in sections.get(_INFORMATION, ()):
        if any(line.values()[2:3]):
            raise line.error("a release date for the project is not supported")
