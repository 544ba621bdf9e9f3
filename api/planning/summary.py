"""What a planner looks for first in a schedule."""

from typing import Any

from makespan.models.errors import plural
from makespan.models.problems import General, Problem
from makespan.models.results.result import Result, terms_in_unit
from makespan.planning.timetable import Timetable
from makespan.planning.wording import Wording, listing

_WEIGHTED = ("tardiness", "earliness", "tardy-jobs", "max-tardiness", "flow-time")


def findings(timetable: Timetable[Any], words: Wording) -> dict[str, str]:
    """Its last date, its late jobs and its busiest machine, where it has such, by their names."""
    found = {
        "ends": words.time and words.moment(timetable.end, end=True),
        "late": _late(timetable, words),
        "busiest": _busiest(timetable, words),
    }
    return {name: text for name, text in found.items() if text}


def other_terms(problem: Problem, result: Result) -> dict[str, Any]:
    """Those beside the objective. They say if they are weighted, lest they seem miscounted."""
    has_weights = isinstance(problem, General) and (problem.job_weight != 1).any()
    return {
        f"weighted {term}" if has_weights and term in _WEIGHTED else term: value
        for term, value in terms_in_unit(problem, result.terms or {}).items()
        if term != problem.objective_name
    }


def _late(timetable: Timetable[Any], words: Wording) -> str | None:
    jobs, lateness = timetable.problem.num_jobs, timetable.lateness
    if all(timetable.due(job) is None for job in range(jobs)):
        return None
    if not lateness:
        return "no job"
    worst = sorted(lateness, key=lambda job: -lateness[job])
    named = [f"{words.job(job)} by {words.length(lateness[job])}" for job in worst]
    return f"{len(worst):,} of {plural(jobs, 'job')}: {listing(named, 3)}"


def _busiest(timetable: Timetable[Any], words: Wording) -> str | None:
    """By the share of its open time, up to the last end, in which it works or is set up."""
    shares = {}
    for machine, queue in enumerate(timetable.queues):
        if queue and (is_open := timetable.machine_hours(machine).open_time(0, timetable.end)):
            setups = sum(map(timetable.setup, [None, *queue], queue))
            shares[machine] = (sum(task.work for task in queue) + setups) / is_open
    if len(shares) < 2:
        return None
    machine = max(shares, key=shares.__getitem__)
    return f"{words.machine(timetable.machines[machine])}, in use {shares[machine]:.0%} of its time"
