"""What a method found."""

from dataclasses import dataclass, field
from typing import Any, Literal

from makespan.models.display import html_table
from makespan.models.problems import Problem
from makespan.models.problems.fields import FORMAT_VERSION
from makespan.models.problems.times import in_unit
from makespan.models.results.plan import Plan
from makespan.models.results.schedule import Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown", "error"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A schedule with what is known about it.

    `objective`, `bound` and the schedule's times are integers, like the problem's. Printing and
    `to_dict` divide them by `problem.scale`, which is 1 unless the problem has decimal times.
    """

    status: Status = "feasible"
    objective: int | None = None
    bound: int | None = None
    schedule: Schedule | None = None
    method: str = ""
    seconds: float = 0.0
    stats: dict[str, Any] = field(default_factory=dict)
    note: str | None = None
    interrupted: bool = False
    problem: Problem | None = None
    plan: Plan | None = None

    @property
    def gap(self) -> float | None:
        """(objective − bound) / |objective|: 0 once proved, None where it has no meaning."""
        if self.objective is None or self.bound is None:
            return None
        if self.objective == self.bound:
            return 0.0
        return (self.objective - self.bound) / abs(self.objective) if self.objective else None

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, in the user's unit."""
        objective, bound = self._in_unit()
        document = {
            "version": FORMAT_VERSION,
            "problem": self.problem and self.problem.kind,
            "method": self.method,
            "status": self.status,
            "objective": objective,
            "bound": bound,
            "seconds": round(self.seconds, 6),
            "stats": self.stats,
        }
        if self.note:
            document["note"] = self.note
        if self.interrupted:
            document["interrupted"] = True
        if self.plan:
            document["plan"] = self.plan.to_dict()
        rows = None if self.schedule is None else row_dicts(self.problem, self.schedule)
        return {**document, "schedule": rows}

    def facts(self) -> dict[str, str]:
        """The headline figures as text, by their names."""
        objective, bound = self._in_unit()
        facts = {
            "status": self.status,
            self.problem.objective_name if self.problem else "objective": objective,
            "bound": bound,
            "gap": f"{self.gap:.2%}" if self.gap else None,
            "method": self.method or None,
            "time": f"{self.seconds:.2f} s",
            "note": self.note,
        }
        return {name: str(value) for name, value in facts.items() if value is not None}

    def _in_unit(self) -> tuple[Any, Any]:
        scale = self.problem.objective_scale if self.problem else 1
        return in_unit(self.objective, scale), in_unit(self.bound, scale)

    def __repr__(self) -> str:
        return f"<Result: {', '.join(f'{name} {value}' for name, value in self.facts().items())}>"

    def _repr_html_(self) -> str:
        facts = self.facts()
        return html_table(list(facts), [list(facts.values())])


def row_dicts(problem: Problem | None, schedule: Schedule) -> list[dict[str, Any]]:
    """A schedule's rows as they are written: in the user's unit, with the jobs' names."""
    scale = problem.scale if problem else 1
    names = {j: name for j, name in enumerate(problem.job_names if problem else ()) if name}
    rows = []
    for job, step, machine, start, end in schedule:
        row: dict[str, Any] = {"job": job, "name": names[job]} if job in names else {"job": job}
        row.update(step=step, machine=machine, start=in_unit(start, scale), end=in_unit(end, scale))
        rows.append(row)
    return rows
