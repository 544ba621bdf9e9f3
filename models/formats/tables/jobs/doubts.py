"""What the cells of an unused column can say against a reading."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from makespan.models.formats.tables.headers import folded, says
from makespan.models.formats.tables.jobs.labels import job_column
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import SAMPLE, Table

_MAX_COLUMNS = 60
_PLACE = re.compile("[0-9]{1,9}")
_RANK = re.compile(r"(?i:op?|step)?[ _-]?[0-9]{1,9}|\d{4}-\d\d-\d\d([ T][\d:]{5,8})?")


def refuse_other_owner(table: Table, jobs: list[str]) -> None:
    """In each block of another column, such as a batch or an instance, the steps begin anew."""
    own, steps = job_column(table), table.having("step") or table.having("machine")
    spare = [c for c in table.having(None, "remark", "name")[:_MAX_COLUMNS] if c != own]
    if own is None or own in table.pinned or not steps or not spare:
        return
    keys = list(zip(jobs, table.columns[steps[0]], strict=True))
    if (distinct := len(set(keys))) == _runs(keys) and 3 * distinct > 2 * len(keys):
        return
    for column in spare:
        cells = table.columns[column]
        if "" in cells or any(_follows(table, column, c) for c in table.having("machine")):
            continue
        split, parts = len({*zip(keys, cells, strict=True)}), [*zip(jobs, cells, strict=True)]
        if 1 < _runs(cells) == len(set(cells)) <= len(cells) / 2 and 2 * split >= 3 * distinct:
            remedy = f"{table.option('job', column)} if it is the job"
        elif (
            table.having("step")
            and distinct < split == _runs(zip(keys, cells, strict=True))
            and _runs(parts) == len(set(parts)) < split
        ):
            both = f"{table.option('job', own)} {table.option('job', column)}"
            remedy = f"{both} if the two make a job"
        else:
            continue
        raise table.error(
            table.header,
            f"the same steps come again for another value of {table.title(column)}; say {remedy}, "
            f"{table.option(None, column)} if it does not matter, or give each problem a file",
        )


def _runs(cells: Iterable[object]) -> int:
    return sum(1 for _ in groupby(cells))


def _follows(table: Table, column: int, other: int) -> bool:
    """Whether the other column's cell tells this one's, as a machine tells its department."""
    known = table.columns[other]
    return len({*zip(table.columns[column], known, strict=True)}) == len({*known})


def refuse_other_machines(table: Table) -> None:
    """An unused column names machines too, and not those that were read."""
    if (own := table.find("machine")) is None:
        return
    machines = set(map(folded, set(table.columns[own])))
    for column in table.having(None, "machine")[:_MAX_COLUMNS]:
        said = {*map(folded, set(table.sample(column)))}
        if column in table.used or not said or _follows(table, column, own):
            continue
        along = any(says(table.headings[column], way) for way in ("forward", "backward"))
        named = 2 * len(said & machines) > len(said) and not table.is_numeric(column)
        if table.roles[column] == "machine" or (named and not along):
            raise table.error(
                table.header,
                f"{table.title(column)} names machines beside {table.title(own)}; say "
                f"{table.option('choices', column)} if they can stand in, "
                f"{table.option('resources', column)} if a step needs them too, or "
                f"{table.option(None, column)}",
            )


def refuse_other_order(table: Table, work: Work) -> None:
    """A column puts each job's steps in another order than was read."""
    if steps := table.having("step"):
        _refuse_queues(table, work, steps[0])
        return
    spare = [c for c in table.having(None, "start")[:_MAX_COLUMNS] if c not in table.used]
    routes = [[work.rows[s[0]] for s in route] for route in work.routes[:SAMPLE] if route[1:]]
    for column in spare if routes else ():
        heading, cells = table.headings[column], table.columns[column]
        said = [[str(cells[row]) for row in route] for route in routes]
        if not all(_RANK.fullmatch(text) for texts in said for text in texts):
            continue
        ranks = [[tuple(map(int, re.findall(r"\d+", text))) for text in texts] for texts in said]
        if all(own == sorted(own) for own in ranks) or says(heading, "machine"):
            continue
        if table.roles[column] or (all(map(_count, ranks)) and not says(heading, "harmless")):
            raise table.error(
                table.header,
                f"{table.title(column)} puts a job's steps in another order than the rows do; "
                f"say {table.option('step', column)}, or {table.option(None, column)}",
            )


def _count(ranks: Sequence[tuple[int, ...]]) -> bool:
    """From 0, from 1 or in tens."""
    forms = ((0, 1), (1, 1), (10, 10))
    return any(sorted(ranks) == [(a + k * b,) for k in range(len(ranks))] for a, b in forms)


def _refuse_queues(table: Table, work: Work, column: int) -> None:
    """A position that counts each machine's rows is no step of a job."""
    if column in table.pinned or not re.match("pos|seq|order", folded(table.headings[column])):
        return
    if len(work.rows) > len(table) or _runs(work.machines) > len(set(work.machines)):
        return
    labels = [(int(text),) if _PLACE.fullmatch(text) else () for text in work.labels]
    queues = [[labels[m] for m in run] for _, run in groupby(work.rows, work.machines.__getitem__)]
    routes = ([labels[mode] for step in route for mode in step] for route in work.routes)
    if all(map(_count, queues)) and len(queues) < len(table) and not all(map(_count, routes)):
        raise table.error(
            table.header,
            f"{table.title(column)} counts the rows of each machine, and not the steps of a job; "
            f"say {table.option(None, column)} to take the steps in the order of the rows",
        )


def refuse_matrix_of_jobs(table: Table, columns: list[int]) -> None:
    """Columns that are headed like the rows hold setups or links."""
    if not 1 < len(table) <= len(columns) or (own := job_column(table)) is None:
        return
    headed = {folded(table.headings[column]): column for column in columns}
    labels = list(map(folded, table.columns[own]))
    if not all(label in headed for label in labels) or table.pinned >= set(columns):
        return
    diagonal = (str(table.columns[headed[label]][row]) for row, label in enumerate(labels))
    if not any(re.search("[1-9]", cell) for cell in diagonal):
        raise table.error(
            table.header,
            f"{table.titles(columns)} are headed like the jobs, and look like setups or links; put "
            "setups in a workbook's sheet 'Setups' and links in a column 'predecessors', or "
            "--ignore these columns",
        )
