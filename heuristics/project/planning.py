"""From a finished sweep to its schedule and its plan."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from makespan.heuristics.project.sweep import CALENDAR, Decision, Sweep
from makespan.models.problems import JobShop, Project
from makespan.models.results.plan import Arc, Conflict, Plan
from makespan.models.results.schedule import Row, Schedule
from makespan.models.runs.run import Run

MAX_CONFLICTS = 10_000  # in a plan's table


def offer(problem: Project | JobShop, run: Run, sweep: Sweep) -> None:
    planner = _Planner(problem, sweep)
    run.offer(sweep.now, lambda: planner.schedule, planner.plan)


class _Planner:
    def __init__(self, problem: Project | JobShop, sweep: Sweep) -> None:
        self.problem, self.sweep = problem, sweep

    @cached_property
    def decisions(self) -> list[Decision]:
        decisions, decision = [], self.sweep.history
        while decision:
            decisions.append(decision)
            decision = decision.earlier
        return decisions[::-1]

    @cached_property
    def pieces(self) -> list[list[tuple[int, int]]]:
        """By job, each (start, end). A job that waits always pauses, so none touch."""
        pieces: list[list[tuple[int, int]]] = [[] for _ in self.sweep.start]
        for decision in self.decisions:
            if decision.began < decision.now:
                pieces[decision.pair.after].append((decision.began, decision.now))
        for spans, start, left in zip(pieces, self.sweep.start, self.sweep.left, strict=True):
            spans.append((start, start + left))
        return pieces

    @cached_property
    def schedule(self) -> Schedule:
        if isinstance(self.problem, JobShop):
            return self.problem.schedule(self.sweep.start)
        spans = enumerate(self.pieces)
        return Schedule(Row(job, 0, None, *span) for job, pieces in spans for span in pieces)

    @cached_property
    def first_node(self) -> list[int]:
        return list(accumulate(map(len, self.pieces), initial=0))

    def plan(self) -> Plan:
        first, network = self.first_node, self.sweep.network
        precedences = [
            (node, node + 1)
            for job in range(network.size)
            for node in range(first[job], self.last(job))
        ]
        precedences += [
            (self.last(job), first[other])
            for job, successors in enumerate(network.successors)
            for other in successors
        ]
        rank = {job: place for place, job in enumerate(network.order)}
        rows = self.schedule
        jobs = [job for job, spans in enumerate(self.pieces) for _ in spans]
        order = sorted(range(len(rows)), key=lambda node: (rows[node].start, rank[jobs[node]]))
        arcs = _without_implied(order, precedences, list(self.arcs()))
        links = [*precedences, *((a.before, a.after) for a in arcs if a.before is not None)]
        return Plan(
            self.problem,
            rows,
            tuple(precedences),
            tuple(arcs),
            _floats(rows, order, links),
            tuple(self.conflict(d) for d in self.decisions[:MAX_CONFLICTS] if d.pair.jobs),
            len(self.decisions),
        )

    def last(self, job: int) -> int:
        return self.first_node[job + 1] - 1

    def node(self, job: int, time: int) -> int:
        """The first piece of a job that ends after this time."""
        return self.first_node[job] + bisect_right(self.pieces[job], time, key=lambda span: span[1])

    def arcs(self) -> Iterator[Arc]:
        for pair, now, _, _, needed, _ in self.decisions:
            if needed and pair.before == CALENDAR:
                node = self.node(pair.after, now)
                if self.schedule[node].start == pair.until:  # else a later pair made it needless
                    yield Arc(None, node, pair.resource, pair.until)
            elif needed:
                end = self.pieces[pair.before][-1][1]
                yield Arc(self.last(pair.before), self.node(pair.after, now), pair.resource, end)

    def conflict(self, decision: Decision) -> Conflict:
        pair, now = decision.pair, decision.now
        jobs = tuple(self.node(job, now) for job in pair.jobs)
        before = None if pair.before == CALENDAR else self.last(pair.before)
        overload = pair.time, pair.resource, pair.load, pair.capacity
        return Conflict(*overload, jobs, before, self.node(pair.after, now), decision.delay)


def _without_implied(
    order: list[int], precedences: list[tuple[int, int]], arcs: list[Arc]
) -> list[Arc]:
    """Drop an arc that a longer path implies."""
    before: list[list[int]] = [[] for _ in order]
    readers = [0] * len(order)
    for earlier, later in (*precedences, *(arc[:2] for arc in arcs)):
        if earlier is not None:
            before[later].append(earlier)
            readers[earlier] += 1
    ancestors: dict[int, int] = {}  # as bits, and only while a later node will ask
    direct: set[tuple[int, int]] = set()
    for node in order:
        indirect = own = 0
        for earlier in before[node]:
            readers[earlier] -= 1
            indirect |= ancestors[earlier] if readers[earlier] else ancestors.pop(earlier)
            own |= 1 << earlier
        if readers[node]:
            ancestors[node] = indirect | own
        direct.update((earlier, node) for earlier in before[node] if not indirect >> earlier & 1)
    return [arc for arc in arcs if arc.before is None or arc[:2] in direct]


def _floats(rows: Schedule, order: list[int], links: list[tuple[int, int]]) -> tuple[int, ...]:
    before: list[list[int]] = [[] for _ in order]
    for earlier, later in links:
        before[later].append(earlier)
    latest_end = [max(row.end for row in rows)] * len(rows)
    for node in reversed(order):
        latest_start = latest_end[node] - (rows[node].end - rows[node].start)
        for earlier in before[node]:
            latest_end[earlier] = min(latest_end[earlier], latest_start)
    return tuple(latest - row.end for latest, row in zip(latest_end, rows, strict=True))
