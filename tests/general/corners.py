"""Problems that random ones seldom are. Each turns on one rule of a model, or of its horizon."""

import makespan

SHIFTS = {"calendar": [(1, 1), (4, 0)]}


def shop(*jobs, machines=({}, {}, {}), **fields):
    """A job is its list of steps, or a dict."""
    jobs = [job if isinstance(job, dict) else {"steps": job} for job in jobs]
    return makespan.General(jobs, machines, **fields)


def step(duration, machine=0, **fields):
    return {"duration": duration, "machine": machine, **fields}


def either(*modes, **fields):
    return {"modes": [step(*mode) for mode in modes], **fields}


def job(*steps, **fields):
    return {"steps": steps, **fields}


def lag(source, target, **fields):
    return {"from": (source, 0), "to": (target, 0), **fields}


def no_wait(*routes):
    return shop(*(job(*(step(*visit) for visit in route), max_wait=0) for route in routes))


LATE_ENDS = {
    "a wait for each shift": shop([step(1)] * 3, machines=[{"calendar": [(4, 0), (1, 1)]}]),
    "a first setup": shop([step(1, family=1)], machines=[{"setups": 9, "family": 0}]),
    "a setup over many shifts": shop(
        [step(1, family=0), step(1, family=1)], machines=[SHIFTS | {"setups": 6}]
    ),
    "a step over many shifts": shop([step(6, resumable=True)], machines=[SHIFTS]),
    "a negative maximum lag": shop([step(1)], [step(1)], lags=[lag(0, 1, min=-30, max=-20)]),
    "a minimum lag": shop([step(1)], [step(1)], lags=[lag(0, 1, min=20)]),
    "a far due time": shop(job(step(1), due=30), objective="earliness"),
    "a late window": shop([step(1, earliest=30)]),
}

CORNERS = LATE_ENDS | {
    "a pause cannot be stretched to a due time": shop(
        job(step(2, resumable=True), due=9),
        [step(0, latest=0)],
        machines=[{"closed": [(1, 2)]}],
        lags=[lag(1, 0, max=0)],
        objective="earliness",
    ),
    "a closed stretch that ends in a closed shift": shop(
        [step(4, resumable=True)], machines=[{"calendar": [(2, 1), (3, 0)], "closed": [(1, 4)]}]
    ),
    "free steps overlap": shop(job(step(3, 0), step(3, 1), order="free")),
    "any order, with a choice": shop(job(either((2, 0), (3, 1)), step(2, 2), order="any")),
    "no wait on two routes": no_wait([(3, 0), (1, 1)], [(3, 1), (1, 0)], [(1, 0), (1, 1)]),
    "no wait without machines": no_wait(*[[(2, None), (2, 1)]] * 2, [(5, None), (1, 1)]),
    "no wait with instant steps": no_wait([(4, 0), (0, 1)], [(0, 0), (4, 1)], [(0, 0), (1, 1)]),
    "a line that may wait": shop(
        [step(1), step(4, 1)], [step(1), step(4, 1)], [step(6), step(1, 1)]
    ),
    "three jobs in a circle": shop(
        *([step(2, k), step(2, (k + 1) % 3)] for k in range(3)), permutation=True
    ),
    "a circle through choices": shop(
        *([either((2, k), (9, 3)), step(2, (k + 1) % 3)] for k in range(3)),
        machines=[{}] * 4,
        permutation=True,
    ),
    "an instant step keeps the common order": shop(
        [step(3, 0), step(0, 1)], [step(1, 1), step(1, 0, earliest=3), step(3, 1)], permutation=True
    ),
    "a count of jobs in decimal time": shop(job(step(1.5), due=1), objective="tardy-jobs"),
    "late at time 0": shop(job(step(0), due=-1), objective="tardy-jobs"),
    "a step shortens a setup": shop(
        *([step(2, family=family)] for family in range(3)),
        machines=[{"setups": [[0, 0, 3], [9, 0, 0], [9, 9, 0]]}],
    ),
    "one order, but a choice of machines with setups": shop(
        *[[either((1, 0), (1, 1), family=0)]] * 2,
        machines=[{"setups": 5, "family": 1}] * 2,
        permutation=True,
        objective="setup-time",
    ),
    "a paused step lends its crew": shop(
        [step(2, 0, demands=[1], resumable=True)],
        [step(3, 1, demands=[1])],
        machines=[{"closed": [(1, 4)]}, {}],
        resources=[{"capacity": 1}],
    ),
    "an instant mode needs no crew": shop(
        [{"modes": [step(0, demands=[2]), step(9, demands=[1])], "earliest": 1, "latest": 1}],
        [step(3, 1, demands=[1])],
        resources=[{"capacity": 1}],
    ),
    "a crew shrinks while two steps run": shop(
        [step(3, 0, demands=[1])],
        [step(3, 1, demands=[1])],
        resources=[{"calendar": [(1, 2), (9, 1)]}],
    ),
    "three steps cannot start together on a crew of two": shop(
        *([step(2, k, demands=[1])] for k in range(3)), resources=[{"capacity": 2}]
    ),
    "a shift that spans the end of the cycle": shop(
        [step(2)], machines=[{"calendar": [(1, 1), (2, 0), (1, 1)]}]
    ),
    "a setup begins after a pause": shop(
        [step(2, family=0, resumable=True), step(1, family=1)],
        machines=[{"closed": [(1, 4)], "setups": 2}],
    ),
    "a tour bounds only the makespan's share": shop(
        *[job(step(2, 0), step(2, 1), max_wait=0, due=50)] * 3,
        objective={"makespan": 1, "tardiness": 1},
    ),
    "a window that is too short": shop([step(2, earliest=5, latest=6)]),
    "a job in any order is early by its last step": shop(
        job(step(1), step(1), order="any", due=9),
        machines=[{"closed": [(3, 30)]}],
        objective="earliness",
    ),
    "the quick mode needs more of the crew": shop(
        *[[{"modes": [step(2, None, demands=[2]), step(5, None, demands=[1])]}]] * 3,
        resources=[{"capacity": 4}],
    ),
    "an instant mode takes no setup": shop(
        [either((0, 0), (3, 0), family=1)], machines=[{"setups": 5, "family": 0}]
    ),
    "a job's own steps change places under one order": shop(
        job(step(1, 0, family=1), step(1, 0, family=0), order="any"),
        [step(1, 0, family=1)],
        machines=[{"setups": 4, "family": 0}],
        permutation=True,
    ),
    "a job's steps come in another order on each machine": shop(
        job(*(step(1, k, family=f) for k in (0, 1) for f in (0, 1)), order="free"),
        machines=[{"setups": 4, "family": family} for family in (0, 1)],
        permutation=True,
        objective="setup-time",
    ),
    "a light job is best left for a far shift": shop(
        job(step(1), release=1, weight=50),
        job(step(2)),
        machines=[{"calendar": [(3, 1), (40, 0)]}],
        objective="flow-time",
    ),
    "an instant step within another, in any order": shop(
        job(step(4, 0), step(0, 1, earliest=2, latest=2), order="any")
    ),
}


def crowded(random):
    """Three steps that are short of a crew, and meet pauses and setups. `tiny` seldom has that."""

    def hours(level):
        levels = [level, random.randint(0, level), random.choice([0, level]), level]
        return {"calendar": list(zip(random.sample([1, 1, 2, 3], 4), levels, strict=True))}

    def mode():
        return step(random.randint(1, 3), random.randrange(3), demands=[random.randint(1, 2)])

    def work():
        modes = [mode() for _ in range(random.choice([1, 1, 2]))]
        return {"modes": modes, "resumable": random.random() < 0.7, "family": random.randrange(2)}

    machines = [random.choice([hours(1), {}]) | {"setups": random.randint(0, 2)} for _ in range(3)]
    crew = random.choice([hours(3), {"capacity": 2}])
    return makespan.General(
        [job(work()) for _ in range(3)], machines, [crew], objective="flow-time"
    )
