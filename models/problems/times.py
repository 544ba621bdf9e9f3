"""Times are whole ticks inside the package. This module converts from and to the user's unit."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.models.errors import InputError, brief
from makespan.models.problems.sizes import MAX_DECIMALS, MAX_TOTAL_TIME

Ints = NDArray[np.int64]
Number = int | float | Decimal

_FINEST: int = 10**MAX_DECIMALS
_TOO_LARGE = "is past the limit of 2^53 on the sum of all times; use a coarser unit"


class Column(NamedTuple):
    """Numbers as the user gave them, and how to name the place of the i-th in a message."""

    values: Any
    place: Callable[[int], str]
    signed: bool = False
    adopt: bool = False  # keep this array and its type, rather than copy it


def exact(value: object) -> int | Fraction:
    """A user's number, without the binary noise of floats such as 0.1 + 0.2."""
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float) and not value.is_integer():
        value = Decimal(f"{value:.15g}" if abs(value) < 1e10 else repr(float(value)))
    elif isinstance(value, float | np.floating):
        value = Decimal(str(value))
    if isinstance(value, Decimal) and value.is_finite():
        if value and abs(value.adjusted()) > 100:  # 1e999999999 would fill the memory
            raise InputError(f"{brief(value)} is out of range")
        value = Fraction(value)
    if not isinstance(value, Fraction):
        raise InputError(f"expected a number, found {brief(value)}")
    return value.numerator if value.denominator == 1 else value


def whole(value: object, place: str, least: int | None = 0) -> int:
    """A count, such as a capacity or a seed."""
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if isinstance(number, Fraction):
        raise InputError(f"{place}: expected a whole number, found {brief(value)}")
    if least is not None and number < least:
        raise InputError(f"{place}: must be at least {least}, found {brief(value)}")
    return number


def to_ticks(*columns: Column) -> tuple[int, list[Ints]]:
    """The least power of ten that makes all times whole, and each column multiplied by it."""
    scaled = [_scaled(column) for column in columns]
    scale = max(own_scale for own_scale, _ in scaled)
    if sum(_magnitude(ticks) * (scale // own) for own, ticks in scaled) > MAX_TOTAL_TIME:
        raise InputError(f"the problem {_TOO_LARGE}")
    return scale, [
        ticks if own == scale else ticks * np.int64(scale // own) for own, ticks in scaled
    ]


def in_unit(ticks: Any, scale: int) -> Any:
    """A time in the user's unit, for printing and writing. None stays None."""
    if ticks is None or (scale == 1 and not isinstance(ticks, Fraction)):
        return ticks
    return int(ticks // scale) if ticks % scale == 0 else float(ticks / scale)


def _scaled(column: Column) -> tuple[int, Ints]:
    values = _as_integers(column.values)
    if values is None:
        return _scaled_one_by_one(column)
    least = -MAX_TOTAL_TIME if column.signed else 0
    if values.size and (values.min() < least or values.max() > MAX_TOTAL_TIME):
        index = int(np.argmax((values < least) | (values > MAX_TOTAL_TIME)))
        _checked(column, index, values[index])
    return 1, values if column.adopt else values.astype(np.int64)


def _as_integers(values: Any) -> NDArray[Any] | None:
    """The common case, in which numpy can vouch for every value at once."""
    if not isinstance(values, np.ndarray):
        if not set(map(type, values)) <= {int, np.int64}:
            return None
        values = np.array(values)
    if values.dtype.kind in "iu" or (values.dtype.kind == "f" and (values == values.round()).all()):
        return np.asarray(values)
    return None


def _scaled_one_by_one(column: Column) -> tuple[int, Ints]:
    finest = [_checked(column, index, value) for index, value in enumerate(column.values)]
    scale = 1
    while any(value % (_FINEST // scale) for value in finest):
        scale *= 10
    ticks = [value // (_FINEST // scale) for value in finest]
    if sum(map(abs, ticks)) > MAX_TOTAL_TIME:
        raise InputError(f"the problem {_TOO_LARGE}")
    return scale, np.array(ticks, np.int64)


def _checked(column: Column, index: int, value: object) -> int:
    """One time, in the finest unit that is allowed."""
    try:
        number = exact(value)
        finest = number * _FINEST
        if finest.denominator != 1:
            raise InputError(f"{brief(value)} has more than {MAX_DECIMALS} decimal places")
        if finest < 0 and not column.signed:
            raise InputError(f"must not be negative, found {brief(value)}")
        if abs(finest.numerator) > MAX_TOTAL_TIME * _FINEST:
            raise InputError(f"{brief(value)} {_TOO_LARGE}")
    except InputError as error:
        raise InputError(f"{column.place(index)}: {error}") from None
    return finest.numerator


def _magnitude(ticks: Ints) -> int:
    """The sum of the absolute values, in pieces that cannot overflow."""
    if not ticks.size:
        return 0
    if ticks.min() >= 0 and int(ticks.max()) * ticks.size < 2**63:
        return int(ticks.sum())
    return sum(np.add.reduceat(np.abs(ticks), np.arange(0, ticks.size, 512)).tolist())
