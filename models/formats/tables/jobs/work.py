"""Jobs, steps and modes, whichever way a table lays them out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from makespan.models.results.schedule import Machine


@dataclass
class Work:
    """`routes` has for each job its steps, and for each step its modes, as indices.

    `rows`, `machines`, `durations` and `labels` have an entry for each mode: the table's row that
    it comes from, and its step's own label.
    """

    ids: list[str]
    names: list[str | None]
    routes: list[list[list[int]]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    machines: list[Machine | None] = field(default_factory=list)
    durations: list[Any] = field(default_factory=list)
    labels: Sequence[str] = ()

    def add(self, row: int, machine: Machine | None, duration: Any) -> int:
        self.rows.append(row)
        self.machines.append(machine)
        self.durations.append(duration)
        return len(self.rows) - 1

    def first_rows(self) -> list[int]:
        """A row of each job."""
        return [self.rows[route[0][0]] for route in self.routes]

    def step_rows(self) -> list[int]:
        """A row of each step, job by job."""
        return [self.rows[step[0]] for route in self.routes for step in route]

    def step_names(self) -> list[list[str | None]] | None:
        """Steps that are called by their own indices have no names."""
        if not self.labels:
            return None
        names = [[self.labels[step[0]] or None for step in route] for route in self.routes]
        own = all(name == str(k) for route in names for k, name in enumerate(route))
        return None if own else names

    @property
    def has_choices(self) -> bool:
        return sum(map(len, self.routes)) < len(self.rows)
