import makespan
from makespan.models import Resource


def plain(random, jobs=None, longest=None):
    """With zeros, ties, and arcs that do not follow the jobs' numbers."""
    jobs, longest = jobs or random.randint(1, 6), longest or random.choice([2, 5, 9])
    capacities = [random.randint(1, 6) for _ in range(random.choice([0, 1, 1, 1, 2, 2, 3]))]
    rank, density = random.sample(range(jobs), jobs), random.choice([0, 0.15, 0.3])
    return makespan.Project(
        [random.randint(0, longest) for _ in range(jobs)],
        [[random.randint(0, capacity) for capacity in capacities] for _ in range(jobs)],
        capacities,
        [
            [j for j in range(jobs) if rank[i] < rank[j] and random.random() < density]
            for i in range(jobs)
        ],
    )


def with_calendars(random):
    """Some of these have no schedule, and some only one that beats a closing time."""
    problem = plain(random, random.randint(1, 5), random.choice([2, 4]))

    def calendar(peak):
        periods = [(random.randint(2, 6), peak)]
        periods += [
            (random.randint(1, 3), random.randint(0, peak)) for _ in range(random.randint(1, 2))
        ]
        return Resource(calendar=random.sample(periods, len(periods)), repeat=random.random() < 0.7)

    resources = [calendar(r.capacity) if random.random() < 0.8 else r for r in problem.resources]
    return changed(problem, resources=resources)


def with_splitting(random):
    problem = with_calendars(random) if random.random() < 0.5 else plain(random, 5, 3)
    return changed(problem, splittable=[random.random() < 0.6 for _ in problem.duration])


def tiny(random):
    return random.choice([plain, with_calendars, with_splitting])(random)


def crowded(random, jobs, unit=1):
    """Few arcs and scarce resources, so that neither the first schedule nor a bound settles it."""
    capacities = [random.randint(6, 12) for _ in range(random.randint(1, 3))]
    return makespan.Project(
        [unit * random.randint(1, 9) for _ in range(jobs)],
        [[random.randint(0, 6) for _ in capacities] for _ in range(jobs)],
        capacities,
        [[j for j in range(i + 1, jobs) if random.random() < 1.5 / jobs] for i in range(jobs)],
    )


def changed(problem, **changes):
    fields = ("duration", "demands", "resources", "successors", "splittable")
    return makespan.Project(**{**{name: getattr(problem, name) for name in fields}, **changes})


def one_by_one(problem):
    """A poor schedule for a project with no calendar."""
    starts, time = {}, 0
    while len(starts) < problem.num_jobs:
        for job, before in enumerate(problem.predecessors):
            if job not in starts and all(other in starts for other in before):
                starts[job], time = time, time + int(problem.duration[job])
    return [starts[job] for job in range(problem.num_jobs)]
