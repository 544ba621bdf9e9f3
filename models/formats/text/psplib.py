"""PSPLIB's projects (Kolisch and Sprecher 1997), with one mode or several, and MMLIB's."""

import re
from graphlib import CycleError, TopologicalSorter
from math import ceil
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text import networks
from makespan.models.formats.text.blocks import Line, counts, expect_rows
from makespan.models.problems import General, Project
from makespan.models.problems.times import whole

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


def read(text: str) -> Project | General:
    facts, sections = _scan(text)
    size = next((line for key, line in facts.items() if key.startswith("jobs")), None)
    if size is None:
        raise InputError("the line 'jobs (incl. supersource/sink ): N' is missing")
    jobs = counts(size, ("jobs",))[0]
    arcs = _arcs(_section(sections, _PRECEDENCES))
    expect_rows(size, [line for line, _ in arcs], jobs, "jobs")
    successors = [networks.indices(values[3:], jobs, line) for line, values in arcs]
    limits = [value for line in _section(sections, _CAPACITIES) for value in line.times()]
    renewable = _renewable(facts, len(limits))
    records = networks.read_modes(
        _section(sections, _REQUESTS), [(line, v[1]) for line, v in arcs], len(limits), first=1
    )
    modes = [own for _, own in records]
    release = max(
        (n for row in sections.get(_INFORMATION, ()) for n in row.times()[2:3]), default=0
    )
    with on_lines([line.number for line, _ in records]):
        if renewable == len(limits) and not release and sum(map(len, modes)) == jobs:
            return Project([m[0][0] for m in modes], [m[0][1:] for m in modes], limits, successors)
        return General(
            [networks.job_with(own) | {"release": release} for own in modes],
            resources=networks.resources_with(limits, renewable),
            lags=[{"from": (j, 0), "to": (k, 0)} for j in range(jobs) for k in successors[j]],
        )


def write(problem: Project | General) -> str:
    modes, limits, renewable = networks.plain_parts(problem)
    successors, budgets = networks.successors_of(problem), len(limits) - renewable
    names = "".join(f"  R {number + 1}" for number in range(renewable))
    names += "".join(f"  N {number + 1}" for number in range(budgets))
    path = ceil(_longest_path([min(own)[0] for own in modes], successors))

    def row(*values: object) -> str:
        return "".join(f" {value:>5}" for value in values)

    lines = [
        _RULE,
        "file with basedata            : none",
        "initial value random generator: 0",
        _RULE,
        "projects                      :  1",
        f"jobs (incl. supersource/sink ):  {len(modes)}",
        f"horizon                       :  {ceil(sum(max(own)[0] for own in modes))}",
        "RESOURCES",
        f"  - renewable                 :  {renewable}   R",
        f"  - nonrenewable              :  {budgets}   N",
        "  - doubly constrained        :  0   D",
        _RULE,
        f"{_INFORMATION}:",
        "pronr.  #jobs rel.date duedate tardcost  MPM-Time",
        row(1, len(modes) - 2, 0, path, 0, path),
        _RULE,
        f"{_PRECEDENCES}:",
        "jobnr.    #modes  #successors   successors",
        *(
            row(j + 1, len(modes[j]), len(later), *(k + 1 for k in later))
            for j, later in enumerate(successors)
        ),
        _RULE,
        f"{_REQUESTS}:",
        f"jobnr. mode duration{names}",
        "-" * 72,
        *(
            row(job if number == 1 else "", number, *mode)
            for job, own in enumerate(modes, 1)
            for number, mode in enumerate(own, 1)
        ),
        _RULE,
        f"{_CAPACITIES}:",
        names,
        row(*limits),
        _RULE,
    ]
    return "\n".join(lines) + "\n"


def _longest_path(durations: list[Any], successors: list[list[int]]) -> Any:
    """The header's MPM-Time."""
    tails: dict[int, Any] = {}
    try:
        for job in TopologicalSorter(dict(enumerate(successors))).static_order():
            tails[job] = durations[job] + max((tails[k] for k in successors[job]), default=0)
    except CycleError:
        raise InputError("this layout has no lags that form a cycle") from None
    return max(tails.values())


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


def _arcs(rows: list[Line]) -> list[tuple[Line, list[Any]]]:
    """A job's number, modes and successors start on a line of their own, and may run on."""

    def length(values: list[Any]) -> Any:
        return 3 + values[2] if len(values) > 2 else 3

    records: list[tuple[Line, list[Any]]] = []
    for row in rows:
        if not records or len(records[-1][1]) >= length(records[-1][1]):
            records.append((row, []))
        records[-1][1].extend(row.times())
    for job, (line, values) in enumerate(records, 1):
        if len(values) != length(values):
            raise line.error(
                f"expected {length(values)} numbers in this record, found {len(values)}"
            )
        if values[0] != job:
            raise line.error(f"expected job {job}, found {values[0]}")
    return records


def _renewable(facts: dict[str, Line], resources: int) -> int:
    """How many of the resources are. The others are budgets."""
    for key, plain, refusal in (
        ("doublyconstrained", 0, "doubly constrained resources are not supported"),
        ("projects", 1, "several projects in one file are not supported"),
    ):
        if key in facts and facts[key].values() != [plain]:
            raise facts[key].error(refusal)
    given = {
        key: whole(facts[key].values()[0], f"line {facts[key].number}")
        for key in ("renewable", "nonrenewable")
        if key in facts
    }
    budgets = given.get("nonrenewable", 0)
    renewable = given.get("renewable", max(resources - budgets, 0))
    if renewable + budgets != resources:
        raise facts[next(iter(given))].error(
            f"{renewable} renewable and {budgets} non-renewable resources are promised, "
            f"but {resources} have a limit"
        )
    return renewable
