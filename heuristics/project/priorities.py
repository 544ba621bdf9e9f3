"""Yamamoto's rules for choosing a pair in a conflict set (section 3)."""

from functools import cached_property
from typing import Literal

from makespan.heuristics.project.network import Network, reached
from makespan.heuristics.project.sweep import Sweep
from makespan.models.errors import Declined

Weight = Literal["successors", "critical", "demand"]

Rank = tuple[float, float, int]  # what a J adds to EF of I, its second priority, and J itself

_MAX_WEIGHED_JOBS = 20_000


class RuleA:
    """The least EF of I − LS of J, which is what the pair adds to the project's length."""

    varies = False  # whether a job's rank depends on the others in the set

    def ranks(self, sweep: Sweep, resource: int, jobs: list[int]) -> list[Rank]:
        return sorted((tail := sweep.tail(job), tail, job) for job in jobs)


class RuleB(RuleA):
    """First come, first served: ES in the place of LS."""

    def ranks(self, sweep: Sweep, resource: int, jobs: list[int]) -> list[Rank]:
        kept = {job: sweep.kept(job) for job in jobs}
        return sorted((-sweep.start[j] - kept[j], sweep.left[j] - kept[j], j) for j in jobs)


class RuleC(RuleA):
    """Rule A, with LS stretched for a job of less than the set's mean weight (3.8)."""

    varies = True

    def __init__(self, network: Network, weight: Weight, a: float, b: float) -> None:
        if network.size > _MAX_WEIGHED_JOBS:
            raise Declined(f"rule C counts the successors of {_MAX_WEIGHED_JOBS:,} jobs at most")
        self._network, self._weight, self._a, self._b = network, weight, a, b
        self._weights: dict[tuple[int, int], float] = {}

    def ranks(self, sweep: Sweep, resource: int, jobs: list[int]) -> list[Rank]:
        weights = [self._weigh(resource, job) for job in jobs]
        mean, ranks = sum(weights) / len(jobs), []
        for job, weight in zip(jobs, weights, strict=True):
            # A job with nothing after it counts as half the least weight, in place of 0.
            stretch = 1 + self._a * (mean - weight) / (weight or 0.5)
            latest = (sweep.critical_path - sweep.tail(job)) * stretch
            ranks.append((-latest, -latest, job))
        return sorted(ranks)

    def _weigh(self, resource: int, job: int) -> float:
        later = self._later[job]
        if self._weight == "successors":
            return later.bit_count()
        if self._weight == "critical":
            return later.bit_count() + self._b * (later & self._critical).bit_count()
        if (job, resource) not in self._weights:
            _, users, amounts = self._network.uses[resource]
            demands = zip(users.tolist(), amounts.tolist(), strict=True)
            self._weights[job, resource] = sum(a for user, a in demands if later >> user & 1)
        return self._weights[job, resource]

    @cached_property
    def _later(self) -> list[int]:
        """All successors of each job, as bits."""
        network = self._network
        return reached(network.order[::-1], network.successors, range(network.size))

    @cached_property
    def _critical(self) -> int:
        paths = list(map(sum, zip(self._network.heads, self._network.tails, strict=True)))
        longest = max(paths)
        return sum(1 << job for job, path in enumerate(paths) if path == longest)
