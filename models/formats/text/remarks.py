"""Numbers that stand beside a problem. They are passed over only where that is harmless."""

import re
from collections.abc import Callable

from makespan.models.errors import brief
from makespan.models.formats.text.blocks import Aside

_RULE = re.compile(
    r"release|arrival|ready|deadline|set-?up|\bssd\b|changeover|preced|predec|\blags?\b|"
    r"transport|capacit|downtime|maintenance|no.?wait",
    re.IGNORECASE,
)
_SOFT = re.compile(r"\bdue|weight|priorit", re.IGNORECASE)
_RESULT = re.compile(
    r"best|optim|bound|\b[lu]b\b|solution|result|makespan|cmax|sequence|permutation|seed|instance",
    re.IGNORECASE,
)


def account_for(asides: list[Aside], note: Callable[[str], object], *, counted: bool) -> None:
    """`counted` says that a header vouches for the number of rows, so that none can be lost."""
    for line, words, in_collection in asides:
        if _RESULT.search(words):
            continue
        if _RULE.search(words):
            raise line.error(
                f"this layout has no place for {brief(words)}; put the problem into a table or "
                "JSON, or put # before these lines to solve it without them"
            )
        if _SOFT.search(words):
            note(f"line {line.number}: {brief(words)} does not count; a table or JSON can hold it")
        elif line.width > 1 and not in_collection:
            if not counted or line.text.strip()[0].isdigit():
                raise line.error(
                    "these numbers are no part of the problem as it was read; move them to their "
                    "place, or put # before them"
                )
            note(f"line {line.number} was passed over as a remark")
