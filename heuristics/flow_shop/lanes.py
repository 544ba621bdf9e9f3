"""Thirty-two numbers at a time, for kernels.

These are LLVM's own vector types, which it maps to whatever the processor has. Left to itself it
does not vectorise loops as short as ours. A *mask* is an integer with a bit for each lane.
Wherever two operands are taken, the second may be a plain number, which counts for every lane.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model
from numpy.typing import DTypeLike, NDArray

WIDTH = 32

Lanes = Any
Table = NDArray[Any]  # (rows, columns, WIDTH), contiguous

_WORD, _INDEX = ir.IntType(64), ir.IntType(32)
_MASK, _FLAGS = ir.IntType(WIDTH), ir.VectorType(ir.IntType(1), WIDTH)


def _operation(definition: Callable[..., Any]) -> Any:
    """From a function that takes the operands' types, and returns a signature and a generator."""
    return intrinsic(definition)


def new_table(rows: int, columns: int, dtype: DTypeLike) -> Table:
    """Zeros, placed so that no load straddles two cache lines."""
    size = rows * columns * WIDTH * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    skip = -memory.ctypes.data % 64
    return memory[skip : skip + size].view(dtype).reshape(rows, columns, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        vector = ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), WIDTH)
        super().__init__(manager, lanes, vector)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    if given == wanted:
        return value
    empty = ir.Constant(context.get_value_type(wanted), None)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, wanted.dtype), _INDEX(0)
    )
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INDEX, WIDTH), None))


def _address(context: Any, builder: Any, kind: Any, table: Any, row: Any, column: Any) -> Any:
    array = context.make_array(kind)(context, builder, table)
    cell = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), column)
    first = builder.gep(array.data, [builder.mul(cell, _WORD(WIDTH))])
    return builder.bitcast(first, context.get_value_type(_LanesType(kind.dtype)).as_pointer())


def _compare(builder: Any, relation: str, a: Any, b: Any) -> Any:
    whole = isinstance(a.type.element, ir.IntType)
    return (builder.icmp_signed if whole else builder.fcmp_ordered)(relation, a, b)


def _binary(emit: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    def operation(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return emit(builder, values[0], _as_lanes(context, builder, values[1], b, a))

        return (result or a)(a, b), generate

    return _operation(operation)


def _arithmetic(name: str) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        whole = isinstance(a.type.element, ir.IntType)
        return getattr(builder, name if whole else f"f{name}")(a, b)

    return _binary(emit)


def _choice(relation: str) -> Any:
    return _binary(lambda builder, a, b: builder.select(_compare(builder, relation, a, b), a, b))


def _mask_of(relation: str) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return builder.zext(builder.bitcast(_compare(builder, relation, a, b), _MASK), _WORD)

    return _binary(emit, types.int64)


def _reduced(builder: Any, how: str, value: Any) -> Any:
    element = value.type.element
    name = f"llvm.vector.reduce.{how}.v{WIDTH}{element}"
    kind = ir.FunctionType(element, [value.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [value])


add, subtract, multiply = _arithmetic("add"), _arithmetic("sub"), _arithmetic("mul")
divide = _arithmetic("div")  # floats only
maximum, minimum = _choice(">"), _choice("<")
less, equal = _mask_of("<"), _mask_of("==")


@_operation
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, table, *values), align=1)

    return _LanesType(table.dtype)(table, types.int64, types.int64), generate


@_operation
def store(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        builder.store(values[3], _address(context, builder, table, *values[:3]), align=1)

    return types.void(table, types.int64, types.int64, _LanesType(table.dtype)), generate


@_operation
def filled(_: Any, like: Any, number: Any) -> Any:
    """A number in every lane, in the type of an array or of other lanes."""
    lanes = _LanesType(like.dtype)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _as_lanes(context, builder, values[1], number, lanes)

    return lanes(like, number), generate


@_operation
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        flags = builder.bitcast(builder.trunc(values[0], _MASK), _FLAGS)
        return builder.select(
            flags, values[1], _as_lanes(context, builder, values[2], other, chosen)
        )

    return chosen(types.int64, chosen, other), generate


@_operation
def floats(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.sitofp(values[0], ir.VectorType(ir.FloatType(), WIDTH))

    return _LanesType(types.float32)(lanes), generate


@_operation
def least(_: Any, lanes: Any) -> Any:
    """Of whole numbers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return context.cast(builder, _reduced(builder, "smin", values[0]), lanes.dtype, types.int64)

    return types.int64(lanes), generate


@_operation
def total(_: Any, lanes: Any) -> Any:
    """Of whole numbers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _reduced(builder, "add", builder.sext(values[0], ir.VectorType(_WORD, WIDTH)))

    return types.int64(lanes), generate


@_operation
def first_lane(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return types.int64(types.int64), generate


@_operation
def count_lanes(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), generate
