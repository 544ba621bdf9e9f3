"""Random problems full of zeros and ties. Smaller draws make a simpler one, for Hypothesis."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple, TypeVar

from makespan.models.generators.general.mixed import FEATURES, Mixer
from makespan.models.problems import (
    FlowShop,
    General,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    Resource,
    SingleMachine,
)

T = TypeVar("T")

_LONGEST_GENERAL = 1000  # its hidden plan is made tick by tick


class Shape(NamedTuple):
    """Which problems are drawn."""

    kind: str
    max_jobs: int = 6
    max_time: int = 20
    variants: bool = False
    positive: bool = False
    features: tuple[str, ...] = FEATURES  # those that a general problem may have
    min_jobs: int = 1

    def drawn(self, draw: Random) -> Problem:
        return _BY_KIND[self.kind](draw, self)

    def admits(self, problem: Problem) -> bool:
        """Whether a problem that was made simpler has kept to this form."""
        if self.positive and _shortest_time(problem) < 1:
            return False
        if isinstance(problem, PeriodicJit) and not self.variants:
            return all(duration <= due <= problem.period for duration, due in problem.jobs)
        return self.variants or not isinstance(problem, FlowShop) or problem.num_machines > 1

    def time(self, draw: Random, most: int | None = None) -> int:
        return draw.randint(self.positive, max(self.positive, most or self.max_time))

    def wider(self, count: int) -> int:
        """Large problems get more machines, steps and resources too."""
        return count + min(self.max_jobs // 8, 6)

    def jobs(self, draw: Random, job: Callable[[], T]) -> list[T]:
        return _some(draw, job, self.max_jobs, self.min_jobs)


def _some(draw: Random, item: Callable[[], T], most: int, least: int = 1) -> list[T]:
    """Mostly many. An item that is left out is still drawn, so the others keep their draws."""
    slots = [(draw.randint(0, 7), item()) for _ in range(most)]
    kept = [drawn for keep, drawn in slots if keep]
    return kept if len(kept) >= least else [drawn for _, drawn in slots[:least]]


def _single_machine(draw: Random, shape: Shape) -> SingleMachine:
    spread = shape.max_time * shape.wider(1)  # or the machine would never stand idle
    jobs = shape.jobs(
        draw, lambda: (shape.time(draw, spread), shape.time(draw), shape.time(draw, spread))
    )
    if shape.variants and draw.randint(0, 1):
        release, duration, due = zip(*jobs, strict=True)
        return SingleMachine(release=release, duration=duration, due=due)
    return SingleMachine(jobs)


def _flow_shop(draw: Random, shape: Shape) -> FlowShop:
    machines = range(draw.randint(1 if shape.variants else 2, shape.wider(4)))
    return FlowShop(shape.jobs(draw, lambda: [shape.time(draw) for _ in machines]))


def _job_shop(draw: Random, shape: Shape) -> JobShop:
    last_machine, most = draw.randint(1, shape.wider(3)), shape.wider(3 + shape.variants)

    def step() -> tuple[int, int]:
        return draw.randint(0, last_machine), shape.time(draw)

    return JobShop(shape.jobs(draw, lambda: _some(draw, step, most)))


def _project(draw: Random, shape: Shape) -> Project:
    capacities = [draw.randint(1, 6) for _ in range(draw.randint(1, shape.wider(2)))]
    splits = shape.variants and draw.randint(0, 1)

    def job() -> tuple[int, list[int], list[int], bool]:
        duration, demands = shape.time(draw), [draw.randint(0, most) for most in capacities]
        # A successor is so many jobs further on, which keeps its meaning as Hypothesis shrinks.
        hops = [draw.randint(0, reach * shape.max_jobs) for reach in (2, 4)]
        return duration, demands, hops, bool(splits and draw.randint(0, 1))

    durations, needs, ahead, flags = zip(*shape.jobs(draw, job), strict=True)
    successors = [
        [j + hop for hop in own if 0 < hop < len(ahead) - j] for j, own in enumerate(ahead)
    ]
    resources = [Resource(capacity) for capacity in capacities]
    if shape.variants and draw.randint(0, 1):
        levels = draw.sample((draw.randint(0, capacities[0]), capacities[0]), 2)
        shifts = [(max(1, shape.time(draw)), level) for level in levels]
        resources[0] = Resource(calendar=shifts, repeat=bool(draw.randint(0, 1)))
    return Project(durations, needs, resources, successors, flags)


def _periodic_jit(draw: Random, shape: Shape) -> PeriodicJit:
    period = draw.randint(1, max(1, shape.max_time))

    def job() -> tuple[list[int], list[int]]:
        times = [draw.randint(1, period * (1 + shape.variants)), draw.randint(1, period)]
        setups = [shape.time(draw, period) for _ in range(shape.max_jobs)]
        return times if shape.variants else sorted(times), setups

    jobs, setups = zip(*shape.jobs(draw, job), strict=True)
    machines = draw.randint(1, 3) if shape.variants else 1
    return PeriodicJit(jobs, period, [row[: len(jobs)] for row in setups], machines)


def _general(draw: Random, shape: Shape) -> General:
    features = [feature for feature in shape.features if draw.randint(0, 1)]
    lengths = shape.jobs(draw, lambda: draw.randint(1, 3))
    longest = min(max(1, shape.max_time), _LONGEST_GENERAL)
    mixer = Mixer(draw, features, longest, zeros=not shape.positive, feasible=not shape.variants)
    return mixer.problem(lengths, draw.randint(1, shape.wider(3)))


def _shortest_time(problem: Problem) -> int:
    if isinstance(problem, General):
        return int(problem.mode_duration.min())
    if isinstance(problem, PeriodicJit):
        rows = enumerate(problem.setups.tolist())
        return min((time for i, row in rows for j, time in enumerate(row) if i != j), default=1)
    if isinstance(problem, SingleMachine):
        return int(min(time for job in problem.to_dict()["jobs"] for time in job.values()))
    if isinstance(problem, JobShop):
        return int(problem.step_duration.min())
    assert isinstance(problem, FlowShop | Project)
    return int((problem.durations if isinstance(problem, FlowShop) else problem.duration).min())


_BY_KIND: dict[str, Callable[[Random, Shape], Problem]] = {
    "single-machine": _single_machine,
    "flow-shop": _flow_shop,
    "job-shop": _job_shop,
    "project": _project,
    "periodic-jit": _periodic_jit,
    "general": _general,
}
