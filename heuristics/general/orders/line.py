"""Recognising a *line*: all jobs pass the same stages in turn, and each stage has its machines."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline
from makespan.heuristics.general.records import Records, records
from makespan.models.problems.general import CHAIN, NEVER, General
from makespan.models.problems.times import Ints

_MOST_SETUPS = 20_000_000  # entries of a table
_LONGEST_SETUP = 2**31 - 1


class Line(NamedTuple):
    problem: General
    stage_of: Ints  # by machine, or -1 if no step uses it
    release: Ints  # (n)
    no_wait: bool
    has_setups: bool

    @property
    def shape(self) -> tuple[int, int]:
        """Jobs and stages."""
        return self.problem.num_jobs, self.problem.num_steps // self.problem.num_jobs

    @property
    def has_choices(self) -> bool:
        return bool(np.bincount(self.stage_of[self.stage_of >= 0]).max() > 1)

    @property
    def is_one_order(self) -> bool:
        """Whether, with one machine a stage, no job can pass another."""
        return self.problem.permutation or self.no_wait or self.shape[1] == 1

    @property
    def is_plain(self) -> bool:
        """Whether only the makespan counts, and all jobs are there from the start."""
        return self.problem.objective.keys() == {"makespan"} and not self.release.any()

    def weight(self, term: str) -> int:
        return self.problem.objective.get(term, 0)

    def setups(self, machine: int, before: Ints, after: Ints) -> Ints:
        """A row for each family `before` and a last one for time 0; a column for each `after`."""
        spec = self.problem.machines[machine]
        before = np.append(before, -1 if spec.family is None else spec.family)[:, None]
        if isinstance(spec.setups, int):
            table = spec.setups * (before != after)
        else:
            table = spec.setups[before, after]
        return np.where((before >= 0) & (after >= 0), table, 0)

    def jobs(self) -> Records:
        """With what a job costs for a tick in the shop, for a tick late, and for being late."""
        problem, weights = self.problem, self.problem.job_weight
        return records(
            problem.num_jobs,
            release=self.release,
            arrival=problem.job_release,
            due=problem.job_due,
            holding=weights * self.weight("flow-time"),
            delay=weights * self.weight("tardiness"),
            fine=weights * (self.weight("tardy-jobs") * problem.scale),
        )


@inline
def cost_of(job: np.record, end: int) -> int:
    late = job.delay * (end - job.due) + job.fine if end > job.due else 0
    return int(job.holding * (end - job.arrival) + late)


def line_of(problem: General) -> Line | None:
    """None unless the problem is a line, with no other rules than setups, releases and no wait."""
    jobs, stages = problem.num_jobs, problem.num_steps // problem.num_jobs
    if jobs < 2 or (np.diff(problem.first_step) != stages).any() or _has_other_rules(problem):
        return None
    machine, stage = problem.mode_machine, problem.mode_step % stages
    stage_of = np.full(problem.num_machines, -1)
    stage_of[machine] = stage
    earliest = problem.step_earliest.reshape(jobs, stages)
    release = np.maximum(problem.job_release, earliest[:, 0])
    waits = problem.job_max_wait
    no_wait = stages > 1 and not waits.any()
    setup = max(int(np.max(spec.setups, initial=0)) for spec in problem.machines)
    line = Line(problem, stage_of, release, no_wait, bool(setup and problem.step_family.max() >= 0))
    fits = (
        (stage_of[machine] == stage).all()
        and (earliest <= release[:, None]).all()
        and (stages == 1 or (problem.job_order == CHAIN).all())
        and (stages == 1 or no_wait or (waits == NEVER).all())
        and (problem.mode_duration.all() or not line.has_setups)
        and _is_small(line, setup)
    )
    return line if fits else None


def _has_other_rules(problem: General) -> bool:
    return bool(
        len(problem.lag_min)
        or problem.mode_demands.any()
        or problem.mode_machine.min() < 0
        or min(problem.job_deadline.min(), problem.step_latest.min()) < NEVER
        or any(spec.calendar or spec.closed for spec in problem.machines)
        or {"earliness", "max-tardiness"} & problem.objective.keys()
    )


def _is_small(line: Line, longest_setup: int) -> bool:
    """Whether tables of setups fit in memory, and every objective in a machine's word."""
    problem, (jobs, _) = line.problem, line.shape
    horizon = problem.mode_duration.sum(dtype=float) + longest_setup * problem.num_steps
    horizon += line.release.max() + problem.scale - min(0, problem.job_due.min())
    weights = sum(problem.objective.values()) * (problem.job_weight.sum(dtype=float) + 1)
    if weights * (horizon + problem.mode_cost.sum(dtype=float)) > 2**60:
        return False
    if line.no_wait:
        longest_job = problem.mode_duration.max() * line.shape[1] + longest_setup
        return bool(jobs**2 <= _MOST_SETUPS / 2 and longest_job <= _LONGEST_SETUP)
    if not line.has_setups:
        return True
    kinds = max(problem.num_families, len(np.unique(problem.step_family.reshape(jobs, -1), axis=0)))
    return kinds**2 * problem.num_machines <= _MOST_SETUPS and longest_setup <= _LONGEST_SETUP
