"""The names of jobs, steps and machines."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations, islice, pairwise

from makespan.models.errors import brief
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.headers import folded
from makespan.models.formats.tables.table import Table
from makespan.models.results.schedule import Machine

_MAX_COMPARED = 200  # names that are searched for misspellings, each against each


def job_column(table: Table) -> int | None:
    column = table.find("job")
    return table.find("name") if column is None else column


def job_names(labels: Iterable[str]) -> list[str | None]:
    """A job that is called by its own index has no name."""
    return [None if label in ("", str(job)) else label for job, label in enumerate(labels)]


def own_labels(table: Table) -> tuple[list[str], list[str | None]]:
    """The ids and the names, in a table with a row a job."""
    column, named = job_column(table), table.find("name")
    if column is None:
        return [], [None] * len(table)
    ids = table.texts(column)
    return ids, job_names(ids if named is None else table.texts(named))


def machine_named(text: str) -> Machine:
    return int(float(text)) if re.fullmatch(r"\d{1,15}(\.0+)?", text, re.ASCII) else text


def unified(table: Table, column: int, *, carry: bool = False, gaps: bool = False) -> list[str]:
    """Labels, each in its first spelling. With `carry`, an empty cell repeats the one above."""
    texts = table.texts(column)
    spelt = dict.fromkeys(texts, "")
    if "" in spelt and not gaps:
        if not carry or not texts[0]:
            raise table.fault(texts.index(""), column, "the cell is empty")
        for row in range(1, len(texts)):
            texts[row] = texts[row] or texts[row - 1]
    first: dict[str, str] = {}
    for text in spelt:
        spelt[text] = first.setdefault(folded(text), text)
    if len(first) == len(spelt):
        return texts
    for text in [text for text in spelt if spelt[text] != text][:10]:
        place = table.place(table.rows[texts.index(text)])
        table.hints.note(f"{place}: {brief(text)} is taken to be {brief(spelt[text])}")
    return list(map(spelt.__getitem__, texts))


def note_misspellings(labels: Iterable[object], noun: str, hints: Hints) -> None:
    counts = {label: n for label, n in Counter(labels).items() if isinstance(label, str)}
    if len(counts) > _MAX_COMPARED:
        return
    alike = [pair for pair in combinations(counts, 2) if _look_alike(*map(folded, pair))]
    for pair in alike[:5]:
        usual, rare = sorted(pair, key=lambda name: -counts[name])
        hints.note(f"is {brief(rare)} a misspelling of {brief(usual)}? They count as two {noun}s")


def note_stray_marks(labels: Iterable[str], hints: Hints) -> None:
    """Jobs are many and often named alike, so only a mark at a name's end is a doubt."""
    known = dict.fromkeys(labels)
    strays = (label for label in known if label[-1:] in ".,;:" and label[:-1] in known)
    for label in islice(strays, 5):
        hints.note(
            f"is {brief(label)} a misspelling of {brief(label[:-1])}? They count as two jobs"
        )


def _look_alike(one: str, other: str) -> bool:
    """One slip apart, and not merely numbered apart, as "Mill 1" and "Mill B" are."""
    if re.findall(r"[1-9]\d*", one) != re.findall(r"[1-9]\d*", other):
        return False
    one, other = sorted((one, other), key=len)
    if len({re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", name) for name in (one, other)}) == 1:
        return True
    lettered = any(re.search(r"[\W_\d][a-z]{1,2}$|^[a-z][\W_]", name) for name in (one, other))
    if not 3 < len(other) < 60 or len(other) - len(one) > 1 or lettered:
        return False
    at = next((i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), len(one))
    if len(one) < len(other):
        return one[at:] == other[at + 1 :] and not other[at].isdigit()
    swapped = one[at : at + 2] == other[at : at + 2][::-1] and one[at + 2 :] == other[at + 2 :]
    return swapped or (0 < at < len(one) - 1 and len(one) > 4 and one[at + 1 :] == other[at + 1 :])


def numbers_in(labels: Sequence[str]) -> dict[str, tuple[int, ...]] | None:
    """The numbers in labels such as OP10 or J1-O2, if nothing else tells them apart."""
    if len({re.sub(r"[\W\d_]", "", label).lower() for label in labels}) > 1:
        return None
    found = {label: tuple(map(int, re.findall(r"\d{1,18}", label))) for label in labels}
    return found if all(found.values()) else None


def keep_their_order(names: Sequence[str | None]) -> bool:
    """Whether steps with these names would be read in this order again."""
    numbers = [tuple(map(int, re.findall(r"\d{1,18}", name))) for name in names if name]
    if len(numbers) < len(names) or len(set(map(folded, names))) < len(names):
        return False
    return not all(numbers) or all(a < b for a, b in pairwise(numbers))
