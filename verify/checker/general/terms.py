"""The terms of the objective."""

from makespan.models.problems import General
from makespan.verify.checker.general.placing import Placed


def values(problem: General, placed: list[Placed], setup_time: int) -> dict[str, int]:
    """Every term that applies, in ticks."""
    ends = [0] * problem.num_jobs
    for step in placed:
        ends[step.span.job] = max(ends[step.span.job], step.span.end)
    jobs = list(zip(problem.jobs, ends, strict=True))
    lateness = [(job.weight, end - job.due) for job, end in jobs if job.due is not None]
    terms = {"makespan": max(ends)}
    if lateness:
        terms["tardiness"] = sum(weight * max(0, late) for weight, late in lateness)
        terms["earliness"] = sum(weight * max(0, -late) for weight, late in lateness)
        terms["tardy-jobs"] = problem.scale * sum(weight for weight, late in lateness if late > 0)
        terms["max-tardiness"] = max(weight * max(0, late) for weight, late in lateness)
    terms["flow-time"] = sum(job.weight * (end - job.release) for job, end in jobs)
    terms["setup-time"] = setup_time
    terms["cost"] = sum(step.mode.cost for step in placed)
    return terms
