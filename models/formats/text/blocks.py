"""Cutting a text into its instances: blocks of numbers, with any words between them."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import takewhile
from typing import Any, NamedTuple

from makespan.models.errors import InputError, brief
from makespan.models.problems.sizes import MAX_STEPS, limit_steps
from makespan.models.problems.times import whole

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?", re.ASCII)
_INTEGERS = re.compile(r"[\d\s]*", re.ASCII)
_COMMENT = re.compile(r"#|//|%")
_LABEL = re.compile(r"\W*(?:instance\b[\s:]*(\S+?)|(data[\W_]?\d+))\W*$", re.IGNORECASE)
_TAILLARD_HEADER = re.compile(r"(nb|number) of jobs", re.IGNORECASE)
_SECTION = re.compile(r"(processing times|times|machines)\W*$", re.IGNORECASE)
_APPENDIX = re.compile(
    r"\W*(\w+\W+)?(release|arrival|ready|due|deadline|set-?up|ssd|changeover|preced|weight)", re.I
)
_ROW_LABEL = re.compile(
    r"\s*(?:(?:job|order|j)[ _#]*\d+\s*:?|\d+\s*:)(?=\s+[\d.]+\s)", re.IGNORECASE
)
_MAX_LINES = 3 * MAX_STEPS + 1000


class Line(NamedTuple):
    number: int
    text: str
    width: int
    labelled: bool = False  # something like "Job 3:" stood before the numbers

    def values(self) -> list[Any]:
        try:
            return list(map(int, self.text.split()))
        except ValueError:
            for word in self.text.split():
                if not _NUMBER.fullmatch(word):
                    raise self.error(f"expected a number, found {brief(word)}") from None
            numbers = map(Decimal, self.text.split())
            return [int(n) if abs(n.adjusted()) < 25 and n == int(n) else n for n in numbers]

    def times(self) -> list[Any]:
        values = self.values()
        if min(values) < 0:
            raise self.error(f"a time must not be negative, found {brief(min(values))}")
        return values

    def without(self, count: int) -> "Line":
        """Without its first numbers."""
        return Line(self.number, " ".join(self.text.split()[count:]), self.width - count)

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.number}: {message}")


class Aside(NamedTuple):
    """Numbers that belong to no problem, with the words before them."""

    line: Line
    words: str
    in_collection: bool = False


@dataclass
class Block:
    name: str | None = None
    header: Line | None = None  # set apart by words; else it may be among the rows
    rows: list[Line] = field(default_factory=list)
    section: str = ""  # Taillard's word above the rows
    machine_rows: list[Line] = field(default_factory=list)
    words: str = ""  # the last line of words above the rows
    asides: list[Aside] = field(default_factory=list)


def counts(header: Line, nouns: tuple[str, ...] = ("jobs", "machines")) -> list[int]:
    """The sizes that a header promises."""
    values = header.values()
    if len(values) < len(nouns):
        raise header.error(f"expected the number of {' and of '.join(nouns)}")
    try:
        sizes = [
            whole(v, f"the number of {noun}", 1) for v, noun in zip(values, nouns, strict=False)
        ]
        for size, noun in zip(sizes, nouns, strict=True):
            limit_steps(size, noun)
    except InputError as error:
        raise header.error(str(error)) from None
    return sizes


def expect_rows(header: Line, rows: list[Line], count: int, noun: str) -> None:
    if len(rows) > count:
        raise rows[count].error(f"one row too many: line {header.number} promises {count} {noun}")
    if len(rows) < count:
        raise (rows or [header])[-1].error(
            f"the data end here after {len(rows)} of the {count} {noun} that line "
            f"{header.number} promises; is the file cut short?"
        )


def matrix(rows: list[Line], width: int, meaning: str) -> list[list[Any]]:
    limit_steps(len(rows) * width // (3 if width == 3 else 1))
    for row in rows:
        if row.width != width:
            raise row.error(f"expected {width} numbers ({meaning}), found {row.width}")
    return [row.times() for row in rows]


def are_numbered(rows: list[Line]) -> bool:
    """Whether the first column counts the rows, from 0 or from 1."""
    first = int(rows[0].text.split(None, 1)[0] == "1")
    return all(
        row.width > 1 and not row.labelled and row.text.split(None, 1)[0] == str(number)
        for number, row in enumerate(rows, first)
    )


def blocks(text: str) -> list[Block]:
    runs, remarks = _runs(text)
    labelled = any(run.name is not None for run in runs)
    header_last = len(runs) > 1 and len(runs[0].rows) > 1 and len(runs[-1].rows) == 1
    found: list[Block] = []
    for run in runs:
        last = found[-1] if found and run.name is None else None
        if last and run.section == "machines" and last.rows and not last.machine_rows:
            last.machine_rows = run.rows
        elif last and last.section == "machines" and run.section:
            last.rows, last.machine_rows, last.section = run.rows, last.rows, run.section
        elif last and last.header and not last.rows and _goes_under(last.header, run, len(found)):
            last.rows, last.section, last.words = run.rows, run.section, run.words
        elif last and labelled and not (last.header is None and run.header):
            last.asides.append(Aside(run.rows[0], run.words, in_collection=True))
        elif last and last.rows and _is_appendix(run):
            last.asides.append(Aside(run.rows[0], run.words))
        elif len(run.rows) > 1 or run.section:
            found.append(Block(run.name, None, run.rows, run.section, words=run.words))
        elif last and header_last and _lacks_header(last) and 2 <= run.rows[0].width <= 6:
            last.header = run.rows[0]
        else:
            found.append(Block(run.name, run.rows[0], words=run.words))
    named = [block for block in found if block.name is not None]
    kept = named or [block for block in found if block.rows] or found
    if len(kept) == 1:
        others = (block for block in found if block is not kept[0])
        kept[0].asides += [Aside(b.header or b.rows[0], b.words, labelled) for b in others]
    begins = [(block.header or block.rows[0]).number for block in kept[1:]]
    for remark in remarks if kept else ():
        owner = kept[bisect_right(begins, remark.line.number)]
        owner.asides.append(remark._replace(in_collection=labelled))
    return kept


def _lacks_header(block: Block) -> bool:
    return block.header is None and len({row.width for row in block.rows}) == 1


def _goes_under(header: Line, run: Block, place: int) -> bool:
    """A lone line may also be a result after the problem, or a count of instances before it."""
    if len(run.rows) == 1:
        return place == 1 or bool(run.section) or not run.words
    return not (header.width == 1 and run.rows[0].width == 2 < run.rows[1].width)


def _is_appendix(run: Block) -> bool:
    return bool(_APPENDIX.match(run.words)) and not re.search("duration|process", run.words.lower())


def _runs(text: str) -> tuple[list[Block], list[Aside]]:
    """Unbroken runs of numbers, with what the words above them say. Taillard's header is one.

    Lines of words that end in several numbers are set aside.
    """
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_STEPS:,} steps allows")
    runs: list[Block] = []
    remarks = []
    coming, rows, gap, wants_header = Block(), None, False, False
    for number, raw in enumerate(_with_plain_numbers(text).split("\n"), 1):
        plain = _INTEGERS.fullmatch(raw)
        content = raw if plain else _COMMENT.split(raw, 1)[0]
        if len(content) > 40 * MAX_STEPS:
            raise InputError(f"line {number}: it is past the limit of {MAX_STEPS:,} steps")
        label = None if plain else _ROW_LABEL.match(content)
        content = content[label.end() :] if label else content
        words = content.split()
        if words and (plain or _is_data(words, follows_data=bool(rows) and not gap)):
            line = Line(number, content, len(words), bool(label))
            if rows is None or (gap and _starts_anew(rows, line)):
                runs.append(coming)
                rows, coming = coming.rows, Block()
            rows.append(line)
            if wants_header:
                runs[-1].header, rows = line, None
            gap = wants_header = False
            continue
        gap = True
        if label := _LABEL.match(raw[:200]):
            coming.name, rows = label[1] or label[2], None
        elif words:
            section = _SECTION.match(content.strip())
            rows, coming.section = None, section[1].lower() if section else coming.section
            wants_header = bool(_TAILLARD_HEADER.search(content)) and not section
            count = len(list(takewhile(_NUMBER.fullmatch, reversed(words))))
            if count > 1:
                remarks.append(Aside(Line(number, content, count), " ".join(words[:-count])))
            elif any(letter.isalpha() for letter in content[:200]):
                coming.words = content.strip()[:2000]
    return runs, remarks


def _with_plain_numbers(text: str) -> str:
    """Commas part the numbers, unless spaces or semicolons do that: then they are decimal."""
    text = text.replace("\u2212", "-").replace("\xa0", " ")
    if "," in text and re.search(r"^[\d ,;.\t-]*\d(?:[ \t;]+)\d[\d ,;.\t-]*$", text, re.MULTILINE):
        text = re.sub(r"(?<=\d),(?=\d)(?!\d\d\d\b)(?!\d+,\d)", ".", text)
        return re.sub(r";|,(?!\d)", " ", text)
    return text.replace(",", " ").replace(";", " ")


def _is_data(words: list[str], follows_data: bool) -> bool:
    """A slip among numbers is data, so that it is reported, and not skipped as a remark."""
    numeric = sum(bool(_NUMBER.fullmatch(word)) for word in words)
    mostly = numeric > len(words) / 2 or all(word[0].isdigit() for word in words)
    is_slip = follows_data and mostly and not _APPENDIX.match(" ".join(words[:2]))
    return numeric == len(words) or is_slip


def _starts_anew(rows: list[Line], line: Line) -> bool:
    """Whether a header follows a complete instance, as where files were joined."""
    header = rows[0]
    complete = header.text.split()[0] == str(len(rows) - 1)
    return complete and line.width == header.width <= 2 and rows[-1].width > 2
