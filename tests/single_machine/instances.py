import makespan

MINE = makespan.SingleMachine([(10, 4, 11), (15, 6, 12), (20, 1, 18)])
KISE = makespan.SingleMachine(
    release=[10, 13, 11, 20, 30, 0, 30],
    duration=[5, 6, 7, 4, 3, 6, 2],
    tail=[7, 26, 24, 21, 8, 17, 0],
)


def tiny(random):
    """With zeros and ties, and with tails or due dates."""
    size, longest = random.randint(1, 7), random.choice([2, 5, 20])
    spread = random.choice([1, 2, size]) * longest

    def column(low, high):
        return [random.randint(low, high) for _ in range(size)]

    last = {"tail": column(0, spread)} if random.random() < 0.6 else {"due": column(-2, 3 * spread)}
    return makespan.SingleMachine(release=column(0, spread), duration=column(0, longest), **last)


def tight(random, size=7, unit=1):
    """Due dates close to those of a hidden order, which misleads the rules and the bounds."""
    time, jobs = 0, []
    for _ in range(size):
        duration, slack = random.randint(1, random.choice([3, 20])), random.choice([3, 30, 30])
        release = max(0, time - random.randint(0, slack))
        jobs.append((release, duration, time + duration + random.randint(-1, slack)))
        time += duration + random.randint(0, 1)
    random.shuffle(jobs)
    release, duration, due = ([unit * time for time in times] for times in zip(*jobs, strict=True))
    return makespan.SingleMachine(release=release, duration=duration, due=due)


def partition(random, size):
    """Even durations cannot fill the odd gap before a fixed job, which no bound sees."""
    durations = [2 * random.randint(1000, 2000) for _ in range(size)]
    gap = sum(durations) // 2 | 1
    return makespan.SingleMachine(
        [*((0, duration, 0) for duration in durations), (gap, 1, sum(durations) - gap)]
    )
