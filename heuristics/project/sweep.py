"""Yamamoto's walk through the finish times of a network that gains arcs (sections 2, 4 and 5)."""

import copy
from heapq import heappop, heappush
from typing import NamedTuple, Self

from makespan.heuristics.project.calendars import FOREVER
from makespan.heuristics.project.network import Network

CALENDAR = FOREVER  # as an I: the dummy job that lasts as long as the resource's present period

_CHANGING = (
    "start",
    "left",
    "done",
    "running",
    "load",
    "_tight",
    "_waiting",
    "_followers",
    "_events",
)


class Pair(NamedTuple):
    """A resource order pair I → J, with the conflict that it was chosen in."""

    before: int
    after: int
    until: int  # EF of I at that time
    resource: int
    time: int = 0
    load: int = 0
    capacity: int = 0
    jobs: tuple[int, ...] = ()


class Decision(NamedTuple):
    """A link in a sweep's history, which its copies share."""

    pair: Pair
    now: int
    began: int  # J has done its work from here to `now` for good
    delay: int
    needed: bool
    earlier: "Decision | None"


class Sweep:
    """The jobs of W(t) are `running` from `now` to the next finish time t, unless made to wait."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.needs: list[dict[int, int]] = [{} for _ in network.duration]
        for resource, (_, jobs, amounts) in enumerate(network.uses):
            for job, amount in zip(jobs.tolist(), amounts.tolist(), strict=True):
                self.needs[job][resource] = amount
        self.now = 0
        self.length = self.critical_path = max(network.tails)  # λ, now and at first
        self.unfinished = network.size
        self.start = [0] * network.size  # of the part that is `left`
        self.left = list(network.duration)
        self.done = bytearray(network.size)
        self.history: Decision | None = None
        self.running: dict[int, int] = {}  # EF by job
        self.load = [0] * len(network.uses)
        self._tight: set[int] = set()  # the resources whose load is above their least capacity
        self._waiting = list(map(len, network.predecessors))
        self._followers: dict[int, tuple[int, ...]] = {}  # by added arcs
        self._events: list[tuple[int, int]] = []  # (EF, job), or (time, ~job) for a wait's end
        for job in network.order:
            if not network.predecessors[job]:
                self._begin(job)

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name in _CHANGING:
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def capacity(self, resource: int) -> int:
        return self.network.uses[resource].calendar.at(self.now)[0]

    def overloaded(self) -> int | None:
        """The first conflict resource (2.3), once the jobs that take no time have passed."""
        if self._events and self._events[0][0] == self.now:
            self._finish_all()
        return min((k for k in self._tight if self.load[k] > self.capacity(k)), default=None)

    def conflict_set(self, resource: int) -> list[int]:
        """Equation 2.4."""
        return sorted(job for job in self.running if resource in self.needs[job])

    def ends(self, resource: int, jobs: list[int]) -> list[tuple[int, int]]:
        """(EF, I) for all that a job of the conflict set could wait for, the earliest first."""
        change = self.network.uses[resource].calendar.at(self.now)[1]
        dummy = [(change, CALENDAR)] if change < FOREVER else []
        return sorted([*((self.running[job], job) for job in jobs), *dummy])

    def in_context(self, pair: Pair, jobs: list[int]) -> Pair:
        """A pair with its line of the conflict table."""
        load, capacity = self.load[pair.resource], self.capacity(pair.resource)
        return Pair(*pair[:4], self.next_time(), load, capacity, tuple(jobs))

    def kept(self, job: int) -> int:
        """The work that a running job would keep if it had to wait."""
        return self.now - self.start[job] if self.network.splittable[job] else 0

    def tail(self, job: int) -> int:
        """λ − LS of the part of a running job that would wait."""
        done = self.network.duration[job] - self.left[job] + self.kept(job)
        return self.network.tails[job] - done

    def next_time(self) -> int:
        """t: when a job or a wait ends, or a capacity that matters changes."""
        events = self._events
        while events and events[0][1] >= 0 and self.running.get(events[0][1]) != events[0][0]:
            heappop(events)
        changes = (self.network.uses[k].calendar.at(self.now)[1] for k in self._tight)
        return min(events[0][0] if events else FOREVER, min(changes, default=FOREVER))

    def advance(self) -> None:
        self.now = self.next_time()
        self._finish_all()

    def withdraw(self, job: int) -> None:
        """Take a job out of W."""
        del self.running[job]
        for resource, amount in self.needs[job].items():
            self.load[resource] -= amount
            if self.load[resource] <= self.network.uses[resource].calendar.least:
                self._tight.discard(resource)

    def fits(self, job: int) -> bool:
        return all(self.load[k] + a <= self.capacity(k) for k, a in self.needs[job].items())

    def restore(self, job: int) -> None:
        """Put a job into W."""
        self.running[job] = end = self.start[job] + self.left[job]
        heappush(self._events, (end, job))
        for resource, amount in self.needs[job].items():
            self.load[resource] += amount
            if self.load[resource] > self.network.uses[resource].calendar.least:
                self._tight.add(resource)

    def record(self, pair: Pair, *, needed: bool) -> None:
        """Note a pair, and if it is needed make its J, which has been withdrawn, wait for its I."""
        job, length = pair.after, pair.until + self.tail(pair.after)
        kept = self.kept(job) if needed else 0
        delay = max(0, length - self.critical_path)
        self.history = Decision(pair, self.now, self.now - kept, delay, needed, self.history)
        if needed:
            self.length = max(self.length, length)
            self.left[job] -= kept
            self._waiting[job] = 1
            if pair.before == CALENDAR:
                heappush(self._events, (pair.until, ~job))
            else:
                self._followers[pair.before] = (*self._followers.get(pair.before, ()), job)

    def _finish_all(self) -> None:
        while self._events and self._events[0][0] == self.now:
            job = heappop(self._events)[1]
            if job < 0:
                self._release(~job)
            elif self.running.get(job) == self.now:
                self.withdraw(job)
                self.done[job], self.unfinished = True, self.unfinished - 1
                for other in (*self.network.successors[job], *self._followers.pop(job, ())):
                    self._release(other)

    def _release(self, job: int) -> None:
        self._waiting[job] -= 1
        if not self._waiting[job]:
            self._begin(job)

    def _begin(self, job: int) -> None:
        self.start[job] = self.now
        self.length = max(self.length, self.now + self.tail(job))
        self.restore(job)
