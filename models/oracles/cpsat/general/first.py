"""A first schedule by priority rules, for a hint and a horizon. Every step goes after all that its
machine already has. It gives up on a maximum lag, a capacity that dips, or a limit that it misses.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from makespan.models.errors import Declined
from makespan.models.oracles.cpsat.calendars import rhythm
from makespan.models.oracles.cpsat.general.hours import Closures, Hours
from makespan.models.oracles.formulation import Found
from makespan.models.problems.general import General, Job, Lag, Mode, Step
from makespan.models.results.schedule import Schedule

Place = tuple[int, int]  # a job and one of its steps

_FAR = 2**60
_MAX_DELAYS = 1000  # of one job, until its waits are short enough
_MAX_CHOOSING = 300  # jobs, as each that chooses its next step looks again after every step


class Slot(NamedTuple):
    end: int
    start: int
    mode: int
    setup: int
    pieces: list[tuple[int, int]]


def first_schedules(
    problem: General, go_on: Callable[[], bool], ranks: list[float] | None = None
) -> Iterator[Found]:
    """One for each rule, or else for the jobs in the order of their `ranks`."""
    hours = Hours(problem)
    waits = any(job.max_wait is not None for job in problem.jobs)
    if any(lag.max is not None for lag in problem.lags) or (waits and problem.lags):
        return
    if any(supply.dips for supply in hours.renewables.values()):
        return
    rules: list[Callable[[Job], float]] = [lambda job: job.release - _work(job)]
    if problem.objective.keys() - {"makespan"}:
        rules = [
            lambda job: _FAR if job.due is None else job.due,
            lambda job: job.release + _work(job) / (job.weight or 0.01),
        ]
    for whole_jobs in (True,) if problem.permutation or waits else (False, True):
        for order in [ranks] if ranks else (list(map(rule, problem.jobs)) for rule in rules):
            with suppress(Declined):
                yield _Floor(problem, hours, go_on).fill(order, whole_jobs)


def _work(job: Job) -> int:
    return sum(min(mode.duration for mode in step.modes) for step in job.steps)


class _Floor:
    """The state of machines and resources. Giving up raises `Declined`."""

    def __init__(self, problem: General, hours: Hours, go_on: Callable[[], bool]) -> None:
        self._problem, self._hours, self._go_on = problem, hours, go_on
        self._machines = [(0, machine.family) for machine in problem.machines]  # free, set up for
        self._held: dict[int, list[tuple[int, int]]] = {k: [] for k in hours.renewables}
        self._left = {k: r.budget for k, r in enumerate(problem.resources) if r.budget is not None}
        self._slots: dict[Place, Slot] = {}
        self._ends = [job.release for job in problem.jobs]  # of what each job has so far
        self._lags: dict[Place, list[Lag]] = defaultdict(list)  # by target
        for lag in problem.lags:
            self._lags[lag.target].append(lag)

    def fill(self, ranks: list[float], whole_jobs: bool) -> Found:
        """Job after job, or else whichever job is ready first."""
        jobs, waiting = self._problem.jobs, defaultdict(list)
        to_do = [[(j, k) for k in range(len(job.steps))] for j, job in enumerate(jobs)]
        queue = [(0 if whole_jobs else job.release, ranks[j], j) for j, job in enumerate(jobs)]
        heapify(queue)
        while queue and self._go_on():
            now, rank, j = entry = heappop(queue)
            if jobs[j].order == "any" and not whole_jobs and len(jobs) <= _MAX_CHOOSING:
                to_do[j].sort(key=lambda place: max(now, self._machine_free(place)))
                if (free := self._machine_free(to_do[j][0])) > now:
                    heappush(queue, (free, rank, j))
                    continue
            places = to_do[j][: None if whole_jobs else 1]
            sources = (lag.source for place in places for lag in self._lags.get(place, ()))
            if missing := next((s for s in sources if s[0] != j and s not in self._slots), None):
                waiting[missing].append(entry)
                continue
            self._place(places)
            del to_do[j][: len(places)]
            end = 0 if whole_jobs else self._ends[j]
            for place in places:
                for ready, own_rank, job in waiting.pop(place, ()):
                    heappush(queue, (max(ready, end), own_rank, job))
            if to_do[j]:
                heappush(queue, (end, rank, j))
        if any(to_do):
            raise Declined
        return self._objective(), self._schedule()

    def _machine_free(self, place: Place) -> int:
        modes = self._problem.jobs[place[0]].steps[place[1]].modes
        return min(0 if mode.machine is None else self._machines[mode.machine][0] for mode in modes)

    def _place(self, places: list[Place]) -> None:
        job = self._problem.jobs[places[0][0]]
        if job.max_wait is None:
            for place in places:
                self._append(place)
            return
        machines, held, left = list(self._machines), dict(self._held), dict(self._left)
        for _ in range(_MAX_DELAYS):
            slots = [self._append(place) for place in places]
            waits = (later.start - slots[k].end for k, later in enumerate(slots[1:]))
            if not (excess := sum(max(0, wait - job.max_wait) for wait in waits)):
                return
            self._ends[places[0][0]] = slots[0].start + excess
            self._machines, self._held, self._left = list(machines), dict(held), dict(left)
        raise Declined

    def _append(self, place: Place) -> Slot:
        job = self._problem.jobs[place[0]]
        step = job.steps[place[1]]
        ready = max(self._ends[place[0]], step.earliest)
        for lag in self._lags.get(place, ()):
            if lag.source not in self._slots:
                raise Declined
            source = self._slots[lag.source]
            ready = max(ready, lag.min + (source.end if lag.type[0] == "e" else source.start))
        slots = (self._try(step, index, ready) for index in range(len(step.modes)))
        slot = min(filter(None, slots), default=None)
        limit = min(time for time in (job.deadline, step.latest, _FAR) if time is not None)
        if slot is None or slot.end > limit or not self._go_on():
            raise Declined
        self._slots[place], self._ends[place[0]] = slot, slot.end
        self._hold(step, step.modes[slot.mode], slot)
        return slot

    def _try(self, step: Step, index: int, ready: int) -> Slot | None:
        mode, setup = step.modes[index], 0
        if any(mode.demands[k] > left for k, left in self._left.items()):
            return None
        if mode.machine is not None:
            free, family = self._machines[mode.machine]
            setups = self._problem.machines[mode.machine].setups
            if mode.duration and family is not None and step.family is not None:
                a, b = family, step.family
                setup = setups * (a != b) if isinstance(setups, int) else int(setups[a, b])
            closures = self._hours.of_machine[mode.machine]
            if not (pieces := self._pieces(closures, free, setup, pauses=True)):
                return None
            ready = max(ready, pieces[-1][1])
        for k, held in self._held.items():
            if mode.demands[k] and mode.duration:
                spare = self._hours.renewables[k].peak - mode.demands[k]
                if spare < 0:
                    return None
                for end, demand in held:  # the last end first
                    if (spare := spare - demand) < 0:
                        ready = max(ready, end)
                        break
        pieces = self._pieces(self._hours.of_mode(mode), ready, mode.duration, step.resumable)
        return Slot(pieces[-1][1], pieces[0][0], index, setup, pieces) if pieces else None

    def _pieces(
        self, closures: Closures, time: int, work: int, pauses: bool
    ) -> list[tuple[int, int]]:
        if not closures or not work:
            return [(time, time + work)]
        pieces: list[tuple[int, int]] = []
        settled, cycle = rhythm([self._hours.supply(closure) for closure in closures])
        enough = max(time, settled) + (work * cycle if pauses else work + cycle)
        for begin, end in self._hours.open(closures, time, enough):
            if end - begin >= work:
                return [*pieces, (begin, begin + work)]
            if pauses:
                pieces.append((begin, end))
                work -= end - begin
        return []

    def _hold(self, step: Step, mode: Mode, slot: Slot) -> None:
        if mode.machine is not None:
            family = step.family if mode.duration else self._machines[mode.machine][1]
            self._machines[mode.machine] = slot.end, family
        for k, demand in enumerate(mode.demands):
            if k in self._left:
                self._left[k] -= demand
            elif demand and mode.duration:
                held = sorted([*self._held[k], (slot.end, demand)], reverse=True)
                self._held[k] = held[: self._hours.renewables[k].peak]

    def _objective(self) -> int:
        problem, slots, ends = self._problem, self._slots, self._ends
        done = list(zip(problem.jobs, ends, strict=True))
        late = [job.weight * (end - job.due) for job, end in done if job.due is not None]
        tardy = (job.weight for job, end in done if job.due is not None and end > job.due)
        terms = {
            "makespan": max(ends),
            "tardiness": sum(max(0, time) for time in late),
            "earliness": sum(max(0, -time) for time in late),
            "tardy-jobs": problem.scale * sum(tardy),
            "max-tardiness": max([0, *late]),
            "flow-time": sum(job.weight * (end - job.release) for job, end in done),
            "setup-time": sum(slot.setup for slot in slots.values()),
            "cost": sum(self._mode(place).cost for place in slots),
        }
        return sum(weight * terms[term] for term, weight in problem.objective.items())

    def _schedule(self) -> Schedule:
        labels = {None: None} | dict(enumerate(self._problem.machine_labels))
        rows = [
            (*place, labels[self._mode(place).machine], *piece, slot.mode)
            for place, slot in sorted(self._slots.items())
            for piece in slot.pieces
        ]
        return Schedule.from_columns(*zip(*rows, strict=True))

    def _mode(self, place: Place) -> Mode:
        return self._problem.jobs[place[0]].steps[place[1]].modes[self._slots[place].mode]
