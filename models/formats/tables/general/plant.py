"""What a workbook's sheets of machines, resources, setups and downtime say."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.dates import machines as dated
from makespan.models.formats.tables.columns.times import Times, unit_of
from makespan.models.formats.tables.general import sheets
from makespan.models.formats.tables.general.setups import Setups
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.jobs.labels import machine_named, unified
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems.times import exact

_MAX_COPIES = 1000


class Plant:
    """`tables` has the sheets by their sort. Without any, machines are what the steps name."""

    def __init__(self, tables: dict[str, Table]) -> None:
        self.tables = tables
        self.families: list[str] = []
        self._setups = Setups(tables["setups"]) if "setups" in tables else None

    def names(self, sort: str) -> list[str]:
        """Of the machines or the resources."""
        if (table := self.tables.get(sort)) is None:
            return []
        names = unified(table, table.require("name"))
        if len(set(names)) < len(names):
            row = next(row for row, name in enumerate(names) if names.index(name) < row)
            raise table.error(table.rows[row], f"{brief(names[row])} has a second row")
        return names

    @property
    def has_rules(self) -> bool:
        """Whether it says more than a pure problem can hold."""
        return bool(self.tables.keys() & {"setups", "downtime"}) or any(
            not table.is_blank(c) and (table.roles[c] != "count" or {*table.sample(c)} - {1, "1"})
            for sort in ("machines", "resources")
            if (table := self.tables.get(sort))
            for c in table.having("hours", "calendar", "downtime", "setup", "count", "budget")
        )

    def require_listed(self, table: Table, work: Work) -> None:
        if names := self.names("machines"):
            listed = {None, *map(machine_named, names)}
            for machine in dict.fromkeys(work.machines):
                if machine not in listed:
                    row = table.rows[work.rows[work.machines.index(machine)]]
                    raise table.error(row, str(unknown("machine", machine, names)))

    def resources(self, times: Times, work: Work) -> dict[str, dict[str, Any]]:
        if (table := self.tables.get("resources")) is None:
            return {}
        found = {}
        capacities, budgets = (_numbers(table, role) for role in ("capacity", "budget"))
        for row, name in enumerate(self.names("resources")):
            capacity = 1 if capacities[row] is None else capacities[row]
            supply = self._availability(table, row, times, work, capacity)
            if budgets[row] is not None:
                supply["budget"] = budgets[row]
            if not supply.keys() & {"calendar", "budget"}:
                supply["capacity"] = capacity
            found[name] = supply
        return found

    def family_column(self, table: Table) -> int | None:
        """Without a column for them, the families are in the one whose labels the setups use."""
        if (column := table.find("family")) is not None:
            return column
        if self._setups is None:
            machines = self.tables.get("machines")
            if machines and any(not machines.is_blank(c) for c in machines.having("setup")):
                raise table.lacks("family")
            return None
        known = set(map(folded, self._setups.families))
        for column in table.having(None, "remark", "name", "job"):
            if (said := set(map(folded, table.sample(column)))) and said <= known:
                table.roles[column] = table.roles[column] or "family"
                return column
        raise table.lacks("family")

    def known_families(self, labels: list[str], table: Table, column: int) -> list[str]:
        """The labels as the setups spell them. From now on `families` has them all."""
        self.families = list(self._setups.families if self._setups else ())
        spelt = {folded(name): name for name in self.families}
        for label in filter(None, dict.fromkeys(labels)):
            if folded(label) not in spelt:
                if self._setups and self._setups.is_matrix:
                    fault = unknown("family", label, self.families)
                    raise table.fault(labels.index(label), column, str(fault))
                if self._setups:
                    table.hints.note(f"the family {brief(label)} has no setups, so it needs none")
                self.families.append(spelt.setdefault(folded(label), label))
        return [spelt[folded(label)] if label else "" for label in labels]

    def machines(
        self, work: Work, times: Times, families: Sequence[str]
    ) -> tuple[list[dict[str, Any]], list[list[int | None]]]:
        """The machines as in JSON, and for each mode the indices of those that can do it."""
        labels = [*map(machine_named, self.names("machines"))]
        labels = labels or [label for label in dict.fromkeys(work.machines) if label is not None]
        if all(isinstance(label, int) for label in labels) and "machines" not in self.tables:
            labels.sort()
        own = {folded(label): self._machine(row, times, work) for row, label in enumerate(labels)}
        self._add_downtime(own, times)
        if self._setups:
            used = {
                (folded(machine), families[row])
                for machine, row in zip(work.machines, work.rows, strict=True)
            }
            for name, matrix in self._setups.matrices(times, self.families, own, used).items():
                own[name]["setups"] = matrix
        found: list[dict[str, Any]] = []
        indices: dict[Any, list[int | None]] = {None: [None]}
        for label in labels:
            machine = own[folded(label)]
            count = machine.pop("count", 1)
            names = [f"{label} #{k + 1}" for k in range(count)] if count > 1 else [str(label)]
            indices[label] = list(range(len(found), len(found) + count))
            found += [
                {**machine, "name": None if name == str(len(found)) else name} for name in names
            ]
        return found, [indices[label] for label in work.machines]

    def _machine(self, row: int, times: Times, work: Work) -> dict[str, Any]:
        if (table := self.tables.get("machines")) is None:
            return {}
        machine = self._availability(table, row, times, work, 1)
        if setups := _cell(table, row, "setup", lambda c, unit: times.length(table, c, unit)):
            machine["setups"] = setups
        if (family := _cell(table, row, "family", lambda cell, _: str(cell))) is not None:
            known = [name for name in self.families if folded(name) == folded(family)]
            if not known and self._setups and self._setups.is_matrix:
                fault = unknown("family", family, self.families)
                raise table.fault(row, table.require("family"), str(fault))
            self.families += [] if known else [family]
            machine["family"] = (known or [family])[0]
        count = _cell(table, row, "count", lambda cell, _: table.plain(cell))
        if count is not None and (count % 1 or not 1 <= count <= _MAX_COPIES):
            message = f"expected a number of machines from 1 to {_MAX_COPIES}, found {count}"
            raise table.fault(row, table.require("count"), message)
        return machine | {"count": int(count or 1)}

    def _availability(
        self, table: Table, row: int, times: Times, work: Work, capacity: Any
    ) -> dict[str, Any]:
        def hours(cell: object, _: object) -> dict[str, Any]:
            total = sum(map(exact, work.durations))
            return dated.calendar(times.time, str(cell), total, capacity)

        found: dict[str, Any] = _cell(table, row, "hours", hours) or {}
        if calendar := _cell(table, row, "calendar", lambda cell, _: _calendar(cell)):
            if found:
                raise table.error(table.rows[row], "give hours or a calendar, not both")
            once = _cell(table, row, "repeat", lambda cell, _: folded(cell) in ("no", "false", "0"))
            found = {"calendar": calendar, "repeat": not once}
        if closed := _cell(table, row, "downtime", lambda c, _: dated.closed(times.time, c)):
            found["closed"] = closed
        return found

    def _add_downtime(self, machines: dict[str, dict[str, Any]], times: Times) -> None:
        if (table := self.tables.get("downtime")) is None:
            return
        column = table.require("name")
        begins = times.moments(table, table.require("from"), end=False)
        ends = times.moments(table, table.require("to"), end=True)
        for row, (name, begin, end) in enumerate(
            zip(table.texts(column), begins, ends, strict=True)
        ):
            if folded(name) not in machines:
                raise table.fault(row, column, str(unknown("machine", name, machines)))
            if begin is None or end is None or 0 < end < begin:
                raise table.error(table.rows[row], "a downtime needs a beginning and a later end")
            machines[folded(name)].setdefault("closed", []).append((begin, max(end, begin)))

    def settle_account(self) -> None:
        for table in self.tables.values():
            sheets.settle_account(table)


def _numbers(table: Table, role: str) -> list[Any]:
    return [_cell(table, row, role, lambda c, _: _share(table, c)) for row in range(len(table))]


def _share(table: Table, cell: object) -> Any:
    if isinstance(cell, str) and cell.endswith("%"):
        return exact(table.plain(cell[:-1].strip())) / Fraction(100)
    return table.plain(cell)


def _cell(table: Table, row: int, role: str, read: Callable[[Any, str | None], Any]) -> Any:
    """One cell through `read`, which also gets its column's unit. None if it says nothing."""
    if (column := table.find(role)) is None or folded(cell := table.cells(column)[row]) in NOTHING:
        return None
    try:
        return read(cell, unit_of(table.headings[column]))
    except InputError as error:
        raise table.fault(row, column, str(error)) from None


def _calendar(cell: object) -> list[tuple[Decimal, int]]:
    """Lengths with their capacities, as in "16 at 1; 8 at 0"."""
    parts = [
        re.fullmatch(r"(\d+(?:\.\d+)?) at (\d{1,16})", p.strip()) for p in str(cell).split(";")
    ]
    if not all(parts):
        raise InputError(f"expected a calendar such as '16 at 1; 8 at 0', found {brief(cell)}")
    return [(Decimal(part[1]), int(part[2])) for part in parts if part]
