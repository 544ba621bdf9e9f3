"""Every way to interleave the jobs' routes, with each step as early as it can be."""

from functools import cache

from makespan.models.problems import JobShop
from makespan.models.results.schedule import Row, Schedule

_MAX_STEPS = 16

Times = tuple[int, ...]


def too_large(problem: JobShop) -> str | None:
    return f"more than {_MAX_STEPS} steps" if problem.num_steps > _MAX_STEPS else None


def enumerate_best(problem: JobShop) -> tuple[int, Schedule]:
    @cache
    def best(done: Times, job_free: Times, machine_free: Times) -> tuple[int, tuple[Row, ...]]:
        endings = []
        for job, step in enumerate(done):
            if step == len(problem.jobs[job]):
                continue
            machine, duration = problem.jobs[job][step]
            index = problem.machines.index(machine)
            start = max(job_free[job], machine_free[index]) if duration else job_free[job]
            end = start + duration
            makespan, rows = best(
                _with(done, job, step + 1),
                _with(job_free, job, end),
                _with(machine_free, index, end) if duration else machine_free,
            )
            endings.append((makespan, (Row(job, step, machine, start, end), *rows)))
        return min(endings, key=lambda ending: ending[0], default=(max(job_free), ()))

    jobs = (0,) * problem.num_jobs
    makespan, rows = best(jobs, jobs, (0,) * problem.num_machines)
    return makespan, Schedule(sorted(rows))


def _with(values: Times, index: int, value: int) -> Times:
    return (*values[:index], value, *values[index + 1 :])
