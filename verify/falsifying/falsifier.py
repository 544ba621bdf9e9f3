"""Searching for an instance that breaks a claim, and shrinking it.

Hypothesis steers among small instances. Between its tries, larger ones are drawn at random.
"""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import count, cycle
from random import Random

import hypothesis
from hypothesis import configuration

from makespan.models.problems import Problem
from makespan.models.runs.limits import Limits
from makespan.verify import strategies
from makespan.verify.comparing.audit import audit, refute, without_claims
from makespan.verify.falsifying.claims import Claim
from makespan.verify.falsifying.falsification import Falsification
from makespan.verify.falsifying.hunt import SMALL, Enough, Find, Hunt, Hunter
from makespan.verify.falsifying.shapes import Shape
from makespan.verify.falsifying.simplifying import shrink
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker

# The most jobs and the longest time, round by round.
_ROUNDS = ((3, 10), (5, 8), (4, 100), (6, 20), (5, 20), (6, 8), (5, 8), (6, 4), (5, 100), (7, 10))
_ROUND_SIZE = 300  # Hypothesis steers in the second half of each
_LARGE_EVERY = 20  # tries


class _Found(BaseException):
    """Leaves Hypothesis at once, which an `Exception` would not."""


def falsify(
    shape: Shape,
    solver: Solver,
    oracles: Sequence[Solver],
    claim: Claim,
    limits: Limits,
    on_progress: Callable[[int], object] = lambda _: None,
) -> Falsification:
    """Search for `limits.seconds` or `limits.iterations` tries. Shrinking takes its own time."""
    hunt = Hunt(solver, claim, shape, limits, on_progress)

    def perform(worker: Worker, number: int) -> None:
        # The first hunter proves in this process, which a crash of the method does not restart.
        prove = partial(worker.attempt, oracles[0]) if number else oracles[0].attempt
        hunter = Hunter(hunt, worker, prove, Random(f"{limits.seed} {number}"))
        with suppress(Enough):
            if number == 0:
                _lead(hunter)
            while hunt.smallest is None:
                hunter.sample()

    with _no_traces():
        interrupted = run_on_workers(limits.workers, range(limits.workers), perform, lambda _: None)
    report = Falsification(
        hunt.tried,
        hunt.declined,
        interrupted=interrupted,
        largest=hunt.largest,
        worst_ratio=hunt.worst_ratio,
        too_slow_at=hunt.too_slow_at,
    )
    return report if hunt.smallest is None else _confirmed(report, hunt.smallest, solver, oracles)


def _lead(hunter: Hunter) -> None:
    hunt, shape = hunter.hunt, hunter.hunt.shape
    rounds = zip(count(hunt.limits.seed * 2**32), cycle(_ROUNDS))

    def steer(most: int) -> None:
        seed, (jobs, longest) = next(rounds)
        variants = shape.variants and seed % 2 == 1
        small = shape._replace(max_jobs=min(jobs, most), max_time=longest, variants=variants)
        _steer(hunter, small, seed)

    hunter.climb()
    while hunt.smallest is None:
        steer(shape.max_jobs)
    shrunk = None
    while shrunk != hunt.smallest.problem:
        shrunk = shrink(hunt.smallest.problem, lambda p: shape.admits(p) and hunter.test(p).broken)
        if shrunk.num_jobs > 2 and hunt.tried < _ROUND_SIZE:  # the small ones are hardly searched
            steer(shrunk.num_jobs - 1)


def _steer(hunter: Hunter, shape: Shape, seed: int) -> None:
    hunt, known, tries = hunter.hunt, hunter.hunt.smallest, count(1)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=_ROUND_SIZE,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.shaped(shape))
    def holds(problem: Problem) -> None:
        if (ratio := hunter.test(problem).ratio) is not None:
            hypothesis.target(ratio)
        if hunt.smallest is None and next(tries) % _LARGE_EVERY == 0:
            hunter.sample()
        if hunt.smallest is not known:
            raise _Found

    with suppress(_Found):
        holds()


def _confirmed(
    report: Falsification, find: Find, solver: Solver, oracles: Sequence[Solver]
) -> Falsification:
    problem, raw, reason = find
    limits = Limits(30 if problem.num_jobs <= SMALL else 3)
    proofs = [audit(problem, oracle.attempt(problem, limits))[0] for oracle in oracles]
    if fault := next(filter(None, (refute(problem, a, b) for a in proofs for b in proofs)), None):
        reason += f"; but the oracles do not agree ({fault})"
    result = replace(audit(problem, raw)[0], schedule=raw.schedule)
    result = result if solver.engines else without_claims(result)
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
