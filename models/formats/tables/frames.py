"""A pandas DataFrame as a table, without importing pandas."""

from typing import Any

from makespan.models.errors import InputError
from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.finding import transposed
from makespan.models.formats.tables.sheets import Cells, filled
from makespan.models.formats.tables.table import Table
from makespan.models.formats.tables.workbook import plain_value


def is_frame(given: object) -> bool:
    return any(kind.__name__ == "DataFrame" for kind in type(given).__mro__) and hasattr(
        given, "iloc"
    )


def table_in_frame(frame: Any, hints: Hints) -> Table:
    """Rows count from 1. An index is the first column, if it has a name or holds names."""
    if 0 in frame.shape:
        raise InputError("the DataFrame is empty")
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else h for h in frame.columns]
    columns = [frame.iloc[:, column] for column in range(len(headings))]
    for level, name in reversed(list(enumerate(frame.index.names))):
        labels = frame.index.get_level_values(level).to_series()
        if (name is not None or labels.dtype.kind not in "iu") and name not in headings:
            headings, columns = ["" if name is None else name, *headings], [labels, *columns]
    header = Cells(0, [plain_value(heading) for heading in headings])
    rows = list(filled(enumerate(map(list, zip(*map(_cells, columns), strict=True)), 1)))
    if hints.transpose:
        return transposed([header, *rows], hints, None, None)
    return Table(header, rows, hints, None)


def _cells(column: Any) -> list[Any]:
    if column.dtype.kind == "f":  # a narrow float shows its digits only as text
        column = column.astype(str).where(column.notna(), "nan").astype(float)
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else _cell(value) for value, missing in pairs]


def _cell(value: Any) -> Any:
    if type(value) in (int, str, float):
        return plain_value(value)
    if hasattr(value, "to_pydatetime"):
        return value.to_pydatetime()
    if hasattr(value, "to_pytimedelta"):
        return value.to_pytimedelta()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | set | frozenset):
        return "; ".join(str(_cell(item)) for item in value)
    return plain_value(value) if value.__hash__ else str(value)
