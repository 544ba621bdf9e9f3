"""Every choice of modes, every order on each machine, and every start up to a horizon.

Time is a list of ticks. A step's candidates are the starts that are still possible, and those that
no candidate of another step agrees with are struck out.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import factorial, lcm, prod
from typing import Any, NamedTuple

import numpy as np

from makespan.models.problems.general import General, MachineSpec, Mode, ResourceSpec
from makespan.models.results.schedule import Row, Schedule

_MAX_STEPS = 7
_MAX_CHOICES = 50_000
_MAX_TICKS = 1000

Place = tuple[int, int]  # a job and its step
Candidates = dict[Place, Any]  # an array of starts
Agreement = dict[tuple[Place, Place], Any]  # whether the two steps may start at [a, b]


class Timing(NamedTuple):
    """A step in one mode. The arrays have a row for each start."""

    mode: Mode
    number: int  # of the mode
    starts: Any  # those that the step allows by itself
    end: Any
    works: Any  # a column for each tick


def too_large(problem: General) -> str | None:
    if problem.num_steps > _MAX_STEPS:
        return f"more than {_MAX_STEPS} steps"
    machines = np.unique(np.column_stack((problem.mode_machine, problem.mode_step)), axis=0)[:, 0]
    orders = prod(map(factorial, np.bincount(machines[machines >= 0]).tolist()))
    if (
        min(orders, factorial(problem.num_steps)) * np.diff(problem.first_mode).prod()
        > _MAX_CHOICES
    ):
        return f"more than {_MAX_CHOICES:,} choices of modes and orders"
    if sum(_rhythm(problem)) > _MAX_TICKS or _horizon(problem) > _MAX_TICKS:
        return f"more than {_MAX_TICKS:,} units of time"
    return None


def enumerate_best(problem: General) -> tuple[int, Schedule] | None:
    search = _Search(problem)
    for timings in product(*search.timings.values()):
        search.try_modes(dict(zip(search.timings, timings, strict=True)))
    return search.best


class _Search:
    def __init__(self, problem: General) -> None:
        self.problem, self.ticks = problem, np.arange(_horizon(problem) + 1)
        self.open = [_capacities(machine, len(self.ticks)) for machine in problem.machines]
        self.capacity = {
            index: _capacities(resource, len(self.ticks))
            for index, resource in enumerate(problem.resources)
            if resource.budget is None
        }
        self.steps = {
            (j, k): step for j, job in enumerate(problem.jobs) for k, step in enumerate(job.steps)
        }
        self.timings = {
            place: [self._timing(place, index) for index in range(len(step.modes))]
            for place, step in self.steps.items()
        }
        self.best: tuple[int, Schedule] | None = None

    def try_modes(self, chosen: dict[Place, Timing]) -> None:
        for index, resource in enumerate(self.problem.resources):
            spent = sum(timing.mode.demands[index] for timing in chosen.values())
            if resource.budget is not None and spent > resource.budget:
                return
        cost = sum(timing.mode.cost for timing in chosen.values())
        within_jobs = list(self._within_jobs(chosen))
        for lines in self._orders(chosen):
            candidates = {place: timing.starts for place, timing in chosen.items()}
            agreement: Agreement = {}
            setups, rules = self._on_machines(chosen, lines, candidates)
            for first, second, allowed in (*within_jobs, *rules):
                if first == second:
                    candidates[first] = candidates[first][allowed.diagonal()[candidates[first]]]
                else:
                    agreement[first, second] = agreement.get((first, second), True) & allowed
                    agreement[second, first] = agreement[first, second].T
            self._branch(chosen, agreement, candidates, {"cost": cost, "setup-time": setups})

    def _timing(self, place: Place, index: int) -> Timing:
        job, step, ticks = self.problem.jobs[place[0]], self.steps[place], self.ticks
        mode = step.modes[index]
        is_open = np.ones(len(ticks), bool) if mode.machine is None else self.open[mode.machine] > 0
        for resource, capacity in self.capacity.items():
            is_open = is_open & ((capacity > 0) | (mode.demands[resource] == 0))
        ahead = is_open & (ticks >= ticks[:, None])
        works = ahead & (ahead.cumsum(axis=1) <= mode.duration)
        end = np.maximum(ticks, (works * (ticks + 1)).max(axis=1))
        fits = (works.sum(axis=1) == mode.duration) & (ticks >= max(job.release, step.earliest))
        if mode.duration:
            fits &= is_open & (step.resumable | (end == ticks + mode.duration))
        for limit in (job.deadline, step.latest):
            fits &= limit is None or end <= limit
        return Timing(mode, index, ticks[fits], end, works)

    def _within_jobs(self, chosen: dict[Place, Timing]) -> Iterator[tuple[Place, Place, Any]]:
        def between(first: Place, second: Place, kind: str = "end-start") -> Any:
            since = chosen[first].end if kind.startswith("end") else self.ticks
            until = chosen[second].end if kind.endswith("end") else self.ticks
            return until - since[:, None]

        def within(gap: Any, least: int, most: int | None) -> Any:
            return (gap >= least) & (most is None or gap <= most)

        for source, target, kind, least, most in self.problem.lags:
            yield source, target, within(between(source, target, kind), least, most)
        for a, b in combinations(chosen, 2):
            job = self.problem.jobs[a[0]]
            if job.order == "chain" and b == (a[0], a[1] + 1):
                yield a, b, within(between(a, b), 0, job.max_wait)
            elif job.order == "any" and a[0] == b[0] and _busy(chosen[a]) and _busy(chosen[b]):
                yield a, b, (between(a, b) >= 0) | (between(b, a).T >= 0)

    def _orders(self, chosen: dict[Place, Timing]) -> Iterator[list[tuple[Place, ...]]]:
        """A line of steps for each machine. Under a common order, the empty steps stand in it."""
        common = self.problem.permutation
        users = [
            [p for p, t in chosen.items() if t.mode.machine == machine and (common or _busy(t))]
            for machine in range(self.problem.num_machines)
        ]
        for lines in product(*map(permutations, users)):
            if not common or _have_one_order(frozenset(_job_pairs(lines))):
                yield list(lines)

    def _on_machines(
        self, chosen: dict[Place, Timing], lines: list[tuple[Place, ...]], candidates: Candidates
    ) -> tuple[int, list[tuple[Place, Place, Any]]]:
        """The sum of the setups, and what the lines demand. Narrows the first steps' candidates."""
        setups, rules = 0, []
        for machine, is_open, line in zip(self.problem.machines, self.open, lines, strict=True):
            worked = np.concatenate(([0], is_open.cumsum()))
            before, family = None, machine.family
            for place in (place for place in line if _busy(chosen[place])):
                setup = _setup(machine, family, self.steps[place].family)
                if before is None:
                    candidates[place] = candidates[place][worked[candidates[place]] >= setup]
                else:
                    free = chosen[before].end[:, None]
                    allowed = (free <= self.ticks) & (worked[self.ticks] - worked[free] >= setup)
                    rules.append((before, place, allowed))
                setups, before, family = setups + setup, place, self.steps[place].family
            for a, b in combinations(line if self.problem.permutation else (), 2):
                if a[0] != b[0]:
                    rules.append((a, b, chosen[a].end[:, None] <= self.ticks))
        return setups, rules

    def _branch(
        self,
        chosen: dict[Place, Timing],
        agreement: Agreement,
        candidates: Candidates,
        fixed_terms: dict[str, int],
    ) -> None:
        while self._strike_out(chosen, agreement, candidates):
            objective = self._least_objective(chosen, candidates, fixed_terms)
            if self.best is not None and objective >= self.best[0]:
                return
            if not (undecided := [place for place in chosen if len(candidates[place]) > 1]):
                self.best = objective, self._schedule(chosen, candidates)
                return
            place = min(undecided, key=lambda place: len(candidates[place]))
            first, candidates[place] = np.split(candidates[place], [1])
            self._branch(chosen, agreement, {**candidates, place: first}, fixed_terms)

    def _strike_out(
        self, chosen: dict[Place, Timing], agreement: Agreement, candidates: Candidates
    ) -> bool:
        """Whether every step has a candidate left."""
        count = None
        while count != (count := sum(map(len, candidates.values()))):
            for (a, b), allowed in agreement.items():
                agrees = allowed[candidates[a]][:, candidates[b]].any(axis=1)
                candidates[a] = candidates[a][agrees]
            for resource, capacity in self.capacity.items():
                needs = {p: t.mode.demands[resource] for p, t in chosen.items()}
                for place in (place for place, need in needs.items() if need):
                    left = capacity - sum(
                        needs[other] * chosen[other].works[starts[0]]
                        for other, starts in candidates.items()
                        if other != place and len(starts) == 1
                    )
                    clashes = chosen[place].works[candidates[place]] & (left < needs[place])
                    candidates[place] = candidates[place][~clashes.any(axis=1)]
            if not all(map(len, candidates.values())):
                return False
        return True

    def _least_objective(
        self, chosen: dict[Place, Timing], candidates: Candidates, fixed_terms: dict[str, int]
    ) -> int:
        """Exact once every step has one candidate."""
        terms = dict.fromkeys(("makespan", "flow-time", "tardiness", "earliness"), 0)
        terms |= {"tardy-jobs": 0, "max-tardiness": 0, **fixed_terms}
        for index, job in enumerate(self.problem.jobs):
            ends = [t.end[candidates[p]] for p, t in chosen.items() if p[0] == index]
            soonest, latest = (int(max(end[at] for end in ends)) for at in (0, -1))
            terms["makespan"] = max(terms["makespan"], soonest)
            terms["flow-time"] += job.weight * (soonest - job.release)
            if job.due is not None and soonest > job.due:
                terms["tardiness"] += job.weight * (soonest - job.due)
                terms["tardy-jobs"] += job.weight * self.problem.scale
                terms["max-tardiness"] = max(
                    terms["max-tardiness"], job.weight * (soonest - job.due)
                )
            elif job.due is not None and latest < job.due:
                terms["earliness"] += job.weight * (job.due - latest)
        return sum(weight * terms[term] for term, weight in self.problem.objective.items())

    def _schedule(self, chosen: dict[Place, Timing], candidates: Candidates) -> Schedule:
        rows = []
        for place, (mode, index, _, _, works) in chosen.items():
            (start,) = candidates[place].tolist()
            machine = None if mode.machine is None else self.problem.machine_labels[mode.machine]
            edges = np.flatnonzero(np.diff(works[start], prepend=False, append=False))
            for piece in edges.reshape(-1, 2).tolist() or [[start, start]]:
                rows.append(Row(*place, machine, piece[0], piece[1], index))
        return Schedule(rows)


def _busy(timing: Timing) -> bool:
    return timing.mode.duration > 0


def _job_pairs(lines: tuple[tuple[Place, ...], ...]) -> Iterator[tuple[int, int]]:
    return ((a, b) for line in lines for (a, _), (b, _) in pairwise(line) if a != b)


@cache
def _have_one_order(pairs: frozenset[tuple[int, int]]) -> bool:
    orders = permutations({job for pair in pairs for job in pair})
    return any(all(order.index(a) < order.index(b) for a, b in pairs) for order in orders)


def _setup(machine: MachineSpec, before: int | None, after: int | None) -> int:
    if before is None or after is None:
        return 0
    if isinstance(machine.setups, int):
        return machine.setups * (before != after)
    return int(machine.setups[before, after])


def _capacities(supply: MachineSpec | ResourceSpec, count: int) -> Any:
    """At each of the first ticks."""
    constant = supply.capacity if isinstance(supply, ResourceSpec) else 1
    ticks = [level for length, level in supply.calendar or [(1, constant)] for _ in range(length)]
    capacities = np.array((ticks * count if supply.repeat else ticks + ticks[-1:] * count)[:count])
    for start, end in supply.closed:
        capacities[start:end] = 0
    return capacities


def _rhythm(problem: General) -> tuple[int, int]:
    """The time from which the problem looks the same every cycle, and the length of that cycle."""
    times = [time for job in problem.jobs for time in (job.release, job.due or 0)]
    times, cycle = [*times, int(problem.step_earliest.max())], 1
    supplies: list[MachineSpec | ResourceSpec] = [*problem.machines, *problem.resources]
    for supply in supplies:
        length = sum(period[0] for period in supply.calendar or [(1, 1)])
        times += [0 if supply.repeat else length, *(end for _, end in supply.closed)]
        cycle = lcm(cycle, length if supply.repeat else 1)
    return max(times), cycle


def _horizon(problem: General) -> int:
    """Once all repeats, a pause longer than any forced wait and a cycle can lose a cycle."""
    settled, cycle = _rhythm(problem)

    def stretched(work: int, supplies: list[MachineSpec | ResourceSpec]) -> int:
        """The longest that this much work can take, done whenever all the supplies are open."""
        is_open = np.ones(cycle, bool)
        for supply in supplies:
            is_open &= _capacities(supply, settled + cycle)[settled:] > 0
        return work if is_open.all() else -(-work // max(1, int(is_open.sum()))) * cycle

    def span(mode: Mode, resumable: bool) -> int:
        needs = zip(problem.resources, mode.demands, strict=True)
        supplies: list[Any] = [r for r, need in needs if need and r.budget is None]
        supplies += [] if mode.machine is None else [problem.machines[mode.machine]]
        return stretched(mode.duration, supplies) if resumable else mode.duration

    waits = [stretched(int(np.max(machine.setups)), [machine]) for machine in problem.machines]
    waits += [max(lag.min, -(lag.max or 0)) for lag in problem.lags]
    steps = [step for job in problem.jobs for step in job.steps]
    spans = sum(max(span(mode, step.resumable) for mode in step.modes) for step in steps)
    return settled + spans + len(steps) * (max([0, *waits]) + cycle)
