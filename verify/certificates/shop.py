"""The problem as the rules see it: steps and modes numbered throughout, and what they hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from makespan.models.problems import Problem
from makespan.models.problems.general import parts
from makespan.verify.certificates.calendars import Calendar
from makespan.verify.certificates.forms import Form, form_of


class Mode(NamedTuple):
    step: int
    machine: int | None  # which it names, even if it takes no time
    duration: int
    demands: tuple[int, ...]
    cost: int
    family: int | None
    holds: dict[str, int]  # by supply
    can_pause: bool

    @property
    def held_machine(self) -> int | None:
        return self.machine if self.duration else None


class Step(NamedTuple):
    job: int
    modes: range
    earliest: int
    latest: float
    rigid_duration: int | None
    chained: bool  # to the next step


class Shop:
    def __init__(self, problem: Problem) -> None:
        form = form_of(problem)
        self.jobs, self.machines, self.resources = form.jobs, form.machines, form.resources
        self.permutation, self.objective, self.shift = form.permutation, form.objective, form.shift
        self.scale = problem.scale
        self.supplies = dict(_supplies(form))
        self.steps: list[Step] = []
        self.modes: list[Mode] = []
        self.holders: dict[str, list[int]] = defaultdict(list)
        self.steps_of = [self._add_job(number, job) for number, job in enumerate(self.jobs)]
        self.lags = [
            (self.steps_of[a][i], self.steps_of[b][j], kind.split("-"), least, most)
            for (a, i), (b, j), kind, least, most in form.lags
        ]
        self._gaps_from = lru_cache(2**10)(self._shortest_setups)

    def _add_job(self, number: int, job: parts.Job) -> range:
        first = len(self.steps)
        for place, step in enumerate(job.steps):
            numbers = range(len(self.modes), len(self.modes) + len(step.modes))
            modes = [self._add_mode(number, step, mode) for mode in step.modes]
            rigid = all(m.duration == modes[0].duration and not m.can_pause for m in modes)
            latest = min([inf, *(t for t in (job.deadline, step.latest) if t is not None)])
            chained = job.order == "chain" and place + 1 < len(job.steps)
            earliest, duration = max(job.release, step.earliest), modes[0].duration
            self.steps.append(
                Step(number, numbers, earliest, latest, duration if rigid else None, chained)
            )
        return range(first, len(self.steps))

    def _add_mode(self, job: int, step: parts.Step, given: parts.Mode) -> Mode:
        wanted = {f"M{given.machine}": 1, f"J{job}": 1}
        wanted |= {f"R{number}": demand for number, demand in enumerate(given.demands) if demand}
        holds = {s: n for s, n in wanted.items() if s in self.supplies and given.duration}
        can_pause = step.resumable and any(self.supplies[supply].closes for supply in holds)
        for supply in holds:
            self.holders[supply].append(len(self.modes))
        self.modes.append(Mode(len(self.steps), *given, step.family, holds, can_pause))
        return self.modes[-1]

    def modes_of(self, step: int) -> Sequence[Mode]:
        modes = self.steps[step].modes
        return self.modes[modes.start : modes.stop]

    def calendars(self, mode: Mode) -> list[Calendar]:
        return [self.supplies[supply] for supply in mode.holds]

    def are_neighbours(self, first: int, second: int) -> bool:
        a, b = self.modes[first], self.modes[second]
        return a.step != b.step and a.held_machine is not None and a.held_machine == b.held_machine

    def can_follow(self, first: int, second: int) -> bool:
        """A mode follows itself if it is the first on its machine."""
        opens = first == second and self.modes[first].held_machine is not None
        return opens or self.are_neighbours(first, second)

    def setup(self, first: int, second: int) -> int:
        return self._change(*self._families(first, second))

    def gap(self, first: int, second: int) -> int:
        if not self.can_follow(first, second):
            return 0
        machine, source, target = self._families(first, second)
        return self._gaps_from(machine, source)[target]

    def _families(self, first: int, second: int) -> tuple[int, int | None, int | None]:
        machine = self.modes[second].machine
        assert machine is not None
        source = self.machines[machine].family if first == second else self.modes[first].family
        return machine, source, self.modes[second].family

    def _change(self, machine: int, source: int | None, target: int | None) -> int:
        setups = self.machines[machine].setups
        if source is None or target is None:
            return 0
        if isinstance(setups, int):
            return 0 if source == target else setups
        return int(setups[source, target])

    def _shortest_setups(self, machine: int, source: int | None) -> dict[int | None, int]:
        """Dijkstra's algorithm on the families of the modes that hold the machine."""
        stay: dict[int | None, int] = {}
        for number in self.holders[f"M{machine}"]:
            mode = self.modes[number]
            stay[mode.family] = min(mode.duration, stay.get(mode.family, mode.duration))
        gaps = {family: self._change(machine, source, family) for family in stay}
        waiting = set(stay)
        while waiting:
            via = min(waiting, key=lambda family: gaps[family] + stay[family])
            if (left := gaps[via] + stay[via]) >= max(gaps.values()):
                break
            waiting.remove(via)
            gaps = {f: min(gap, left + self._change(machine, via, f)) for f, gap in gaps.items()}
        return gaps


def _supplies(form: Form) -> Iterator[tuple[str, Calendar]]:
    for number, machine in enumerate(form.machines):
        yield f"M{number}", Calendar(machine.calendar, machine.repeat, machine.closed)
    for number, (_, capacity, calendar, repeat, closed, budget) in enumerate(form.resources):
        if budget is None:
            yield f"R{number}", Calendar(calendar, repeat, closed, capacity or 0)
    for number, job in enumerate(form.jobs):
        if job.order == "any":
            yield f"J{number}", Calendar(None)
