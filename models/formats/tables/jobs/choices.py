"""Cells that name several machines, or machines with their times."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from makespan.models.errors import InputError, brief
from makespan.models.formats.tables.headers import folded, says, stem
from makespan.models.formats.tables.jobs.labels import machine_named, unified
from makespan.models.formats.tables.table import NOTHING, Table
from makespan.models.results.schedule import Machine

EITHER = re.compile(r"\s*(?:[/|;,\n]|\s(?:or|oder|ou)\s)\s*", re.IGNORECASE)
_BOTH = re.compile(r"\s*(?:[+&]|\s(?:and|und)\s)\s*", re.IGNORECASE)
_TIME = r"\d+(?:\.\d+)?(?: ?[^\W\d]+)?"
_TIMED = re.compile(
    rf"([^\s,;|/>→():=\[\]][^,;|/>→():=\[\]]*?) ?(?:[(\[]({_TIME})[)\]]|[:=] ?({_TIME}))"
)
_PAIR = re.compile(rf"\(\s*['\"]?([^(),'\"]+?)['\"]?\s*[,;]\s*({_TIME})\s*\)()")


class Spellings:
    """Machines' names, each as it was first written."""

    def __init__(self, listed: Iterable[str] = ()) -> None:
        self._first = {folded(name): name for name in listed}

    def __call__(self, text: str) -> Machine:
        return machine_named(self._first.setdefault(folded(text), text))


def unbracketed(text: str) -> str:
    """A list as a program prints it, such as ['M1', 'M2'], without its punctuation."""
    if text[:1] + text[-1:] in ("[]", "{}", "()") and text[0] not in text[1:]:
        return re.sub("['\"]", "", text[1:-1]).strip()
    return text


def timed_machines(cell: object) -> list[tuple[str, str]]:
    """The machines and times in "M1(3) -> M2(4)", "M1:3" or "(M1, 3)". None if it is not so."""
    if isinstance(cell, str) and len(cell) < 100_000 and not re.fullmatch(r"[\d:.]+", cell):
        for form in (_PAIR, _TIMED):
            if (found := form.findall(cell)) and not re.search(r"\w", form.sub("", cell)):
                return [(re.sub(r"^(- ?|or )", "", name), a or b) for name, a, b in found]
    return []


def machines_in(
    table: Table, column: int, listed: Collection[str], spell: Spellings, gaps: bool
) -> list[tuple[Machine, ...]]:
    """For each row, the machines to choose from. `listed` are known to be whole names."""
    texts = unified(table, column, gaps=gaps)
    parts = {text: [p for p in EITHER.split(unbracketed(text)) if p] for text in set(texts)}
    seen = Counter(part for found in parts.values() for part in set(map(folded, found)))
    whole = set(map(folded, listed))
    seen.update(whole)
    sure = table.roles[column] == "choices"

    def read(text: str) -> tuple[Machine, ...]:
        found = parts[text]
        if folded(text) in whole:
            return (spell(text),)
        if folded(text) in NOTHING or not found:
            return ()
        if len(found) == 1:
            _refuse_both(table, column, text, seen)
            spaced = text.split()
            alike = len(set(map(stem, spaced))) == 1 and all(p[-1].isdigit() for p in spaced)
            return tuple(map(spell, spaced if alike else found))
        if len({part.isdigit() for part in found}) > 1 and not sure:
            if any(seen[folded(part)] > 1 for part in found):
                raise InputError(f"in {brief(text)}, write each machine's name in full")
            return (spell(text),)
        if sure or len(set(map(stem, found))) == 1 or any(seen[folded(p)] > 1 for p in found):
            if says(table.headings[column], "resources") and column not in table.pinned:
                raise InputError(
                    f"{brief(text)} could mean any one of these ({table.option('machine', column)})"
                    f" or all of them ({table.option('resources', column)})"
                )
            return tuple(dict.fromkeys(map(spell, found)))
        table.hints.note(
            f"{brief(text)} is read as one machine; {table.option('choices', column)} makes it a "
            "choice of several"
        )
        return (spell(text),)

    known: dict[str, tuple[Machine, ...]] = {}
    for text in dict.fromkeys(texts):
        try:
            known[text] = read(text)
        except InputError as error:
            raise table.fault(texts.index(text), column, str(error)) from None
    return list(map(known.__getitem__, texts))


def _refuse_both(table: Table, column: int, text: str, seen: Collection[str]) -> None:
    if len(parts := _BOTH.split(text)) > 1 and all(folded(part) in seen for part in parts):
        raise InputError(
            f"{brief(text)} names several machines at once, and a step has one; "
            f"{table.option('resources', column)} lets it hold them all"
        )
