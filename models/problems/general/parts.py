"""The parts of a general problem, as plain data. Times are ticks, and references are indices."""

from typing import NamedTuple

from makespan.models.problems.times import Ints

NEVER = 2**62  # in an array, for a deadline, due time, wait or lag that has no limit

ORDERS = ("chain", "any", "free")
CHAIN, ANY, FREE = range(3)
LAG_TYPES = ("end-start", "start-start", "end-end", "start-end")
DUE_TERMS = ("tardiness", "earliness", "tardy-jobs", "max-tardiness")
TERMS = ("makespan", *DUE_TERMS, "flow-time", "setup-time", "cost")

Pairs = tuple[tuple[int, int], ...]


class MachineSpec(NamedTuple):
    name: str | None
    calendar: Pairs | None  # (length, 0 or 1)
    repeat: bool  # or else the calendar's last capacity stays for ever
    closed: Pairs  # [from, to), in rising order and apart
    setups: int | Ints  # between any two different families, or a matrix [from, to]
    family: int | None  # what it is set up for at time 0


class ResourceSpec(NamedTuple):
    """It has exactly one of `capacity`, `calendar` and `budget`."""

    name: str | None
    capacity: int | None
    calendar: Pairs | None  # (length, capacity)
    repeat: bool
    closed: Pairs
    budget: int | None


class Mode(NamedTuple):
    machine: int | None
    duration: int
    demands: tuple[int, ...]  # one a resource
    cost: int


class Step(NamedTuple):
    name: str | None
    modes: tuple[Mode, ...]
    family: int | None  # its own, or else its job's
    earliest: int
    latest: int | None
    resumable: bool


class Job(NamedTuple):
    name: str | None
    steps: tuple[Step, ...]
    release: int
    deadline: int | None
    due: int | None
    weight: int
    order: str
    max_wait: int | None


class Lag(NamedTuple):
    """min ≤ the target's time − the source's time ≤ max. `type` says which times those are."""

    source: tuple[int, int]  # (job, step)
    target: tuple[int, int]
    type: str
    min: int
    max: int | None
