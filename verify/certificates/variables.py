"""The variables: which names exist, and their first bounds."""

from collections.abc import Iterable
from math import inf

from makespan.models.errors import brief
from makespan.verify.certificates.bounds import Atom, Bounds, Contradiction
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.text import OBJECT_BYTES, Lines, Rejected, integer

Shifted = tuple[int, int]  # a variable plus a number


class Variables:
    """Each is made when it is first named, by its letter and its numbers."""

    def __init__(self, shop: Shop, bounds: Bounds, lines: Lines, bound: int | None, horizon: float):
        self._shop, self._bounds, self._lines = shop, bounds, lines
        self._below, self._horizon = inf if bound is None else bound, horizon
        self._known: dict[tuple[str, tuple[int, ...]], int] = {}
        self._atoms: dict[str, Atom] = {}

    def __call__(self, letter: str, *numbers: int) -> int:
        if (x := self._known.get((letter, numbers))) is None:
            first = self._first_bounds(letter, list(numbers))
            if first is None or min(numbers, default=0) < 0:
                name = letter + ".".join(map(str, numbers))
                raise Rejected(f"there is no variable {brief(name)}")
            self._lines.keep(OBJECT_BYTES + 64 * len(numbers))
            x = self._known[letter, numbers] = self._bounds.add(*first)
        return x

    def check_first_bounds(self) -> None:
        """These are the only ones that can be empty. Those of `c` and `C` follow from a step's."""
        steps = range(len(self._shop.steps))
        for x in (self("z"), *(self("s", i) for i in steps)):
            if self._bounds.low[x] > self._bounds.high(x):
                raise Contradiction

    def named(self, name: str) -> tuple[str, list[int]]:
        return name[:1], [integer(word) for word in name[1:].split(".")] if name[1:] else []

    def atom(self, word: str) -> Atom:
        if (atom := self._atoms.get(word)) is None:
            name, sign, value = word.partition(">=" if ">=" in word else "<=")
            letter, numbers = self.named(name)
            x, limit = self(letter, *numbers), integer(value)
            self._lines.keep(OBJECT_BYTES + len(word))
            atom = self._atoms[word] = (x, limit) if sign == ">=" else (x ^ 1, -limit)
        return atom

    def start(self, step: int) -> Shifted:
        return self("s", step), 0

    def end(self, step: int) -> Shifted:
        duration = self._shop.steps[step].rigid_duration
        return (self("e", step), 0) if duration is None else (self("s", step), duration)

    def completion(self, job: int) -> Shifted:
        if self._ends_with_last_step(job):
            return self.end(self._shop.steps_of[job][-1])
        return self("c", job), 0

    def value(self, step: int, values: Iterable[int]) -> int:
        return self("v", step, *values)

    def is_before(self, job: int, other: int) -> Atom:
        return (self("o", job, other), 1) if job < other else (self("o", other, job) ^ 1, 0)

    def _ends_with_last_step(self, job: int) -> bool:
        return self._shop.jobs[job].order == "chain" or len(self._shop.steps_of[job]) == 1

    def _first_bounds(self, letter: str, numbers: list[int]) -> tuple[int, float] | None:
        shop, horizon = self._shop, self._horizon
        steps, modes, jobs = (range(len(all_)) for all_ in (shop.steps, shop.modes, shop.jobs))
        match letter, numbers:
            case "s" | "e", [i] if i in steps:
                step = shop.steps[i]
                latest = min(step.latest, horizon) - (step.rigid_duration or 0)
                exists = letter == "s" or step.rigid_duration is None
                return (step.earliest, latest) if exists else None
            case "m", [k] if k in modes:
                return int(len(shop.steps[shop.modes[k].step].modes) == 1), 1
            case "v", [i, *values] if i in steps and len(values) == len(shop.steps[i].modes):
                return min(values), max(values)
            case "b", [i, j, _] if i in steps and j in steps:
                return 0, 1
            case "n", [first, second] if first in modes and second in modes:
                return (0, 1) if shop.can_follow(first, second) else None
            case "g", [k] if k in modes and shop.can_follow(k, k):
                return 0, inf
            case "r", [job] if job in jobs and shop.permutation:
                return 0, len(jobs) - 1
            case "o", [job, other] if job < other and other in jobs and shop.permutation:
                return 0, 1
            case "c", [job] if job in jobs and not self._ends_with_last_step(job):
                return shop.jobs[job].release, horizon
            case "l", [i] if i in steps:
                return 0, 1
            case "t" | "a" | "u", [job] if job in jobs and shop.jobs[job].due is not None:
                return 0, 1 if letter == "u" else inf
            case "C" | "T" | "z", []:
                return 0, {"C": horizon, "T": inf, "z": self._below - 1}[letter]
        return None
