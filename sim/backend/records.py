"""Handing named tuples to compiled code by reference.

Numba passes a tuple by value, as hundreds of words in every call, which is what makes a large
kernel slow to compile and to enter. `pack` lays a tuple's numbers and its arrays' addresses out in
one row of words. Compiled code is given that row's address, and reads the fields by name as usual.
"""

import hashlib
import struct
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox
from numba.np.arrayobj import populate_array

from sim.backend.lanes import address_of
from sim.backend.structs import LaneStruct, StructType, struct_type

Fields = TypeVar("Fields")

_WORD = ir.IntType(64)
_SCALARS = {bool: types.boolean, int: types.int64, float: types.float64}
Layout = tuple[Any, ...]  # the tuple's class, then what each field holds


class RecordType(types.Type):
    """The Numba type of a packed tuple. `fields` gives each field's type and its first word."""

    def __init__(self, layout: Layout) -> None:
        self.words = 0
        self.fields: dict[str, tuple[Any, int]] = {}
        for name, held in zip(layout[0]._fields, layout[1:], strict=True):
            if isinstance(held, StructType):
                kind, words = held, 1
            elif held in _SCALARS:
                kind, words = _SCALARS[held], 1
            elif isinstance(held[0], np.dtype):
                kind, words = types.Array(from_dtype(held[0]), held[1], "C"), 1 + held[1]
            else:
                kind = _type_of(held)
                words = kind.words
            self.fields[name] = kind, self.words
            self.words += words
        digest = hashlib.sha256(repr(self.fields).encode()).hexdigest()
        super().__init__(f"{layout[0].__name__}_{digest[:12]}")


_type_of = cache(RecordType)
register_model(RecordType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, _WORD.as_pointer())
)


class Packed:
    """A packed tuple. It keeps the tuple's arrays alive, and Python can still read its fields."""

    def __init__(self, fields: Any) -> None:
        words: list[int] = []
        vars(self).update(zip(fields._fields, fields, strict=True))
        self.unpacked = fields
        self._numba_type_ = _type_of(_lay_out(fields, words))
        self.words = np.array(words, np.int64)
        self.address = address_of(self.words)

    def __reduce__(self) -> tuple[Any, ...]:
        return Packed, (self.unpacked,)


def pack(fields: Fields) -> Fields:
    """Pack a named tuple of numbers, arrays, lane structures and other such tuples."""
    return cast(Fields, Packed(fields))


def _lay_out(value: Any, words: list[int]) -> Any:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("a packed array must be contiguous")
        words += (address_of(value), *value.shape)
        return value.dtype, value.ndim
    if isinstance(value, LaneStruct):
        words.append(value.address)
        return struct_type(type(value), value.several)
    if isinstance(value, Packed):
        return _lay_out(value.unpacked, words)
    if isinstance(value, tuple):
        return type(value), *[_lay_out(field, words) for field in value]
    if isinstance(value, float | np.floating):
        words += struct.unpack("q", struct.pack("d", value))
        return float
    words.append(int(value))
    return bool if isinstance(value, bool | np.bool_) else int


@unbox(RecordType)
def _unbox(_: Any, packed: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(packed, "address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _RecordFields(AttributeTemplate):
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> Any:
        return record.fields[name][0] if name in record.fields else None


@lower_getattr_generic(RecordType)
def _read_field(context: Any, builder: Any, record: RecordType, row: Any, name: str) -> Any:
    kind, first = record.fields[name]

    def word(skip: int, holds: Any = _WORD) -> Any:
        place = builder.bitcast(builder.gep(row, [_WORD(first + skip)]), holds.as_pointer())
        value = builder.load(place)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, RecordType):
        return builder.gep(row, [_WORD(first)])
    if kind == types.boolean:
        return builder.trunc(word(0), ir.IntType(1))
    if not isinstance(kind, types.Array):
        return word(0, context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    shape = [word(1 + axis) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(length, strides[0]))
    populate_array(array, word(0, array.data.type), shape, strides, strides[-1], meminfo=None)
    return array._getvalue()
