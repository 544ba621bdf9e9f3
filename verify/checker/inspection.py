"""The rules that hold in every kind of problem, in plain integers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import Any

from makespan.models.errors import brief
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Machine, Row, Schedule

# n steps at one moment overlap in n² pairs. Past this many findings, each names one partner only.
_MAX_PAIRS = 100_000


@dataclass(frozen=True)
class Violation:
    """A broken rule. `time` is when it breaks, in the problem's integer times, if that is known."""

    rule: str
    message: str
    jobs: tuple[int, ...] = ()
    time: int | None = None

    def __str__(self) -> str:
        return self.message


class Inspection:
    """One schedule under test, and the violations found so far."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.schedule = schedule
        self.violations: list[Violation] = []
        self.terms: dict[str, int] | None = None  # of a general problem's objective
        self._has_steps = problem.num_steps != problem.num_jobs

    def report(self, rule: str, message: str, jobs: Iterable[int], time: int | None = None) -> None:
        self.violations.append(Violation(rule, message, tuple(dict.fromkeys(jobs)), time))

    def time(self, ticks: object) -> str:
        """A time as the user would write it."""
        return str(in_unit(ticks, self.problem.scale))

    def span(self, row: Row) -> str:
        return f"[{self.time(row.start)}, {self.time(row.end)})"

    def label(self, job: int, step: int = 0) -> str:
        name = self.problem.step_name(job, step)
        own = f" step {step}" if name is None else f" step {step} ({name})"
        return self.problem.job_label(job) + (own if self._has_steps else "")

    def pieces(self, steps_of_job: Sequence[int]) -> list[list[list[Row]]]:
        """The well-formed rows by job and step. Reports the others, and the steps with no row."""
        by_step: list[list[Row]] = [[] for _ in range(sum(steps_of_job))]
        found = [by_step[a:b] for a, b in pairwise(accumulate(steps_of_job, initial=0))]
        malformed = set()
        for number, row in enumerate(self.schedule):
            job, step, _, start, end = row
            if type(job) is not int or not 0 <= job < len(found):
                message = (
                    f"row {number} is for job {brief(job)}; the jobs are 0 to {len(found) - 1}"
                )
                self.report("unknown", message, [])
            elif type(step) is not int or not 0 <= step < len(found[job]):
                message = f"{self.problem.job_label(job)} has no step {brief(step)} (row {number})"
                self.report("unknown", message, [job])
            elif type(start) is not int or type(end) is not int:
                malformed.add((job, step))
                self._report_fraction(row, end if type(start) is int else start)
            else:
                found[job][step].append(row)
                if start < 0:
                    message = f"{self.label(job, step)} starts at {self.time(start)}, before time 0"
                    self.report("start", message, [job], start)
        for job, steps in enumerate(() if all(by_step) else found):
            for step, rows in enumerate(steps):
                if not rows and (job, step) not in malformed:
                    self.report("missing", f"{self.label(job, step)} is not scheduled", [job])
        return found

    def single(self, rows: list[Row], duration: int) -> Row | None:
        """The one row of a step that cannot be split. Reports further rows and a wrong length."""
        if not rows:
            return None
        row = rows[0]
        for extra in rows[1:]:
            message = (
                f"{self.label(row.job, row.step)} is scheduled more than once: "
                f"in {self.span(row)} and in {self.span(extra)}"
            )
            self.report("duplicate", message, [row.job], extra.start)
        if row.end - row.start != duration:
            message = (
                f"{self.label(row.job, row.step)} runs in {self.span(row)}, "
                f"but its duration is {self.time(duration)}"
            )
            self.report("duration", message, [row.job], row.start)
        return row

    def split(self, rows: list[Row], duration: int) -> list[Row]:
        """The pieces of a step that may pause, in the order of time."""
        rows = sorted(rows, key=lambda row: row.start)
        job, label = rows[0].job, self.label(rows[0].job, rows[0].step)
        for row in rows:
            if row.end <= row.start:
                message = f"{label} has the piece {self.span(row)}, in which no time passes"
                self.report("duration", message, [job], row.start)
        for earlier, later in pairwise(rows):
            if later.start < earlier.end:
                message = (
                    f"{label} runs twice at once: in {self.span(earlier)} and in {self.span(later)}"
                )
                self.report("overlap", message, [job], later.start)
        if (total := sum(row.end - row.start for row in rows)) != duration:
            message = (
                f"the pieces of {label} last {self.time(total)} in all, "
                f"but its duration is {self.time(duration)}"
            )
            self.report("duration", message, [job], rows[0].start)
        return rows

    def on_machine(self, row: Row, machine: Machine) -> None:
        """For a step with only one possible machine, which its row may therefore leave out."""
        if row.machine is not None and row.machine != machine:
            message = (
                f"{self.label(row.job, row.step)} is on machine {brief(row.machine)} "
                f"at {self.time(row.start)}, but needs machine {brief(machine)}"
            )
            self.report("machine", message, [row.job], row.start)

    def in_sequence(self, earlier: Row, later: Row) -> None:
        if later.start < earlier.end:
            message = (
                f"{self.label(later.job, later.step)} starts at {self.time(later.start)}, "
                f"before {self.label(earlier.job, earlier.step)} ends at {self.time(earlier.end)}"
            )
            self.report("precedence", message, [earlier.job, later.job], later.start)

    def one_at_a_time(self, machine: Machine, rows: Iterable[Row]) -> None:
        self.apart(rows, f"on machine {machine}")

    def apart(self, rows: Iterable[Row], where: str) -> None:
        """Report the pairs of rows that run at once. An empty row is in nobody's way."""
        busy = sorted([row for row in rows if row.start < row.end], key=attrgetter("start"))
        if all(earlier.end <= later.start for earlier, later in pairwise(busy)):
            return
        running: list[tuple[int, int, Row]] = []
        for number, row in enumerate(busy):
            while running and running[0][0] <= row.start:
                heappop(running)
            for _, _, other in running if len(self.violations) < _MAX_PAIRS else running[:1]:
                message = (
                    f"{self.label(other.job, other.step)} in {self.span(other)} and "
                    f"{self.label(row.job, row.step)} in {self.span(row)} "
                    f"overlap {where} at {self.time(row.start)}"
                )
                self.report("overlap", message, [other.job, row.job], row.start)
            heappush(running, (row.end, number, row))

    def _report_fraction(self, row: Row, time: Any) -> None:
        shown = self.time(time) if isinstance(time, Fraction) else brief(time)
        rule = f"times are whole multiples of {self.time(1)}"
        if self.problem.scale > 1 and not isinstance(time, Fraction):
            rule = (
                f"a list counts in whole ticks of {self.time(1)}; a result's dict or a DataFrame "
                "is read in your unit"
            )
        message = f"{self.label(row.job, row.step)} has the time {shown}, but {rule}"
        self.report("time", message, [row.job])
