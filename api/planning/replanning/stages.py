"""The three searches of a replanning: around the old plan, for the best, and back to the old."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from makespan.models.problems import General
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs import clock
from makespan.models.runs.limits import Limits
from makespan.models.runs.supervisor import Progress, supervise
from makespan.planning.replanning.past import Past
from makespan.planning.tightening import tightened
from makespan.solving import checked
from makespan.verify.processes.solver import Solver

_AROUND, _BEST = 0.15, 0.6  # shares of the time that is left
_MAX_STEADIED = 5000  # steps


class Stages:
    def __init__(
        self, past: Past, solver: Solver, limits: Limits, tell: Callable[[Progress], object]
    ) -> None:
        self._past, self._solver, self._limits, self._tell = past, solver, limits, tell
        self._began = clock.now()

    def result(self) -> Result:
        """With the modes of the problem itself."""
        past, problem = self._past, self._past.settled()
        result = self._around()
        if not result.interrupted:
            result = self._best(problem, result)
        if result.schedule is not None:
            if not result.interrupted and problem.num_steps <= _MAX_STEADIED:
                result = self._steadied(problem, result)
                result = tightened(result, past.unmoved(result.schedule or Schedule()))
            schedule = past.restored(result.schedule or Schedule())
            result = replace(result, schedule=schedule, moved=past.moves(schedule))
        return replace(result, seconds=clock.now() - self._began)

    def _around(self) -> Result:
        """All that still fits stays. A bound or "infeasible" says nothing of other schedules."""
        past, staying = self._past, self._past.undisturbed()
        found = self._search(past.settled(staying), _AROUND) if staying else Result()
        if found.schedule is None:
            return Result(status="unknown", method=found.method, interrupted=found.interrupted)
        schedule = past.narrowed(past.restored(found.schedule, staying))
        return replace(found, status="feasible", bound=None, schedule=schedule)

    def _best(self, problem: General, first: Result) -> Result:
        result = self._search(problem, _BEST, first)
        if result.status == "unknown" and not result.interrupted and self._share(1).seconds:
            result = self._search(problem, 1)
        if first.objective is None or (
            result.objective is not None and result.objective < first.objective
        ):
            return result
        return replace(result, objective=first.objective, schedule=first.schedule)

    def _steadied(self, problem: General, result: Result) -> Result:
        past, schedule, objective = self._past, result.schedule, result.objective
        assert schedule is not None
        assert objective is not None
        if not (moves := past.moves(schedule)) or not (limits := self._share(1)).seconds:
            return result
        from makespan.models.oracles.cpsat.general.fewest_moves import fewest_moves

        search = partial(fewest_moves, problem, past.old, objective)
        found = supervise(
            problem, search, replace(limits, target=0), method="cpsat", initial=(moves, schedule)
        )
        # Its schedule may happen to be better, so the checker says what it is worth.
        result = replace(result, status="feasible", objective=None, schedule=found.schedule)
        return replace(checked(problem, self._solver, result), interrupted=found.interrupted)

    def _search(self, problem: General, share: float, first: Result | None = None) -> Result:
        initial = None
        if first and first.objective is not None and first.schedule is not None:
            initial = first.objective, first.schedule
        limits = self._share(share)
        result = self._solver.attempt(problem, limits, initial=initial, on_progress=self._tell)
        return checked(problem, self._solver, result)

    def _share(self, share: float) -> Limits:
        left = max(0.0, self._limits.seconds - (clock.now() - self._began))
        return replace(self._limits, seconds=share * left)
