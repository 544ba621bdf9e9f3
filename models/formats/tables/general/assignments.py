"""A sheet that says, with a row for each pair, which job needs which resource."""

from makespan.models.errors import unknown
from makespan.models.formats.tables.columns.pairs import attach_amounts
from makespan.models.formats.tables.general.sheets import settle_account
from makespan.models.formats.tables.headers import folded, says
from makespan.models.formats.tables.table import NOTHING, Table


def keys(table: Table, side: Table) -> tuple[int, int] | None:
    """If it is such a sheet, the column in each that names the jobs."""
    if table.having("machine", "choices", "step") or not _resources(side):
        return None
    if side.having("duration") or (side.having("start") and side.having("end")):
        return None
    for other in side.having("job", "name"):
        said = set(map(folded, side.sample(other)))
        for own in table.having("job", "name"):
            known = said.intersection(map(folded, table.columns[own]))
            if 2 * len(known) > len(said):
                return own, other
    return None


def _resources(side: Table) -> list[int]:
    columns = side.having("machine", "resources")
    named = [column for column in columns if says(side.headings[column], "resources")]
    return sorted(named, key=side.is_numeric)


def join(table: Table, side: Table, own: int, key: int) -> None:
    """The table gains a column as it could have had, with cells such as "fitter[2]; crane"."""
    column = _resources(side)[0]
    side.roles = [None] * len(side.roles)
    side.roles[key], side.roles[column] = "job", "resources"
    attach_amounts(side)
    needs: dict[str, list[str]] = {folded(label): [] for label in table.columns[own]}
    for row, (job, resource) in enumerate(zip(side.texts(key), side.texts(column), strict=True)):
        if folded(job) not in needs or not job:
            raise side.fault(row, key, str(unknown("job", job, needs)))
        if folded(resource) not in NOTHING:
            needs[folded(job)].append(resource)
    settle_account(side)
    table.joined[len(table.roles)] = side.sheet, [side.header] * len(table)
    cells = ["; ".join(needs[folded(label)]) for label in table.columns[own]]
    table.add(side.headings[column], "resources", cells)
