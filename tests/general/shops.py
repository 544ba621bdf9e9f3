"""Short ways to write a general problem by hand."""

from makespan import General


def work(duration, machine=0, **fields):
    return {"duration": duration, "machine": machine, **fields}


def shop(*jobs, machines=({}, {}), **parts):
    """A job is a step, a list of steps, or its fields."""
    jobs = [job if isinstance(job, list) or "steps" in job else [job] for job in jobs]
    return General([{"steps": j} if isinstance(j, list) else j for j in jobs], machines, **parts)
