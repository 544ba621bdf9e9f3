"""Tables that are laid out for the eye, brought into a row a job under one header."""

import re
from itertools import chain, zip_longest

from makespan.models.errors import brief
from makespan.models.formats.tables.columns.times import unit_of
from makespan.models.formats.tables.finding import table_in_rows
from makespan.models.formats.tables.general import joining
from makespan.models.formats.tables.headers import bare, folded, role_of, says
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import NOTHING, Table

_FEW = 5000  # rows of a table that is laid out by hand
# "Step 1 order" is no machine's place.
_MACHINE = r"(?i)(?!(?:op|operation|step|task|stage)[ _]?\d)(.+?)[ _]"
_PLACE = re.compile(rf"{_MACHINE}(?:order|position|pos|sequence|seq|rank|step)")
_TIME = re.compile(rf"{_MACHINE}(?:processing[ _])?(?:time|duration)(?: ?[(\[].*)?")


def reshaped(table: Table) -> Table:
    if table.transposed or table.joined:
        return table
    if table.having("duration"):
        _refuse_second_problem(table)
        _leave_out_people(table)
    elif not table.pinned and len(table) <= _FEW:
        return _from_two_rows(table) or _from_two_blocks(table) or _from_places(table) or table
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


def _from_places(table: Table) -> Table | None:
    """Each machine has a column for its place in the route, and one for its time."""
    places, times = {}, {}
    for column, heading in enumerate(table.headings):
        if match := _PLACE.fullmatch(heading[:100]):
            places[match[1]] = column
        elif match := _TIME.fullmatch(heading[:100]):
            times[match[1]] = column
    machines = [name for name in places if name in times and table.is_numeric(places[name])]
    if len(machines) < 2:
        return None
    paired = {columns[name] for columns in (places, times) for name in machines}
    others = [column for column in range(len(table.roles)) if column not in paired]
    units = {name: unit_of(table.headings[times[name]]) for name in machines}
    ranks = {name: table.numbers(places[name], empty=None) for name in machines}
    lengths = {name: table.cells(times[name]) for name in machines}
    if len(set(units.values())) > 1:
        raise table.error(table.header, "give the times of all machines in one unit")
    rows = []
    for row, line in enumerate(table.rows):
        visited = [name for name in machines if folded(lengths[name][row]) not in NOTHING | {"0"}]
        own = {ranks[name][row]: name for name in visited}
        if None in own or len(own) < len(visited):
            raise table.error(line, "each machine with a time needs a place of its own")
        pairs = ((own[rank], lengths[own[rank]][row]) for rank in sorted(own))
        rows.append(Cells(line.number, [*(table.columns[c][row] for c in others), *chain(*pairs)]))
    unit = f" ({units[machines[0]]})" if units[machines[0]] else ""
    headings = [table.headings[column] for column in others]
    headings += chain(*((f"machine {k + 1}", f"time {k + 1}{unit}") for k in range(len(machines))))
    titles = table.titles([places[name] for name in machines])
    table.hints.note(f"{titles} are read as each machine's place in a job's route")
    header = Cells(table.header.number, headings)
    return Table(header, rows, table.hints, table.delimiter, table.sheet)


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
