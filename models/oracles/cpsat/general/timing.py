"""The order of a job's steps, and lags."""

from itertools import pairwise

from makespan.models.oracles.cpsat.general.steps import Steps


def order_within_jobs(steps: Steps) -> None:
    model = steps.model
    for job, tasks in zip(steps.problem.jobs, steps.by_job, strict=True):
        steps.go_on()
        if job.order == "chain":
            for earlier, later in pairwise(tasks):
                model.add(later.start >= earlier.end)
                if job.max_wait is not None:
                    model.add(later.start <= earlier.end + job.max_wait)
        elif job.order == "any":
            model.add_no_overlap(
                option.interval for task in tasks for option in task.options if option.mode.duration
            )


def keep_lags(steps: Steps) -> None:
    steps.afford(len(steps.problem.lag_min), "lags")
    for lag in steps.problem.lags:
        steps.go_on()
        since, until = (
            getattr(steps.by_job[job][step], point)
            for (job, step), point in zip(
                (lag.source, lag.target), lag.type.split("-"), strict=True
            )
        )
        steps.model.add(until >= since + lag.min)
        if lag.max is not None:
            steps.model.add(until <= since + lag.max)
