"""A Numba type for sixteen float32 values, one for each episode of a block.

Code written with it reads like scalar code and always compiles to vector instructions: one
AVX-512 register, two of AVX2 or four of NEON. Every lane gets the same instructions, so an
episode's result cannot depend on its position in a batch. See docs/internals/lanes.md.

Arithmetic, `abs`, `math.sqrt` and `math.floor` give Lanes. Comparisons give a Mask, which
combines with `&`, `|` and `~`, and is true if any lane is set.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from sim.backend.vectors import WIDTH
from sim.backend.x86 import best_form

# What Lanes compile to. Only the process that compiles for a GPU puts another form here.
form = best_form()

Lanes: TypeAlias = Any
Mask: TypeAlias = Any


def address_of(array: Any) -> int:
    """The address of a contiguous array. This is several times as fast as `array.ctypes`."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    except (TypeError, ValueError):  # it is read-only or empty
        return array.ctypes.data


def zeros(*shape: int) -> np.ndarray:
    """A float32 array of `shape` + (WIDTH,), each row on a cache line of its own."""
    size = math.prod(shape) * WIDTH
    buffer = np.zeros(size + WIDTH, dtype=np.float32)
    skip = -address_of(buffer) % (4 * WIDTH) // 4
    return buffer[skip : skip + size].reshape(*shape, WIDTH)


_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _LanesType(types.Type):
    pass


class _MaskType(types.Type):
    pass


LANES_TYPE, _mask = _LanesType("Lanes"), _MaskType("Mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, form.floats))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, form.flags))


def _widen(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """The values as vectors, each number repeated across the lanes."""
    return [
        form.splat(builder, context.cast(builder, value, kind, types.float32))
        if isinstance(kind, types.Number)
        else value
        for kind, value in zip(kinds, values, strict=True)
    ]


def _math(builder: Any, name: str, x: Any) -> Any:
    signature, name = ir.FunctionType(x.type, [x.type]), f"llvm.{name}.{form.suffix}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [x])


def _define(functions: list[Any], operands: list[Any], result: Any, emit: Callable) -> None:
    """Teach Numba a built-in function or operator for each of these lists of operand types."""

    def accepts(*given: Any) -> Any:
        given = tuple(kind for kind in given if kind is not None)
        fits = (len(o) == len(given) and all(map(isinstance, given, o)) for o in operands)
        return result if any(fits) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_widen(context, builder, signature.args, values))

    for function in functions:
        type_callable(function)(lambda _: lambda a, b=None: accepts(a, b))
        for kinds in operands:
            lower_builtin(function, *kinds)(lower)


_ONE = [(_LanesType,)]
_TWO = [(_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)]
_FUSE = ("contract",)

_define([operator.add, operator.iadd], _TWO, LANES_TYPE, lambda b, x, y: b.fadd(x, y, flags=_FUSE))
_define([operator.sub, operator.isub], _TWO, LANES_TYPE, lambda b, x, y: b.fsub(x, y, flags=_FUSE))
_define([operator.mul, operator.imul], _TWO, LANES_TYPE, lambda b, x, y: b.fmul(x, y, flags=_FUSE))
_define([operator.truediv, operator.itruediv], _TWO, LANES_TYPE, lambda b, x, y: b.fdiv(x, y))
_define([operator.neg], _ONE, LANES_TYPE, lambda b, x: b.fneg(x))
_define([abs], _ONE, LANES_TYPE, lambda b, x: _math(b, "fabs", x))
_define([math.sqrt], _ONE, LANES_TYPE, lambda b, x: _math(b, "sqrt", x))
_define([math.floor], _ONE, LANES_TYPE, lambda b, x: _math(b, "floor", x))
for _function, _sign in (
    (operator.lt, "<"),
    (operator.le, "<="),
    (operator.gt, ">"),
    (operator.ge, ">="),
    (operator.eq, "=="),
):
    _define([_function], _TWO, _mask, lambda b, x, y, s=_sign: form.compare(b, s, x, y))
_define([operator.and_], [(_MaskType, _MaskType)], _mask, lambda b, x, y: b.and_(x, y))
_define([operator.or_], [(_MaskType, _MaskType)], _mask, lambda b, x, y: b.or_(x, y))
_define([operator.invert], [(_MaskType,)], _mask, lambda b, x: b.not_(x))
_define([bool], [(_MaskType,)], types.boolean, lambda b, x: form.any_set(b, x))


def _operation(result: Any, kinds: tuple[Any, ...], emit: Callable) -> tuple[Any, Callable]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_widen(context, builder, signature.args, values))

    return result(*kinds), lower


@intrinsic
def broadcast(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _operation(LANES_TYPE, (number,), lambda b, x: x)


@intrinsic
def lane_value(_: Any, value: Any, lane: Any) -> Any:
    return types.float32(value, lane), lambda _, b, __, values: form.lane_value(b, *values)


@intrinsic
def first_lane(_: Any, mask: Any) -> Any:
    """The index of the first set lane. There must be one."""
    return _operation(
        types.intp,
        (mask,),
        lambda b, m: b.zext(b.cttz(form.bits(b, m), cgutils.false_bit), _I64),
    )


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        flags, x, y = _widen(context, b, signature.args, values)
        if _is_zero(values[2]):
            return form.keep(b, flags, x)
        return (
            form.keep(b, b.not_(flags), y) if _is_zero(values[1]) else form.select(b, flags, x, y)
        )

    return LANES_TYPE(mask, chosen, otherwise), lower


def _is_zero(value: Any) -> bool:
    return isinstance(value, ir.Constant) and str(value.constant) in ("0", "0.0")


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    """The lesser in each lane. Where either is NaN, it gives `second`."""
    return _operation(
        LANES_TYPE, (first, second), lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)
    )


@intrinsic
def maximum(_: Any, first: Any, second: Any) -> Any:
    """The greater in each lane. Where either is NaN, it gives `second`."""
    return _operation(
        LANES_TYPE, (first, second), lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y)
    )


@intrinsic
def add_to_exponent(_: Any, value: Any, shifted: Any) -> Any:
    """value * 2 ** n, where `shifted` is n + 1.5 * 2 ** 23 and so holds n in its lowest bits."""

    def emit(b: Any, x: Any, n: Any) -> Any:
        exponent = b.shl(b.bitcast(n, form.ints), form.splat(b, _I32(23)))
        return b.bitcast(b.add(b.bitcast(x, form.ints), exponent), form.floats)

    return _operation(LANES_TYPE, (value, shifted), emit)


@intrinsic
def inverse_root(_: Any, value: Any) -> Any:
    """1 / sqrt(value) for a positive value, from the processor's estimate where it has one."""

    def emit(b: Any, x: Any) -> Any:
        root = _math(b, "sqrt", x)
        root.fastmath.add("fast")
        return b.fdiv(form.constant(ir.FloatType()(1.0)), root, flags=("fast",))

    return _operation(LANES_TYPE, (value,), emit)


def _ints(number: int) -> Any:
    return form.constant(_I32(number))


def _hash(rounds: tuple[tuple[int, int], ...]) -> Callable[..., Any]:
    """Lower a hash of lanes and an integer. Each round is a shift to fold in, then a factor."""

    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        bits = b.xor(b.bitcast(values[0], form.ints), form.splat(b, b.trunc(values[1], _I32)))
        for shift, factor in rounds:
            bits = b.xor(bits, b.lshr(bits, _ints(shift))) if shift else bits
            bits = b.mul(bits, _ints(factor))
        return b.bitcast(bits, form.floats)

    return lower


@intrinsic
def scramble(_: Any, key: Any, salt: Any) -> Any:
    """32 random bits from each lane's bits and an integer (Wellons's lowbias32 hash)."""
    return LANES_TYPE(key, salt), _hash(((16, 0x7FEB352D), (15, 0x846CA68B), (16, 1)))


@intrinsic
def split_bits(_: Any, bits: Any, salt: Any) -> Any:
    """32 further random bits from bits that are random already. The high ones are the best."""
    return LANES_TYPE(bits, salt), _hash(((0, 0x7FEB352D), (15, 0x846CA68B)))


@intrinsic
def rescramble(_: Any, bits: Any, salt: Any) -> Any:
    """As `split_bits`, but cheaper still, and good for only a few dozen salts."""
    return LANES_TYPE(bits, salt), _hash(((0, 0x21F0AAAD), (15, 1)))


@intrinsic
def byte_sum(_: Any, bits: Any) -> Any:
    """The sum of the four bytes in each lane."""

    def emit(b: Any, x: Any) -> Any:
        return b.sitofp(form.byte_sum(b, b.bitcast(x, form.ints)), form.floats)

    return _operation(LANES_TYPE, (bits,), emit)


@intrinsic
def bit_field(_: Any, bits: Any, shift: Any, width: Any) -> Any:
    """The whole number in `width` of each lane's bits, from bit `shift` up."""

    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        by, count = (form.splat(b, b.trunc(value, _I32)) for value in values[1:])
        mask = b.sub(b.shl(_ints(1), count), _ints(1))
        return b.sitofp(b.and_(b.lshr(b.bitcast(values[0], form.ints), by), mask), form.floats)

    return LANES_TYPE(bits, types.int64, types.int64), lower


def _is_rows(array: Any, index: Any) -> bool:
    depth = len(index) if isinstance(index, types.BaseTuple) else 1
    return array.dtype == types.float32 and array.layout == "C" and array.ndim == depth + 1


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_kind, index_kind = signature.args[:2]
    array = context.make_array(array_kind)(context, builder, values[0])
    several = isinstance(index_kind, types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    kinds = index_kind if several else [index_kind]
    indices = [context.cast(builder, i, k, types.intp) for i, k in zip(indices, kinds, strict=True)]
    row = _I64(0)
    for length, index in zip(cgutils.unpack_tuple(builder, array.shape), indices, strict=False):
        row = builder.add(builder.mul(row, length), index)
    return form.row_address(builder, array.data, row)


def row_address(builder: Any, data: Any, row: Any) -> Any:
    return form.row_address(builder, data, row)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, of a float32 array whose last axis is the lanes."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=4)

    return (LANES_TYPE(array, index), lower) if _is_rows(array, index) else None


def store_row(context: Any, builder: Any, kind: Any, value: Any, address: Any) -> None:
    (vector,) = _widen(context, builder, [kind], [value])
    form.store(builder, vector, address)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = value`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _row(context, builder, signature, values)
        store_row(context, builder, signature.args[2], values[2], address)
        return context.get_dummy_value()

    return (types.void(array, index, value), lower) if _is_rows(array, index) else None


def _table(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """The address that a gather counts from, and each lane's offset."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    data = builder.gep(data, values[2:]) if values[2:] else data
    return data, builder.fptosi(values[1], form.ints)


@intrinsic
def gather(_: Any, array: Any, index: Any) -> Any:
    """`array.flat[index]` in each lane. The caller keeps the indices whole and in bounds."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return form.gather(builder, *_table(context, builder, signature, values))

    return (LANES_TYPE(array, index), lower) if array.dtype == types.float32 else None


@intrinsic
def gather_pairs(_: Any, array: Any, index: Any, skip: Any) -> Any:
    """`array.flat[skip + index]` and the next, for little more than the price of one."""
    result = types.UniTuple(LANES_TYPE, 2)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pair = form.gather_pairs(builder, *_table(context, builder, signature, values))
        return context.make_tuple(builder, result, pair)

    return (result(array, index, types.intp), lower) if array.dtype == types.float32 else None
