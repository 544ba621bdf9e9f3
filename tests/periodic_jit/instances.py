import makespan


def instance(random, jobs, machines=1, period=20, longest=None, setup=20):
    """Durations go up to `longest`, or else up to the due time."""
    dues = [random.randint(1, period) for _ in range(jobs)]
    setups = [[random.randint(0, setup) for _ in dues] for _ in dues]
    rows = [(random.randint(1, longest or due), due) for due in dues]
    return makespan.PeriodicJit(rows, period, setups, machines)


def tiny(random, most=6):
    """With ties, jobs that span periods, idle machines, and setups that reward a detour."""
    period = random.choice([1, 2, 5, 20])
    problem = instance(
        random,
        jobs=random.randint(1, most),
        machines=random.choice([1, 1, 1, 1, 2, 2, 3, 9]),
        period=period,
        longest=random.choice([None, 2, 3 * period]),
        setup=random.choice([0, 2, period, 5 * period]),
    )
    if random.random() < 0.2:
        return makespan.PeriodicJit(
            problem.jobs, period, random.randint(0, period), problem.num_machines
        )
    return problem


def families(random, jobs, machines=1, count=3, period=3):
    """Setups are short only within a family of jobs, so the flow has a cycle in each."""
    family = [random.randrange(count) for _ in range(jobs)]
    setups = [[random.randint(0, 4) + 9 * (a != b) for b in family] for a in family]
    rows = [(random.randint(1, 4), random.randint(1, period)) for _ in family]
    return makespan.PeriodicJit(rows, period, setups, machines)
