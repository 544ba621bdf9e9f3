"""Published bounds. They help a study's reference, and no solver ever sees them."""

from dataclasses import replace
from typing import Any, NamedTuple

from makespan.models.errors import InputError, located
from makespan.models.formats.decoding import decode
from makespan.models.formats.files import PathLike, as_path, read_bytes
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.headers import bare
from makespan.models.formats.tables.sheets import Cells, csv_rows
from makespan.models.formats.tables.table import Table
from makespan.models.problems import Problem
from makespan.models.problems.times import exact, in_unit
from makespan.verify.comparing.audit import Contradiction, Judgement

_NAME = "best-known"
_COLUMNS = {
    "instance": ("instance", "name", "file"),
    "problem": ("problem", "kind"),
    "lower": ("lower", "lowerbound", "lb", "optimum"),
    "upper": ("upper", "upperbound", "ub", "best", "bestknown", "optimum"),
}


class Known(NamedTuple):
    """In the user's unit."""

    lower: Any = None
    upper: Any = None
    kind: str = ""


def read_best_known(path: PathLike) -> dict[str, Known]:
    with located(as_path(path)):
        text = decode(read_bytes(as_path(path)), Hints())
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        rows = csv_rows(text, delimiter)
        header = next(rows, Cells(1, []))
        titles = [bare(cell) for cell in header.cells]
        found = {
            role: titles.index(w) for role, words in _COLUMNS.items() for w in words if w in titles
        }
        if "instance" not in found or not found.keys() & {"lower", "upper"}:
            raise InputError("expected the columns instance, lower and upper")
        table = Table(header, list(rows), Hints(), delimiter)
        columns = {role: table.texts(column) for role, column in found.items()}
        known = {}
        for index, row in enumerate(table.rows):
            cells = {role: texts[index] for role, texts in columns.items()}
            lower, upper = (
                float(table.number(row, found[role], cells[role], True))
                if cells.get(role)
                else None
                for role in ("lower", "upper")
            )
            if lower is not None and upper is not None and lower > upper:
                raise table.error(row, "the lower bound is above the upper")
            known[cells["instance"]] = Known(lower, upper, cells.get("problem", ""))
    return known


def helped(problem: Problem, judgement: Judgement, known: Known) -> Judgement:
    """The judgement with the published bounds, or with the contradiction that they meet."""
    scale, best, bound = problem.objective_scale, judgement.best, judgement.bound
    lower = None if known.lower is None else -(-exact(known.lower) * scale // 1)
    upper = None if known.upper is None else exact(known.upper) * scale // 1
    if lower is not None and best is not None and lower > best:
        message = (
            f"the best known lower bound is {in_unit(lower, scale)}, but a "
            f"valid schedule has {in_unit(best, scale)}"
        )
        fault = Contradiction(_NAME, "false-bound", message)
    elif upper is not None and (
        judgement.verdict == "infeasible" or (bound is not None and upper < bound)
    ):
        proof = "infeasibility" if bound is None else f"a bound of {in_unit(bound, scale)}"
        message = f"the best known value is {in_unit(upper, scale)}, but {proof} is proved"
        fault = Contradiction(_NAME, "false-objective", message)
    else:
        best = min((value for value in (best, upper) if value is not None), default=None)
        bound = max((value for value in (bound, lower) if value is not None), default=None)
        return replace(judgement, best=best, bound=bound)
    return replace(
        judgement, verdict="contradiction", contradictions=[*judgement.contradictions, fault]
    )
