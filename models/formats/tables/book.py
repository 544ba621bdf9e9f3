"""The problems in a workbook: which sheets hold one, and which belong to another."""

from dataclasses import replace
from functools import partial

from makespan.models.errors import InputError, brief
from makespan.models.formats.hints import Entry, Hints
from makespan.models.formats.tables.columns.given import apply_given
from makespan.models.formats.tables.finding import table_in_rows
from makespan.models.formats.tables.general import assignments, joining, settings
from makespan.models.formats.tables.general.plant import Plant
from makespan.models.formats.tables.general.sheets import side_table, sort_of
from makespan.models.formats.tables.headers import folded, says, stem
from makespan.models.formats.tables.problems import problem_with
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import Table
from makespan.models.problems import Problem

Sheets = dict[str, list[Cells]]


def entries_in_sheets(sheets: Sheets, hints: Hints) -> list[Entry]:
    book = _Book(sheets, hints)
    names = book.problems()
    several = len(names) > 1
    return [Entry(name if several else None, partial(book.read, name, names)) for name in names]


class _Book:
    def __init__(self, sheets: Sheets, hints: Hints) -> None:
        ignored = set(map(folded, hints.ignore))
        self._names, self._hints = list(sheets), hints
        self._sheets = {n: rows for n, rows in sheets.items() if rows and folded(n) not in ignored}
        if not self._sheets:
            raise InputError("the workbook is empty")
        self._quiet = replace(hints, note=lambda _: None, on_mention=None)
        glances = {name: self._glance(name) for name in self._sheets if len(self._sheets) > 1}
        self._glances = {name: table for name, table in glances.items() if table}
        self._pair = joining.matrices_of_a_shop(self._glances)

    def problems(self) -> list[str]:
        """The sheets that hold one, or else the one that comes nearest."""
        if self._pair:
            return [self._pair[1]]
        if len(self._sheets) == 1:
            return list(self._sheets)
        ranks = {name: _promise(name, table) for name, table in self._glances.items()}
        if not ranks:
            return [max(self._sheets, key=lambda name: len(self._sheets[name]))]
        best = [name for name, rank in ranks.items() if rank >= min(max(ranks.values()), 3)]
        if len(best) > 1 and max(ranks.values()) < 3:
            return [name for name in best if self._is_readable(name, best)] or best[:1]
        return best

    def read(self, name: str, problems: list[str], hints: Hints | None = None) -> Problem:
        hints = hints or self._hints
        others = {n: rows for n, rows in self._sheets.items() if n not in (*problems, *self._pair)}
        stated = settings.taken_from(others, hints)
        hints = stated.hints
        table = self._table(name, hints)
        if self._pair:
            table = joining.shop_of(self._table(self._pair[0], hints), table)
        sides: dict[str, Table] = {}
        jobs = []
        for other, rows in others.items():
            sort, glance = sort_of(other), self._glances.get(other)
            if sort in (None, "resources") and glance and (keys := assignments.keys(table, glance)):
                assignments.join(table, self._table(other, hints), *keys)
                continue
            if not sort and (linking := self._as_links(table, other)):
                sort, rows = "links", linking
            if sort and sort not in sides:
                if side := side_table(sort, other, rows, hints):
                    sides[sort] = side
            elif not sort and glance and joining.keys(table, glance):
                jobs.append(self._table(other, hints))
            else:
                self._pass_over(other, hints, bool(sort))
        if (
            "resources" in sides
            and "machines" not in sides
            and joining.lists_machines(table, sides["resources"])
        ):
            title = str(sides.pop("resources").sheet)
            sides["machines"] = side_table("machines", title, others[title], hints) or table
        for side in jobs:
            table = joining.joined(table, side)
        apply_given([table], hints, self._names, list(sides.values()))
        problem = problem_with(table, Plant(sides), stated.permutation)
        return problem.named(stated.name) if stated.name else problem

    def _table(self, name: str, hints: Hints) -> Table:
        return table_in_rows(self._sheets[name], hints, sheet=name if self._names[1:] else None)

    def _glance(self, name: str) -> Table | None:
        """The top of a sheet's table, if it has one."""
        try:
            table = table_in_rows(self._sheets[name][:300], self._quiet, sheet=name)
        except InputError:
            return None
        return table if table.header.cells else None

    def _as_links(self, table: Table, name: str) -> list[Cells]:
        """A sheet's rows from its header on, if each pairs two jobs, whatever the sheet's name."""
        rows, glance = self._sheets[name], self._glances.get(name)
        rows = [row for row in rows if row.number >= glance.header.number] if glance else rows
        try:
            side = side_table("links", name, rows[:300], self._quiet)
        except InputError:
            return []
        labels = {folded(cell) for c in table.having("job", "name") for cell in table.columns[c]}
        if side is None or not labels:
            return []
        naming = [
            column
            for column in range(len(side.roles))
            if (said := side.sample(column)) and labels.issuperset(map(folded, said))
        ]
        ends = side.having("from", "to")
        if len(ends) == 2 and set(ends) <= set(naming) and len(side.sample(ends[0])) == len(side):
            return rows if len(side.sample(ends[1])) == len(side) else []
        worded = [column for column in naming if not side.is_numeric(column)]
        differ = len({tuple(side.columns[column]) for column in worded}) > 1
        if differ and not (glance and joining.keys(table, glance)):
            raise InputError(
                f"sheet {brief(name)} pairs jobs, as links do; head its columns 'from' and 'to', "
                f'or say --ignore "{name}"'
            )
        return []

    def _is_readable(self, name: str, problems: list[str]) -> bool:
        try:
            self.read(name, problems, self._quiet)
        except InputError:
            return False
        return True

    def _pass_over(self, name: str, hints: Hints, binding: bool) -> None:
        if len(self._sheets[name]) > 1 and (binding or says(name, "binding")):
            raise InputError(
                f"sheet {brief(name)} looks like a rule, and is not understood; "
                f'say --ignore "{name}" to do without it'
            )
        tell = hints.note if name in self._glances else hints.mention
        tell(f"sheet {brief(name)} was not used")


def _promise(name: str, table: Table) -> int:
    """How much a sheet looks like a problem. From 3 on it is taken for one."""
    roles, headings = set(table.roles), table.headings
    timed = "duration" in roles or any(says(heading, "time") for heading in headings)
    named = bool(roles & {"job", "name"})
    ruled = roles & {"machine", "choices", "predecessors", "successors", "route"}
    if sort_of(name) and not ("job" in roles and timed and sort_of(name) != "setups"):
        return 0
    if (
        timed
        and (ruled or roles & {"release", "tail", "due", "deadline"})
        and (named or "duration" in roles)
    ):
        return 3 if ruled or "duration" in roles else 2
    counted = [c for c in table.having(None) if table.is_numeric(c)]
    if len(counted) > 1 and len({stem(headings[column]) for column in counted}) == 1:
        return 3
    return 2 if (timed and named) or len(counted) > 1 else 1
