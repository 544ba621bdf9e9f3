"""A general problem as the sheets of a workbook."""

from collections.abc import Sequence
from typing import Any

from makespan.models.formats.tables.jobs.labels import keep_their_order
from makespan.models.problems import General
from makespan.models.problems.times import in_unit

Rows = list[list[Any]]
Record = dict[str, Any]


def sheets_of(problem: General, *, template: bool) -> dict[str, Rows]:
    """A `template` has the usual sheets and columns, even where they are empty.

    Otherwise the table of steps holds all that it can.
    """
    writer = _Writer(problem)
    steps, jobs, resources = writer.steps(), writer.jobs(), writer.resources()
    if template:
        sheets = {
            "Steps": _rows(steps, "job", "step", "machine", "duration", "family"),
            "Jobs": _rows(jobs, "job", "release", "due", "deadline", "weight"),
            "Machines": _rows(writer.machines(), "machine", "hours", "downtime", "setup", "family"),
            "Resources": _rows(resources, "resource", "capacity", "budget"),
            "Setups": _rows(writer.setups(), "machine", "from", "to", "setup"),
            "Links": _rows(
                writer.links(), "from", "from step", "to", "to step", "type", "min", "max"
            ),
            "Settings": [["setting", "value"], *writer.settings()],
        }
    else:
        facts = {job["job"]: job for job in jobs}
        records = [step | facts[step["job"]] for step in steps]
        writer.add_predecessors(records)
        if resources:
            records.append({"job": "capacity"} | {r["resource"]: r["capacity"] for r in resources})
        sheets = {"Steps": _rows(records, "job", "step", "machine", "duration")}
    if template and (unit := problem.source.unit):
        sheets["Steps"][0][3] = f"duration ({unit})"
    return sheets


def _rows(records: Sequence[Record], *always: str) -> Rows:
    said = (key for record in records for key, value in record.items() if value is not None)
    header = list(dict.fromkeys([*always, *said]))
    return [header, *(["" if r.get(key) is None else r[key] for key in header] for r in records)]


def _distinct(names: Sequence[str | None]) -> list[Any]:
    """The names, or the indices where those would not tell things apart."""
    labels = [index if name is None else name for index, name in enumerate(names)]
    apart = len({" ".join(str(label).lower().split()) for label in labels} - {""}) == len(labels)
    return labels if apart else list(range(len(labels)))


class _Writer:
    def __init__(self, problem: General) -> None:
        self._problem = problem
        self._jobs = _distinct(problem.job_names)
        self._machines = _distinct([machine.name for machine in problem.machines])
        self._resources = [r.name or f"resource {k}" for k, r in enumerate(problem.resources)]
        routes = ([step.name for step in job.steps] for job in problem.jobs)
        self._steps: list[Sequence[Any]] = [
            names if keep_their_order(names) else range(len(names)) for names in routes
        ]
        self._numbered = any(
            len(step.modes) > len({mode.machine for mode in step.modes})
            for job in problem.jobs
            for step in job.steps
        )

    def steps(self) -> list[Record]:
        return [
            {
                "job": label,
                "step": name,
                "mode": number if self._numbered else None,
                "machine": "-" if mode.machine is None else self._machines[mode.machine],
                "duration": self._time(mode.duration),
                "family": self._family(step.family) or self._no_family(job),
                "earliest": self._time(step.earliest or None),
                "latest": self._time(step.latest),
                "resumable": "yes" if step.resumable else None,
                "cost": self._time(mode.cost or None),
                **dict(zip(self._resources, mode.demands, strict=True)),
            }
            for label, names, job in zip(self._jobs, self._steps, self._problem.jobs, strict=True)
            for name, step in zip(names, job.steps, strict=True)
            for number, mode in enumerate(step.modes)
        ]

    def jobs(self) -> list[Record]:
        return [
            {
                "job": label,
                "release": self._time(job.release or None),
                "due": self._time(job.due),
                "deadline": self._time(job.deadline),
                "weight": None if job.weight == 1 else job.weight,
                "step order": None if job.order == "chain" else job.order,
                "max wait": self._time(job.max_wait),
            }
            for label, job in zip(self._jobs, self._problem.jobs, strict=True)
        ]

    def machines(self) -> list[Record]:
        return [
            {
                "machine": label,
                "setup": self._time(machine.setups or None)
                if isinstance(machine.setups, int)
                else None,
                "family": self._family(machine.family),
                **self._availability(machine),
            }
            for label, machine in zip(self._machines, self._problem.machines, strict=True)
        ]

    def resources(self) -> list[Record]:
        return [
            {"resource": name, "capacity": r.capacity, "budget": r.budget, **self._availability(r)}
            for name, r in zip(self._resources, self._problem.resources, strict=True)
        ]

    def setups(self) -> list[Record]:
        return [
            {
                "machine": label,
                "from": self._family(a),
                "to": self._family(b),
                "setup": self._time(t),
            }
            for label, machine in zip(self._machines, self._problem.machines, strict=True)
            if not isinstance(machine.setups, int)
            for a, row in enumerate(machine.setups.tolist())
            for b, t in enumerate(row)
        ]

    def links(self) -> list[Record]:
        return [
            {
                "from": self._jobs[lag.source[0]],
                "from step": self._steps[lag.source[0]][lag.source[1]],
                "to": self._jobs[lag.target[0]],
                "to step": self._steps[lag.target[0]][lag.target[1]],
                "type": lag.type,
                "min": self._time(lag.min),
                "max": self._time(lag.max),
            }
            for lag in self._problem.lags
        ]

    def add_predecessors(self, records: list[Record]) -> None:
        """Such as "A/10 SS+2", as far as one cell can say it."""
        cells: dict[tuple[Any, Any], list[str]] = {}
        for link in self.links():
            kind = "".join("F" if end == "end" else "S" for end in link["type"].split("-"))
            lag = "" if (kind, link["min"]) == ("FS", 0) else f" {kind}{link['min']:+}"
            mention = f"{link['from']}/{link['from step']}{lag}"
            cells.setdefault((link["to"], link["to step"]), []).append(mention)
        for record in records:
            record["predecessors"] = (
                "; ".join(cells.get((record["job"], record["step"]), ())) or None
            )

    def settings(self) -> Rows:
        problem, time = self._problem, self._problem.source.time
        terms = ",".join(f"{term}={weight}" for term, weight in problem.objective.items())
        stated = {
            "name": problem.name,
            "problem": "general",
            "objective": terms.removesuffix("=1")
            if len(problem.objective) == 1
            else terms or "makespan=0",
            "permutation": "yes" if problem.permutation else "no",
            "start": time and time.start and str(time.start),
            "hours": time and time.hours,
            "holidays": time and ", ".join(map(str, time.holidays)),
        }
        return [[key, value or ""] for key, value in stated.items()]

    def _availability(self, supply: Any) -> Record:
        periods = (f"{self._time(length)} at {amount}" for length, amount in supply.calendar or ())
        closed = (f"{self._time(begin)} to {self._time(end)}" for begin, end in supply.closed)
        return {
            "downtime": "; ".join(closed) or None,
            "calendar": "; ".join(periods) or None,
            "repeat": None if supply.repeat else "no",
        }

    def _family(self, family: int | None) -> str | None:
        names = self._problem.families
        return None if family is None else str(family) if names is None else names[family]

    def _no_family(self, job: Any) -> str | None:
        """An empty cell would take on the family of the job's first row."""
        return "-" if job.steps[0].family is not None else None

    def _time(self, ticks: int | None) -> Any:
        return in_unit(ticks, self._problem.scale)
