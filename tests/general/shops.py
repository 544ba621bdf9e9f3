"""Short ways to write a general problem and its rows by hand."""

from makespan import General, Row, Schedule


def work(duration, machine=0, **fields):
    return {"duration": duration, "machine": machine, **fields}


def shop(*jobs, machines=({}, {}), **parts):
    """A job is a step, a list of steps, or its fields."""
    jobs = [job if isinstance(job, list) or "steps" in job else [job] for job in jobs]
    return General([{"steps": j} if isinstance(j, list) else j for j in jobs], machines, **parts)


def rows(text):
    """Jobs are parted by "|", steps by "," and pieces by spaces. A piece is like "2:5@0#1": from 2
    to 5, on machine 0, in mode 1."""
    found = []
    for job, steps in enumerate(text.split("|")):
        for step, pieces in enumerate(steps.split(",")):
            for piece in pieces.split():
                piece, _, mode = piece.partition("#")
                piece, _, machine = piece.partition("@")
                machine = int(machine) if machine.isdigit() else machine or None
                start, end = map(int, piece.split(":"))
                found.append(Row(job, step, machine, start, end, int(mode) if mode else None))
    return Schedule(found)
