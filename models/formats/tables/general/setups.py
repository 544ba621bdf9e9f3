"""A sheet of setups: a list of from, to and time, or a matrix."""

from collections.abc import Collection, Sequence
from typing import Any

from makespan.models.errors import brief, unknown
from makespan.models.formats.tables.columns.times import Times, unit_of
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.jobs.labels import unified
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems.general.supplies import limit_setups

_ALL = NOTHING | {"all", "any", "*"}


class Setups:
    """A row without a machine holds for all machines."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.is_matrix = not table.having("to")
        self._sources = unified(table, table.require("from"), carry=not self.is_matrix)
        if self.is_matrix:
            self._columns = [column for column in table.having(None) if table.headings[column]]
            self._targets = [table.headings[column] for column in self._columns]
        else:
            self._targets = unified(table, table.require("to"))
        spelt = {folded(name): name for name in reversed([*self._sources, *self._targets])}
        labels = dict.fromkeys(map(folded, [*self._sources, *self._targets]))
        self.families = [spelt[label] for label in labels if label not in ("*", "any", "all")]

    def matrices(
        self,
        times: Times,
        families: Sequence[str],
        machines: dict[str, dict[str, Any]],
        used: Collection[tuple[str, str]],
    ) -> dict[str, list[list[Any]]]:
        """By machine. What the sheet leaves out is the machine's own one setup time, or 0."""
        table, entries = self._table, self._entries(times, machines)
        places = {folded(name): [index] for index, name in enumerate(families)}
        everyone = range(len(families))
        found: dict[str, list[list[Any]]] = {}
        gaps = []
        for name in machines if "" in entries else entries:
            limit_setups((len(found) + 1) * len(families) ** 2)
            stated = {}
            for (source, target), time in (entries.get("", {}) | entries.get(name, {})).items():
                for a in places.get(source, everyone):
                    for b in places.get(target, everyone):
                        if source in places and target in places:
                            stated[a, b] = time
                        elif a != b:
                            stated.setdefault((a, b), time)
            usual = machines[name].get("setups", 0)
            found[name] = [
                [stated.get((a, b), usual * (a != b)) for b in everyone] for a in everyone
            ]
            met = [] if usual else [k for k in everyone if (name, families[k]) in used]
            gaps += [(a, b) for a in met for b in met if a != b and (a, b) not in stated][:1]
        if gaps:
            source, target = (brief(families[index]) for index in gaps[0])
            table.hints.note(
                f"sheet {brief(table.sheet)} has no time from {source} to {target}; what it leaves "
                "out takes none"
            )
        return found

    def _entries(self, times: Times, machines: Collection[str]) -> dict[str, dict[Any, Any]]:
        table, column = self._table, self._table.find("name")
        owners = [""] * len(table) if column is None else list(map(folded, table.cells(column)))
        if self.is_matrix:
            lengths = [times.lengths(table, column, unit=self._unit()) for column in self._columns]
            offers = [
                list(zip(self._targets, row, strict=True)) for row in zip(*lengths, strict=True)
            ]
        else:
            timed = times.lengths(table, table.require("setup"), required=True)
            offers = [[pair] for pair in zip(self._targets, timed, strict=True)]
        entries: dict[str, dict[Any, Any]] = {}
        for row, (owner, source) in enumerate(zip(owners, self._sources, strict=True)):
            if owner not in machines and owner not in _ALL:
                raise table.error(table.rows[row], str(unknown("machine", owner, machines)))
            own = entries.setdefault(owner if owner in machines else "", {})
            for target, time in offers[row]:
                if (
                    time is not None
                    and own.setdefault((folded(source), folded(target)), time) != time
                ):
                    message = f"there is another time from {brief(source)} to {brief(target)}"
                    raise table.error(table.rows[row], message)
        return entries

    def _unit(self) -> str | None:
        """A matrix may name its unit in its corner, in a title or in the sheet's name."""
        table = self._table
        titles = (
            table.headings[table.require("from")],
            table.sheet,
            *(r.cells[0] for r in table.above),
        )
        return next(filter(None, (unit_of(str(title)) for title in titles)), None)
