"""Every order of the jobs, cut into machines in every way, with each job as early as it can be."""

from functools import cache

from makespan.models.problems import PeriodicJit
from makespan.models.results.schedule import Row, Schedule

_MAX_JOBS = 10


def too_large(problem: PeriodicJit) -> str | None:
    return f"more than {_MAX_JOBS} jobs" if problem.num_jobs > _MAX_JOBS else None


def enumerate_best(problem: PeriodicJit) -> tuple[int, Schedule]:
    jobs, setups = problem.jobs, problem.setups.tolist()

    @cache
    def best(
        left: frozenset[int], machine: int, previous: int | None, free: int
    ) -> tuple[int, tuple[Row, ...]]:
        """The least last end of the jobs that are left, with their rows."""
        endings = []
        for job in left:
            duration, due = jobs[job]
            end = free + (0 if previous is None else setups[previous][job]) + duration
            end += (due - end) % problem.period
            last_end, rows = best(left - {job}, machine, job, end)
            endings.append((max(end, last_end), (Row(job, 0, machine, end - duration, end), *rows)))
        if previous is not None and machine + 1 < problem.num_machines:
            endings.append(best(left, machine + 1, None, 0))
        return min(endings, key=lambda ending: ending[0], default=(0, ()))

    last_end, rows = best(frozenset(range(problem.num_jobs)), 0, None, 0)
    return (last_end - 1) // problem.period + 1, Schedule(sorted(rows))
