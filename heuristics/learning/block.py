"""State that kernels take by address, as C does a struct.

A named tuple is copied field by field at every call, which for the engine's many arrays would
take most of the time to compile and to run.
"""

from typing import Any, ClassVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from makespan.models.problems.times import Ints

_WORD = ir.IntType(64)


class Block:
    """A subclass annotates its fields as `int`, which starts at 0, or as `Ints`.

    Kernels see an array as a bare pointer, without a length. Only Python may replace it.
    """

    _slots: ClassVar[dict[str, int]]
    _numba_type_: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        fields = tuple((name, kind is int) for name, kind in cls.__annotations__.items())
        cls._slots = {name: slot for slot, (name, _) in enumerate(fields)}
        cls._numba_type_ = _BlockType(cls.__name__, fields)
        for slot, (name, is_number) in enumerate(fields):
            if is_number:
                setattr(cls, name, property(lambda self, slot=slot: self._words.item(slot)))  # type: ignore[misc]

    def __init__(self, **fields: object) -> None:
        self._words: Ints
        words = np.zeros(len(self._slots), np.int64)
        vars(self).update(_words=words, _address=words.ctypes.data)
        for name, value in fields.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if not hasattr(type(self), name):
            vars(self)[name] = array = np.ascontiguousarray(value, np.int64)
            value = array.ctypes.data
        self._words[self._slots[name]] = value


class _BlockType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: tuple[tuple[str, bool], ...]) -> None:
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.fields

    def field(self, name: str) -> Any:
        return types.int64 if dict(self.fields)[name] else types.CPointer(types.int64)

    def place(self, context: Any, builder: Any, block: Any, name: str) -> Any:
        slot = list(dict(self.fields)).index(name)
        word = builder.gep(builder.bitcast(block, _WORD.as_pointer()), [_WORD(slot)])
        return builder.bitcast(word, context.get_value_type(self.field(name)).as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BlockType

    def generic_resolve(self, kind: _BlockType, name: str) -> Any:
        return kind.field(name)


def _unbox(kind: _BlockType, block: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(block, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _get(context: Any, builder: Any, kind: _BlockType, block: Any, name: str) -> Any:
    value = builder.load(kind.place(context, builder, block, name))
    if kind.field(name) != types.int64:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (kind, given), (block, value) = signature.args, arguments
    word = context.cast(builder, value, given, types.int64)
    builder.store(word, kind.place(context, builder, block, name))


register_model(_BlockType)(models.OpaqueModel)
infer_getattr(_Fields)
unbox(_BlockType)(_unbox)
lower_getattr_generic(_BlockType)(_get)
lower_setattr_generic(_BlockType)(_set)
