"""The rules on when steps run: windows, the order within a job, waits and lags."""

from itertools import pairwise

from makespan.models.problems.general import General, Job, Lag
from makespan.models.results.schedule import Row
from makespan.verify.checker.general.placing import Placed
from makespan.verify.checker.inspection import Inspection


def inspect(problem: General, inspection: Inspection, by_job: list[list[Placed | None]]) -> None:
    for job, steps in zip(problem.jobs, by_job, strict=True):
        placed = [step for step in steps if step is not None]
        for step in placed:
            _within_windows(inspection, job, step)
        if job.order == "chain":
            for earlier, later in pairwise(placed):
                _in_chain(inspection, job, earlier.span, later.span)
        elif job.order == "any":
            inspection.apart([step.span for step in placed], "within their job")
    for lag in problem.lags:
        source, target = (by_job[job][step] for job, step in (lag.source, lag.target))
        if source is not None and target is not None:
            _within_lag(inspection, lag, source.span, target.span)


def _within_windows(inspection: Inspection, job: Job, placed: Placed) -> None:
    row, step = placed.span, placed.step

    def report(rule: str, verb: str, time: int, limit: str, at: int) -> None:
        message = (
            f"{inspection.label(row.job, row.step)} {verb} at {inspection.time(time)}, "
            f"{limit} at {inspection.time(at)}"
        )
        inspection.report(rule, message, [row.job], time)

    # A start before 0 is reported already.
    if job.release > 0 and row.start < job.release:
        report("release", "starts", row.start, "before its release", job.release)
    if step.earliest > 0 and row.start < step.earliest:
        report("window", "starts", row.start, "before its earliest start", step.earliest)
    if job.deadline is not None and row.end > job.deadline:
        report("deadline", "ends", row.end, "after its deadline", job.deadline)
    if step.latest is not None and row.end > step.latest:
        report("window", "ends", row.end, "after its latest end", step.latest)


def _in_chain(inspection: Inspection, job: Job, earlier: Row, later: Row) -> None:
    inspection.in_sequence(earlier, later)
    wait = later.start - earlier.end
    if job.max_wait is not None and later.step == earlier.step + 1 and wait > job.max_wait:
        message = (
            f"{inspection.label(later.job, later.step)} starts {inspection.time(wait)} after the "
            f"step before it ends, but may wait only {inspection.time(job.max_wait)}"
        )
        inspection.report("wait", message, [later.job], later.start)


def _within_lag(inspection: Inspection, lag: Lag, source: Row, target: Row) -> None:
    source_point, target_point = lag.type.split("-")
    since, until = getattr(source, source_point), getattr(target, target_point)
    if until - since < lag.min:
        limit = f"at least {inspection.time(lag.min)}"
    elif lag.max is not None and until - since > lag.max:
        limit = f"at most {inspection.time(lag.max)}"
    else:
        return
    message = (
        f"{inspection.label(*lag.target)} {target_point}s at {inspection.time(until)} and "
        f"{inspection.label(*lag.source)} {source_point}s at {inspection.time(since)}: "
        f"the lag is {inspection.time(until - since)}, but must be {limit}"
    )
    inspection.report("lag", message, [source.job, target.job], until)
