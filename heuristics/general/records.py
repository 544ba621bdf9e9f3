"""Arrays of records, which keep a kernel's arguments few and what it reads together close."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makespan.models.problems.times import Ints

Records = Any  # a numpy.recarray, whose fields no type checker knows
Indices = NDArray[np.uint32]
Floats = NDArray[np.floating[Any]]


def records(size: int, **columns: Any) -> Records:
    """A field for each column, which is an array or one value for all."""
    widest_first = sorted(columns, key=lambda name: -np.asarray(columns[name]).itemsize)
    fields = [(name, np.asarray(columns[name]).dtype) for name in widest_first]
    table = np.zeros(size, np.dtype(fields, align=True))
    for name, column in columns.items():
        table[name] = column
    return table.view(np.recarray)


def indices(values: Any) -> Indices:
    return np.asarray(values).astype(np.uint32)


def offsets(owners: Any, count: int) -> Ints:
    """Where each of `count` owners' entries begin once they are sorted, and where the last end."""
    return np.append(0, np.bincount(owners, minlength=count).cumsum())
