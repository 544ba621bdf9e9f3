"""Trying instances against a claim. Several hunters, each with a process, share one hunt."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.verify.comparing.audit import audit
from makespan.verify.falsifying.claims import Claim
from makespan.verify.falsifying.shapes import Shape
from makespan.verify.falsifying.simplifying import complexity
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import OVERRAN, Worker

SMALL = 7  # jobs, up to which even enumeration must answer in time

_QUICK, _PATIENT = 0.05, 2.0  # seconds for one run; a breach under the first is tried again
_SMALL_PROOF, _LARGE_PROOF = 5.0, 0.3  # seconds
_LEAST_SHRINKING = 10.0  # seconds


class Enough(BaseException):
    """Ends a search. It leaves Hypothesis at once, which an `Exception` would not."""


class Find(NamedTuple):
    problem: Problem
    result: Result  # unchecked
    reason: str


class Outcome(NamedTuple):
    broken: bool = False
    ratio: float | None = None


@dataclass
class Hunt:
    solver: Solver
    claim: Claim
    shape: Shape
    limits: Limits
    on_progress: Callable[[int], object]
    tried: int = 0
    declined: int = 0
    largest: Problem | None = None
    worst_ratio: float | None = None
    too_slow_at: int | None = None  # jobs
    proofs_up_to: float = math.inf  # jobs
    deadline: float = math.inf
    smallest: Find | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def reach(self) -> int:
        """The most jobs that are still worth a try."""
        answers_up_to = max(SMALL, self.too_slow_at * 2 // 3) if self.too_slow_at else math.inf
        proofs_up_to = self.proofs_up_to if self.claim.needs_optimum else math.inf
        return int(min(self.shape.max_jobs, answers_up_to, proofs_up_to))

    @property
    def is_over(self) -> bool:
        out_of_tries = self.smallest is None and self.tried == self.limits.iterations
        return out_of_tries or time.monotonic() > self.deadline

    def count(self, problem: Problem, result: Result) -> None:
        if self.tried == 0:  # the clock starts once everything is imported
            self.deadline = time.monotonic() + self.limits.seconds
        self.tried += 1
        self.declined += result.status == "unknown"
        both = self.largest or problem, problem
        self.largest = max(both, key=lambda one: (one.num_jobs, one.num_steps))
        self.on_progress(self.tried)

    def keep(self, find: Find) -> None:
        if self.smallest is None:
            self.deadline = time.monotonic() + max(_LEAST_SHRINKING, self.limits.seconds / 2)
        if self.smallest is None or complexity(find.problem) < complexity(self.smallest.problem):
            self.smallest = find


@dataclass
class Hunter:
    hunt: Hunt
    worker: Worker
    prove: Callable[[Problem, Limits], Result]
    random: Random

    def test(self, problem: Problem) -> Outcome:
        hunt = self.hunt
        if hunt.is_over:
            raise Enough
        result = self._attempt(problem, _QUICK if hunt.solver.engines else _PATIENT)
        truth = self._truth(problem, result)
        reason = hunt.claim.breach(problem, result, truth)
        if reason and hunt.solver.engines and result.seconds >= _QUICK:
            result = self._attempt(problem, _PATIENT)
            reason = hunt.claim.breach(problem, result, truth)
        if truth.status == "infeasible" and not hunt.shape.variants and hunt.smallest:
            return Outcome()  # it was shrunk out of its classic form
        ratio = _ratio(problem, result, truth)
        cut_off = bool(reason and hunt.solver.engines) and result.seconds >= _PATIENT
        too_slow = result.note == OVERRAN or (
            cut_off and not Claim().breach(problem, result, truth)
        )
        with hunt.lock:
            if too_slow and problem.num_jobs > SMALL:
                hunt.too_slow_at = min(hunt.too_slow_at or problem.num_jobs, problem.num_jobs)
                return Outcome()
            judged = truth.status in ("optimal", "infeasible") or not hunt.claim.needs_optimum
            if hunt.smallest is None and (judged or reason) and not hunt.is_over:
                hunt.count(problem, result)
            if ratio is not None:
                hunt.worst_ratio = max(ratio, hunt.worst_ratio or ratio)
            if reason:
                hunt.keep(Find(problem, result, reason))
        return Outcome(reason is not None, ratio)

    def sample(self, jobs: int | None = None) -> None:
        """Try a random problem of that many jobs. By default, small sizes are the likeliest."""
        shape, random = self.hunt.shape, self.random
        jobs = jobs or round(self.hunt.reach ** random.uniform(0.3, 1))
        shape = shape._replace(
            min_jobs=jobs,
            max_jobs=jobs,
            max_time=random.choice((4, 10, 100)),
            variants=shape.variants and random.random() < 0.5,
        )
        self.test(shape.drawn(random))

    def climb(self) -> None:
        """Double the size as far as it goes, so that even a short hunt sees large problems."""
        jobs = 0
        while jobs < self.hunt.reach and not self.hunt.smallest:
            jobs = min(2 * jobs + 2, self.hunt.reach)
            self.sample(jobs)

    def _attempt(self, problem: Problem, seconds: float) -> Result:
        limits = Limits(seconds, 1, self.hunt.limits.seed)
        result = self.worker.attempt(self.hunt.solver, problem, limits)
        with self.hunt.lock:
            self.hunt.deadline += self.worker.compiled
        if result.interrupted:
            raise Enough
        return result

    def _truth(self, problem: Problem, result: Result) -> Result:
        """What the oracle finds in a short time, unless that cannot matter."""
        hunt, jobs = self.hunt, problem.num_jobs
        claims = result.bound is not None or result.status in ("optimal", "infeasible")
        if jobs > hunt.proofs_up_to and not (claims or hunt.claim.needs_optimum):
            return Result()
        limits = Limits(_SMALL_PROOF if jobs <= SMALL else _LARGE_PROOF)
        truth, _ = audit(problem, self.prove(problem, limits))
        if truth.interrupted:
            raise Enough
        if truth.status not in ("optimal", "infeasible") and jobs > SMALL:
            hunt.proofs_up_to = min(hunt.proofs_up_to, jobs - 1)
        return truth


def _ratio(problem: Problem, result: Result, truth: Result) -> float | None:
    if truth.status != "optimal" or truth.objective is None or truth.objective <= 0:
        return None
    found = audit(problem, result)[0].objective
    return None if found is None else found / truth.objective
