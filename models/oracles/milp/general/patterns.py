"""The capacities of a general problem's machines and renewables, as rows of one table."""

from makespan.models.oracles.milp.calendars import Pattern
from makespan.models.problems.general import General, Mode


def patterns_of(problem: General) -> list[Pattern]:
    """The resources, and then the machines. A budget is always there."""
    patterns = [
        Pattern(r.calendar or ((1, 1 if r.capacity is None else r.capacity),), r.repeat, r.closed)
        for r in problem.resources
    ]
    return patterns + [
        Pattern(m.calendar or ((1, 1),), m.repeat, m.closed) for m in problem.machines
    ]


def needed_by(problem: General, mode: Mode) -> list[int]:
    """The patterns that close a mode where they are 0."""
    if not mode.duration:
        return []
    resources = zip(problem.resources, mode.demands, strict=True)
    needed = [k for k, (resource, need) in enumerate(resources) if need and resource.budget is None]
    return needed if mode.machine is None else [*needed, problem.num_resources + mode.machine]
