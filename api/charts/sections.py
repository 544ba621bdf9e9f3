"""Laying the steps out in lanes: by machine, and by job."""

import re
from heapq import heappop, heappush
from itertools import islice, pairwise
from operator import attrgetter
from typing import Any

from makespan.charts import drawing
from makespan.charts.drawing import Arrow, Bar, Section
from makespan.planning.causes import Causes
from makespan.planning.spans import gaps, open_spans
from makespan.planning.timetable import Task, Timetable
from makespan.planning.wording import Wording

_MAX_OPENINGS = 5000  # of a machine, beyond which its closed time is too fine to see


class Sections:
    """Only a `valid` schedule has a critical path and arrows."""

    def __init__(
        self, timetable: Timetable[Any], words: Wording, until: int, *, valid: bool
    ) -> None:
        self._timetable, self._words, self._until, self._valid = timetable, words, until, valid
        self._kind = timetable.problem.kind
        has_path = valid and self._kind != "periodic-jit"
        self._critical = {task for task, _ in Causes(timetable).chain()} if has_path else set()

    def all(self) -> list[Section]:
        by_machine = [self._by_machine()] if self._timetable.machines else []
        return [*by_machine, self._by_job()]

    def _by_machine(self) -> Section:
        timetable, labels = self._timetable, self._timetable.machines
        order = list(range(len(labels)))
        if not timetable.one_order:  # else they stand in the order in which the jobs pass them
            order.sort(key=lambda machine: _natural(labels[machine]))
        lane_of = {machine: lane for lane, machine in enumerate(order)}
        lanes = {t: lane_of[t.machine] for t in timetable.tasks if t.machine is not None}
        loose = _packed([task for task in timetable.tasks if task.machine is None])
        lanes |= {task: len(order) + lane for task, lane in loose.items()}
        names = [self._words.machine(labels[machine]) for machine in order]
        section = Section("machines", names + ["no machine"] * len(set(loose.values())))
        self._place(section, lanes)
        for task, spans in timetable.setups.items():
            section.layers[drawing.SETUP] += (Bar(lanes[task], *span, task.job) for span in spans)
        for machine, lane in lane_of.items():
            hours = [timetable.machine_hours(machine)]
            opened = list(islice(open_spans(hours, 0, self._until), _MAX_OPENINGS))
            if len(opened) < _MAX_OPENINGS:
                closed = gaps(opened, 0, self._until)
                section.layers[drawing.CLOSED] += (Bar(lane, *span) for span in closed)
        return section

    def _by_job(self) -> Section:
        """A job whose steps overlap has a lane for each."""
        timetable, section, lanes = self._timetable, Section("jobs", []), {}
        routes = [sorted(route, key=attrgetter("start")) for route in timetable.routes]
        jobs = list(range(len(routes)))
        if self._kind == "single-machine":
            jobs.sort(key=timetable.finishes.__getitem__)
        for job in jobs:
            if any(later.start < earlier.end for earlier, later in pairwise(routes[job])):
                for task in timetable.routes[job]:
                    lanes[task] = len(section.lanes)
                    section.lanes.append(self._words.step(job, task.step))
            else:
                lanes |= dict.fromkeys(routes[job], len(section.lanes))
                section.lanes.append(self._words.job(job))
        self._place(section, lanes)
        self._add_waits(section, lanes, routes)
        for task in timetable.tasks if self._valid else ():
            for rule, _, source, _ in timetable.limits(task):
                if rule == "lag" and source is not None:
                    ends = (Bar(lanes[t], t.start, t.end, t.job) for t in (source, task))
                    section.arrows.append(Arrow(*ends))
        return section

    def _place(self, section: Section, lanes: dict[Task, int]) -> None:
        timetable, layers = self._timetable, section.layers
        for index, task in enumerate(timetable.tasks):
            lane, job, due = lanes[task], task.job, timetable.due(task.job)
            bars = [Bar(lane, *piece, job, index) for piece in task.pieces]
            section.bars += bars
            layers[drawing.PAUSE] += (Bar(lane, a.end, b.start, job) for a, b in pairwise(bars))
            if task in self._critical:
                layers[drawing.CRITICAL] += (bar for bar in bars if bar.start < bar.end)
            if due is None:
                continue
            if section.name == "machines":
                late = (bar._replace(start=max(due, bar.start)) for bar in bars if bar.end > due)
                layers[drawing.LATE] += late
            elif task.end == timetable.finishes[job]:
                mark = drawing.MISSED if task.end > due else drawing.DUE
                layers[mark].append(Bar(lane, due, due, job))
                if task.end > due:
                    layers[drawing.LATE].append(Bar(lane, max(0, due), task.end, job))

    def _add_waits(
        self, section: Section, lanes: dict[Task, int], routes: list[list[Task]]
    ) -> None:
        """From a job's release to its end, and on one machine its tail."""
        timetable = self._timetable
        last = max(map(timetable.outcome, timetable.tasks), default=0)
        for job, route in enumerate(routes if timetable.machines else ()):
            if not route:
                continue
            lane, task = lanes[route[0]], route[-1]
            if lanes[task] == lane and timetable.release(job) < task.start:
                waiting = Bar(lane, timetable.release(job), task.start, job)
                section.layers[drawing.WAITING].append(waiting)
            if timetable.due(job) is None and (done := timetable.outcome(task)) > task.end:
                style = drawing.LAST_TAIL if done == last else drawing.TAIL
                section.layers[style].append(Bar(lane, task.end, done, job))


def _natural(label: object) -> list[object]:
    """A key by which "Mill 2" comes before "Mill 10"."""
    parts = re.split(r"(\d+)", str(label).casefold())
    return [part.zfill(30) if index % 2 else part for index, part in enumerate(parts)]


def _packed(tasks: list[Task]) -> dict[Task, int]:
    """As few lanes as keep them apart."""
    lanes, busy = {}, list[tuple[int, int]]()
    for task in sorted(tasks, key=attrgetter("start")):
        lanes[task] = heappop(busy)[1] if busy and busy[0][0] <= task.start else len(busy)
        heappush(busy, (task.end, lanes[task]))
    return lanes
