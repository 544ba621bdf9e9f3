"""A schedule in the terms that all kinds share. Charts, reasons and the summary are made from it.

The schedule may be invalid, as long as its rows name steps and machines that exist.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from makespan.models.problems import Problem
from makespan.models.problems.general import ResourceSpec
from makespan.models.results.schedule import Machine, Row, Schedule
from makespan.planning.spans import Span, open_spans
from makespan.verify.checker import Check
from makespan.verify.checker.general.openness import Hours

P = TypeVar("P", bound=Problem)

ALWAYS_OPEN = Hours("", [(1, 1)], False, ())


class Task(NamedTuple):
    """A step in its place, from the start of its first piece to the end of its last."""

    job: int
    step: int
    machine: int | None  # an index into the timetable's machines
    start: int
    end: int
    pieces: tuple[Span, ...]
    mode: int = 0

    @property
    def work(self) -> int:
        return sum(end - start for start, end in self.pieces)


class Cause(NamedTuple):
    """Something that keeps a step from starting before `time`."""

    rule: str  # start, release, window, job, lag, wait, machine or resource
    time: int
    task: Task | None = None  # the one that it waits for
    resource: int | None = None


class Timetable(Generic[P]):
    """What holds for machines and jobs without further rules. Each kind adds its own."""

    machines: Sequence[Machine] = ()
    resources: Sequence[ResourceSpec] = ()
    one_order = False  # whether steps of duration 0 must wait their turn too

    def __init__(self, problem: P, schedule: Schedule) -> None:
        self.problem = problem
        rows = sorted(schedule, key=attrgetter("job", "step", "start"))
        self.tasks = [self._task(list(pieces)) for _, pieces in groupby(rows, lambda r: r[:2])]
        self.routes: list[list[Task]] = [[] for _ in range(problem.num_jobs)]
        for task in self.tasks:
            self.routes[task.job].append(task)
        self.end = max((task.end for task in self.tasks), default=0)

    def release(self, job: int) -> int:
        return 0

    def due(self, job: int) -> int | None:
        return None

    def outcome(self, task: Task) -> int:
        """The makespan, if this step were the last."""
        return task.end

    def demands(self, task: Task) -> Sequence[int]:
        """What it holds of each resource while it works."""
        return ()

    def setup(self, earlier: Task | None, later: Task) -> int:
        """The open time that a machine needs between two steps, or before its first."""
        return 0

    def machine_hours(self, machine: int) -> Hours:
        return ALWAYS_OPEN

    def hours(self, task: Task) -> Sequence[Hours]:
        """The hours of all that it needs, and that is closed at times."""
        return ()

    def may_pause(self, task: Task) -> bool:
        return False

    def limits(self, task: Task) -> Iterator[Cause]:
        """What it has to wait for by the rules of the jobs. The schedule must be valid."""
        if task.step:
            before = self.routes[task.job][task.step - 1]
            yield Cause("job", before.end, before)

    def first_fit(self, task: Task, time: int) -> int:
        """The first start from this time on that closed time allows, and at most its own."""
        if not (needed := self.hours(task)):
            return time
        least, spans = 1 if self.may_pause(task) else task.work, open_spans(needed, time, task.end)
        return next((start for start, end in spans if end - start >= least), task.start)

    def family(self, task: Task) -> str | None:
        """The name of what its setups go by, such as a colour."""
        return None

    def ready(self, ahead: Task | None, task: Task) -> int:
        """When its machine is free of the step ahead, and set up for this one."""
        free = 0 if ahead is None else ahead.end
        if not (task.work and (setup := self.setup(ahead, task))):
            return free
        hours, times = self.machine_hours(task.machine or 0), range(free, task.start)
        return free + bisect_left(times, setup, key=lambda time: hours.open_time(free, time))

    @cached_property
    def finishes(self) -> list[int]:
        """The last end of each job."""
        return [max((task.end for task in route), default=0) for route in self.routes]

    @cached_property
    def lateness(self) -> dict[int, int]:
        """Of the jobs that are late."""
        dues = map(self.due, range(self.problem.num_jobs))
        return {
            job: end - due
            for job, (end, due) in enumerate(zip(self.finishes, dues, strict=True))
            if due is not None and end > due and self.routes[job]
        }

    @cached_property
    def queues(self) -> list[list[Task]]:
        """For each machine, the steps that hold it, in order."""
        queues: list[list[Task]] = [[] for _ in self.machines]
        for task in sorted(self.tasks, key=attrgetter("start")):
            if task.machine is not None and task.start < task.end:
                queues[task.machine].append(task)
        return queues

    @cached_property
    def ahead(self) -> dict[Task, Task]:
        """The step before each one on its machine."""
        return {later: earlier for queue in self.queues for earlier, later in pairwise(queue)}

    @cached_property
    def setups(self) -> dict[Task, list[Span]]:
        """When the machine is set up for a step: as late as can be, and only in open time."""
        found: dict[Task, list[Span]] = defaultdict(list)
        for machine, queue in enumerate(self.queues):
            hours = self.machine_hours(machine)
            for earlier, later in zip([None, *queue], queue, strict=False):
                if length := self.setup(earlier, later):
                    begins = _back_by(hours, later.start, length)
                    found[later] += open_spans([hours], begins, later.start)
        return dict(found)

    def _machine(self, row: Row) -> int | None:
        return None

    def _task(self, rows: list[Row]) -> Task:
        first, pieces = rows[0], tuple(row[3:] for row in rows)
        return Task(first.job, first.step, self._machine(first), first.start, rows[-1].end, pieces)


def misplacement(finding: Check) -> str | None:
    """The first fault that leaves a row without a place in a timetable."""
    rules = ("unknown", "time", "machine", "mode")
    return next((str(fault) for fault in finding.violations if fault.rule in rules), None)


def _back_by(hours: Hours, time: int, length: int) -> int:
    """The last moment that leaves this much open time before `time`, or else 0."""
    if hours.open_time(time - length, time) == length:
        return max(0, time - length)
    return max(0, bisect_right(range(time), -length, key=lambda t: -hours.open_time(t, time)) - 1)
