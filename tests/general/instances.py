"""Tiny general problems that mix all features, with zeros and ties."""

import makespan
from makespan.models.problems.general import DUE_TERMS, TERMS

FEATURES = (
    "modes", "setups", "calendars", "closed", "resumable", "renewables", "budgets", "releases",
    "deadlines", "lags", "waits", "orders", "permutation", "terms",
)  # fmt: skip
CALENDARS = [[(2, 1), (1, 0)], [(1, 0), (2, 1)], [(4, 1), (2, 0)], [(1, 1), (1, 0), (4, 1)]]


def tiny(random, features=FEATURES, share=0.4):
    """Up to five steps. Each of the features is in use with a chance of `share`."""
    on = {feature for feature in features if random.random() < share}

    def sometimes(feature, chance=0.5):
        return feature in on and random.random() < chance

    def availability(levels):
        fields = {}
        if sometimes("calendars"):
            calendar = [(n, up and random.choice(levels)) for n, up in random.choice(CALENDARS)]
            fields = {"calendar": calendar, "repeat": random.random() < 0.8}
        if sometimes("closed"):
            starts = random.sample(range(8), random.randint(1, 2))
            fields["closed"] = [(start, start + random.randint(1, 3)) for start in starts]
        return fields

    def machine():
        fields = availability([1])
        if sometimes("setups", 0.8):
            matrix = [[random.choice([0, 0, 1, 2, 5]) for _ in range(3)] for _ in range(3)]
            fields["setups"] = random.choice([matrix, matrix, 2])
            fields["family"] = random.choice([None, 0, 1])
        return fields

    def renewable():
        fields = availability([2, 3])
        return fields if "calendar" in fields else {**fields, "capacity": random.randint(2, 3)}

    machines = [machine() for _ in range(random.randint(1, 3))]
    resources = [renewable() for _ in range(random.randint(1, 2) * ("renewables" in on))]
    resources += [{"budget": random.randint(3, 7)}] * ("budgets" in on)

    def mode():
        return {
            "duration": random.choice([0, 1, 1, 2, 2, 3, 4]),
            "machine": None if random.random() < 0.15 else random.randrange(len(machines)),
            "demands": [random.randint(0, 2) for _ in resources],
            "cost": random.randint(0, 3),
        }

    def step():
        return {
            "modes": [mode() for _ in range(1 + sometimes("modes"))],
            "family": random.randrange(3) if sometimes("setups", 0.85) else None,
            "earliest": random.randint(0, 6) if sometimes("releases", 0.2) else None,
            "latest": random.randint(4, 14) if sometimes("deadlines", 0.15) else None,
            "resumable": sometimes("resumable", 0.7),
        }

    def job(length):
        order = random.choice(["any", "free"]) if sometimes("orders", 0.7) else "chain"
        return {
            "steps": [step() for _ in range(length)],
            "release": random.randint(0, 4) if sometimes("releases") else 0,
            "deadline": random.randint(5, 16) if sometimes("deadlines", 0.4) else None,
            "due": random.randint(-1, 9) if random.random() < 0.8 else None,
            "weight": random.choice([0, 1, 1, 2, 3]),
            "order": order,
            "max_wait": random.choice([0, 0, 2])
            if order == "chain" and sometimes("waits")
            else None,
        }

    lengths = random.choice([[2], [1, 2], [2, 2], [1, 1, 1], [1, 1, 2], [3, 1], [2, 2, 1], [2, 3]])
    jobs = [job(length) for length in lengths]
    places = [(j, k) for j, length in enumerate(lengths) for k in range(length)]

    def lag():
        source, target = random.sample(places, 2)
        least = random.randint(-4, 3)
        return {
            "from": source,
            "to": target,
            "type": random.choice(["end-start", "start-start", "end-end", "start-end"]),
            "min": least,
            "max": random.choice([None, least + random.randint(0, 6)]),
        }

    has_due = any(job["due"] is not None for job in jobs)
    terms = [term for term in TERMS if has_due or term not in DUE_TERMS]
    terms = random.sample(terms, random.randint(1, 3)) if "terms" in on else ["makespan"]
    try:
        return makespan.General(
            jobs,
            machines,
            resources,
            [lag() for _ in range(random.randint(1, 2) * ("lags" in on))],
            permutation=sometimes("permutation"),
            objective={term: random.randint(1, 3) if len(terms) > 1 else 1 for term in terms},
        )
    except makespan.InputError as error:
        if "cycle" not in str(error):
            raise
        return tiny(random, features, share)
