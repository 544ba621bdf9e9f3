"""The account of a reading: every column was used, or is shown to be harmless."""

from collections.abc import Callable, Iterable, Sequence

from makespan.models.errors import plural
from makespan.models.formats.tables.columns.roles import LINKS, is_harmless
from makespan.models.formats.tables.columns.times import Times, has_dates
from makespan.models.formats.tables.headers import bare, folded, says, stem, words
from makespan.models.formats.tables.table import Table
from makespan.models.formats.tables.workbook import Uncalculated
from makespan.models.problems import Problem
from makespan.models.problems.general.parts import DUE_TERMS
from makespan.models.problems.source import Source, Use

HARD = ("release", "deadline", "earliest", "latest", "max-wait", "step-order")

_RULES = (
    *HARD,
    *LINKS,
    *("tail", "lag", "link-type", "period", "machines", "choices", "route", "resources", "demand"),
    *("duration", "times", "splittable", "machine"),
)
_NO_RULE = {"asap", "as soon as possible", "standard", "default", "na", "none", ""}


def require_plain_duration(table: Table) -> None:
    """Refuse where the duration's column is only a part of the time that a step takes."""
    if table.formula or (column := next(iter(table.having("duration")), None)) is None:
        return
    free = [c for c in range(len(table.roles)) if c not in table.pinned and not table.is_blank(c)]
    free = [c for c in free if table.is_numeric(c) and not has_dates(table, c) and c != column]
    setups = [
        c for c in free if says(table.headings[c], "setup") and table.roles[c] in (None, "setup")
    ]
    counts = [
        c for c in free if says(table.headings[c], "quantity") and set(table.sample(c)) - {1, "1"}
    ]
    each = counts and says(table.headings[column], "per piece") and column not in table.pinned
    if setups or each:
        odd = (setups or counts)[0]
        run = " * ".join(table.headings[c] for c in (column, *counts[:1]))
        formula = " + ".join([*(table.headings[c] for c in setups), run])
        raise table.error(
            table.header,
            f"{table.title(odd)} may be a part of the duration; say what a step takes, as in "
            f'--column "duration={formula}", or say {table.option(None, odd)}',
        )


def settle_account(table: Table, problem: Problem) -> None:
    unused = [c for c in range(len(table.roles)) if c not in table.used]
    unused = [c for c in unused if table.roles[c] != "ignored" and not table.is_blank(c)]
    for column in unused:
        if table.roles[column] in _RULES or _binds(table, column):
            if table.roles[column] == "machine" and table.used & set(table.having("machine")):
                continue
            raise table.error(
                table.header,
                f"{table.title(column)} looks like a rule that a {problem.kind} problem read from "
                f"this table would not keep; say {table.option(None, column)} to do without it, or "
                f"give it a role with {table.option('ROLE', column)}",
            )
    for due in [] if _minds_due_times(problem) else table.having("due")[:1]:
        if not table.is_blank(due):
            table.hints.note(
                f"the due times in {table.title(due)} do not count; "
                "--objective tardiness makes them count"
            )
    for column in unused:
        named = table.roles[column] is None and not table.is_numeric(column)
        if named and says(table.headings[column], "person") and not table.is_unique(column):
            table.hints.note(
                f"those in {table.title(column)} may work on several steps at once; "
                f"{table.option('resources', column)} allows each only one"
            )
        _note_closed_rows(table, column)
        weighs = says(table.headings[column], "urgency") and table.is_numeric(column)
        weighed = problem.kind == "general" and _minds_due_times(problem)
        if weighs and weighed and not table.having("weight"):
            table.hints.note(
                f"all jobs weigh the same; {table.option('weight', column)} makes a job with a "
                "higher number there count more"
            )
    doubted = [c for c in unused if _could_matter(table, c)]
    if unused := [c for c in unused if table.roles[c] != "due"]:
        tell = table.hints.note if doubted else table.hints.mention
        tell(f"these columns were not used: {table.titles(unused)}")


def _note_closed_rows(table: Table, column: int) -> None:
    if not says(table.headings[column], "status"):
        return
    closed = {cell for cell in set(table.columns[column]) if says(cell, "closed")}
    if rows := [row for row, cell in enumerate(table.columns[column]) if cell in closed]:
        table.hints.note(
            f"{table.title(column)} shows {plural(len(rows), 'row')} as done or cancelled, first "
            f"{table.place(table.rows[rows[0]])}; all rows are scheduled, so remove those that "
            "are not to be"
        )


def _minds_due_times(problem: Problem) -> bool:
    if problem.kind == "general":
        return any(term in DUE_TERMS for term in getattr(problem, "objective", ()))
    return problem.kind in ("single-machine", "periodic-jit")


def _binds(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if (
        table.roles[column] not in (None, "setup")
        or set(map(folded, table.sample(column))) <= _NO_RULE
    ):
        return False
    if any(says(heading, meaning) for meaning in ("deadline", "release")):
        return table.is_numeric(column)
    if bare(heading) == "nowait":
        return True
    if stem(heading) in ("m", "machine") and stem(heading) != words(heading):
        return table.is_numeric(column) and [*map(stem, table.headings)].count(stem(heading)) > 1
    if says(heading, "machine") and says(heading, "count"):
        return bool(table.having("machine")) and bool({*map(str, table.sample(column))} - {"1"})
    if says(heading, "between steps") or says(heading, "setup"):
        return table.is_numeric(column) and not says(heading, "harmless")
    return says(heading, "binding") and not (
        says(heading, "harmless") and not has_dates(table, column)
    )


def _could_matter(table: Table, column: int) -> bool:
    if says(table.headings[column], "quantity"):
        return True
    return table.roles[column] is None and not is_harmless(table, column)


def source_of(
    table: Table,
    times: Times,
    ids: Sequence[str],
    step_rows: Callable[[], Sequence[int]],
    others: Iterable[Table],
) -> Source:
    spare = [
        column
        for column, heading in enumerate(table.headings)
        if heading and column not in table.used and table.roles[column] not in ("start", "end")
    ]
    rows = step_rows() if spare else ()
    columns = {}
    for column in spare:
        cells = ["" if type(cell) is Uncalculated else cell for cell in table.columns[column]]
        columns[table.headings[column]] = [cells[row] for row in rows]
    uses = [use for own in (table, *others) for use in _uses(own)]
    dated = times.time if table.hints.time else None
    return Source(tuple(ids), times.time.unit, columns, uses, dated)


def _uses(table: Table) -> list[Use]:
    def role(column: int) -> str:
        own = table.roles[column]
        return (own or "label") if column in table.used or own == "ignored" else "not used"

    return [
        Use(table.joined.get(c, (table.sheet,))[0], heading or f"column {c + 1}", role(c))
        for c, heading in enumerate(table.headings)
        if heading or table.sample(c)
    ]
