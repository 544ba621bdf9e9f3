"""Bounds that take a few lines at any size: longest paths, and one overloaded supply."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from makespan.models.garbage import collector_paused
from makespan.models.problems.general import ANY, CHAIN, NEVER, General
from makespan.models.problems.times import Ints


class _Overload(NamedTuple):
    makespan: int
    supply: str = ""
    head: int = 0
    tail: int = 0
    steps: tuple[int, ...] = ()


class EasyProof:
    """Its `bound` is None if a path alone misses a deadline."""

    @collector_paused()
    def __init__(self, problem: General) -> None:
        self._problem = p = problem
        self._lengths: list[int] = self._least(p.mode_duration).tolist()
        self._walk_paths()
        ends = np.array(self._heads, object) + self._lengths
        latest = np.minimum(p.step_latest, p.job_deadline[p.step_job])
        self._overload = _Overload(ends.max())
        if "makespan" in p.objective:
            for supply in self._supplies():
                self._overload = max(self._overload, self._overload_of(*supply), key=lambda x: x[0])
        late = ((ends > latest) & (latest != NEVER)).any()
        self.bound = None if late else self._objective(np.maximum.reduceat(ends, p.first_step[:-1]))

    def lines(self) -> Iterator[str]:
        p, numbers = self._problem, count(1)
        backwards = " ".join(map(str, reversed(self._order)))
        yield f"walk {' '.join(map(str, self._order))} {backwards}\n"
        rules = {
            "tardiness": ["tardy"],
            "max-tardiness": ["tardy", "worst"],
            "tardy-jobs": ["late"],
        }
        for rule in dict.fromkeys(rule for term in p.objective for rule in rules.get(term, ())):
            for job in np.flatnonzero(p.job_due != NEVER).tolist():
                yield f"{next(numbers)} {rule} {job}\n"
        yield f"{next(numbers)} objective\n"
        makespan, supply, head, tail, steps = self._overload
        if steps:
            window = f"{supply} {head} {makespan - 1 - tail}"
            yield f"walk {backwards}\n"
            yield f"{next(numbers)} energy {window} {' '.join(map(str, steps))} :\n"

    def _least(self, numbers: Ints) -> Ints:
        return np.minimum.reduceat(numbers, self._problem.first_mode[:-1])

    def _walk_paths(self) -> None:
        """Along chains, and the lags that lead forwards to a start. Cycles are left out."""
        p, lengths = self._problem, self._lengths
        arcs: list[list[tuple[int, int]]] = [[] for _ in lengths]  # from start to start
        chained = (np.diff(p.step_job) == 0) & (p.job_order[p.step_job[1:]] == CHAIN)
        for step in np.flatnonzero(chained).tolist():
            arcs[step].append((step + 1, lengths[step]))
        lags = np.column_stack((p.lag_source, p.lag_source_end, p.lag_target, p.lag_min))
        for source, from_end, target, gap in lags[~p.lag_target_end & (p.lag_min >= 0)].tolist():
            arcs[source].append((target, gap + from_end * lengths[source]))
        missing = [0] * len(lengths)
        for target, _ in (arc for own in arcs for arc in own):
            missing[target] += 1
        heads: list[int] = np.maximum(p.step_earliest, p.job_release[p.step_job]).tolist()
        order = [step for step, number in enumerate(missing) if not number]
        for step in order:
            for target, gap in arcs[step]:
                heads[target] = max(heads[target], heads[step] + gap)
                missing[target] -= 1
                if not missing[target]:
                    order.append(target)
        tails = [0] * len(lengths)
        loose = set(p.lag_source[~p.lag_source_end].tolist())  # its end may not be held back
        for step in reversed(order):
            if step not in loose:
                after = (gap + lengths[target] + tails[target] for target, gap in arcs[step])
                tails[step] = max(after, default=lengths[step]) - lengths[step]
        self._order = order + [step for step, number in enumerate(missing) if number]
        self._heads, self._tails = heads, tails

    def _supplies(self) -> Iterator[tuple[str, int, dict[int, int]]]:
        """Each one's name and largest capacity, and the least work of the steps that need it."""
        p, lengths = self._problem, self._lengths
        machines = self._least(p.mode_machine)
        machines[machines != -self._least(-p.mode_machine)] = -1
        jobs = np.where(p.job_order[p.step_job] == ANY, p.step_job, -1)
        for letter, owners in (("M", machines), ("J", jobs)):
            works: dict[int, dict[int, int]] = {}
            for step, owner in enumerate(owners.tolist()):
                if owner >= 0 and lengths[step]:
                    works.setdefault(owner, {})[step] = lengths[step]
            yield from ((f"{letter}{owner}", 1, work) for owner, work in works.items())
        for index, resource in enumerate(p.resources):
            peak = resource.capacity or max((n for _, n in resource.calendar or ()), default=0)
            amounts = zip(self._least(p.mode_demands[:, index]).tolist(), lengths, strict=True)
            work = {step: n * length for step, (n, length) in enumerate(amounts) if n * length}
            if resource.budget is None and peak and work:
                yield f"R{index}", peak, work

    def _overload_of(self, supply: str, capacity: int, work: dict[int, int]) -> _Overload:
        """The steps whose head, work and tail are longest, from Jackson's preemptive schedule."""
        heads, tails = self._heads, self._tails
        by_head = sorted(work, key=heads.__getitem__)
        ready: list[list[int]] = []
        time = longest = tail = 0
        for step in [*by_head, None]:
            arrival = float("inf") if step is None else capacity * heads[step]
            while ready and time + ready[0][1] <= arrival:
                urgency, left = heappop(ready)
                time += left
                longest, tail = max((longest, tail), (time - capacity * urgency, -urgency))
            if step is not None:
                if ready:
                    ready[0][1] -= int(arrival) - time
                time = int(arrival)
                heappush(ready, [-tails[step], work[step]])
        steps = [step for step in reversed(by_head) if tails[step] >= tail]
        done = span = size = 0
        for number, step in enumerate(steps, 1):
            done += work[step]
            span, size = max((span, size), (heads[step] - -done // capacity, number))
        return _Overload(span + tail, supply, heads[steps[size - 1]], tail, tuple(steps[:size]))

    def _objective(self, ends: Ints) -> int:
        p = self._problem
        weights = p.job_weight.astype(object)
        tardiness = np.where(p.job_due == NEVER, 0, ends - p.job_due).clip(0) * weights
        terms = {
            "makespan": self._overload.makespan,
            "tardiness": tardiness.sum(),
            "max-tardiness": tardiness.max(),
            "tardy-jobs": p.scale * weights[tardiness > 0].sum(),
            "flow-time": weights @ (ends - p.job_release),
            "cost": sum(self._least(p.mode_cost).tolist()),
        }
        return int(sum(weight * terms.get(term, 0) for term, weight in p.objective.items()))
