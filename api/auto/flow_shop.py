"""Rounds of growing effort, each with a beam search, iterated greedy, and branch and bound.

Effort is counted in work, not in seconds, so that a run can repeat. Its unit is one round of
iterated greedy, which costs about as much as one node of a beam's width.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from makespan.heuristics.flow_shop.beam import beam_search, widest_beam
from makespan.heuristics.flow_shop.bnb import Proof
from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.heuristics.flow_shop.iterated_greedy import improve
from makespan.heuristics.flow_shop.neh import construct
from makespan.heuristics.pacing import on_all_workers
from makespan.models.problems import FlowShop
from makespan.models.runs.run import Run

_GROWTH = 3
_NODES_A_JOB = 3  # in a unit of effort
_THREADED_WORK = 20_000  # effort × steps, below which threads cost more than they give
_RUNGS = 12  # a bound is raised by this part of the gap at a time


class _Shares(NamedTuple):
    beam: float
    greedy: float
    bound: float
    proof: float


def solve(problem: FlowShop, run: Run) -> None:
    """An iteration is one round of iterated greedy."""
    best = Incumbent(problem, run)
    # On a long shop with few machines, this often meets the bound before NEH would have ended.
    run.count(improve(best, run.phase(workers=1, iterations=min(4, run.limits.iterations or 4))))
    construct(best, run.phase(iterations=problem.num_jobs))
    if run.solved:
        return
    search, effort = _Search(best, run), max(1.0, min(16.0, 10**5 / problem.num_steps))
    for number in count():
        began = run.seconds
        search.round(number, effort)
        if run.finished:
            break
        growth = float(_GROWTH)
        if run.limits.iterations is None:
            # A beam that is cut short yields nothing, so the last round is fitted to the time.
            fitting = 0.9 * run.seconds_left / (run.seconds - began + 1e-9)
            growth = fitting if fitting < _GROWTH * (1 + _GROWTH / 2) else growth
        effort = max(1.0, effort * growth)


def _shares_for(problem: FlowShop) -> _Shares:
    """Proofs come with few jobs or few machines, and the beam is best with many jobs."""
    if problem.num_jobs <= 24:
        return _Shares(0.02, 0.13, 0.05, 0.8)
    if problem.num_machines <= 12:
        return _Shares(0.35, 0.15, 0.2, 0.3)
    if problem.num_jobs < 4 * problem.num_machines:
        return _Shares(0.35, 0.62, 0.03, 0)
    return _Shares(0.8, 0.17, 0.03, 0)


class _Search:
    def __init__(self, best: Incumbent, run: Run) -> None:
        self._best, self._run, self._shares = best, run, _shares_for(best.problem)
        self._rung: Proof | None = None
        self._proof: Proof | None = None
        self._proof_ceiling = 0  # when the proof last ran

    def round(self, number: int, effort: float) -> None:
        run, problem, shares = self._run, self._best.problem, self._shares
        workers = run.limits.workers if effort * problem.num_steps > _THREADED_WORK else 1
        seed = int(np.random.default_rng([run.limits.seed, number]).integers(2**62))

        def phase(work: float) -> Run:
            return run.phase(workers=workers, iterations=1 + int(work * workers), seed=seed)

        nodes = effort * _NODES_A_JOB * problem.num_jobs
        self._beams(phase(0), 1 + int(effort * shares.beam))
        self._raise_bound(phase(nodes * shares.bound))
        if shares.proof:
            self._prove(phase(nodes * shares.proof))
        left = (run.limits.iterations or np.inf) - run.iterations
        run.count(improve(self._best, phase(min(effort * shares.greedy, (left - 1) / workers))))
        run.stats["rounds"] = run.iterations

    def _beams(self, run: Run, width: int) -> None:
        """One for each worker, each with a guide of its own."""
        widest = widest_beam(self._best)

        def work(worker: int) -> None:
            random, passes = np.random.default_rng([run.limits.seed, worker]), -(-width // widest)
            for _ in range(passes):
                if not run.finished:
                    margin = random.uniform(0.05, 0.3)
                    weight = margin + random.uniform(0.15, 0.4)
                    beam_search(self._best, run, width // passes, margin, weight)

        on_all_workers(run, work)
        run.stats["width"] = max(run.stats.get("width", 0), min(width, widest))

    def _raise_bound(self, run: Run) -> None:
        while not run.finished:
            bound = run.bound or 0
            if self._rung is None or self._rung.ceiling <= bound:
                self._rung = Proof(self._best, bound + 1 + (self._best.makespan - bound) // _RUNGS)
            self._rung.advance(run)
        self._count(run)

    def _prove(self, run: Run) -> None:
        if run.finished:
            return
        # The tree's shape follows the ceiling, so after a gain elsewhere a new tree is smaller.
        if self._proof is None or self._best.makespan < self._proof_ceiling:
            self._proof = Proof(self._best)
        self._proof.advance(run)
        self._proof_ceiling = self._proof.ceiling
        self._count(run)

    def _count(self, run: Run) -> None:
        run.stats["nodes"] = run.stats.get("nodes", 0) + run.iterations
