"""Bounds on variables, and how a fact tightens them.

A variable is an even number x, and x + 1 stands for its negative. So every bound is a lower one:
the high of x is `-low[x ^ 1]`. A low is a whole number or minus infinity.
"""

from collections import defaultdict
from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from makespan.verify.certificates.text import require

Atom = tuple[int, int]  # (x, n) says x ≥ n
Term = tuple[int, int]  # (x, factor)

_HUGE = 2**400  # numbers that stay below it can be added to infinity
_MAX_CHANGES = 10**7


class Fact(NamedTuple):
    """If the conditions hold, the terms add up to `least` or more. Every factor is above 0."""

    conditions: tuple[Atom, ...]
    terms: tuple[Term, ...] = ()
    least: int = 1


class Contradiction(Exception):
    """No values are left."""


def fact(conditions: Iterable[Atom], terms: Iterable[Term] = (), least: int = 1) -> Fact:
    strongest: dict[int, Atom] = {}
    for atom in conditions:
        strongest[atom[0]] = max(atom, strongest.get(atom[0], atom))
    factors: dict[int, int] = defaultdict(int)
    for x, factor in terms:
        factors[x & ~1] += -factor if x & 1 else factor
    require(all(abs(n) < _HUGE for n in (least, *factors.values())), "the numbers are too large")
    merged = tuple((x + (factor < 0), abs(factor)) for x, factor in factors.items() if factor)
    return Fact(tuple(strongest.values()), merged, least)


class Bounds:
    def __init__(self) -> None:
        self.low: list[float] = []
        self._trail: list[tuple[int, float]] = []

    def add(self, low: int, high: float) -> int:
        """A new variable. Its first bounds are never taken back."""
        self.low += [low, -high]
        return len(self.low) - 2

    def high(self, x: int) -> float:
        return -self.low[x ^ 1]

    def raise_to(self, x: int, value: float) -> None:
        low = self.low
        if value > low[x]:
            require(abs(value) < _HUGE, "the numbers are too large")
            require(len(self._trail) < _MAX_CHANGES, "the line changes too many bounds")
            self._trail.append((x, low[x]))
            low[x] = value
        if low[x] + low[x ^ 1] > 0:
            raise Contradiction

    def apply(self, fact: Fact) -> None:
        low, doubtful = self.low, None
        conditions, terms, least = fact
        for atom in conditions:
            if low[atom[0]] < atom[1]:
                if doubtful:
                    return
                doubtful = atom
        slack: float = -least
        for x, factor in terms:
            slack -= factor * low[x ^ 1]
        if slack < 0:
            if not doubtful:
                raise Contradiction
            self.raise_to(doubtful[0] ^ 1, 1 - doubtful[1])
        elif not doubtful:
            self._tighten(terms, least, slack)

    def _tighten(self, terms: tuple[Term, ...], least: int, slack: float) -> None:
        """No term can fall further below its high than the slack."""
        low = self.low
        if slack < inf:
            for x, factor in terms:
                self.raise_to(x, -low[x ^ 1] - slack // factor)
        elif len(unbounded := [term for term in terms if low[term[0] ^ 1] == -inf]) == 1:
            ((x, factor),) = unbounded
            missing = least + sum(f * low[y ^ 1] for y, f in terms if y != x)
            self.raise_to(x, -(-missing // factor))

    def commit(self) -> None:
        self._trail.clear()

    def take_back(self) -> None:
        """Return to the bounds at the last `commit`."""
        while self._trail:
            x, self.low[x] = self._trail.pop()
