"""Telling the layouts apart by their shape. Where two fit, the user decides."""

from collections.abc import Callable
from functools import partial

from makespan.models.errors import InputError
from makespan.models.formats.hints import Entry, Hints
from makespan.models.formats.text import (
    flexible,
    pairs,
    patterson,
    progen_max,
    psplib,
    rpq,
    taillard,
)
from makespan.models.formats.text.blocks import Block, Line, blocks, counts, expect_rows, matrix
from makespan.models.problems import FlowShop, Problem

LAYOUTS = ("standard", "taillard", "rpq", "psplib", "patterson", "flexible", "progen-max")

_KINDS = {
    "standard": ("job-shop", "flow-shop"),
    "flexible": ("job-shop", "flow-shop"),
    "taillard": ("job-shop", "flow-shop"),
    "rpq": ("single-machine",),
    "patterson": ("project",),
}
_SETTLED_BY = {
    "standard": "pairs of machine and duration (--format standard)",
    "taillard": "a shop as Taillard's matrix (--format taillard)",
    "flexible": "a flexible job shop (--format flexible)",
    "rpq": "one machine's jobs (--problem single-machine)",
    "patterson": "a project (--format patterson)",
}


def entries(text: str, hints: Hints, suffix: str) -> list[Entry]:
    if hints.format == "psplib" or (hints.format is None and psplib.recognises(text)):
        return [Entry(None, partial(psplib.read, text))]
    if hints.format == "progen-max" or (hints.format is None and progen_max.recognises(text)):
        return [Entry(None, partial(progen_max.read, text))]
    if not (found := blocks(text)):
        raise InputError(
            "no problem was found: expected JSON, lines of numbers, or a table whose header has "
            "such columns as job, machine and duration"
        )
    return [Entry(block.name, partial(_read, block, hints, suffix)) for block in found]


def _read(block: Block, hints: Hints, suffix: str) -> Problem:
    header, rows = (block.header, block.rows) if block.header else _split_header(block, hints)
    allowed = [
        layout
        for layout, kinds in _KINDS.items()
        if hints.format in (None, layout) and hints.kind in (None, "general", *kinds)
    ]
    if not allowed:
        raise InputError(
            f"these lines of numbers cannot be a {hints.kind} problem; use JSON or a table"
        )
    if not rows:
        raise (header or block.rows[0]).error(
            "no data follow these numbers; is the file cut short?"
        )
    if block.machine_rows and block.section == "processing times" and hints.kind != "job-shop":
        return taillard.read_open_shop(header, rows, block.machine_rows)
    if block.machine_rows or (block.section == "times" and hints.kind != "flow-shop"):
        return taillard.read_job_shop(header, rows, block.machine_rows)
    if block.section == "processing times":
        return taillard.read_flow_shop(header, rows)
    if header is None:
        return _without_header(rows, allowed, hints)

    readers: dict[str, Callable[[], Problem]] = {
        "standard": partial(pairs.read, header, rows, hints),
        "flexible": partial(flexible.read, header, rows, hints),
        "taillard": partial(_matrices, header, rows, hints),
        "rpq": partial(rpq.read, header, rows),
        "patterson": partial(patterson.read, header, rows),
    }
    fitting = [layout for layout in allowed if _fits(layout, header, rows, hints)]
    if len(fitting) > 1 and suffix == ".rcp" and "patterson" in fitting:
        fitting = ["patterson"]
    if suffix == ".fjs" and "flexible" in fitting:
        fitting = ["flexible"]
    if fitting == ["standard", "taillard"] and any(0 in row.values()[::2] for row in rows):
        fitting = ["standard"]  # a matrix with a 0 where only machine numbers could stand
    if len(fitting) > 1:
        raise _ambiguous(header, fitting)
    if fitting == ["rpq"] and header.width == 2 and len(allowed) > 1:
        hints.note("read as one machine; --problem flow-shop reads a flow shop of three machines")
    return readers[fitting[0] if fitting else _likeliest(header, rows, allowed, suffix)]()


def _split_header(block: Block, hints: Hints) -> tuple[Line | None, list[Line]]:
    """The header is the first line, or the last, or missing."""
    rows = block.rows

    def describes(header: Line, others: list[Line]) -> bool:
        if not others or not 2 <= header.width <= 6:
            return False
        shape = header.text.split()[:2]
        high, wide = len(others), others[0].width
        shapes = [[str(wide), str(high)], [str(high // 2), str(wide)]]
        return shape in shapes and all(row.width == wide for row in others)

    if block.section:
        last = block.machine_rows or rows
        if (
            len(last) > 1
            and last[-1].width != last[0].width
            and describes(last[-1], rows[:-1] if last is rows else rows + last[:-1])
        ):
            return last.pop(), rows
        return None, rows
    first, rest = rows[0], rows[1:]
    if describes(first, rest):
        return first, rest
    if describes(rows[-1], rows[:-1]) and first.width > 2:
        return rows[-1], rows[:-1]
    even = all(row.width == first.width for row in rest)
    seeded = (
        first.width in (5, 6)
        and str(first.width) in first.text.split()[:2]
        and max(first.values()) > 9999
    )
    bare = even and first.width > 2 and not seeded and hints.format != "patterson"
    return (None, rows) if bare else (first, rest)


def _fits(layout: str, header: Line, rows: list[Line], hints: Hints) -> bool:
    if header.width == 1:
        return layout == "rpq"
    jobs, second = counts(header, ("jobs",))[0], header.values()[1]
    shape = len(rows), {row.width for row in rows}
    if layout == "rpq":
        return header.width == 2 and second == 3 and shape == (jobs, {3})
    if layout == "patterson":
        return _is_patterson(header, rows, jobs, second)
    if second == 0:
        return False
    if layout == "flexible":
        return flexible.fits(header, rows)
    if layout == "standard":
        return pairs.fits(header, rows)
    by_job = hints.kind == "flow-shop" and shape == (jobs, {second})
    two_matrices = shape == (2 * jobs, {second}) and taillard.are_times_and_machines(rows)
    return shape == (second, {jobs}) or two_matrices or by_job


def _is_patterson(header: Line, rows: list[Line], jobs: int, resources: int) -> bool:
    if resources and len(rows) == jobs:  # it would have a row more, for the capacities
        return False
    try:
        patterson.read(header, rows)
    except InputError as error:
        return "cycle" in str(error)
    return True


def _likeliest(header: Line, rows: list[Line], allowed: list[str], suffix: str) -> str:
    """Nothing fits exactly. This layout's reader either copes, or has the most useful complaint."""
    if len(allowed) == 1:
        return allowed[0]
    jobs, second = counts(header)
    widths = {row.width for row in rows}
    if (
        len(rows) == jobs
        and widths == {second}
        and second != 2
        and not any("-1" in row.text for row in rows)
    ):
        raise header.error(
            f"these {jobs} rows of {second} numbers are not pairs of machine and duration; "
            "if each is a flow-shop job's durations, say --problem flow-shop"
        )
    dummy_first = (
        len(rows) > 1 and rows[0].width == second and not any(rows[1].values()[: second + 1])
    )
    for layout, likely in (
        ("patterson", suffix == ".rcp" or dummy_first),
        ("flexible", suffix == ".fjs" or (header.width == 3 and flexible.begins(rows))),
        ("rpq", second == 3 and widths == {3}),
        (
            "taillard",
            header.width > 3 or (rows[0].width == jobs and max(rows[0].values()[::2]) > second),
        ),
    ):
        if likely and layout in allowed:
            return layout
    return "standard"


def _matrices(header: Line, rows: list[Line], hints: Hints) -> Problem:
    jobs, machines = counts(header)
    if rows[0].width == machines and len(rows) != machines:
        if len(rows) > jobs or hints.kind != "flow-shop":
            return taillard.read_job_shop(header, rows[:jobs], rows[jobs:])
        expect_rows(header, rows, jobs, "jobs")
        return FlowShop(matrix(rows, machines, "one a machine"))
    if jobs == machines:
        hints.note("the square matrix is read as a flow shop with a row for each machine")
    return taillard.read_flow_shop(header, rows)


def _without_header(rows: list[Line], allowed: list[str], hints: Hints) -> Problem:
    problem: Problem
    width = rows[0].width
    if "rpq" in allowed and (width == 3 or allowed == ["rpq"]):
        if len(allowed) > 1:
            raise _ambiguous(rows[0], ["rpq", "taillard"])
        return rpq.read(None, rows)
    if allowed == ["patterson"]:
        return patterson.read(rows[0], rows[1:])
    if "standard" in allowed and (allowed == ["standard"] or pairs.are_full_routes(rows)):
        problem = pairs.read(Line(rows[0].number, f"{len(rows)} {width // 2}", 2), rows, hints)
    elif hints.kind != "flow-shop" and taillard.are_times_and_machines(rows):
        problem = taillard.read_job_shop(None, rows[: len(rows) // 2], rows[len(rows) // 2 :])
    else:
        problem = taillard.read_flow_shop(None, rows)
    hints.note(f"there is no header; read as a {problem.kind} of {problem.size}")
    return problem


def _ambiguous(line: Line, layouts: list[str]) -> InputError:
    return line.error(
        f"these numbers could be {' or '.join(map(_SETTLED_BY.__getitem__, layouts))}"
    )
