"""What was understood of a file, in one line."""

from makespan.models.problems import Problem

_FEW = 8  # up to this many machines or resources are named
_KINDS = {
    "single-machine": "one machine",
    "flow-shop": "a flow shop",
    "job-shop": "a job shop",
    "project": "a project",
    "periodic-jit": "a periodic just-in-time problem",
    "general": "a general problem",
}


def summary(problem: Problem) -> str:
    """Such as "a job shop: 2 jobs, 2 machines (saw, mill), in minutes"."""
    parts = [*getattr(problem, "machines", ()), *getattr(problem, "resources", ())]
    names = [name for part in parts if isinstance(name := getattr(part, "name", part), str)]
    listing = f" ({', '.join(names)})" if names and len(parts) <= _FEW else ""
    unit = f", in {problem.source.unit}" if problem.source.unit else ""
    return f"{_KINDS[problem.kind]}: {problem.size}{listing}{unit}"
