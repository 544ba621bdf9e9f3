"""The plan's workbook: all rows, a summary, the jobs, and a list for each machine."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any

import numpy as np

from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.schedules.book import Column, Sheet
from makespan.models.formats.schedules.listing import WRITTEN
from makespan.models.formats.schedules.writing import own_columns
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result
from makespan.models.results.rows import columns_of, dates_of
from makespan.models.results.schedule import Schedule
from makespan.planning.kinds import timetable_of
from makespan.planning.summary import findings, other_terms
from makespan.planning.timetable import Task, misplacement
from makespan.planning.wording import Wording
from makespan.verify.checker import check

_MAX_SHEETS = 60  # more machines share one sheet, with a page each


def sheets_of(result: Result, schedule: Schedule, time: WorkingTime | None) -> list[Sheet]:
    """The rows come first, as that is the sheet which programs read."""
    problem = result.problem
    rows = _rows(problem, schedule, time)
    if problem is None:
        return [rows]
    if misplacement(finding := check(problem, schedule)):
        return [rows]
    if violations := finding.violations:
        result = replace(result, note=f"this schedule is not valid: {violations[0]}")
    result = replace(result, terms=finding.terms)
    plan = _Plan(problem, schedule, time)
    return [rows, plan.summary(result), plan.jobs(), *plan.machines()]


def _rows(problem: Problem | None, schedule: Schedule, time: WorkingTime | None) -> Sheet:
    columns: dict[str, Column] = dict(columns_of(problem, schedule, dated=False))
    written = {}
    if problem and (dates := dates_of(problem, schedule, time)):
        columns["start_at"], columns["end_at"] = dates
        written[WRITTEN] = list(map("{} to {}".format, columns["start"], columns["end"]))
    columns |= own_columns(problem, schedule) | written
    return Sheet("Schedule", columns, hidden=written, is_list=False, filters=True)


class _Plan:
    def __init__(self, problem: Problem, schedule: Schedule, time: WorkingTime | None) -> None:
        self._problem, self._timetable = problem, timetable_of(problem, schedule)
        self._time = problem.source.dating(time)
        self._words = Wording(problem, time or problem.source.time)
        self._unit = f" ({self._words.unit})" if self._words.unit else ""
        self._names = list(map(self._words.job, range(problem.num_jobs)))
        self._dues = list(map(self._timetable.due, range(problem.num_jobs)))

    def summary(self, result: Result) -> Sheet:
        problem, time = self._problem, self._time
        facts = {"problem": f"{problem.name or problem.kind}: {problem.size}"}
        facts |= findings(self._timetable, self._words) | result.facts()
        facts |= other_terms(problem, result)
        others: dict[str, object] = {"unit": self._words.unit}
        if time:
            others |= {"start": self._words.moment(0), "hours": time.hours}
            others["holidays"] = ", ".join(map(str, time.holidays[:100])) or None
        facts |= {name: str(value) for name, value in others.items() if value is not None}
        if self._timetable.lateness:
            facts["red rows"] = "belong to late jobs"
        facts["changes"] = "make them in the sheet Schedule, which is the one that is read back"
        values = [_as_number(value) for value in facts.values()]
        return Sheet("Summary", {"Summary": list(facts), "": values})

    def jobs(self) -> Sheet:
        timetable, jobs = self._timetable, range(self._problem.num_jobs)
        starts = [min((task.start for task in route), default=0) for route in timetable.routes]
        columns: dict[str, Column] = {"Job": self._names}
        columns["Start"], columns["End"] = self._spans(starts, timetable.finishes)
        if any(due is not None for due in self._dues):
            columns["Due"] = self._due_times(self._dues)
            late = (
                None if self._dues[job] is None else timetable.lateness.get(job, 0) for job in jobs
            )
            columns[f"Late by{self._unit}"] = self._lengths(list(late))
        firsts = [(job, 0) for job in jobs]
        every = own_columns(self._problem, timetable.tasks)
        for heading, cells in own_columns(self._problem, firsts).items():
            of_tasks = zip(timetable.tasks, every[heading], strict=True)
            if all(cell in (cells[task.job], "", None) for task, cell in of_tasks):
                columns.setdefault(heading, cells)  # it is about the job, as a customer is
        return Sheet("Jobs", columns, marked=timetable.lateness, filters=True)

    def machines(self) -> list[Sheet]:
        queues: list[list[Task]] = [[] for _ in self._timetable.machines]
        for task in sorted(self._timetable.tasks, key=lambda task: (task.start, task.end)):
            if task.machine is not None:
                queues[task.machine].append(task)
        labels = map(self._words.machine, self._timetable.machines)
        used = [(label, queue) for label, queue in zip(labels, queues, strict=True) if queue]
        if len(used) <= _MAX_SHEETS:
            return [Sheet(label, self._list(queue), self._late(queue)) for label, queue in used]
        tasks = list(chain.from_iterable(queue for _, queue in used))
        columns = {"Machine": [label for label, queue in used for _ in queue], **self._list(tasks)}
        breaks = list(accumulate(len(queue) for _, queue in used[:-1]))
        return [Sheet("Machines", columns, self._late(tasks), breaks, filters=True)]

    def _list(self, tasks: list[Task]) -> Mapping[str, Column]:
        problem, timetable = self._problem, self._timetable
        columns: dict[str, Column] = {"Job": [self._names[task.job] for task in tasks]}
        if any(names := [problem.step_name(task.job, task.step) for task in tasks]):
            columns["Operation"] = [name or t.step for name, t in zip(names, tasks, strict=True)]
        elif problem.num_steps > problem.num_jobs:
            columns["Step"] = [task.step for task in tasks]
        if timetable.setups and any(setups := list(map(timetable.setups.get, tasks))):
            if any(families := list(map(timetable.family, tasks))):
                columns["Family"] = families
            lengths = [sum(end - start for start, end in spans or ()) or None for spans in setups]
            columns[f"Setup before{self._unit}"] = self._lengths(lengths)
        columns["Start"], columns["End"] = self._spans(
            [task.start for task in tasks], [task.end for task in tasks]
        )
        columns[f"Duration{self._unit}"] = self._lengths([task.work for task in tasks])
        dues = [self._dues[task.job] for task in tasks]
        if any(due is not None for due in dues):
            columns["Job due"] = self._due_times(dues)
        for heading, cells in own_columns(problem, tasks).items():
            columns.setdefault(heading, cells)
        return columns

    def _late(self, tasks: list[Task]) -> set[int]:
        return {row for row, task in enumerate(tasks) if task.job in self._timetable.lateness}

    def _spans(self, starts: list[int], ends: list[int]) -> tuple[Column, Column]:
        if self._time:
            return self._time.spans(starts, ends, self._problem.scale)
        return self._lengths(starts), self._lengths(ends)

    def _due_times(self, dues: Sequence[int | None]) -> Column:
        if self._time is None:
            return self._lengths(dues)
        dates = self._time.at([due or 0 for due in dues], self._problem.scale, end=True)
        return np.where([due is None for due in dues], np.datetime64("NaT"), dates)

    def _lengths(self, ticks: Sequence[int | None]) -> Column:
        scale = self._problem.scale
        return ticks if scale == 1 else [in_unit(value, scale) for value in ticks]


def _as_number(value: Any) -> Any:
    is_number = isinstance(value, str) and value.lstrip("-").replace(".", "", 1).isdecimal()
    return float(value) if is_number else value
