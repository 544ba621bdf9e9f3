"""A general problem from a table's work, and from all that its other columns and sheets say."""

from collections.abc import Callable, Sequence
from typing import Any

from makespan.models.errors import brief, unknown
from makespan.models.formats.hints import on_lines
from makespan.models.formats.tables.columns.times import Times, has_dates
from makespan.models.formats.tables.general.plant import Plant
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.jobs.labels import unified
from makespan.models.formats.tables.jobs.links import Link
from makespan.models.formats.tables.jobs.resources import Demands
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.problems import General
from makespan.models.problems.general.parts import ORDERS


def general_problem(
    table: Table,
    times: Times,
    work: Work,
    links: Sequence[Link],
    demands: Demands,
    plant: Plant,
    permutation: bool,
) -> General:
    facts = _Facts(table, times, work)
    families = facts.families(plant)
    machines, indices = plant.machines(work, times, families)
    jobs = facts.jobs(indices, demands.rows())
    steps = (step for job in jobs for step in job["steps"])
    for step, row in zip(steps, work.step_rows(), strict=True) if families else ():
        step["family"] = families[row] or None
    _free_linked_jobs(jobs, links, table)
    with on_lines([table.rows[row].number for row in work.first_rows()], table.unit):
        return General(
            jobs=jobs,
            machines=machines,
            resources=demands.resources,
            lags=[
                dict(zip(("from", "to", "type", "min", "max"), link, strict=True)) for link in links
            ],
            families=plant.families or None,
            permutation=permutation,
            objective=table.hints.objective or "makespan",
        )


def _free_linked_jobs(jobs: list[dict[str, Any]], links: Sequence[Link], table: Table) -> None:
    """Where the table's own links say which of a job's steps wait, no others do."""
    if not table.having("predecessors", "successors"):
        return
    inner: dict[int, set[tuple[int, int]]] = {}
    for link in links:
        if link.source[0] == link.target[0]:
            pairs = inner.setdefault(link.source[0], set())
            pairs.add((link.source[1], link.target[1]) if link.is_plain else (0, 0))
    freed = [
        job
        for job, pairs in inner.items()
        if jobs[job].get("order") is None
        and not pairs >= {(k - 1, k) for k in range(1, len(jobs[job]["steps"]))}
    ]
    for job in freed:
        jobs[job]["order"] = "free"
    if freed:
        table.hints.note("in a job with links between its own steps, only these links order them")


class _Facts:
    """The columns about jobs, steps and modes."""

    def __init__(self, table: Table, times: Times, work: Work) -> None:
        self._table, self._times, self._work = table, times, work

    def jobs(
        self, machines: Sequence[Sequence[int | None]], needs: list[Any]
    ) -> list[dict[str, Any]]:
        """`machines` has for each mode the machines that can do it."""
        table, work = self._table, self._work
        costs = self._column("cost", lambda column: table.numbers(column, None))

        def modes(step: list[int]) -> list[dict[str, Any]]:
            return [
                {
                    "machine": machine,
                    "duration": work.durations[mode],
                    "demands": needs[work.rows[mode]] if needs else None,
                    "cost": costs[work.rows[mode]] if costs else None,
                }
                for mode in step
                for machine in machines[mode]
            ]

        jobs: list[dict[str, Any]] = [
            {"name": name, "steps": [{"modes": modes(step)} for step in route]}
            for name, route in zip(work.names, work.routes, strict=True)
        ]
        for job, names in zip(jobs, work.step_names() or (), strict=False):
            for step, name in zip(job["steps"], names, strict=True):
                step["name"] = name
        self._add_limits(jobs)
        self._of_jobs(jobs, "weight", self._column("weight", self._weights))
        self._of_jobs(
            jobs, "max-wait", self._column("max-wait", lambda c: self._times.lengths(table, c))
        )
        self._of_jobs(
            jobs, "step-order", self._column("step-order", lambda c: table.values(c, _order))
        )
        self._of_steps(jobs, "resumable", self._column("resumable", table.flags), any)
        return jobs

    def families(self, plant: Plant) -> list[str]:
        """Each row's. A job that names one in a single row has it in all."""
        table, work = self._table, self._work
        if (column := plant.family_column(table)) is None:
            return []
        labels = [
            "" if folded(text) in NOTHING else text for text in unified(table, column, gaps=True)
        ]
        for route in work.routes:
            rows = [work.rows[mode] for step in route for mode in step]
            said = [row for row in rows if table.columns[column][row] != ""]
            if said == [min(rows)]:
                for row in rows:
                    labels[row] = labels[said[0]]
        return plant.known_families(labels, table, column)

    def _add_limits(self, jobs: list[dict[str, Any]]) -> None:
        """A release or a deadline that differs within a job is that of each step."""
        for role, narrow, strictest in (("release", "earliest", max), ("deadline", "latest", min)):
            own, wide = self._moments(narrow), self._moments(role)
            self._of_steps(jobs, narrow, own, strictest)
            for job, route in zip(jobs, self._work.routes, strict=True) if wide else ():
                found = [self._said(wide, step) for step in route]
                values = set().union(*found)
                whole = all(found) or found[0] or (role == "deadline" and found[-1])
                if len(values) == 1 and whole:
                    job[role] = values.pop()
                    continue
                for step, limits in zip(job["steps"], found, strict=True):
                    if limits := limits | {step.get(narrow)} - {None}:
                        step[narrow] = strictest(limits)
        due = self._table.find("due")
        undated = due is not None and has_dates(self._table, due) and self._times.time.start is None
        if not undated or self._table.hints.objective not in (None, "makespan"):
            self._of_jobs(jobs, "due", self._moments("due"))

    def _moments(self, role: str) -> list[Any]:
        end = role not in ("release", "earliest")
        return self._column(role, lambda column: self._times.moments(self._table, column, end=end))

    def _weights(self, column: int) -> list[Any]:
        """They must be whole only where they count."""
        counted = self._table.hints.objective not in (None, "makespan")
        if not counted and not all(str(cell).isdecimal() for cell in self._table.sample(column)):
            return []
        return self._table.numbers(column, None)

    def _column(self, role: str, read: Callable[[int], list[Any]]) -> list[Any]:
        column = self._table.find(role)
        return [] if column is None or not self._table.sample(column) else read(column)

    def _said(self, values: list[Any], modes: list[int]) -> set[Any]:
        return {values[self._work.rows[mode]] for mode in modes} - {None}

    def _of_steps(
        self, jobs: list[dict[str, Any]], key: str, values: list[Any], choose: Callable[[Any], Any]
    ) -> None:
        for job, route in zip(jobs, self._work.routes, strict=True) if values else ():
            for step, modes in zip(job["steps"], route, strict=True):
                if said := self._said(values, modes):
                    step[key] = choose(said)

    def _of_jobs(self, jobs: list[dict[str, Any]], role: str, values: list[Any]) -> None:
        work, key = self._work, {"max-wait": "max_wait", "step-order": "order"}.get(role, role)
        for index, (job, route) in enumerate(zip(jobs, work.routes, strict=True) if values else ()):
            modes = [mode for step in route for mode in step]
            if len(said := self._said(values, modes)) > 1:
                column = self._table.require(role)
                first = next(v for mode in modes if (v := values[work.rows[mode]]) is not None)
                row = next(r for m in modes if values[r := work.rows[m]] not in (None, first))
                raise self._table.fault(
                    row,
                    column,
                    f"job {brief(work.ids[index])} has another value in another row, and can have "
                    f"only one; make them equal, or say {self._table.option(None, column)}",
                )
            if said:
                job[key] = said.pop()


def _order(cell: object) -> str | None:
    if (word := folded(cell)) not in (*ORDERS, *NOTHING):
        raise unknown("order of steps", cell, ORDERS)
    return word if word in ORDERS else None
