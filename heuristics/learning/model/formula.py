"""Variables and constraints, each with the words by which a certificate knows it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from makespan.heuristics.learning.core.state import ONE
from makespan.models.errors import Declined

Atom = tuple[int, int]  # view ≥ key
ALWAYS = ONE, 1
TOO_LARGE = "its numbers are too large for the 64 bits that lcg counts in"

# A rule's line, or the parts of a sum: such lines or atoms, each with its factor.
Fact = str | tuple[tuple[int, str], ...]


class Time(NamedTuple):
    view: int
    offset: int = 0


def opposite(atom: Atom) -> Atom:
    return atom[0] ^ 1, 1 - atom[1]


def added(*lines: str) -> Fact:
    return tuple((1, line) for line in lines)


class Formula:
    def __init__(self) -> None:
        self.names, self.bounds, self.choices = [""], [1, -1], [0]
        self.views: dict[str, int] = {}
        self.facts: list[Fact] = []
        self.edges: list[int] = []  # source, target, weight, guard, key and fact of each
        self.nogoods: list[tuple[int, list[Atom]]] = []
        self.rows: list[tuple[dict[int, int], int, int]] = []

    def variable(self, name: str, low: int, high: int, choices: int = 0) -> int:
        """Its view. The bounds are the certificate's first ones, or else can never bind."""
        if high >= 2**61:
            raise Declined(TOO_LARGE)
        self.views[name] = view = len(self.bounds)
        self.names.append(name)
        self.bounds += low, -high
        self.choices.append(choices)
        return view

    def truth(self, name: str) -> int:
        return self.variable(name, 0, 1, 1)

    def high(self, view: int) -> int:
        return -self.bounds[view ^ 1]

    def fact(self, fact: Fact) -> int:
        self.facts.append(fact)
        return len(self.facts) - 1

    def edge(self, early: Time, gap: int, late: Time, fact: Fact, guard: Atom = ALWAYS) -> int:
        """If the guard holds, early + gap ≤ late. Returns the number of the fact."""
        number = self.fact(fact)
        self.edges += early.view, late.view, early.offset + gap - late.offset, *guard, number
        return number

    def never(self, fact: Fact, *atoms: Atom) -> None:
        """The atoms, which are on different variables, do not all hold."""
        if any(key > self.high(view) for view, key in atoms):
            return
        open_atoms = [atom for atom in atoms if atom[1] > self.bounds[atom[0]]]
        if len(open_atoms) > 1:
            self.nogoods.append((self.fact(fact), open_atoms))
        else:
            view, key = open_atoms[0] if open_atoms else ALWAYS
            self.at_most([(1, view)], key - 1, fact)

    def at_most(self, terms: Iterable[tuple[int, int]], limit: int, fact: Fact) -> None:
        """Σ factor × view ≤ limit, with factors ≥ 0."""
        row: dict[int, int] = defaultdict(int)
        for factor, view in terms:
            if view == ONE:
                limit -= factor
            elif factor:
                row[view] += factor
        sizes = (f * max(1, abs(self.bounds[v]), abs(self.high(v))) for v, f in row.items())
        if abs(limit) + sum(sizes) >= 2**62:
            raise Declined(TOO_LARGE)
        self.rows.append((row, limit, self.fact(fact)))
