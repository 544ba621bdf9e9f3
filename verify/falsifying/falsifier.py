"""Searching small instances for one that breaks a claim, and shrinking it, with Hypothesis."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count, cycle

import hypothesis
from hypothesis import configuration

from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.verify import strategies
from makespan.verify.comparing.audit import audit, without_claims
from makespan.verify.comparing.testing import proved_by_cpsat
from makespan.verify.falsifying.claims import Claim
from makespan.verify.falsifying.falsification import Falsification
from makespan.verify.falsifying.simplifying import simpler
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker

# The most jobs and the longest time, round by round.
_ROUNDS = ((3, 10), (5, 8), (4, 100), (6, 20), (5, 20), (6, 8), (5, 8), (6, 4), (5, 100))
_LAST_ROUND = (7, 10)  # seldom, as its finds are hard to shrink
_ROUND_SIZE = 300  # Hypothesis steers in the second half of each
_QUICK, _PATIENT = 0.05, 2.0  # seconds for one run; a breach under the first is tried again
_ORACLE = Limits(seconds=5)
_LEAST_SHRINKING = 10.0  # seconds


class _Breach(Exception):
    """Tells Hypothesis to shrink."""


class _Enough(BaseException):
    """Leaves Hypothesis at once, which an `Exception` would not."""


@dataclass
class _Hunt:
    solver: Solver
    claim: Claim
    limits: Limits
    worker: Worker
    on_progress: Callable[[int], object]
    tried: int = 0
    declined: int = 0
    deadline: float = float("inf")
    smallest: tuple[Problem, Result] | None = None

    def test(self, problem: Problem) -> float | None:
        """Raise `_Breach`, or return the ratio to the optimum if there is one."""
        out_of_tries = self.smallest is None and self.tried == self.limits.iterations
        if out_of_tries or time.monotonic() > self.deadline:
            raise _Enough
        if (truth := proved_by_cpsat(problem, _ORACLE)) is None:
            return None
        result = self._attempt(problem, _QUICK if self.solver.engines else _PATIENT)
        if (
            self.solver.engines
            and result.seconds >= _QUICK
            and self.claim.breach(problem, result, truth)
        ):
            result = self._attempt(problem, _PATIENT)
        if self.smallest is None:
            self._count(result)
        if self.claim.breach(problem, result, truth):
            if self.smallest is None:
                self.deadline = time.monotonic() + max(_LEAST_SHRINKING, self.limits.seconds / 2)
            if self.smallest is None or problem.num_steps <= self.smallest[0].num_steps:
                self.smallest = problem, result
            raise _Breach
        found = audit(problem, result)[0].objective
        if found is None or truth.objective is None or truth.objective <= 0:
            return None
        return found / truth.objective

    def simplify(self) -> None:
        while self.smallest:
            with suppress(_Breach):  # which makes the candidate the smallest
                for candidate in simpler(self.smallest[0]):
                    self.test(candidate)
                return

    def _attempt(self, problem: Problem, seconds: float) -> Result:
        return self.worker.attempt(self.solver, problem, Limits(seconds, 1, self.limits.seed))

    def _count(self, result: Result) -> None:
        if self.tried == 0:  # the clock starts once everything is imported
            self.deadline = time.monotonic() + self.limits.seconds
        else:
            self.deadline += self.worker.compiled
        self.tried += 1
        self.declined += result.status == "unknown"
        self.on_progress(self.tried)


def falsify(
    kind: str,
    solver: Solver,
    oracles: Sequence[Solver],
    claim: Claim,
    limits: Limits,
    variants: bool = False,
    on_progress: Callable[[int], object] = lambda _: None,
) -> Falsification:
    """Search for `limits.seconds` or `limits.iterations` tries. Shrinking takes its own time."""
    interrupted = False
    with Worker() as worker, _no_traces():
        hunt = _Hunt(solver, claim, limits, worker, on_progress)
        try:
            for number, (jobs, longest) in zip(count(), cycle([*_ROUNDS, *_ROUNDS, _LAST_ROUND])):
                problems = strategies.problems(kind, jobs, longest, variants and number % 2 == 1)
                _search(hunt, problems, limits.seed * 2**32 + number)
                if hunt.smallest:
                    break
            hunt.simplify()
        except _Enough:
            pass
        except KeyboardInterrupt:
            interrupted = True
    report = Falsification(hunt.tried, hunt.declined, interrupted=interrupted)
    return report if hunt.smallest is None else _confirmed(report, hunt, oracles)


def _search(
    hunt: _Hunt, problems: hypothesis.strategies.SearchStrategy[Problem], seed: int
) -> None:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=_ROUND_SIZE,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(problems)
    def holds(problem: Problem) -> None:
        if (ratio := hunt.test(problem)) is not None:
            hypothesis.target(ratio)

    with suppress(_Breach, hypothesis.errors.Flaky):  # a random method need not fail twice
        holds()


def _confirmed(report: Falsification, hunt: _Hunt, oracles: Sequence[Solver]) -> Falsification:
    assert hunt.smallest
    problem, raw = hunt.smallest
    proofs = [audit(problem, oracle.attempt(problem, Limits(30)))[0] for oracle in oracles]
    reason = hunt.claim.breach(problem, raw, proofs[0]) or "it broke the claim once"
    if len({(proof.status, proof.objective) for proof in proofs}) > 1:
        said = "; ".join(f"{proof.method}: {proof.status} {proof.objective}" for proof in proofs)
        reason += f"; but the oracles do not agree ({said})"
    result = replace(audit(problem, raw)[0], schedule=raw.schedule)
    result = result if hunt.solver.engines else without_claims(result)
    return replace(report, problem=problem, reason=reason, result=result, oracles=proofs)


@contextmanager
def _no_traces() -> Iterator[None]:
    """Keep Hypothesis from leaving a folder in the user's."""
    theirs = getattr(configuration, "__hypothesis_home_directory", None)
    with tempfile.TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(theirs)
