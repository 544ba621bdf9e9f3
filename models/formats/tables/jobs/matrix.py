"""Tables with a column of times for each machine."""

import re
from collections import Counter
from contextlib import suppress
from itertools import groupby

from makespan.models.errors import InputError, brief
from makespan.models.formats.tables.columns.roles import counts_rows, is_harmless
from makespan.models.formats.tables.columns.times import Times, has_dates, unit_of
from makespan.models.formats.tables.headers import bare, role_of, says, stem, words
from makespan.models.formats.tables.jobs.labels import job_column, machine_named, own_labels
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import SAMPLE, Table
from makespan.models.problems.times import exact
from makespan.models.results.schedule import Machine

_NO_MACHINE = re.compile(
    r"\b(crew|staff|people|manpower|workers|transport|transfer|travel|move|queue|demanda?)\b"
)
_NO_JOB = ("release", "due", "deadline", "weight", "setup", "machines")


def lies_by_machine(table: Table) -> bool:
    """Whether a row is a machine, and a column a job."""
    if table.transposed or table.pinned or table.having("duration", "job", "name"):
        return False
    heads, labels = {*map(stem, table.headings[1:])}, {*map(stem, table.sample(0)[:50])}
    return (
        table.roles[0] in ("machine", "machines")
        or (
            len(heads) == 1
            and (heads == {"j"} or role_of(min(heads)) == "job" == role_of(f"{min(heads)} id"))
        )
        or (len(labels) == 1 and _is_machine_word(min(labels)) and heads != labels)
    )


def _is_machine_word(word: str) -> bool:
    return word == "m" or role_of(word) == "machine"


def time_columns(table: Table) -> list[int]:
    """The columns that hold a machine's times. They get that role."""
    stems = Counter(map(stem, table.headings))
    _find_labels(table, stems)
    found = []
    for column, heading in enumerate(table.headings):
        role, series = table.roles[column], stems[stem(heading)] > 1
        if column in table.pinned or not table.is_numeric(column) or has_dates(table, column):
            continue
        if role is None and not heading and table.header.cells and not series:
            raise table.error(
                table.header,
                f"{table.title(column)} has numbers and no heading; say "
                f"{table.option('times', column)} for a machine, or {table.option(None, column)}",
            )
        if role is None and _is_machine(heading):
            alone = series and len(stems) <= 2
            if alone or _is_timed(heading) or not is_harmless(table, column):
                found.append(column)
        elif role == "end" and not table.having("start") and words(heading) == "finish":
            found.append(column)
    found = sorted({*found, *table.having("times")})
    if len(found) > 2 and found[-1] not in table.pinned and _sums_the_others(table, found):
        table.hints.note(f"{table.title(found[-1])} is the sum of the others, and so no machine")
        table.roles[found.pop()] = "remark"
    _refuse_odd_ones(table, found)
    for column in found:
        table.roles[column] = "times"
    return found


def _is_machine(heading: str) -> bool:
    other, demand = (
        ("binding", "estimate", "quantity", "due", "release", "deadline"),
        _NO_MACHINE.search(words(heading)),
    )
    return not any(says(heading, meaning) for meaning in other) and not demand


def _is_timed(heading: str) -> bool:
    """Such as "Finish (min)" or "Machine no 2", in spite of a word that is no machine's."""
    timed = unit_of(heading) or says(heading, "time") or says(heading, "machine")
    return bool(timed) and not re.search(
        r"\b(total|sum|average|mean|start|end|completion|cost|price|date|flow|idle)\b",
        words(heading),
    )


def _find_labels(table: Table, stems: Counter[str]) -> None:
    if job_column(table) is not None or 0 in table.pinned:
        return
    if table.first:
        table.roles[table.first] = table.roles[table.first] or "name"
        return
    heading = table.headings[0]
    indexed = not heading and 1 in table.having(None) and stems[stem(table.headings[1])] == 1
    if indexed and counts_rows(table, 0) and counts_rows(table, 1):
        raise _job_or_machine(table, 1)
    like_machines = (stems[stem(heading)] > 1 or _is_machine_word(stem(heading))) and heading != ""
    if table.roles[0] in (None, "step", "remark") and (
        not table.is_numeric(0)
        or (table.header.cells and not heading)
        or says(heading, "job")
        or (counts_rows(table, 0) and not like_machines)
    ):
        if table.roles[0] == "remark" and table.is_numeric(0):
            return
        table.roles[0] = "name"
        if table.is_numeric(0) and heading and not says(heading, "job"):
            table.hints.note(
                f"{table.title(0)} counts the rows, and is read as the jobs' names; "
                f"{table.option('times', 0)} makes it a machine"
            )
    elif table.roles[0] is None and not like_machines and _stands_apart(table, stems):
        raise _job_or_machine(table, 0)


def _job_or_machine(table: Table, column: int) -> InputError:
    return table.error(
        table.header,
        f"{table.title(column)} could name the jobs ({table.option('job', column)}), "
        f"or be a machine ({table.option('times', column)})",
    )


def _stands_apart(table: Table, stems: Counter[str]) -> bool:
    """Whether the first column's heading, or its numbers, are of another sort than the rest."""
    if not table.is_unique(0):  # in blocks, as the jobs of a table of steps are
        blocks = [len(list(run)) for _, run in groupby(table.columns[0])]
        return min(blocks) > 1 and 1 < len(blocks) == len(set(table.columns[0]))
    if len(table) < 3:
        return False
    cells = [str(cell) for cell in table.sample(0)]
    others = [str(cell) for c in range(1, min(len(table.roles), 20)) for cell in table.sample(c)]
    longer = min(map(len, cells)) > max(map(len, others), default=0) + 1
    rising = len(cells) > 5 and cells == sorted(cells, key=lambda cell: (len(cell), cell))
    return longer or rising or (len(stems) == 2 < len(table.roles))


def _sums_the_others(table: Table, columns: list[int]) -> bool:
    with suppress(InputError):
        rows = zip(*(table.columns[column][:50] for column in columns), strict=True)
        values = ([exact(table.plain(cell)) for cell in row] for row in rows)
        return len(table) > 2 and all(sum(row[:-1]) == row[-1] for row in values)
    return False


def _refuse_odd_ones(table: Table, columns: list[int]) -> None:
    """Beside M1, M2 and M3, a column with another sort of heading need not be a machine."""
    stems = Counter(stem(table.headings[column]) for column in columns)
    series = [word for word, count in stems.items() if count > 1]
    numbered = [w for w in series if w in ("", "p", "t", "op") or _is_machine_word(w) or role_of(w)]
    for column in columns if numbered else ():
        if stem(table.headings[column]) != numbered[0] and column not in table.pinned:
            raise table.error(
                table.header,
                f"{table.title(column)} is not headed like the machines; say "
                f"{table.option('times', column)} if it is one, or {table.option(None, column)}",
            )


def require_flow_shop(table: Table, columns: list[int]) -> None:
    """A table of numbers is one only if nothing speaks against it, or if the user says so."""
    if not columns:
        raise table.lacks("duration")
    if table.hints.kind or set(columns) <= table.pinned:
        return
    remedy = "name the columns with --column ROLE=HEADING, or say --problem flow-shop"
    if not table.header.cells:
        raise table.error(
            table.header, f"the table has no header; {remedy}, with a number from 1 for a heading"
        )
    if (column := job_column(table)) is not None and not table.is_unique(column):
        labels, seen = table.texts(column), set()
        for row, label in zip(table.rows, labels, strict=True):
            if label and label in seen:
                raise table.error(
                    row,
                    f"job {brief(label)} has a second row, and no columns are headed machine and "
                    f"duration; {remedy}",
                )
            seen.add(label)
    _refuse_rows_of_facts(table)
    for title in (str(cell) for row in table.above for cell in row.cells):
        if re.search(r"open ?shop|(parallel|unrelated) machines", words(title)):
            raise table.error(
                table.header,
                f"the title {brief(title)} speaks against a flow shop; add a column 'step order' "
                "that says any, list a job's machines as a choice, or say --problem flow-shop",
            )
    if len(columns) == 1:
        raise table.error(table.header, f"the columns do not tell the problem; {remedy}")
    if len(columns) > 2 < len(table) and _holds_orders(table, columns):
        raise table.error(
            table.header, f"each row is an order of the machines, and no times are given; {remedy}"
        )


def require_choices(table: Table, columns: list[int]) -> None:
    """With a row a step, several columns of times are machines' only if no column names those."""
    if set(columns) <= table.pinned:
        return
    headings = [table.headings[column] for column in columns]
    named = [
        c
        for c in table.having(None)
        if says(table.headings[c], "machine") or says(table.headings[c], "resources")
    ]
    parts = not all(says(heading, "machine") or re.search(r"\d", heading) for heading in headings)
    full = all(len(table.sample(c)) == min(len(table), SAMPLE) for c in columns)
    if named or (parts and full and len(set(map(stem, headings))) > 1):
        raise table.error(
            table.header,
            "the columns do not tell a step's machine and duration; name them with --column "
            "machine=HEADING and --column duration=HEADING, or say "
            f"{table.option('times', columns[0])} and so on if each holds a machine's times",
        )


def _refuse_rows_of_facts(table: Table) -> None:
    """Above or below the jobs, a row may say something about each machine."""
    if (column := job_column(table)) is None:
        return
    for row in (0, len(table) - 1):
        label = table.columns[column][row]
        counts = says(label, "machine") and says(label, "count")
        if counts or (role_of(label) in _NO_JOB and len(bare(label)) > 2):
            raise table.error(
                table.rows[row],
                f"{brief(label)} looks like a fact about the machines, which belongs in a "
                "workbook's sheet 'Machines'; --problem flow-shop reads it as a job",
            )


def _holds_orders(table: Table, columns: list[int]) -> bool:
    orders = [{str(first + k) for k in range(len(columns))} for first in (0, 1)]
    rows = zip(*(table.columns[column] for column in columns), strict=True)
    return all(set(map(str, row)) in orders for row in rows)


def machines_of(table: Table, columns: list[int]) -> list[Machine]:
    if not any(table.headings[column] for column in columns):
        return list(range(len(columns)))
    titles = [table.headings[column] for column in columns]
    for title, count in Counter(titles).items():
        if count > 1 or not bare(title):
            raise table.error(
                table.header, f"each machine needs a heading of its own, found {brief(title)}"
            )
    return list(map(machine_named, titles))


def flow_work(table: Table, times: Times, columns: list[int]) -> Work:
    width, count = len(columns), len(table)
    lengths = [times.lengths(table, column, required=True) for column in columns]
    return Work(
        *own_labels(table),
        [[[mode] for mode in range(row * width, (row + 1) * width)] for row in range(count)],
        [row for row in range(count) for _ in columns],
        [*machines_of(table, columns)] * count,
        [length for row in zip(*lengths, strict=True) for length in row],
    )
