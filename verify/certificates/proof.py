"""Following the lines of a proof up to its contradiction."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from inspect import Parameter, signature
from math import inf
from typing import Any

from makespan.models.errors import brief
from makespan.verify.certificates.axioms import Axioms
from makespan.verify.certificates.bounds import Atom, Bounds, Contradiction, Fact, Term, fact
from makespan.verify.certificates.horizon import least_horizon
from makespan.verify.certificates.overloads import Overloads
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.text import OBJECT_BYTES, Lines, Rejected, integer, require
from makespan.verify.certificates.variables import Variables


def _rules(kind: type) -> dict[str, Any]:
    return {name.rstrip("_"): rule for name, rule in vars(kind).items() if name[0] != "_"}


_AXIOMS, _OVERLOADS = _rules(Axioms), _rules(Overloads)
_LONGEST_SUM = 10**7  # terms and conditions, before equal ones are merged


class Proof:
    def __init__(self, shop: Shop, bound: int | None, lines: Lines) -> None:
        self._shop, self._lines, self._words = shop, lines, lines.next()
        self._bounds = Bounds()
        self._x = Variables(shop, self._bounds, lines, bound, self._horizon())
        self._axioms = Axioms(shop, self._x)
        self._overloads = Overloads(shop, self._x, self._bounds)
        self._facts: dict[str, Fact] = {}
        self._latest = -1

    def follow(self) -> None:
        """Read up to `end`."""
        try:
            self._x.check_first_bounds()
            while self._words != ["end"]:
                self._take(*self._words)
                self._bounds.commit()
                self._words = self._lines.next()
        except Contradiction:
            while self._words != ["end"]:
                self._words = self._lines.next()
        else:
            raise Rejected("the proof ends without a contradiction")

    def _horizon(self) -> float:
        if self._words[0] != "horizon":
            return inf
        horizon, least = integer(" ".join(self._words[1:])), least_horizon(self._shop)
        require(horizon >= least, f"the horizon must be at least {brief(least)}")
        self._words = self._lines.next()
        return horizon

    def _take(self, head: str, *words: str) -> None:
        if head == "walk":
            for word in words:
                for known in self._around(self._argument("step", word)):
                    self._bounds.apply(known)
        elif head == "forget":
            for word in words:
                self._lines.keep(-_size(self._fact(word)))
                del self._facts[word]
        else:
            require(integer(head) > self._latest, "the numbers of the facts must rise")
            require(words, "the rule is missing")
            self._latest, self._facts[head] = int(head), self._derive(words[0], words[1:])
            self._lines.keep(_size(self._facts[head]))
            self._bounds.apply(self._facts[head])

    def _derive(self, rule: str, words: tuple[str, ...]) -> Fact:
        if rule == "sum":
            return self._sum(words)
        if rule in _AXIOMS:
            axiom: Fact = _AXIOMS[rule](self._axioms, *self._arguments(_AXIOMS[rule], words))
            return axiom
        require(rule == "follows" or rule in _OVERLOADS, f"there is no rule {brief(rule)}")
        require(":" in words, "expected ':' before the atoms")
        colon = words.index(":")
        atoms = [self._x.atom(word) for word in words[colon + 1 :]]
        try:
            for atom in atoms:
                self._bounds.raise_to(*atom)
            self._refute(rule, words[:colon])
        except Contradiction:
            self._bounds.take_back()
            return fact(atoms)
        raise Rejected(f"the atoms are not refuted by {rule!r}")

    def _refute(self, rule: str, words: tuple[str, ...]) -> None:
        if rule == "follows":
            for word in words:
                self._bounds.apply(self._fact(word))
        elif _OVERLOADS[rule](self._overloads, *self._arguments(_OVERLOADS[rule], words)):
            raise Contradiction

    def _sum(self, words: tuple[str, ...]) -> Fact:
        conditions: list[Atom] = []
        terms: list[Term] = []
        least = 0
        for word in words:
            if "=" in word:
                x, limit = atom = self._x.atom(word)
                factor, part = 1, Fact((atom,), ((x, 1),), limit)
            else:
                times, star, number = word.rpartition("*")
                factor, part = integer(times) if star else 1, self._fact(number)
            require(factor > 0, "a factor must be above 0")
            conditions += part.conditions
            terms += [(x, factor * weight) for x, weight in part.terms]
            least += factor * part.least
            require(len(conditions) + len(terms) < _LONGEST_SUM, "the sum is too long")
        return fact(conditions, terms, least)

    def _around(self, step: int) -> Iterator[Fact]:
        shop, axioms = self._shop, self._axioms
        for earlier in range(max(0, step - 1), step + 1):
            if shop.steps[earlier].chained:
                yield axioms.chain(earlier)
                if shop.jobs[shop.steps[earlier].job].max_wait is not None:
                    yield axioms.wait(earlier)
        for lag, sign in self._lags_at[step]:
            yield axioms.lag(lag, sign)
        yield from (axioms.finish(step), axioms.makespan(step), axioms.length(step))

    @cached_property
    def _lags_at(self) -> dict[int, list[tuple[int, int]]]:
        found: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for lag, (source, target, _, _, most) in enumerate(self._shop.lags):
            for step in (source, target):
                found[step] += [(lag, 1)] if most is None else [(lag, 1), (lag, -1)]
        return found

    def _fact(self, word: str) -> Fact:
        try:
            return self._facts[word]
        except KeyError:
            raise Rejected(f"there is no fact {brief(word)}") from None

    def _arguments(self, rule: Callable[..., Any], words: tuple[str, ...]) -> list[Any]:
        names, needed, more = _parameters(rule)
        if more:
            names = names[:-1] + ["step"] * (len(words) - needed)
        if not needed <= len(words) <= len(names):
            raise Rejected(f"expected {', '.join(names) or 'nothing more'}")
        return [self._argument(name, word) for name, word in zip(names, words, strict=False)]

    def _argument(self, name: str, word: str) -> Any:
        if name == "sign":
            require(word in ("+", "-"), f"expected + or -, found {brief(word)}")
            return 1 if word == "+" else -1
        if name == "supply":
            require(word in self._shop.supplies, f"there is no supply {brief(word)}")
            return word
        if name in ("name", "fact"):
            return self._x.named(word) if name == "name" else self._fact(word)
        number = integer(word)
        if name not in ("begin", "end") and not 0 <= number < len(getattr(self._shop, f"{name}s")):
            raise Rejected(f"there is no {name} {number}")
        return number


@cache
def _parameters(rule: Callable[..., Any]) -> tuple[list[str], int, bool]:
    """Their names, how many are needed, and whether the last takes any number of steps."""
    _, *given = signature(rule).parameters.values()
    more = any(p.kind is Parameter.VAR_POSITIONAL for p in given)
    needed = sum(p.default is Parameter.empty for p in given) - more
    return [p.name.removeprefix("other_") for p in given], needed, more


def _size(known: Fact) -> int:
    return OBJECT_BYTES + 8 * len(known.conditions) + 160 * len(known.terms)
