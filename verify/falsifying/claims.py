"""Claims about an algorithm, and whether one result breaks them."""

import re
from fractions import Fraction
from typing import NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result
from makespan.verify.comparing.audit import audit, refute
from makespan.verify.processes.worker import OVERRAN


class Claim(NamedTuple):
    """Every claim includes `valid`: a valid schedule, no failure, and no false statement."""

    optimal: bool = False
    ratio: Fraction | None = None

    @classmethod
    def parse(cls, text: str) -> "Claim":
        if text in ("valid", "optimal"):
            return cls(optimal=text == "optimal")
        given = re.fullmatch(r"ratio *= *(\d{1,9}(\.\d{1,18}|/[1-9]\d{0,8})?)", str(text))
        if given is None or Fraction(given[1]) < 1:
            raise InputError(
                f"unknown claim {brief(text)}; choose from valid, "
                "optimal, ratio=R with R of 1 or more"
            )
        return cls(ratio=Fraction(given[1]))

    @property
    def needs_optimum(self) -> bool:
        return self.optimal or self.ratio is not None

    def breach(self, problem: Problem, raw: Result, truth: Result) -> str | None:
        """Why an unchecked result breaks the claim, given what an oracle has found."""
        result, faults = audit(problem, raw)
        if fault := faults[0] if faults else refute(problem, result, truth):
            return fault.message
        if result.status == "error" or result.note == OVERRAN:
            return f"{result.method} failed: {result.note}"
        found, optimum = result.objective, truth.objective
        if found is None:
            return None  # it declined
        if fault := refute(problem, truth, result):
            return fault.message
        if optimum is None or truth.status != "optimal":
            return None
        measurable = self.optimal or (self.ratio is not None and optimum > 0)
        if not measurable or found <= optimum * (self.ratio or 1):
            return None
        ours, best = (in_unit(value, problem.objective_scale) for value in (found, optimum))
        reason = f"{result.method} gives {problem.objective_name} {ours}, and the optimum is {best}"
        return f"{reason}, a ratio of {found / optimum:.4g}" if optimum > 0 else reason
