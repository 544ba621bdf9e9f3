"""What a study's runs add up to. Only a few numbers of each run stay in memory."""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

from makespan.models.results.result import Result
from makespan.verify.comparing.audit import Judgement, ratio
from makespan.verify.study.folder import Record
from makespan.verify.study.sources import Instance

_WORST_KEPT = 4
_MAX_DRAWN_STEPS = 3000


class Measure(NamedTuple):
    instance: int
    steps: int
    low: float | None  # the ratio to the optimum lies in [low, high]
    high: float | None
    seconds: float
    failed: bool
    optimal: bool  # it meets the proved optimum
    proved: bool  # the instance's optimum is proved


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
    measures: dict[tuple[str, str], list[Measure]] = field(default_factory=dict)  # by group, method
    contradictions: list[Incident] = field(default_factory=list)
    failures: list[Incident] = field(default_factory=list)
    worst: list[Worst] = field(default_factory=list)  # a heap
    instances: int = 0
    proved: int = 0
    first_seen: dict[str, int] = field(default_factory=dict)  # each group's place in the sources

    def add(
        self,
        number: int,
        instance: Instance,
        judgement: Judgement,
        runs: Iterable[tuple[Record, Result]],
        best: Record | None,
    ) -> None:
        proved = judgement.optimum is not None or judgement.verdict == "infeasible"
        self.instances += 1
        self.proved += proved
        self.first_seen[instance.group] = min(number, self.first_seen.get(instance.group, number))
        poorest: tuple[float, Record] | None = None
        for record, result in runs:
            low, high = ratio(result.objective, judgement.best, judgement.bound) or (None, None)
            hopeless = judgement.verdict == "infeasible"
            optimal = (
                result.status == "infeasible"
                if hopeless
                else proved and result.objective == judgement.optimum
            )
            failed = result.objective is None and not (hopeless and result.status != "error")
            steps = instance.problem.num_steps
            measure = Measure(number, steps, low, high, result.seconds, failed, optimal, proved)
            self.measures.setdefault((instance.group, result.method), []).append(measure)
            if low is not None and low > (poorest[0] if poorest else 1):
                poorest = low, record
        if poorest and best and instance.problem.num_steps <= _MAX_DRAWN_STEPS:
            keep = heapq.heappush if len(self.worst) < _WORST_KEPT else heapq.heappushpop
            keep(self.worst, Worst(poorest[0], -number, instance, poorest[1], best))

    def summary(self) -> list[dict[str, Any]]:
        """A row for each group and method."""
        return [
            {
                "group": group,
                "method": method,
                "runs": len(measures),
                "mean_ratio": _ratio(fmean, measures),
                "worst_ratio": _ratio(max, measures),
                "optimal_share": fmean(measure.optimal for measure in measures),
                "proved_share": fmean(measure.proved for measure in measures),
                "failed": sum(measure.failed for measure in measures),
                "mean_seconds": fmean(measure.seconds for measure in measures),
            }
            for (group, method), measures in sorted(
                self.measures.items(), key=lambda item: self.first_seen[item[0][0]]
            )
        ]

    def by_method(self) -> dict[str, list[Measure]]:
        methods: dict[str, list[Measure]] = {}
        for (_, method), measures in self.measures.items():
            methods.setdefault(method, []).extend(measures)
        return methods


def _ratio(
    combine: Callable[[list[float]], float], measures: list[Measure]
) -> float | list[float] | None:
    """A number if it is exact, and else the interval that holds it."""
    lows = [measure.low for measure in measures if measure.low is not None]
    highs = [measure.high for measure in measures if measure.high is not None]
    if not lows:
        return None
    low, high = combine(lows), combine(highs)
    return low if low == high else [low, high]
