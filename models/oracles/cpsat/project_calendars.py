"""A project's resources as supplies, with the horizon and the misfits that follow from them."""

from contextlib import suppress

import numpy as np

from makespan.models.errors import Declined, Infeasible
from makespan.models.oracles.cpsat.calendars import Supply, rhythm, stretches
from makespan.models.problems import Project
from makespan.models.problems.times import in_unit

_MAX_PERIODS = 200_000  # to walk through, after which the solver has to find a misfit itself


def supplies_of(problem: Project) -> list[Supply]:
    return [Supply(r.calendar or [(1, r.capacity or 0)], r.repeat) for r in problem.resources]


def safe_horizon(problem: Project) -> int:
    """Once the supplies repeat, each interval can start within a cycle of the last one's end."""
    settled, cycle = rhythm(supplies_of(problem))
    units = int(problem.duration[problem.splittable].sum())
    intervals = units + np.count_nonzero(problem.duration[~problem.splittable])
    return settled + int(problem.duration.sum()) + int(intervals) * (cycle - 1)


def reject_misfits(problem: Project) -> None:
    """Raise `Infeasible` for a job that could not run even if it were the only one."""
    supplies, budget = supplies_of(problem), _MAX_PERIODS
    tight = (problem.demands > [s.least for s in supplies]) & (problem.duration > 0)[:, None]
    for job in np.flatnonzero(tight.any(axis=1)).tolist():
        wanted = {k: int(problem.demands[job, k]) for k in np.flatnonzero(tight[job]).tolist()}
        labels = {k: f"{amount} of {problem.resource_label(k)}" for k, amount in wanted.items()}
        for k, amount in wanted.items():
            if amount > supplies[k].peak:
                raise Infeasible(
                    f"{problem.job_label(job)} needs {labels[k]}, "
                    f"which never has more than {supplies[k].peak}"
                )
        settled, cycle = rhythm([supplies[k] for k in wanted])
        if (periods := sum(supplies[k].count(settled + cycle) for k in wanted)) > budget:
            continue
        budget -= periods
        duration, splittable = int(problem.duration[job]), bool(problem.splittable[job])
        with suppress(Declined):
            if not _fits([(supplies[k], wanted[k]) for k in wanted], duration, splittable):
                raise Infeasible(
                    f"{problem.job_label(job)} fits nowhere in the calendar: it needs "
                    f"{' and '.join(labels.values())} for {in_unit(duration, problem.scale)}"
                )


def _fits(needs: list[tuple[Supply, int]], duration: int, splittable: bool) -> bool:
    settled, cycle = rhythm([supply for supply, _ in needs])
    done = 0
    for begin, end in stretches(needs, 0, settled + 2 * cycle):
        done = end - begin + (done if splittable else 0)
        endless = end > settled if splittable else end - max(begin, settled) >= cycle
        if done >= duration or endless:
            return True
    return False
