"""An engine's log as lines of text. Steps that the conclusion does not need are left out."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from makespan.heuristics.compiled import inline, kernel, routine
from makespan.heuristics.learning.block import Block
from makespan.heuristics.learning.core.journal import ARGUMENTS, ATOMS_AT, END, FLOORS_AT, RULE
from makespan.heuristics.learning.core.reasons import SUM
from makespan.heuristics.learning.engine import Refutation
from makespan.heuristics.learning.model.encoding import Encoding
from makespan.heuristics.learning.model.formula import Fact
from makespan.heuristics.learning.propagators.shop import ENERGY, LOAD, SETUP
from makespan.models.problems.times import Ints

_RULES = "follows", "sum", "load", "energy", "start", "pause", "setup"
_PHRASES = *(f" {rule}" for rule in _RULES), " :", ">=", "<=", "\nforget"
_COLON, _AT_LEAST, _AT_MOST, _FORGET, _NAMES = range(len(_RULES), len(_PHRASES) + 1)
_SPACE, _MINUS, _ZERO, _NEWLINE = b" -0\n"
_CHUNK = 2**20  # characters


class _Page(Block):
    log: Ints
    facts: int
    last_use: Ints  # by step: the step after which it can be forgotten, or 0 if it is not needed
    number: Ints  # by step: its number in the text
    steps: Ints  # the places of those that are needed, the last one first
    left: int
    latest: int  # number
    longest: int  # step
    letters: Ints
    first_letter: Ints  # of the phrases, the variables' names and the supplies' names
    supplies: int
    text: Ints
    size: int


def transcribe(encoding: Encoding, refutation: Refutation) -> Iterator[str]:
    formula, log = encoding.formula, refutation.log
    facts, names = len(formula.facts), [*formula.names, *encoding.supplies.names]
    phrases = [*_PHRASES, *(f" {name}" for name in names)]
    page = _Page(
        log=log,
        facts=facts,
        last_use=np.zeros(facts + len(log) // ARGUMENTS + 1, np.int64),
        number=np.zeros(facts + len(log) // ARGUMENTS + 1, np.int64),
        steps=np.empty(len(log) // ARGUMENTS + 1, np.int64),
        letters=np.frombuffer("".join(phrases).encode(), np.uint8),
        first_letter=[0, *accumulate(map(len, phrases))],
        supplies=_NAMES + len(formula.names),
    )
    for root in refutation.roots:
        page.last_use[facts + (root - facts) // ARGUMENTS] = root
    _mark(page, len(log))
    yield f"horizon {encoding.steps.horizon}\n"
    numbers: dict[str, int] = {}
    for fact in np.flatnonzero(page.last_use[:facts]).tolist():
        page.number[fact] = _state(formula.facts[fact], numbers)
    yield "".join(f"{number} {line}\n" for line, number in numbers.items())
    page.latest = len(numbers)
    page.text = np.empty(_CHUNK + page.longest * (48 + max(map(len, names))), np.int64)
    while page.left:
        _write(page)
        yield page.text[: page.size].astype(np.uint8).tobytes().decode()


def _state(fact: Fact, numbers: dict[str, int]) -> int:
    """The number of a fact of the model, whose lines are added to the others unless they exist."""
    if not isinstance(fact, str):
        parts = (x if "=" in x else f"{n}*{_state(x, numbers)}" for n, x in fact if n)
        fact = f"sum {' '.join(parts)}"
    return numbers.setdefault(fact, len(numbers) + 1)


@inline
def _slot(p: _Page, step: int) -> int:
    """No step is shorter than its header, so no two share a slot."""
    return step if step < p.facts else p.facts + (step - p.facts) // ARGUMENTS


@inline
def _cited_from(p: _Page, place: int) -> int:
    """Where those of a step's arguments begin that are earlier steps."""
    log = p.log
    if log[place + RULE] <= SUM:
        return place + ARGUMENTS
    ordered = log[place + RULE] == SETUP and log[place + ARGUMENTS + 2] >= 0
    return int(log[place + ATOMS_AT] - ordered)


@kernel
def _mark(p: _Page, end: int) -> None:
    log, place, count = p.log, 0, 0
    while place < end:
        p.number[p.facts + count] = place  # borrowed, until the steps have their numbers
        place, count = log[place + END], count + 1
    for index in range(count - 1, -1, -1):
        place = p.number[p.facts + index]
        if p.last_use[_slot(p, p.facts + place)]:
            p.steps[p.left] = place
            p.left += 1
            p.longest = max(p.longest, log[place + END] - place)
            for at in range(_cited_from(p, place), log[place + ATOMS_AT]):
                slot = _slot(p, log[at])
                p.last_use[slot] = max(p.last_use[slot], p.facts + place)
            for at in range(log[place + FLOORS_AT], log[place + END]):
                p.last_use[_slot(p, log[at])] = log[at]  # its bound stays, and nothing cites it


@kernel
def _write(p: _Page) -> None:
    log = p.log
    p.size = 0
    while p.left and p.size < _CHUNK:
        p.left -= 1
        p.latest += 1
        place = p.steps[p.left]
        rule, cited, atoms = log[place + RULE], _cited_from(p, place), log[place + ATOMS_AT]
        p.number[_slot(p, p.facts + place)] = p.latest
        _digits(p, p.latest)
        _phrase(p, rule)
        for at in range(place + ARGUMENTS, atoms):
            if at == place + ARGUMENTS and LOAD <= rule <= ENERGY:
                _phrase(p, p.supplies + log[at])
            elif log[at] >= 0:
                _letter(p, _SPACE)
                _digits(p, p.number[_slot(p, log[at])] if at >= cited else log[at])
        if rule != SUM:
            _phrase(p, _COLON)
            for at in range(atoms, log[place + FLOORS_AT], 2):
                if log[at] > 1:  # not the constant
                    _phrase(p, _NAMES + (log[at] >> 1))
                    _phrase(p, _AT_LEAST + (log[at] & 1))
                    _digits(p, -log[at + 1] if log[at] & 1 else log[at + 1])
        size = p.size
        for at in range(cited, atoms):
            slot = _slot(p, log[at])
            if slot >= p.facts and p.last_use[slot] == p.facts + place:
                p.last_use[slot] = 0
                if p.size == size:
                    _phrase(p, _FORGET)
                _letter(p, _SPACE)
                _digits(p, p.number[slot])
        _letter(p, _NEWLINE)


@inline
def _letter(p: _Page, letter: int) -> None:
    p.text[p.size] = letter
    p.size += 1


@routine
def _phrase(p: _Page, phrase: int) -> None:
    for at in range(p.first_letter[phrase], p.first_letter[phrase + 1]):
        _letter(p, p.letters[at])


@routine
def _digits(p: _Page, number: int) -> None:
    if number < 0:
        _letter(p, _MINUS)
    rest, size = abs(number), p.size + 1
    while rest >= 10:
        rest, size = rest // 10, size + 1
    rest = abs(number)
    for at in range(size - 1, p.size - 1, -1):
        p.text[at] = _ZERO + rest % 10
        rest //= 10
    p.size = size
