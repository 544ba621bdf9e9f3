"""The patched flow; then annealing and branch and bound in turns, and CP-SAT where they fail."""

from collections.abc import Callable
from functools import partial

from makespan.auto import use
from makespan.heuristics.pacing import on_all_workers, side_by_side
from makespan.heuristics.periodic_jit.assignment import Flow
from makespan.heuristics.periodic_jit.bnb import Prover
from makespan.heuristics.periodic_jit.flow_search import Searcher
from makespan.heuristics.periodic_jit.patching import patched_flow
from makespan.heuristics.periodic_jit.routes import Routes
from makespan.models.problems import PeriodicJit
from makespan.models.runs.run import Run

_CPSAT_JOBS = 250  # up to which it proves, in seconds, what the flow's bound cannot
_CPSAT_SHARE = 0.6  # of the time that is left, if there is one worker only
_NATIVE_SECONDS = 1.0  # that pass before CP-SAT is worth loading
_FEW_JOBS = 40  # beyond which branching seldom balances several machines
_FIRST_MOVES, _MOST_MOVES = 2**9, 2**15  # in one turn


def solve(problem: PeriodicJit, run: Run) -> None:
    run.stats["methods"] = ["flow-search"]
    if (start := patched_flow(problem, run)) is None:
        return
    team = _Team(problem, *start)
    if run.limits.iterations is None and problem.num_jobs <= _CPSAT_JOBS:
        team.work(run.phase(seconds=min(_NATIVE_SECONDS, run.seconds_left / 2)))
        if (half := run.limits.workers // 2) == 0:
            use("cpsat", problem, run.phase(seconds=_CPSAT_SHARE * run.seconds_left))
        else:
            native, proof = run.phase(workers=half), run.phase(workers=run.limits.workers - half)
            side_by_side(run, [partial(use, "cpsat", problem, proof), partial(team.work, native)])
    team.work(run)


class _Team:
    """All workers anneal, and the first spends part of its time on the one branch and bound."""

    def __init__(self, problem: PeriodicJit, flow: Flow, patched: Routes) -> None:
        self._problem, self._flow, self._patched = problem, flow, patched
        self._prover: Prover | None = None
        self._moves_a_node = 1 + problem.num_jobs // 12  # about the same work
        if problem.num_machines > 1 and problem.num_jobs > _FEW_JOBS:
            self._moves_a_node *= 8

    def work(self, run: Run) -> None:
        if not run.finished:
            on_all_workers(run, partial(self._work_as, run))

    def _work_as(self, run: Run, worker: int) -> None:
        searcher = Searcher(self._problem, run, self._flow, self._patched, worker)
        moves = _FIRST_MOVES
        while not run.finished:
            _take_turn(run, searcher.advance, moves)
            if worker == 0:
                _take_turn(run, self._branch, 1 + moves // self._moves_a_node)
            moves = min(2 * moves, _MOST_MOVES)

    def _branch(self, run: Run) -> None:
        if self._prover is None:
            self._prover = Prover(self._problem, self._flow)
            run.stats["methods"].append("bnb")
        if not self._prover.gave_up:
            self._prover.advance(run)


def _take_turn(run: Run, advance: Callable[[Run], None], iterations: int) -> None:
    """Measured in iterations, never by the clock, so that a run can repeat."""
    if run.limits.iterations is not None:
        iterations = min(iterations, run.limits.iterations - run.iterations)
    if not run.finished:
        advance(turn := run.phase(iterations=iterations))
        run.count(turn.iterations)
