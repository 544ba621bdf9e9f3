"""Projects with minimum and maximum lags, as ProGen/max writes them (Schwindt 1995).

The header counts the jobs without the two dummies, and then the resources of each sort. A job's
line ends in a start-start lag for each successor, in brackets.
"""

import re
from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.hints import on_lines
from makespan.models.formats.text import networks
from makespan.models.formats.text.blocks import Line, expect_rows
from makespan.models.problems import General
from makespan.models.problems.times import in_unit, whole

_LAGS = re.compile(r"\[([^\[\]]*)\]")


def recognises(text: str) -> bool:
    return bool(re.search(r"^[\d \t]+\[ *-?\d[-\d. \t]*\]", text[:100_000], re.MULTILINE))


def read(text: str) -> General:
    contents = (content.partition("#")[0] for content in text.split("\n"))
    lines = [Line(n, c, len(c.split())) for n, c in enumerate(contents, 1) if c.strip()]
    if len(lines) < 2 or lines[0].width < 2:
        raise InputError("expected the numbers of jobs and of resources, and then the jobs")
    header, *rows, last = lines
    real, renewable, *others = (
        whole(value, f"line {header.number}") for value in header.values()[:4]
    )
    if any(others[1:]):
        raise header.error("doubly constrained resources are not supported")
    jobs, width = real + 2, renewable + sum(others)
    limits = last.times() if width and "[" not in last.text else []
    rows += [] if width else [last]
    expect_rows(header, rows[:jobs], jobs, "jobs, with the two dummies,")
    counts, lags = [], []
    for job, row in enumerate(rows[:jobs]):
        modes, own = _arcs(job, row, jobs)
        counts.append((row, modes))
        lags += own
    records = networks.read_modes(rows[jobs:], counts, width, first=0)
    if len(limits) != width:
        raise last.error(f"expected a limit for each of {width} resources, found {len(limits)}")
    listed = [networks.job_with(modes) for _, modes in records]
    if any(lag["to"][0] == 0 for lag in lags):  # these count from time 0, where the dummy stays
        listed[0]["deadline"] = max(mode[0] for mode in records[0][1])
    with on_lines([line.number for line, _ in records]):
        return General(listed, (), networks.resources_with(limits, renewable), lags)


def write(problem: General) -> str:
    modes, limits, renewable = networks.plain_parts(problem)
    if problem.num_jobs < 2 or any(lag.type != "start-start" for lag in problem.lags):
        raise InputError("this layout has start-start lags only, and at least two jobs")
    arcs: list[list[tuple[int, int]]] = [[] for _ in modes]
    for (source, _), (target, _), _, least, most in problem.lags:
        arcs[source].append((target, least))
        if most is not None:
            arcs[target].append((source, -most))
    rows: list[list[Any]] = [[len(modes) - 2, renewable, len(limits) - renewable, 0]]
    for job, own in enumerate(arcs):
        lags = (
            " ".join([str(in_unit(lag, problem.scale))] * len(modes[job]) * len(modes[later]))
            for later, lag in own
        )
        rows.append(
            [job, len(modes[job]), len(own), *(k for k, _ in own), *map("[{}]".format, lags)]
        )
    for job, choices in enumerate(modes):
        rows += [[job if n == 1 else "", n, *mode] for n, mode in enumerate(choices, 1)]
    return "".join("\t".join(map(str, row)) + "\n" for row in (*rows, limits))


def _arcs(job: int, row: Line, jobs: int) -> tuple[Any, list[dict[str, Any]]]:
    """A job's number of modes, and its lags."""
    values = row._replace(text=_LAGS.sub(" ", row.text)).values()
    brackets = [set(row._replace(text=text).values()) for text in _LAGS.findall(row.text)]
    if len(values) < 3 or values[0] != job:
        raise row.error(f"expected job {job}, its number of modes, and its successors")
    if not values[2] == len(values) - 3 == len(brackets) or not all(brackets):
        raise row.error(f"expected {values[2]} successors, and a lag in brackets for each")
    if any(len(lags) > 1 for lags in brackets):
        raise row.error("lags that depend on the modes are not supported")
    successors = networks.indices(values[3:], jobs, row, first=0)
    return values[1], [
        {"from": (job, 0), "to": (later, 0), "type": "start-start", "min": lags.pop()}
        for later, lags in zip(successors, brackets, strict=True)
    ]
