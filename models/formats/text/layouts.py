"""Telling the layouts apart by their shape. Where two fit, the user decides."""

from collections.abc import Callable
from functools import partial

from makespan.models.errors import InputError
from makespan.models.formats.hints import Entry, Hints
from makespan.models.formats.text import (
    flexible,
    matrices,
    pairs,
    patterson,
    progen_max,
    psplib,
    remarks,
    rpq,
    taillard,
)
from makespan.models.formats.text.blocks import (
    Block,
    Line,
    are_numbered,
    blocks,
    counts,
    expect_rows,
)
from makespan.models.problems import Problem

LAYOUTS = ("standard", "taillard", "rpq", "psplib", "patterson", "flexible", "progen-max")

_KINDS = {
    "standard": ("job-shop", "flow-shop"),
    "flexible": ("job-shop", "flow-shop"),
    "taillard": ("job-shop", "flow-shop"),
    "rpq": ("single-machine",),
    "patterson": ("project",),
}
_BY_SUFFIX = {".rcp": "patterson", ".fjs": "flexible"}
_NOT_TRANSPOSED = "of the layouts of numbers, only a flow shop's matrix can take --transpose"
_SETTLED_BY = {
    "standard": "pairs of machine and duration (--format standard)",
    "taillard": "a shop as Taillard's matrix (--format taillard)",
    "flexible": "a flexible job shop (--format flexible)",
    "rpq": "one machine's jobs (--problem single-machine)",
    "flow-shop": "a flow shop (--problem flow-shop)",
    "patterson": "a project (--format patterson)",
}


def entries(text: str, hints: Hints, suffix: str) -> list[Entry]:
    for layout, module in (("psplib", psplib), ("progen-max", progen_max)):
        if hints.format == layout or (hints.format is None and module.recognises(text)):
            if hints.transpose:
                raise InputError(_NOT_TRANSPOSED)
            return [Entry(None, partial(module.read, text))]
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
        wanted = f"in the layout {hints.format}" if hints.format else "of numbers"
        raise InputError(f"lines {wanted} cannot be a {hints.kind} problem; use JSON or a table")
    if not rows:
        raise (header or block.rows[0]).error(
            "no data follow these numbers; is the file cut short?"
        )
    remarks.account_for(block.asides, hints.note, counted=header is not None)
    if hints.transpose:
        if block.machine_rows or "taillard" not in allowed:
            raise InputError(_NOT_TRANSPOSED)
        allowed = ["taillard"]
    if block.machine_rows or (
        block.section and "taillard" in allowed and not _is_pairs(header, rows)
    ):
        return _under_headings(header, rows, block, allowed, hints)
    if header is None:
        return _without_header(rows, block, allowed, hints)

    readers: dict[str, Callable[[], Problem]] = {
        "standard": partial(pairs.read, header, rows, hints),
        "flexible": partial(flexible.read, header, rows, hints),
        "taillard": partial(_matrices, header, rows, block, hints),
        "rpq": partial(rpq.read, header, rows),
        "patterson": partial(patterson.read, header, rows),
    }
    fitting = [layout for layout in allowed if _fits(layout, header, rows, block, hints)]
    if (by_name := _BY_SUFFIX.get(suffix)) in fitting:
        fitting = [str(by_name)]
    if len(fitting) > 1 and "standard" in fitting:
        fitting = _beside_pairs(fitting, header, rows)
    if len(fitting) > 1:
        raise _ambiguous(header, fitting)
    if fitting == ["rpq"] and header.width == 2 and len(allowed) > 1:
        hints.note("read as one machine; --problem flow-shop reads a flow shop of three machines")
    return readers[fitting[0] if fitting else _likeliest(header, rows, allowed, suffix)]()


def _is_pairs(header: Line | None, rows: list[Line]) -> bool:
    return header is not None and pairs.fits(header, rows) and not matrices.shapes(header, rows)


def _beside_pairs(fitting: list[str], header: Line, rows: list[Line]) -> list[str]:
    """The layouts that remain, where the numbers also fit as pairs of machine and duration."""
    routes = pairs.unnumbered(rows)
    if routes[0].width == 2 * counts(header)[1] and pairs.are_full_routes(routes):
        fitting = [layout for layout in fitting if layout != "flexible"]
    if fitting == ["standard", "taillard"] and routes is rows:
        is_plain = not any(numbered for _, numbered in matrices.shapes(header, rows))
        if any(0 in row.values()[::2] for row in rows) if is_plain else len(rows) < 3:
            return ["standard"]  # 0s where only machines could stand, or too few rows to count
    return fitting


def _under_headings(
    header: Line | None, rows: list[Line], block: Block, allowed: list[str], hints: Hints
) -> Problem:
    """Taillard's words tell his shops apart."""
    if "taillard" not in allowed:
        raise block.machine_rows[0].error(
            "a matrix of times and one of machines are a shop; leave out --problem and --format"
        )
    if block.machine_rows and block.section == "processing times" and hints.kind != "job-shop":
        hints.note("read as an open shop; --problem job-shop keeps the steps in their order")
        return taillard.read_open_shop(header, rows, block.machine_rows)
    is_flow = hints.kind == "flow-shop" or hints.transpose
    if block.machine_rows or (block.section == "times" and not is_flow):
        return taillard.read_job_shop(header, rows, block.machine_rows)
    if block.section == "machines" and not (header and matrices.shapes(header, rows)):
        raise rows[-1].error("the times that go with these machines are missing")
    if header is None:
        return matrices.read_bare(rows, block, hints)
    if ("machine", False) in (shapes := matrices.shapes(header, rows)) and not hints.transpose:
        return taillard.read_flow_shop(header, rows)
    if shapes and (is_flow or shapes[0][1]):
        return matrices.read_counted(header, rows, block, hints)
    if shapes:
        raise _rows_as_jobs(header)
    return taillard.read_flow_shop(header, rows)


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
    if first.labelled or (first.width > 2 and len(rows) > 2 and are_numbered(rows)):
        return None, rows
    even = all(row.width == first.width for row in rest)
    seeded = (
        first.width in (5, 6)
        and str(first.width) in first.text.split()[:2]
        and max(first.values()) > 9999
    )
    bare = even and first.width > 2 and not seeded and hints.format != "patterson"
    return (None, rows) if bare else (first, rest)


def _fits(layout: str, header: Line, rows: list[Line], block: Block, hints: Hints) -> bool:
    if header.width == 1:
        return layout == "rpq"
    jobs, second = counts(header, ("jobs",))[0], header.values()[1]
    shape = len(rows), {row.width for row in rows}
    if layout == "rpq":
        numbered = shape == (jobs, {4}) and are_numbered(rows)
        return header.width == 2 and second == 3 and (shape == (jobs, {3}) or numbered)
    if layout == "patterson":
        return _is_patterson(header, rows, jobs, second)
    if second == 0:
        return False
    if layout == "flexible":
        return flexible.fits(header, rows)
    if layout == "standard":
        return pairs.fits(header, rows)
    if shape == (2 * jobs, {second}) and taillard.are_times_and_machines(rows):
        return True
    by_job = hints.kind == "flow-shop" or hints.transpose or matrices.row_noun(block) == "job"
    return any(by_job or way != ("job", False) for way in matrices.shapes(header, rows))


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
        raise _rows_as_jobs(header)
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


def _matrices(header: Line, rows: list[Line], block: Block, hints: Hints) -> Problem:
    jobs, machines = counts(header)
    shapes = matrices.shapes(header, rows)
    if shapes and (shapes != [("job", False)] or hints.kind != "job-shop"):
        return matrices.read_counted(header, rows, block, hints)
    if rows[0].width != machines or len(rows) == machines:
        return taillard.read_flow_shop(header, rows)
    if len(rows) < jobs and (hints.kind == "flow-shop" or hints.transpose):
        expect_rows(header, rows, jobs, "jobs")
    if hints.transpose:
        raise InputError(_NOT_TRANSPOSED)
    return taillard.read_job_shop(header, rows[:jobs], rows[jobs:])


def _without_header(rows: list[Line], block: Block, allowed: list[str], hints: Hints) -> Problem:
    if allowed == ["patterson"]:
        return patterson.read(rows[0], rows[1:])
    if allowed == ["flexible"]:
        raise rows[0].error("the line with the numbers of jobs and of machines is missing")
    routes = pairs.unnumbered(rows)
    is_paired = "standard" in allowed and pairs.are_likely(routes)
    is_full = "standard" in allowed and pairs.are_full_routes(routes)
    width = rows[0].width - (rows[0].width == 4 and matrices.has_numbers(rows, block))
    if allowed == ["rpq"]:
        return rpq.read(None, rows)
    if "rpq" in allowed and width == 3 and not is_full and not matrices.row_noun(block):
        raise _ambiguous(rows[0], ["rpq", "flow-shop"])
    problem: Problem
    if allowed == ["standard"] or is_full or (is_paired and hints.kind == "job-shop"):
        problem = pairs.read(pairs.header_for(rows), rows, hints)
    elif (
        hints.kind != "flow-shop" and not hints.transpose and taillard.are_times_and_machines(rows)
    ):
        problem = taillard.read_job_shop(None, rows[: len(rows) // 2], rows[len(rows) // 2 :])
    elif is_paired:
        raise _ambiguous(rows[0], ["standard", "taillard"])
    else:
        return matrices.read_bare(rows, block, hints)
    hints.note(f"there is no header; read as a {problem.kind} of {problem.size}")
    return problem


def _rows_as_jobs(header: Line) -> InputError:
    high, wide = counts(header)
    return header.error(
        f"these {high} rows of {wide} numbers are not pairs of machine and duration; in a flow "
        "shop, a row could be a job (--problem flow-shop) or a machine (--transpose)"
    )


def _ambiguous(line: Line, layouts: list[str]) -> InputError:
    return line.error(
        f"these numbers could be {' or '.join(map(_SETTLED_BY.__getitem__, layouts))}"
    )
