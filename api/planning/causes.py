"""Why a step starts when it does, and the chain of such causes that sets the makespan."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from typing import Any

from makespan.planning.loads import Load
from makespan.planning.timetable import Cause, Task, Timetable

Chain = list[tuple[Task, Cause | None]]


class Causes:
    """For a valid schedule. A cause *binds* a step if it alone forbids every earlier start."""

    def __init__(self, timetable: Timetable[Any]) -> None:
        self._timetable = timetable
        self._load = cache(lambda resource: Load(timetable, resource))
        self._passing: list[list[Task]] = [[] for _ in timetable.machines]
        for task in sorted(timetable.tasks, key=attrgetter("end")) if timetable.one_order else ():
            if task.machine is not None:
                self._passing[task.machine].append(task)

    def binding(self, task: Task) -> list[Cause]:
        """The latest first. With none, the step could start earlier."""
        fit = self._timetable.first_fit
        causes = [c for c in self._candidates(task) if c.time >= 0]
        causes = [c for c in causes if fit(task, c.time) == task.start]
        return sorted(causes, key=lambda cause: (-cause.time, cause.rule == "wait"))

    def chain(self) -> Chain:
        """Steps that lead up to the makespan, each bound by the one before it.

        The first is bound by a fixed time, if any such chain exists. The search is breadth first,
        as longest waits bind in circles.
        """
        timetable = self._timetable
        last = max(map(timetable.outcome, timetable.tasks))
        reached = [task for task in timetable.tasks if timetable.outcome(task) == last]
        follower: dict[Task, tuple[Task, Cause] | None] = dict.fromkeys(reached)
        for task in reached:
            causes = self.binding(task)
            if causes and causes[0].task is None:
                return _unwound(follower, task, causes[0])
            for cause in causes:
                if cause.task is not None and cause.task not in follower:
                    follower[cause.task] = task, cause
                    reached.append(cause.task)
        for task in reached:  # bound by a fixed time, though something else came later
            for cause in self.binding(task):
                if cause.task is None:
                    return _unwound(follower, task, cause)
        return _unwound(follower, min(reached, key=attrgetter("start")), None)

    def _candidates(self, task: Task) -> Iterator[Cause]:
        timetable = self._timetable
        release = timetable.release(task.job)
        yield Cause("release" if release else "start", release)
        yield from timetable.limits(task)
        if task.machine is not None:
            yield from self._on_machine(task, task.machine)
        for resource, demand in enumerate(timetable.demands(task) if task.work else ()):
            if demand and timetable.resources[resource].budget is None:
                yield from self._on_resource(task, resource, demand)

    def _on_machine(self, task: Task, machine: int) -> Iterator[Cause]:
        timetable = self._timetable
        ahead = timetable.ahead.get(task)
        if free := timetable.ready(ahead, task):
            yield Cause("machine", free, ahead)
        passing = self._passing[machine]
        for index in reversed(range(bisect_right(passing, task.start, key=attrgetter("end")))):
            if self._timetable.first_fit(task, (other := passing[index]).end) != task.start:
                break
            if other.job != task.job and other != ahead:
                yield Cause("machine", other.end, other)

    def _on_resource(self, task: Task, resource: int, demand: int) -> Iterator[Cause]:
        """The last shortage before the start, if only closed time has come since."""
        load, time = self._load(resource), task.start
        while time > 0 and self._timetable.first_fit(task, time) == task.start:
            if load.is_short(time - 1, demand):
                held = [Cause("resource", time, other, resource) for other in load.leaving[time]]
                yield from held or [Cause("resource", time, None, resource)]
                return
            time = load.times[bisect_left(load.times, time) - 1]


def _unwound(
    follower: dict[Task, tuple[Task, Cause] | None], first: Task, cause: Cause | None
) -> Chain:
    chain: Chain = [(first, cause)]
    while link := follower[chain[-1][0]]:
        chain.append(link)
    return chain
