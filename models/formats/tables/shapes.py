"""Tables that are laid out for the eye, brought into a row a job under one header."""

import re
from itertools import chain, zip_longest

from makespan.models.errors import brief
from makespan.models.formats.tables.finding import table_in_rows
from makespan.models.formats.tables.general import joining
from makespan.models.formats.tables.headers import bare, folded, role_of, says
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import Table

_FEW = 5000  # rows of a table that is laid out by hand


def reshaped(table: Table) -> Table:
    if table.transposed or table.joined:
        return table
    if table.having("duration"):
        _refuse_second_problem(table)
        _leave_out_people(table)
    elif not table.pinned and len(table) <= _FEW:
        return _from_two_rows(table) or _from_two_blocks(table) or table
    return table


def _from_two_rows(table: Table) -> Table | None:
    """A job has a row of machines and a row of times, and a column says which is which."""
    for column in range(min(2, len(table.roles) - 1)):
        sorts = [_sort(cell) for cell in table.columns[column]]
        if len(sorts) % 2 or {*zip(sorts[::2], sorts[1::2], strict=True)} not in (
            {("machine", "duration")},
            {("duration", "machine")},
        ):
            continue
        rows = []
        for upper, lower in zip(table.rows[::2], table.rows[1::2], strict=True):
            if column and lower.cells[0] not in ("", upper.cells[0]):
                raise table.error(lower, f"expected the second row of job {brief(upper.cells[0])}")
            pairs = zip_longest(upper.cells[column + 1 :], lower.cells[column + 1 :], fillvalue="")
            rows.append(Cells(upper.number, [*upper.cells[:column], *chain(*pairs)]))
        steps = range(1, len(table.roles) - column)
        headings = ["job"] * column + [f"{sort} {k}" for k in steps for sort in sorts[:2]]
        header = Cells(table.header.number, headings)
        return Table(header, rows, table.hints, table.delimiter, table.sheet)
    return None


def _sort(label: object) -> str | None:
    if says(label, "time") or role_of(label) == "duration":
        return "duration"
    return "machine" if says(label, "machine") or role_of(label) == "route" else None


def _from_two_blocks(table: Table) -> Table | None:
    """A matrix of times and one of machines, each under its title or its header."""
    titles = [row for row in table.rows if len(row.cells) == 1]
    rows = [row for row in table.rows if len(row.cells) > 1]
    breaks = [row.number for row in titles] or table.restarts
    if len(breaks) != 1 or not table.header.cells:
        return None
    cut = sum(row.number < breaks[0] for row in rows)
    upper, lower = [table.header, *rows[:cut]], [table.header] * len(table.restarts) + rows[cut:]
    if not cut or len(upper) != len(lower):
        return None
    names = [
        f"{found[-1].cells[0] if found else ''} ({place})"
        for found, place in ((table.above, "above"), (titles, "below"))
    ]
    blocks = {
        name: table_in_rows(block, table.hints, table.delimiter, table.sheet)
        for name, block in zip(names, (upper, lower), strict=True)
    }
    if pair := joining.matrices_of_a_shop(blocks):
        return joining.shop_of(blocks[pair[0]], blocks[pair[1]])
    if not table.having("job", "name") and table.is_numeric(0) and not table.hints.kind:
        raise table.error(lower[1], "a second table begins here; head the two Times and Machines")
    return None


def _refuse_second_problem(table: Table) -> None:
    """A report repeats its header on each page, but not its steps."""
    if not table.restarts or not (labels := table.having("job", "name", "step", "machine")):
        return
    cut = sum(row.number < table.restarts[0] for row in table.rows)
    keys = list(zip(*(table.columns[column] for column in labels), strict=True))
    before, after = set(keys[:cut]), set(keys[cut:])
    if table.having("job", "name") and 2 * len(before & after) > len(before):
        message = "the same jobs begin again here; give each problem its own file or sheet"
        raise table.error(table.rows[cut], message)


def _leave_out_people(table: Table) -> None:
    """GanttProject adds a list of people, under a header of its own."""
    for index, row in enumerate(table.rows[1:_FEW], 1):
        if (
            row.cells[0] == table.headings[0] != ""
            and row.number > table.rows[index - 1].number + 1
        ):
            if not any(re.fullmatch("e?mail|phone", bare(cell)) for cell in row.cells):
                if list(map(folded, row.cells)) == list(map(folded, table.header.cells)):
                    continue
                raise table.error(row, "a second table begins here; give it a sheet of its own")
            table.hints.mention(f"{table.place(row)}: the list of people was not used")
            table.keep(range(index))
            return
