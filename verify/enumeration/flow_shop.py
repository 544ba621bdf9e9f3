"""Every order of the jobs, with each step as early as it can be."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from makespan.models.problems import FlowShop
from makespan.models.results.schedule import Row, Schedule

_MAX_JOBS = 8
_MAX_STEPS = 200


def too_large(problem: FlowShop) -> str | None:
    if problem.num_jobs > _MAX_JOBS:
        return f"more than {_MAX_JOBS} jobs"
    return f"more than {_MAX_STEPS} steps" if problem.num_steps > _MAX_STEPS else None


def enumerate_best(problem: FlowShop) -> tuple[int, Schedule]:
    jobs = problem.jobs

    def ends(order: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        free = [0] * problem.num_machines
        for job in order:
            end = 0
            for step, duration in enumerate(jobs[job]):
                end = free[step] = max(end, free[step]) + duration
                yield end, job, step

    makespan, order = min((max(ends(order))[0], order) for order in permutations(range(len(jobs))))
    rows = (
        Row(job, step, problem.machines[step], end - jobs[job][step], end)
        for end, job, step in ends(order)
    )
    return makespan, Schedule(sorted(rows))
