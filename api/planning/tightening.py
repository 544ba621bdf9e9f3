"""Closing the gaps that a solver leaves where they cost nothing, as nobody on the floor would."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from heapq import heappop, heappush
from typing import Any

from makespan.models.problems import General
from makespan.models.results.result import Result
from makespan.models.results.schedule import Row, Schedule
from makespan.planning.kinds import timetable_of
from makespan.planning.spans import pieces_of_work
from makespan.planning.timetable import Task, Timetable
from makespan.verify.checker import check
from makespan.verify.comparing.audit import audit

_MAX_STEPS = 5000  # larger problems are left to searches that leave no such gaps


def tightened(result: Result, staying: Collection[tuple[int, int]] = ()) -> Result:
    """Steps start as early as their order allows, if the checker finds that valid and no worse."""
    problem, schedule = result.problem, result.schedule
    if not isinstance(problem, General) or schedule is None or problem.num_steps > _MAX_STEPS:
        return result
    timetable = timetable_of(problem, schedule)
    labels = dict(enumerate(timetable.machines))
    shifted = Schedule(
        Row(job, step, None if machine is None else labels[machine], *piece, mode)
        for job, step, machine, _, _, pieces, mode in sorted(_shifted(timetable, staying))
        for piece in pieces
    )
    objective = check(problem, shifted).objective
    if objective is None or result.objective is None or objective > result.objective:
        return result
    return audit(problem, replace(result, objective=objective, schedule=shifted))[0]


def _shifted(timetable: Timetable[Any], staying: Collection[tuple[int, int]]) -> Iterator[Task]:
    """Steps that followed each other on a resource still do, which keeps a constant capacity."""
    last: dict[int, Task] = {}  # on each machine
    released = [0] * len(timetable.resources)
    running: list[tuple[int, int, list[int]]] = []  # the old end, the new one, and what is held
    for old in sorted(timetable.tasks, key=lambda task: (task.start, task.end)):
        while running and running[0][0] <= old.start:
            _, end, held = heappop(running)
            for resource in held:
                released[resource] = max(released[resource], end)
        held = _renewables(timetable, old)
        times = [timetable.release(old.job), *(cause.time for cause in timetable.limits(old))]
        times += [released[resource] for resource in held]
        machine = old.machine if old.work or timetable.one_order else None
        if machine is not None:
            times.append(timetable.ready(last.get(machine), old))
        if old[:2] in staying or any(_varies(timetable, resource) for resource in held):
            times.append(old.start)
        new = _moved(timetable, old, timetable.first_fit(old, min(max(times), old.start)))
        timetable.routes[old.job][old.step] = new
        heappush(running, (old.end, new.end, held))
        if machine is not None:
            last[machine] = new
        yield new


def _renewables(timetable: Timetable[Any], task: Task) -> list[int]:
    demands = timetable.demands(task) if task.work else ()
    return [k for k, need in enumerate(demands) if need and timetable.resources[k].budget is None]


def _varies(timetable: Timetable[Any], resource: int) -> bool:
    return len({capacity for _, capacity in timetable.resources[resource].calendar or ()} - {0}) > 1


def _moved(timetable: Timetable[Any], task: Task, start: int) -> Task:
    hours = timetable.hours(task) if timetable.may_pause(task) else ()
    pieces = tuple(pieces_of_work(hours, start, task.work))
    return task._replace(start=start, end=pieces[-1][1], pieces=pieces)
