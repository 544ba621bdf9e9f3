"""Leaving rules out for as long as the rest still conflict."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from makespan.models.problems import Problem
from makespan.models.runs import clock
from makespan.models.runs.limits import Limits
from makespan.planning.conflicts.rules import Key, Rules, Verdict
from makespan.resolving import resolve
from makespan.verify.comparing.audit import audit

_ANY = 2**62  # as a target, it ends a search at its first schedule
_SHARE = 1 / 3  # of the time that is left, for one question
_FEW_STEPS, _FEW_CONFLICTS = 200, 2000  # within which lcg answers before CP-SAT has started


class _Stopped(Exception):
    """By the time limit or by Ctrl-C."""


class Sieve:
    """Chinneck and Dravnieks's deletion filter (1991), on halves first.

    A rule goes only on a proof that the others conflict, so what is left always does.
    """

    def __init__(self, rules: Rules[Any], limits: Limits, *, lcg_first: bool = False) -> None:
        self._lcg_first = lcg_first
        self._rules, self._limits, self._began = rules, limits, clock.now()
        self._kept = rules.all()
        self._needed: set[Key] = set()
        self.interrupted = False

    @property
    def seconds(self) -> float:
        return clock.now() - self._began

    @property
    def is_minimal(self) -> bool:
        return self._needed.issuperset(self._kept)

    def conflict(self) -> list[Key]:
        with suppress(_Stopped):
            try:
                self._try_suspects()
                # A question that stayed open may be easy once other rules have gone.
                while not self.is_minimal:
                    before = len(self._kept)
                    self._sift([key for key in self._kept if key not in self._needed])
                    if len(self._kept) == before:
                        break
            except KeyboardInterrupt:
                self.interrupted = True
        return self._kept

    def _try_suspects(self) -> None:
        for suspects in self._rules.suspects():
            verdict = self._rules.hold(suspects, self._probe)
            if verdict is False:
                self._kept = suspects
            if not verdict:
                return

    def _sift(self, group: list[Key]) -> None:
        """Leave out what can go of these rules."""
        gone = set(group)
        rest = [key for key in self._kept if key not in gone]
        verdict = self._rules.hold(rest, self._probe)
        if verdict is False:
            self._kept = rest
            if any(map(self._rules.may_tighten, group)):
                self._needed.clear()
        elif len(group) > 1:
            self._sift(group[: len(group) // 2])
            self._sift(group[len(group) // 2 :])
        elif verdict:
            self._needed |= gone

    def _probe(self, problem: Problem) -> Verdict:
        verdict = None
        if self._lcg_first and problem.num_steps <= _FEW_STEPS:
            verdict = self._ask("lcg", problem, workers=1, iterations=_FEW_CONFLICTS)
        return self._ask("cpsat", problem) if verdict is None else verdict

    def _ask(self, method: str, problem: Problem, **tighter: Any) -> Verdict:
        if (left := self._limits.seconds - self.seconds) <= 0:
            raise _Stopped
        limits = replace(self._limits, seconds=left * _SHARE, target=_ANY, **tighter)
        result, _ = audit(problem, resolve(method, problem.kind).attempt(problem, limits))
        if result.interrupted:
            raise KeyboardInterrupt
        return {"infeasible": False, "feasible": True, "optimal": True}.get(result.status)
