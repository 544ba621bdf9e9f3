"""Why a problem has no schedule: hard rules that cannot all hold, and none of them spare."""

from dataclasses import replace
from typing import Any

from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.problems import General, Project
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.planning.conflicts.general import GeneralRules
from makespan.planning.conflicts.project import ProjectRules
from makespan.planning.conflicts.rules import Rules
from makespan.planning.conflicts.sifting import Sieve
from makespan.planning.wording import Wording

NOT_MINIMAL = "time ran out, so some of the rules in the conflict may have no part in it"


def with_conflict(result: Result, limits: Limits, time: WorkingTime | None = None) -> Result:
    """An infeasible result with its `conflict`, found in what is left of the time."""
    problem = result.problem
    if result.status != "infeasible" or not isinstance(problem, General | Project):
        return result
    words = Wording(problem, time)
    if isinstance(problem, Project):
        return sifted(result, ProjectRules(problem, words), limits)
    return sifted(result, GeneralRules(problem, words), limits)


def sifted(result: Result, rules: Rules[Any], limits: Limits) -> Result:
    used = {result.method, *result.stats.get("methods", ())}
    is_compiled = "lcg" in used and "cpsat" not in used  # which may have stood in for it
    left = replace(limits, seconds=limits.seconds - result.seconds)
    sieve = Sieve(rules, left, lcg_first=is_compiled)
    kept = sieve.conflict()
    notes = (result.note, rules.summary(kept) if sieve.is_minimal else NOT_MINIMAL)
    return replace(
        result,
        conflict=tuple(map(rules.tell, kept)),
        note="; ".join(filter(None, notes)) or None,
        seconds=result.seconds + sieve.seconds,
        interrupted=result.interrupted or sieve.interrupted,
    )
