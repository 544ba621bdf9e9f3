"""Which step of its job a row means: by its name, by its number, or by its machine."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from makespan.models.formats.schedules.labels import Names, plain
from makespan.models.formats.schedules.listing import Listing
from makespan.models.problems import FlowShop, General, JobShop, Problem
from makespan.models.results.schedule import Machine

Reading = dict[int, Sequence[int]]  # for each row that it explains, the steps that fit


class StepFinder:
    """`routes` has the machines that each step may use, and `known` the rows with a real job."""

    def __init__(self, problem: Problem, listing: Listing, jobs: list[Any]) -> None:
        self._problem, self._listing, self._jobs = problem, listing, jobs
        self.routes, count = _routes(problem), problem.num_jobs
        self.known = [row for row, job in enumerate(jobs) if type(job) is int and 0 <= job < count]
        self._has_names = any(getattr(problem, "step_names", ()))
        self._names_among = cache(Names)  # many jobs have the same labels
        self._names = cache(self._names_of)

    def find(
        self,
        machines: list[Any],
        spans: tuple[list[Any], list[Any]],
        note: Callable[[str], object],
        earlier: bool,
    ) -> list[Any]:
        listing, jobs = self._listing, self._jobs
        role = "step" if listing.has("step") else "operation"
        cells, operations = listing[role], listing["operation"]
        named, numbered = self._named("operation"), self._numbered(role, note)
        is_foreign = listing.is_table and listing.has(role) and not (named or numbered)
        if is_foreign:
            note("the schedule's steps are not the problem's, so its machines tell them apart")
        steps = [0 if cell == "" else plain(cell) for cell in cells]
        unsettled: Reading = {}
        for row in self.known:
            by_name, by_number = named.get(row, ()), numbered.get(row, ())
            fitting = [step for step in by_name if step in by_number] or by_name or by_number
            everything = range(len(self.routes[jobs[row]]))
            if earlier and not by_name and operations[row] != "" and self._names(jobs[row]):
                steps[row] = None  # it was taken out of its job
            elif len(fitting) == 1:
                steps[row] = fitting[0]
            elif fitting or is_foreign or (listing.is_table and cells[row] == ""):
                unsettled[row] = tuple(fitting) or everything
            elif cells[row] != "" and steps[row] in everything:
                steps[row] = str(steps[row])  # the other rows show that it is no index
        for row, step in self._visits(unsettled, machines, *spans).items():
            steps[row] = step
        return steps

    def _visits(
        self, rows: Reading, machines: list[Any], starts: list[Any], ends: list[Any]
    ) -> dict[int, int]:
        """Where several steps fit a row, it is its job's next visit to its machine."""
        left: dict[object, list[int]] = {}
        work, steps = Counter[tuple[int, int]](), {}
        for row in sorted(rows, key=lambda row: (starts[row], ends[row])):
            job, machine, fitting = key = self._jobs[row], machines[row], rows[row]
            if key not in left:
                route, backwards = self.routes[job], [*reversed(fitting)]
                left[key] = [step for step in backwards if machine in route[step]] or backwards
            visits = left[key]
            while len(visits) > 1 and self._is_done(job, visits[-1], machine, work):
                visits.pop()
            steps[row] = visits[-1]
            work[job, visits[-1]] += ends[row] - starts[row]
        return steps

    def _is_done(self, job: int, step: int, machine: object, work: Counter[Any]) -> bool:
        if (job, step) not in work or not isinstance(problem := self._problem, General):
            return (job, step) in work
        given, labels = problem.jobs[job].steps[step], problem.machine_labels
        on_it = [m for m in given.modes if m.machine is not None and labels[m.machine] == machine]
        least = min(mode.duration for mode in on_it or given.modes)
        return not given.resumable or work[job, step] >= least

    def _numbered(self, role: str, note: Callable[[str], object]) -> Reading:
        """The column of steps, under the reading that explains the most rows."""
        listing, count = self._listing, len(self.known)
        if not listing.has(role):
            return {}
        by_label, by_index = self._named(role), self._counted(role, 0)
        if not listing.is_table and len(by_label) < count:
            cells = listing[role]
            return by_index | {row: s for row, s in by_label.items() if type(cells[row]) is str}
        as_we_write = not listing.is_table or (role == "step" and listing.has("operation"))
        best = max([by_index, by_label] if as_we_write else [by_label, by_index], key=len)
        if len(best) < count == len(from_one := self._counted(role, 1)):
            note("the schedule counts its steps from 1")
            return from_one
        return best

    def _named(self, role: str) -> Reading:
        if not (self._has_names and self._listing.has(role)):
            return {}
        cells, jobs = self._listing[role], self._jobs
        return {row: steps for row in self.known if (steps := self._names(jobs[row])[cells[row]])}

    def _counted(self, role: str, first: int) -> Reading:
        cells, jobs, routes = self._listing[role], self._jobs, self.routes
        numbers = {cell: n - first for cell in set(cells) if type(n := plain(cell)) is int}
        steps = ((row, numbers.get(cells[row], -1)) for row in self.known)
        return {row: (step,) for row, step in steps if 0 <= step < len(routes[jobs[row]])}

    def _names_of(self, job: int) -> Names:
        steps = range(len(self.routes[job]))
        return self._names_among(tuple(self._problem.step_name(job, step) for step in steps))


def _routes(problem: Problem) -> list[list[tuple[Machine, ...]]]:
    if isinstance(problem, General):
        labels = problem.machine_labels
        return [
            [tuple(labels[m.machine] for m in s.modes if m.machine is not None) for s in job.steps]
            for job in problem.jobs
        ]
    if isinstance(problem, JobShop):
        return [[(step.machine,) for step in route] for route in problem.jobs]
    if isinstance(problem, FlowShop):
        return [[(machine,) for machine in problem.machines]] * problem.num_jobs
    return [[()]] * problem.num_jobs
