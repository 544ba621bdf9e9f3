import makespan


def tiny(random):
    """With zeros and ties."""
    machines, longest = random.randint(1, 5), random.choice([1, 3, 9, 50])
    return makespan.FlowShop(
        [
            [random.randint(0, longest) * (random.random() < 0.9) for _ in range(machines)]
            for _ in range(random.randint(1, 6))
        ]
    )


def shop(random, jobs, machines, unit=1):
    return makespan.FlowShop(
        [[unit * random.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    )
