"""The standard job-shop layout: `n m`, then for each job its pairs of machine and duration."""

from itertools import chain, pairwise
from typing import Any

from makespan.models.errors import brief
from makespan.models.formats.hints import Hints, on_lines
from makespan.models.formats.text.blocks import Line, are_numbered, counts, expect_rows
from makespan.models.problems import FlowShop, JobShop
from makespan.models.problems.sizes import MAX_STEPS, limit_steps


def read(header: Line, rows: list[Line], hints: Hints) -> JobShop:
    jobs, machines = counts(header)
    rows = unnumbered(rows)
    terminated = any(row.text.split()[-1] == "-1" for row in rows)
    limit_steps(sum(row.width for row in rows) // 2 - terminated * jobs)
    routes = _until_terminators(rows) if terminated else _a_route_a_line(rows, jobs, machines)
    for line, values in routes:
        if len(values) % 2:
            raise line.error(
                f"expected pairs of machine and duration, found {len(values)} numbers; "
                "is the file cut short?"
            )
    expect_rows(header, [line for line, _ in routes], jobs, "jobs")
    first_machine([(line, values[::2]) for line, values in routes], machines)
    lengths = [len(values) for _, values in routes]
    if not terminated and jobs > 1 and lengths[-1] < min(lengths[:-1]):
        hints.note(
            f"line {rows[-1].number}: the last route is the shortest; the file may be cut short"
        )
    with on_lines([line.number for line, _ in routes]):
        return JobShop([list(zip(v[::2], v[1::2], strict=True)) for _, v in routes])


def fits(header: Line, rows: list[Line]) -> bool:
    (jobs, machines), rows = counts(header), unnumbered(rows)
    if len(rows) != jobs or any(row.width % 2 for row in rows):
        return False
    return all(_is_machine(m, machines) for m in {m for row in rows for m in row.values()[::2]})


def unnumbered(rows: list[Line]) -> list[Line]:
    """Without a job's number, its count of steps, or both, where these stand before its pairs."""

    def count_at(place: int) -> bool:
        words = (row.text.split(None, 2)[place] for row in rows)
        return all(word == str((row.width - 1) // 2) for word, row in zip(words, rows, strict=True))

    if any(row.width < 3 for row in rows):
        return rows
    if all(row.width % 2 for row in rows):
        is_closed = rows[0].text.split()[-1] == "-1" != rows[0].text.split()[-2]
        if not is_closed and ((len(rows) > 1 and are_numbered(rows)) or count_at(0)):
            return [row.without(1) for row in rows]
    elif len(rows) > 1 and count_at(1) and are_numbered(rows):
        rest = [row.without(2) for row in rows]
        return rest if are_full_routes(rest) else rows
    return rows


def header_for(rows: list[Line]) -> Line:
    """The header that is missing."""
    machines = max(m for row in unnumbered(rows) for m in row.values()[::2])
    return Line(rows[0].number, f"{len(rows)} {int(min(max(machines, 0) + 1, MAX_STEPS))}", 2)


def are_likely(rows: list[Line]) -> bool:
    """Whether every other column holds small whole numbers, as the machines' numbers are."""
    values = [row.values() for row in rows]
    machines = [machine for row in values for machine in row[::2]]
    if any(len(row) % 2 for row in values) or not all(type(m) is int for m in machines):
        return False
    longest = max(time for row in values for time in row[1::2])
    return len(machines) > 3 and bool(max(machines) <= max(rows[0].width // 2 + 1, longest / 4))


def are_full_routes(rows: list[Line]) -> bool:
    """Whether each row visits all machines once: pairs, even without a header."""
    count, odd = divmod(rows[0].width, 2)
    return not odd and count > 1 and all(is_permutation(row.values()[::2], count) for row in rows)


def is_permutation(values: list[Any], count: int) -> bool:
    return sorted(values) in (list(range(count)), list(range(1, count + 1)))


def write(problem: JobShop | FlowShop) -> str:
    count = problem.num_machines
    own = is_permutation([m for m in problem.machines if isinstance(m, int)], count)
    number = {label: label if own else index for index, label in enumerate(problem.machines)}
    lines = [f"{problem.num_jobs} {count}"]
    for job in problem.to_dict()["jobs"]:
        if isinstance(problem, FlowShop):
            steps = list(zip(problem.machines, job["durations"], strict=True))
        else:
            steps = [(step["machine"], step["duration"]) for step in job["operations"]]
        lines.append(" ".join(f"{number[machine]} {duration}" for machine, duration in steps))
    if problem.num_jobs == count and 2 * problem.num_steps == count**2:  # it could be a matrix
        lines[1:] = [f"{line} -1 -1" for line in lines[1:]]
    return "\n".join(lines) + "\n"


def _a_route_a_line(rows: list[Line], jobs: int, machines: int) -> list[tuple[Line, list[Any]]]:
    routes = [(row, row.values()) for row in rows]
    if len(rows) == jobs or sum(row.width for row in rows) != 2 * jobs * machines:
        return routes
    # Long routes may have been wrapped, which is safe to undo if each visits all machines.
    values = list(chain.from_iterable(values for _, values in routes))
    lines = [row for row in rows for _ in range(row.width)]
    joined = [(lines[a], values[a:b]) for a, b in pairwise(range(0, len(values) + 1, 2 * machines))]
    return joined if all(is_permutation(route[::2], machines) for _, route in joined) else routes


def _until_terminators(rows: list[Line]) -> list[tuple[Line, list[Any]]]:
    routes = []
    route: list[Any] = []
    for row in rows:
        for value in row.values():
            if value != -1 or len(route) % 2:
                route.append(value)
            elif route:
                routes.append((row, route))
                route = []
    if route:
        raise rows[-1].error(
            "this route does not end in -1 -1 as the others do; is the file cut short?"
        )
    return routes


def _is_machine(value: Any, machines: int) -> bool:
    return isinstance(value, int) and 0 <= value <= machines


def first_machine(used: list[tuple[Line, list[Any]]], machines: int) -> int:
    """Whether the machines on these lines count from 0 or from 1."""
    first = 0 if any(0 in numbers for _, numbers in used) else 1
    for machine in dict.fromkeys(chain.from_iterable(numbers for _, numbers in used)):
        if not (_is_machine(machine, machines) and machine < first + machines):
            raise next(line for line, numbers in used if machine in numbers).error(
                f"there is no machine {brief(machine)}: the header promises {machines}, "
                f"numbered {first} to {first + machines - 1}"
            )
    return first
