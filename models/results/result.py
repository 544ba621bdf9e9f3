"""What a method found."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from makespan.models.display import data_frame, html_table
from makespan.models.errors import InputError, brief, plural
from makespan.models.problems import General, Problem
from makespan.models.problems.fields import FORMAT_VERSION
from makespan.models.problems.times import in_unit
from makespan.models.results.plan import Plan
from makespan.models.results.rows import columns_of, dates_of, row_dicts
from makespan.models.results.schedule import Row, Schedule

if TYPE_CHECKING:
    from makespan.models.formats.dates.working_time import WorkingTime

__all__ = ["Result", "Rule", "Status", "row_dicts", "terms_in_unit"]

Status = Literal["optimal", "feasible", "infeasible", "unknown", "error"]


class Rule(NamedTuple):
    """One of the user's hard rules, as a member of a set that cannot hold together."""

    rule: str
    message: str
    jobs: tuple[int, ...] = ()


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
    terms: dict[str, int] | None = None  # in a general problem, every term that applies
    conflict: tuple[Rule, ...] | None = None  # why the problem is infeasible
    moved: int | None = None  # after replanning, how many steps changed their place

    __iter__ = None  # or `__getitem__` would make it look like a list

    def __getitem__(self, step: Any) -> Row:
        """Where and when a step runs, from its first start to its last end.

        The step is one from a `Model`, or `(job, step)`, in a general problem also by their names.
        """
        if self.schedule is None:
            raise InputError(f"the result has no schedule: its status is {self.status}")
        step = getattr(step, "place", step)
        if not isinstance(step, tuple) or len(step) != 2:
            raise InputError(f"expected a step of the model or (job, step), found {brief(step)}")
        if isinstance(self.problem, General):
            step = self.problem.find_step(*step)
        if step not in self._spans:
            raise InputError(f"there is no step {brief(step[1])} of job {brief(step[0])}")
        return self._spans[step]

    @cached_property
    def _spans(self) -> dict[tuple[int, int], Row]:
        spans: dict[tuple[int, int], Row] = {}
        for row in sorted(self.schedule or (), key=lambda row: row.start):
            first = spans.get(key := (row.job, row.step))
            spans[key] = row if first is None else first._replace(end=row.end)
        return spans

    @property
    def gap(self) -> float | None:
        """(objective − bound) / |objective|: 0 once proved, None where it has no meaning."""
        if self.objective is None or self.bound is None:
            return None
        if self.objective == self.bound:
            return 0.0
        return (self.objective - self.bound) / abs(self.objective) if self.objective else None

    def to_dict(self, *, time: "WorkingTime | None" = None) -> dict[str, Any]:
        """The JSON form, in the user's unit. Rows have dates if `time` or the problem gives any."""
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
        if self.terms and self.problem:
            document["terms"] = terms_in_unit(self.problem, self.terms)
        if self.conflict is not None:
            document["conflict"] = [{**r._asdict(), "jobs": list(r.jobs)} for r in self.conflict]
        if self.moved is not None:
            document["moved"] = self.moved
        if self.note:
            document["note"] = self.note
        if self.interrupted:
            document["interrupted"] = True
        if self.plan:
            document["plan"] = self.plan.to_dict()
        rows = None if self.schedule is None else row_dicts(self.problem, self.schedule, time)
        return {**document, "schedule": rows}

    def to_frame(self, *, time: "WorkingTime | None" = None) -> Any:
        """The schedule as a pandas DataFrame, with names and dates, and in the user's unit."""
        schedule = self.schedule or Schedule()
        columns = columns_of(self.problem, schedule, dated=False)
        frame = data_frame(list(zip(*columns.values(), strict=True)), list(columns))
        if dates := dates_of(self.problem, schedule, time):
            frame["start_at"], frame["end_at"] = dates
        return frame

    def facts(self) -> dict[str, str]:
        """The headline figures as text, by their names."""
        objective, bound = self._in_unit()
        facts = {
            "status": self.status,
            self.problem.objective_name if self.problem else "objective": objective,
            "bound": bound,
            "gap": f"{self.gap:.2%}" if self.gap else None,
            "moved": None if self.moved is None else plural(self.moved, "step"),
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


def terms_in_unit(problem: Problem, terms: dict[str, int]) -> dict[str, Any]:
    return {term: in_unit(value, problem.scale) for term, value in terms.items()}
