"""Hard rules, and the plainest reasons for their conflict, in the user's words."""

from collections.abc import Collection

from makespan.models.problems import General, Resource
from makespan.models.problems.general import Lag, MachineSpec, ResourceSpec
from makespan.planning.conflicts.rules import Key
from makespan.planning.wording import Wording, listing
from makespan.verify.checker.general.openness import Openness


def limit_text(words: Wording, problem: General, key: Key) -> tuple[str, str]:
    """Of a job's or a step's limit: its rule, as the checker calls it, and its message."""
    field, owner, part = key
    job, name, step = problem.jobs[owner], words.job(owner), words.step(owner, part)
    time = getattr(job.steps[part] if field in ("earliest", "latest") else job, field)
    if field == "max_wait":
        wait = f"waits at most {words.length(time)}" if time else "never waits"
        return "wait", f"{name} {wait} between its steps"
    moment = words.moment(time, end=field in ("deadline", "latest"))
    return {
        "deadline": (field, f"{name} must end by its deadline, {moment}"),
        "release": (field, f"{name} cannot start before its release, {moment}"),
        "latest": ("window", f"{step} must end by {moment}"),
        "earliest": ("window", f"{step} cannot start before {moment}"),
    }[field]


def lag_text(words: Wording, lag: Lag) -> str:
    since, until = lag.type.split("-")
    earlier, later = f"{words.step(*lag.source)} {since}s", f"{words.step(*lag.target)} {until}s"
    if lag.max is None and lag.min <= 0:
        lead = f"{words.length(-lag.min)} before " if lag.min else ""
        return f"{later} no sooner than {lead}{earlier}"
    if lag.max is None or lag.min == lag.max:
        span = f"{'at least' if lag.max is None else 'exactly'} {words.length(lag.min)}"
    else:
        span = f"between {words.length(lag.min)} and {words.length(lag.max)}"
    return f"{later} {span} after {earlier}"


def hours_text(words: Wording, name: str, supply: MachineSpec | ResourceSpec | Resource) -> str:
    parts, calendar = [], supply.calendar or ()
    if calendar and not supply.repeat and calendar[-1][1] == 0:
        last = max((k for k, (_, capacity) in enumerate(calendar) if capacity), default=-1)
        end = sum(length for length, _ in calendar[: last + 1])
        parts.append(f"closes for good at {words.moment(end, end=True)}")
    elif calendar:
        varies = len({capacity for _, capacity in calendar} - {0}) > 1
        parts.append("has only the capacity of its calendar" if varies else "keeps to its hours")
    if closed := getattr(supply, "closed", ()):
        spans = [f"from {words.moment(a)} to {words.moment(b, end=True)}" for a, b in closed]
        parts.append(f"is closed {listing(spans, 3)}")
    return f"{name} {', and '.join(parts)}"


def shortage_text(words: Wording, resource: int, peak: int, jobs: Collection[int]) -> str:
    needy = listing(list(map(words.job, jobs)))
    return f"there is never more than {peak} of {words.resource(resource)}, too little for {needy}"


def overload_text(words: Wording, problem: General, kept: Collection[Key]) -> str | None:
    """If the deadlines among these rules conflict for lack of time, in a job or on a machine."""
    jobs = {key.owner: problem.jobs[key.owner] for key in kept if key.field == "deadline"}
    if not jobs:
        return None
    ends = {j: job.deadline or 0 for j, job in jobs.items()}
    begin = min(job.release if Key("release", j) in kept else 0 for j, job in jobs.items())
    end = max(begin, *ends.values())
    names = listing(
        [f"{words.job(j)} (deadline {words.moment(time, end=True)})" for j, time in ends.items()], 6
    )
    needs = [
        (min(mode.duration for mode in step.modes), {mode.machine for mode in step.modes})
        for job in jobs.values()
        for step in job.steps
    ]
    work = sum(duration for duration, _ in needs)
    if [job.order for job in jobs.values()] in (["chain"], ["any"]) and work > end - begin:
        return f"{names} needs {words.length(work)}, and has {words.length(end - begin)}"
    for machine, hours in enumerate(Openness(problem).machines):
        work = sum(duration for duration, machines in needs if machines == {machine})
        room = hours.open_time(begin, end) if Key("machines", machine) in kept else end - begin
        if work > room:
            need = {1: "needs", 2: "both need"}.get(len(jobs), "all need")
            place = words.machine(problem.machine_labels[machine])
            return (
                f"{names} {need} {place}, for {words.length(work)} in all, "
                f"and it has {words.length(room)}"
            )
    return None
