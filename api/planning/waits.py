"""Where a job's time goes between its release and its end, when it does not work."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from makespan.planning.causes import Causes
from makespan.planning.spans import Spans, gaps
from makespan.planning.timetable import Task, Timetable

MAX_NAMED = 3  # jobs, for one wait
_MAX_HOLDERS = MAX_NAMED + 1  # which shows whether there are others


class Obstacle(NamedTuple):
    rule: str  # machine, setup, closed, resource, lag, window, wait, pause or idle
    machine: int | None = None
    resource: int | None = None


class _Part(NamedTuple):
    obstacle: Obstacle
    time: int
    jobs: tuple[int, ...] = ()


class Waits:
    """For a valid schedule. Each moment of waiting is put down to one obstacle."""

    def __init__(self, timetable: Timetable[Any], causes: Causes) -> None:
        self._timetable, self._causes = timetable, causes
        self._use = cache(self._use_of)

    def of(self, job: int) -> list[tuple[Obstacle, int, tuple[int, ...]]]:
        """Each obstacle with its time and the last jobs in the way, the longest wait first."""
        timetable = self._timetable
        pieces = sorted((piece, task) for task in timetable.routes[job] for piece in task.pieces)
        begins = {start: task for (start, _), task in reversed(pieces)}
        times, holders = Counter[Obstacle](), defaultdict[Obstacle, Counter[int]](Counter)
        spans = (piece for piece, _ in pieces)
        for start, end in gaps(spans, timetable.release(job), timetable.finishes[job]):
            for obstacle, time, jobs in self._parts(begins[end], start, end):
                times[obstacle] += time
                holders[obstacle].update({other: time for other in jobs if other != job})
        return [
            (obstacle, time, tuple(job for job, _ in holders[obstacle].most_common(_MAX_HOLDERS)))
            for obstacle, time in (+times).most_common()
        ]

    def _parts(self, task: Task, start: int, end: int) -> Iterator[_Part]:
        """Of a wait that ends as the task starts or resumes."""
        if end > task.start:
            is_closed = self._timetable.first_fit(task._replace(start=end), start) == end
            yield _Part(Obstacle("closed" if is_closed else "pause", task.machine), end - start)
            return
        limits = [c for c in self._timetable.limits(task) if c.rule in ("lag", "window")]
        if limits and (limit := max(limits, key=lambda cause: cause.time)).time > start:
            yield _Part(Obstacle(limit.rule), limit.time - start, _job_of(limit.task))
            start = limit.time
        left = end - start
        if task.machine is not None and (task.work or self._timetable.one_order):
            for part in self._on_machine(task.machine, start, end):
                left -= part.time
                yield part
        if left:
            yield self._rest(task, left)

    def _on_machine(self, machine: int, start: int, end: int) -> Iterator[_Part]:
        work, owners, setups = self._use(machine)
        last = tuple(owners[index] for index in reversed(work.meeting(start, end)[-_MAX_HOLDERS:]))
        yield _Part(Obstacle("machine", machine), work.within(start, end), last)
        yield _Part(Obstacle("setup", machine), setups.within(start, end))
        is_open = self._timetable.machine_hours(machine).open_time(start, end)
        yield _Part(Obstacle("closed", machine), end - start - is_open)

    def _rest(self, task: Task, time: int) -> _Part:
        """Time in which its machine, if it has one, stood open and empty."""
        if not (causes := self._causes.binding(task)):
            return _Part(Obstacle("idle"), time)
        rule, free, other, resource = next((c for c in causes if c.rule == "resource"), causes[0])
        if rule in ("resource", "wait"):
            return _Part(Obstacle(rule, resource=resource), time, _job_of(other))
        if rule == "machine" and free == task.start:
            return _Part(Obstacle(rule, task.machine), time, _job_of(other))
        return _Part(Obstacle("closed", task.machine), time)

    def _use_of(self, machine: int) -> tuple[Spans, list[int], Spans]:
        """A machine's pieces of work, their jobs, and its setups."""
        queue, setups = self._timetable.queues[machine], self._timetable.setups
        return (
            Spans([piece for task in queue for piece in task.pieces]),
            [task.job for task in queue for _ in task.pieces],
            Spans(list(chain.from_iterable(setups.get(task, ()) for task in queue))),
        )


def _job_of(task: Task | None) -> tuple[int, ...]:
    return () if task is None else (task.job,)
