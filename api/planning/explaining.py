"""`explain`: what sets the makespan of a schedule, and what its late jobs waited for."""

from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

from makespan.models.display import html_table, text_table
from makespan.models.errors import InputError
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.garbage import collector_paused
from makespan.models.problems import Problem, require_problem
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Machine
from makespan.planning.causes import Causes
from makespan.planning.kinds import timetable_of
from makespan.planning.timetable import Cause, Task, Timetable
from makespan.planning.waits import MAX_NAMED, Obstacle, Waits
from makespan.planning.wording import Wording, listing
from makespan.verify.answers import as_schedule
from makespan.verify.checker import check

_MAX_LINES = 200  # of a table for reading


class Link(NamedTuple):
    """A step of the chain. `rule` and `message` say why it starts no earlier."""

    job: int
    step: int
    machine: Machine | None
    start: int
    end: int
    rule: str
    message: str


class Wait(NamedTuple):
    """The time that a job lost to one obstacle, and the main jobs in its way."""

    rule: str
    time: int
    message: str
    jobs: tuple[int, ...]


class LateJob(NamedTuple):
    job: int
    end: int
    lateness: int
    work: int  # with its waits, this is the time from its release to its end
    waits: tuple[Wait, ...]


@dataclass(frozen=True, repr=False)
class Explanation:
    """`chain` leads up to the makespan, and `late` has the latest job first.

    Times are the problem's integers, but for `to_dict` and `tables`.
    """

    chain: tuple[Link, ...]
    late: tuple[LateJob, ...]
    _words: Wording

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, in the user's unit."""

        def record(part: Link | Wait | LateJob, *times: str) -> dict[str, Any]:
            fields, scale = part._asdict(), self._words.problem.scale
            return fields | {key: in_unit(fields[key], scale) for key in times}

        return {
            "chain": [record(link, "start", "end") for link in self.chain],
            "late": [
                record(job, "end", "lateness", "work")
                | {"waits": [record(w, "time") | {"jobs": list(w.jobs)} for w in job.waits]}
                for job in self.late
            ],
        }

    def tables(self) -> dict[str, list[list[str]]]:
        """For reading, by title. The first row of each is its header."""
        goal = self._words.problem.objective_name
        goal = {"lateness": "largest lateness", "periods": "last period"}.get(goal, "makespan")
        tables = {f"The chain that sets the {goal}": self._chain_table()}
        if self.late:
            tables["Late jobs"] = self._late_table()
        return dict(_shortened(title, rows) for title, rows in tables.items())

    def _chain_table(self) -> list[list[str]]:
        words, rows = self._words, [["step", "machine", "start", "end", "waits for"]]
        for job, step, machine, start, end, _, message in self.chain:
            place = "" if machine is None else str(machine)
            rows.append([words.step(job, step), place, *words.span(start, end), message])
        if words.problem.kind == "single-machine" or not any(row[1] for row in rows[1:]):
            return [[row[0], *row[2:]] for row in rows]
        return rows

    def _late_table(self) -> list[list[str]]:
        words, rows = self._words, [["job", "late by", "works", "waits", "for"]]
        for late in self.late:
            first = [words.job(late.job), words.length(late.lateness), words.length(late.work)]
            waits = [[words.length(wait.time), wait.message] for wait in late.waits]
            for wait in waits or [["", "nothing: it is due too soon for its own work"]]:
                rows.append([*first, *wait])
                first = [""] * len(first)
        return rows

    def __repr__(self) -> str:
        return "\n\n".join(f"{title}\n{text_table(rows)}" for title, rows in self.tables().items())

    def _repr_html_(self) -> str:
        return "".join(
            f"<h4>{escape(title)}</h4>{html_table(header, rows)}"
            for title, (header, *rows) in self.tables().items()
        )


@collector_paused()
def explain(problem: Problem, schedule: object, *, time: WorkingTime | None = None) -> Explanation:
    """The chain of steps that sets a valid schedule's makespan, and each late job's waits."""
    problem = require_problem(problem)
    schedule = as_schedule(problem, schedule, time=time)
    for violation in check(problem, schedule).violations:
        raise InputError(f"only a valid schedule can be explained: {violation}")
    timetable, words = timetable_of(problem, schedule), Wording(problem, time)
    causes, teller = Causes(timetable), _Teller(timetable, words)
    waits, late = Waits(timetable, causes), []
    for job, lateness in sorted(timetable.lateness.items(), key=lambda item: -item[1]):
        end, lost = timetable.finishes[job], tuple(teller.wait(*wait) for wait in waits.of(job))
        work = end - timetable.release(job) - sum(wait.time for wait in lost)
        late.append(LateJob(job, end, lateness, work, lost))
    return Explanation(tuple(teller.link(*link) for link in causes.chain()), tuple(late), words)


def _shortened(title: str, table: list[list[str]]) -> tuple[str, list[list[str]]]:
    if len(table) - 1 > _MAX_LINES:
        title += f" (the first {_MAX_LINES} of {len(table) - 1:,} lines)"
    return title, table[: 1 + _MAX_LINES]


class _Teller:
    """Puts causes and obstacles into words, each of which can follow "waits for"."""

    def __init__(self, timetable: Timetable[Any], words: Wording) -> None:
        self._timetable, self._words = timetable, words
        self._periodic = timetable.problem.kind == "periodic-jit"

    def link(self, task: Task, cause: Cause | None) -> Link:
        machine = None if task.machine is None else self._timetable.machines[task.machine]
        if cause is None:
            rule, message = "idle", "nothing that forces this start"
        else:
            rule, message = cause.rule, self._cause(task, cause)
            if cause.time < task.start:
                opening = "its due time in the period" if self._periodic else "open time"
                message = opening if rule == "start" else f"{message}, and then {opening}"
        return Link(task.job, task.step, machine, task.start, task.end, rule, message)

    def wait(self, obstacle: Obstacle, time: int, jobs: tuple[int, ...]) -> Wait:
        rule, machine, resource = obstacle
        place = self._place(machine, resource)
        names = [*map(self._words.job, jobs[:MAX_NAMED]), *["others"] * (len(jobs) > MAX_NAMED)]
        others = listing(names) if jobs else ""
        message = {
            "machine": f"{place}, busy with {others or 'other steps'}",
            "resource": f"{place}, in use by {others}" if jobs else f"enough of {place}",
            "setup": f"setups on {place}",
            "closed": f"{place} to open" if place else "open time",
            "lag": f"{others}, which must go first" if jobs else "a lag between its own steps",
            "window": "the earliest start of a step",
            "wait": "a later step, which may not be kept waiting",
            "pause": "its next piece",
            "idle": "nothing that forces it",
        }[rule]
        return Wait(rule, time, message, jobs[:MAX_NAMED])

    def _cause(self, task: Task, cause: Cause) -> str:
        other = "" if cause.task is None else self._words.step(*cause.task[:2])
        if cause.rule == "machine":
            place = self._place(task.machine, None)
            setup = task.work and self._timetable.setup(self._timetable.ahead.get(task), task)
            setting = f"a setup of {self._words.length(setup)}"
            if not other:
                return f"{setting} on {place}"
            return f"{place}, busy with {other}" + (f", and {setting}" if setup else "")
        if cause.rule == "resource":
            place = self._place(None, cause.resource)
            return f"{place}, in use by {other}" if other else f"more of {place}"
        is_plain = cause.task is not None and cause.task.end == cause.time
        return {
            "start": "nothing: the plan begins",
            "release": "its release",
            "window": "its earliest start",
            "job": "the step before it",
            "lag": f"the end of {other}" if is_plain else f"its lag after {other}",
            "wait": f"{other}, which must follow it closely",
        }[cause.rule]

    def _place(self, machine: int | None, resource: int | None) -> str:
        if machine is not None:
            return self._words.machine(self._timetable.machines[machine])
        return "" if resource is None else self._words.resource(resource)
