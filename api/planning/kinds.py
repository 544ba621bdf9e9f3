"""The timetable of each kind of problem."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from makespan.models.problems import (
    FlowShop,
    General,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    SingleMachine,
)
from makespan.models.problems.general import Lag, Mode, ResourceSpec, Step
from makespan.models.results.schedule import Row, Schedule
from makespan.planning.timetable import Cause, Task, Timetable
from makespan.verify.checker.general.openness import Hours, Openness


class _SingleMachine(Timetable[SingleMachine]):
    machines = (0,)

    def release(self, job: int) -> int:
        return int(self.problem.release[job])

    def due(self, job: int) -> int | None:
        return None if self.problem.due is None else int(self.problem.due[job])

    def outcome(self, task: Task) -> int:
        return task.end + int(self.problem.tail[task.job])

    def _machine(self, row: Row) -> int:
        return 0


class _FlowShop(Timetable[FlowShop]):
    one_order = True

    def __init__(self, problem: FlowShop, schedule: Schedule) -> None:
        self.machines = problem.machines
        super().__init__(problem, schedule)

    def _machine(self, row: Row) -> int:
        return row.step


class _JobShop(Timetable[JobShop]):
    def __init__(self, problem: JobShop, schedule: Schedule) -> None:
        self.machines = problem.machines
        super().__init__(problem, schedule)

    def _machine(self, row: Row) -> int:
        return int(self.problem.step_machine[self.problem.first_step[row.job] + row.step])


class _Project(Timetable[Project]):
    def __init__(self, problem: Project, schedule: Schedule) -> None:
        self.resources = [
            ResourceSpec(name, capacity, tuple(calendar or ()) or None, repeat, (), None)
            for capacity, calendar, repeat, name in problem.resources
        ]
        self._closing = {
            k: Hours("", resource.calendar, resource.repeat, ())
            for k, resource in enumerate(problem.resources)
            if resource.calendar and not all(capacity for _, capacity in resource.calendar)
        }
        super().__init__(problem, schedule)

    def demands(self, task: Task) -> Sequence[int]:
        return self.problem.demands[task.job].tolist()  # type: ignore[no-any-return]

    def hours(self, task: Task) -> Sequence[Hours]:
        needs = self.problem.demands[task.job]
        return [hours for k, hours in self._closing.items() if needs[k] and task.work]

    def may_pause(self, task: Task) -> bool:
        return bool(self.problem.splittable[task.job])

    def limits(self, task: Task) -> Iterator[Cause]:
        for job in self.problem.predecessors[task.job]:
            yield from (Cause("lag", before.end, before) for before in self.routes[job])


class _PeriodicJit(Timetable[PeriodicJit]):
    def __init__(self, problem: PeriodicJit, schedule: Schedule) -> None:
        self.machines = sorted({row.machine or 0 for row in schedule}) or [0]
        self._index = {machine: index for index, machine in enumerate(self.machines)}
        self._setups = problem.setups
        super().__init__(problem, schedule)

    def setup(self, earlier: Task | None, later: Task) -> int:
        return 0 if earlier is None else int(self._setups[earlier.job, later.job])

    def first_fit(self, task: Task, time: int) -> int:
        return time + (task.start - time) % self.problem.period

    def _machine(self, row: Row) -> int:
        return self._index[row.machine or 0]


class _General(Timetable[General]):
    def __init__(self, problem: General, schedule: Schedule) -> None:
        self.machines, self.one_order = problem.machine_labels, problem.permutation
        self.resources = problem.resources
        self._openness = Openness(problem)
        super().__init__(problem, schedule)

    def release(self, job: int) -> int:
        return self.problem.jobs[job].release

    def due(self, job: int) -> int | None:
        return self.problem.jobs[job].due

    def demands(self, task: Task) -> Sequence[int]:
        return self._mode(task).demands

    def family(self, task: Task) -> str | None:
        names = self.problem.families
        return None if not names or (family := self._step(task).family) is None else names[family]

    def setup(self, earlier: Task | None, later: Task) -> int:
        machine = self.problem.machines[later.machine or 0]
        old = machine.family if earlier is None else self._step(earlier).family
        if old is None or (new := self._step(later).family) is None:
            return 0
        if isinstance(machine.setups, int):
            return machine.setups * (old != new)
        return int(machine.setups[old, new])

    def machine_hours(self, machine: int) -> Hours:
        return self._openness.machines[machine]

    def hours(self, task: Task) -> Sequence[Hours]:
        return self._openness.needed_by(self._mode(task)) if task.work else ()

    def may_pause(self, task: Task) -> bool:
        return self._step(task).resumable

    def limits(self, task: Task) -> Iterator[Cause]:
        job, route = self.problem.jobs[task.job], self.routes[task.job]
        if job.order == "chain":
            yield from super().limits(task)
        elif job.order == "any" and task.work:
            yield from (Cause("job", t.end, t) for t in route if t.start < t.end <= task.start)
        if job.max_wait is not None and task.step + 1 < len(route):
            after = route[task.step + 1]
            yield Cause("wait", task.start + after.start - job.max_wait - task.end, after)
        if earliest := self._step(task).earliest:
            yield Cause("window", earliest)
        for lag in self._lags.get(task[:2], ()):
            source, target = (self.routes[j][k] for j, k in (lag.source, lag.target))
            since, until = map(getattr, (source, target), lag.type.split("-"))
            if target == task:
                yield Cause("lag", task.start - (until - since - lag.min), source)
            elif lag.max is not None:
                yield Cause("wait", task.start - (lag.max - (until - since)), target)

    @cached_property
    def _lags(self) -> dict[tuple[int, int], list[Lag]]:
        lags = defaultdict(list)
        for lag in self.problem.lags:
            if lag.source != lag.target:
                lags[lag.source].append(lag)
                lags[lag.target].append(lag)
        return lags

    def _step(self, task: Task) -> Step:
        return self.problem.jobs[task.job].steps[task.step]

    def _mode(self, task: Task) -> Mode:
        return self._step(task).modes[task.mode]

    def _task(self, rows: list[Row]) -> Task:
        task, row = super()._task(rows), rows[0]
        modes = self._step(task).modes

        def misfit(index: int) -> tuple[bool, ...]:
            machine, duration, *_ = modes[index]
            names = (None,) if machine is None else (machine, self.machines[machine])
            elsewhere = row.machine not in names
            return (elsewhere and row.machine is not None, duration != task.work, elsewhere)

        mode = min(range(len(modes)), key=misfit) if row.mode is None else row.mode
        return task._replace(machine=modes[mode].machine, mode=mode)


_TIMETABLES: dict[str, type[Timetable[Any]]] = {
    "single-machine": _SingleMachine,
    "flow-shop": _FlowShop,
    "job-shop": _JobShop,
    "project": _Project,
    "periodic-jit": _PeriodicJit,
    "general": _General,
}


def timetable_of(problem: Problem, schedule: Schedule) -> Timetable[Any]:
    return _TIMETABLES[problem.kind](problem, schedule)
