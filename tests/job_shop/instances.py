import makespan


def tiny(random):
    """With zeros, ties, revisits and routes of unequal length."""
    machines, longest = random.randint(1, 3), random.choice([2, 5, 20])
    return makespan.JobShop(
        [
            [
                (random.randrange(machines), random.randint(0, longest))
                for _ in range(random.randint(1, 3))
            ]
            for _ in range(random.randint(1, 4))
        ]
    )


def shop(random, jobs, machines, unit=1):
    """Every job visits every machine once."""
    return makespan.JobShop(
        [
            [
                (machine, unit * random.randint(1, 99))
                for machine in random.sample(range(machines), machines)
            ]
            for _ in range(jobs)
        ]
    )


def tangled(random, jobs=8, steps=8, machines=3):
    """Full of revisits, also from one step to the next."""
    return makespan.JobShop(
        [
            [(random.randrange(machines), random.randint(0, 9)) for _ in range(steps)]
            for _ in range(jobs)
        ]
    )
