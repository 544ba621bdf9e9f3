"""What a study's runs add up to. Only a few numbers of each run stay in memory."""

import heapq
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean, median, stdev
from typing import Any, NamedTuple

from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result
from makespan.verify.comparing.audit import Judgement, ratio
from makespan.verify.study.folder import Record
from makespan.verify.study.sources import Instance

OVERALL = "overall"

_WORST_KEPT = 3  # for each method


class Reference(NamedTuple):
    """What is known of an instance, in the user's unit."""

    number: int
    name: str
    group: str
    jobs: int
    steps: int
    best: float | None
    bound: float | None
    proved: bool


class Measure(NamedTuple):
    """One run."""

    instance: Reference
    method: str
    seed: int
    status: str
    objective: float | None
    low: float | None  # the ratio to the optimum lies in [low, high]
    high: float | None
    seconds: float
    failed: bool
    optimal: bool  # it meets the proved optimum


class Incident(NamedTuple):
    """A contradiction or a failure, and the file in which its instance was saved."""

    instance: str
    method: str
    kind: str
    message: str
    file: str


class Worst(NamedTuple):
    low: float
    number: int
    instance: Instance
    run: Record
    best: Record


@dataclass
class Tally:
    measures: list[Measure] = field(default_factory=list)
    contradictions: list[Incident] = field(default_factory=list)
    failures: list[Incident] = field(default_factory=list)
    worst: dict[str, list[Worst]] = field(default_factory=dict)  # a heap for each method
    instances: int = 0
    proved: int = 0

    def add(
        self,
        number: int,
        instance: Instance,
        judgement: Judgement,
        runs: Iterable[tuple[Record, Result]],
        best: Record | None,
    ) -> None:
        reference = _reference(number, instance, judgement)
        self.instances += 1
        self.proved += reference.proved
        poorest: dict[str, Worst] = {}
        for record, result in runs:
            measure = _measure(reference, judgement, record, result)
            self.measures.append(measure)
            so_far = poorest[result.method].low if result.method in poorest else 1
            if best and measure.low is not None and measure.low > so_far:
                poorest[result.method] = Worst(measure.low, -number, instance, record, best)
        for method, case in poorest.items():
            heap = self.worst.setdefault(method, [])
            (heapq.heappush if len(heap) < _WORST_KEPT else heapq.heappushpop)(heap, case)

    def worst_cases(self) -> list[Worst]:
        """Method by method, the worst first."""
        return [case for _, own in sorted(self.worst.items()) for case in sorted(own, reverse=True)]


def grouped(measures: Iterable[Measure], key: Callable[[Measure], Any]) -> dict[Any, list[Measure]]:
    groups: dict[Any, list[Measure]] = {}
    for measure in measures:
        groups.setdefault(key(measure), []).append(measure)
    return groups


def summarised(group: str, measures: list[Measure]) -> list[dict[str, Any]]:
    """A row for each method."""
    rows = []
    for method, own in grouped(measures, lambda measure: measure.method).items():
        lows = [measure.low for measure in own if measure.low is not None]
        highs = [measure.high for measure in own if measure.high is not None]
        rows.append(
            {
                "group": group,
                "method": method,
                "runs": len(own),
                "mean_ratio": _combined(fmean, lows, highs),
                "worst_ratio": _combined(max, lows, highs),
                "optimal_share": fmean(measure.optimal for measure in own),
                "proved_share": fmean(measure.instance.proved for measure in own),
                "failed": sum(measure.failed for measure in own),
                "mean_seconds": fmean(measure.seconds for measure in own),
                "median_ratio": _combined(median, lows, highs),
                "ratio_stdev": stdev(lows) if len(lows) > 1 else None,
            }
        )
    return rows


def stated(low: float | None, high: float | None) -> float | list[float | None] | None:
    """A number if it is exact, and else the interval that holds it. An open end is None."""
    return low if low == high else [low, None if high == math.inf else high]


def _combined(
    combine: Callable[[list[float]], float], lows: list[float], highs: list[float]
) -> float | list[float | None] | None:
    return stated(combine(lows), combine(highs)) if lows else None


def _reference(number: int, instance: Instance, judgement: Judgement) -> Reference:
    problem = instance.problem
    best, bound = (in_unit(v, problem.objective_scale) for v in (judgement.best, judgement.bound))
    proved = judgement.optimum is not None or judgement.verdict == "infeasible"
    size = problem.num_jobs, problem.num_steps
    return Reference(number, instance.name, instance.group, *size, best, bound, proved)


def _measure(reference: Reference, judgement: Judgement, record: Record, result: Result) -> Measure:
    found, best = result.objective, judgement.best
    low, high = ratio(found, best, judgement.bound) or (None, None)
    if found and best and judgement.bound == 0:  # as is usual with tardiness
        low, high = found / best, math.inf
    if judgement.verdict == "infeasible":
        failed, optimal = result.status == "error", result.status == "infeasible"
    else:
        failed, optimal = found is None, reference.proved and found == judgement.optimum
    run = result.method, record["seed"], result.status, record["objective"]
    return Measure(reference, *run, low, high, result.seconds, failed, optimal)
