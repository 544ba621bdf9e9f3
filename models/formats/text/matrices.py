"""A flow shop as a bare matrix, in which a row may be a machine or a job."""

import re

from makespan.models.formats.hints import Hints
from makespan.models.formats.text.blocks import Block, Line, are_numbered, counts, matrix
from makespan.models.problems import FlowShop

_JOB = re.compile(r"(jobs?|j|orders?|tasks?|parts?)(?![a-z])", re.IGNORECASE)
_MACHINE = re.compile(r"(machines?|m|stations?|stages?)(?![a-z])", re.IGNORECASE)


def shapes(header: Line, rows: list[Line]) -> list[tuple[str, bool]]:
    """Each way to fit the header: what a row is, and whether its number stands before it."""
    jobs, machines = counts(header)
    found = len(rows), {row.width for row in rows}
    return [
        (noun, numbered)
        for numbered in (False, True)
        for noun, high, wide in (("machine", machines, jobs), ("job", jobs, machines))
        if found == (high, {wide + numbered}) and (not numbered or are_numbered(rows))
    ]


def read_counted(header: Line, rows: list[Line], block: Block, hints: Hints) -> FlowShop:
    fitting = shapes(header, rows)
    numbered = fitting[0][1]
    nouns = [noun for noun, own in fitting if own == numbered]
    if len(nouns) > 1:
        nouns = [named] if (named := row_noun(block)) else ["job"] if numbered else nouns
    if len(nouns) > 1 and not hints.transpose:
        hints.note("in this square matrix a row is read as a machine; --transpose makes it a job")
    return _flow_shop(rows, nouns[0], numbered, hints)


def read_bare(rows: list[Line], block: Block, hints: Hints) -> FlowShop:
    """Taillard's shops have no more machines than jobs. Any other shape needs evidence."""
    noun, numbered = row_noun(block), has_numbers(rows, block)
    is_tall = len(rows) > rows[0].width - numbered
    if hints.format == "taillard" or (noun is None and block.section and not numbered):
        noun = "machine"
    elif noun is None and numbered and is_tall:
        noun = "job"
    elif noun is None and (is_tall or numbered) and not hints.transpose:
        matrix(rows, rows[0].width, "as in the first row")
        raise rows[0].error(
            "there is no header, and in this flow shop a row could be a machine "
            "(--format taillard) or a job (--transpose)"
        )
    shop = _flow_shop(rows, noun or "machine", numbered, hints)
    if noun is None and not hints.transpose:
        hints.note(
            f"there is no header; read as a flow shop of {shop.size}, with a row for each "
            "machine; --transpose makes it a job"
        )
    return shop


def row_noun(block: Block) -> str | None:
    """What the rows' labels, or the words above them, say that a row is."""
    if block.rows and all(row.labelled for row in block.rows):
        return "job"
    words, width = block.words.split(), block.rows[-1].width if block.rows else 0
    for pattern, own, other in ((_JOB, "job", "machine"), (_MACHINE, "machine", "job")):
        if len(words) == width > 1 and all(map(pattern.match, words[1:])):
            return other
        if len(words) == width > 1 and pattern.fullmatch(words[0]):
            return own
    return None


def has_numbers(rows: list[Line], block: Block) -> bool:
    """Whether the first column numbers the rows. Two rows are no evidence, but a heading is."""
    words = block.words.split()
    if len(words) == rows[0].width > 1:
        if _JOB.fullmatch(words[0]) or words[0].lower() in ("id", "no", "no.", "nr"):
            return not rows[0].labelled
        if all(map(_MACHINE.match, words)) or all(map(_JOB.match, words)):
            return False
    return len(rows) > 2 and are_numbered(rows)


def _flow_shop(rows: list[Line], noun: str, numbered: bool, hints: Hints) -> FlowShop:
    times = [row[numbered:] for row in matrix(rows, rows[0].width, "as in the first row")]
    by_job = (noun == "job") != hints.transpose
    return FlowShop(times if by_job else list(zip(*times, strict=True)))
