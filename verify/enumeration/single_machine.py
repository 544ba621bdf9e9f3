"""Every order of the jobs, with each job as early as it can be."""

from functools import cache
from math import inf

from makespan.models.problems import SingleMachine
from makespan.models.results.schedule import Row, Schedule

_MAX_JOBS = 12


def too_large(problem: SingleMachine) -> str | None:
    return f"more than {_MAX_JOBS} jobs" if problem.num_jobs > _MAX_JOBS else None


def enumerate_best(problem: SingleMachine) -> tuple[int, Schedule]:
    jobs = problem.jobs

    @cache
    def best(left: frozenset[int], free: int) -> tuple[float, tuple[Row, ...]]:
        endings = []
        for job in sorted(left):
            release, duration, tail = jobs[job]
            start = max(release, free) if duration else release
            end = start + duration
            objective, rows = best(left - {job}, end if duration else free)
            endings.append((max(objective, end + tail), (Row(job, 0, 0, start, end), *rows)))
        return min(endings, key=lambda ending: ending[0], default=(-inf, ()))

    objective, rows = best(frozenset(range(len(jobs))), 0)
    return int(objective), Schedule(sorted(rows))
