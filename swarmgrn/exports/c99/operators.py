"""Python's operators and the backend's primitives, as C."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from sim.backend import lane_math, lanes
from swarmgrn.exports.c99.values import (
    Binding,
    Number,
    NumberKind,
    UnsupportedError,
    literal,
)

# A generated file includes only the helpers that it calls.
HELPERS = {
    "minimum": "static float minimum(float a, float b) { return a < b ? a : b; }",
    "maximum": "static float maximum(float a, float b) { return a > b ? a : b; }",
    "lesser_int": "static int lesser_int(int a, int b) { return a < b ? a : b; }",
    "greater_int": "static int greater_int(int a, int b) { return a > b ? a : b; }",
    "squared": "static float squared(float x) { return x * x; }",
    "modulo": "static int modulo(int a, int b) { return (a % b + b) % b; }",
    "floor_divide": """static int floor_divide(int a, int b) {
    return (int)((a - modulo(a, b)) / b);
}""",
    "two_to": """/* The maths library of an AVR has no exp2f. */
static float two_to(float x) { return expf(0.6931472f * x); }""",
    "own_number": """/* A greater number could overflow an int of 16 bits. */
static int own_number(int robot) { return robot > 0 ? robot % 10000 : 0; }""",
    "angle_of": """/* From 0 to 2 pi. */
static float angle_of(float x, float y) {
    float angle = atan2f(fabsf(y), x + 0.0f); /* adding 0 turns -0 into 0 */
    return y < 0.0f ? 6.2831855f - angle : angle;
}""",
}

_ARITHMETIC = {
    ast.Add: ("+", Binding.SUM),
    ast.Sub: ("-", Binding.SUM),
    ast.Mult: ("*", Binding.PRODUCT),
    ast.Div: ("/", Binding.PRODUCT),
}
_BITS = {ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.LShift: "<<", ast.RShift: ">>"}
_ORDERS: dict[type, str] = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}


def widest(*numbers: Number) -> NumberKind:
    return max(NumberKind.WHOLE, *(number.kind for number in numbers))


def called(function: str, kind: NumberKind, *arguments: Number) -> Number:
    return Number(f"{function}({', '.join(each.to(kind).text for each in arguments)})", kind)


def binary(operator: ast.AST, a: Number, b: Number) -> Number:
    sort, kind = type(operator), widest(a, b)
    if sort in _ARITHMETIC:
        (sign, binding), kind = _ARITHMETIC[sort], NumberKind.REAL if sort is ast.Div else kind
        text = f"{a.to(kind).within(binding)} {sign} {b.to(kind).within(binding + 1)}"
        return Number(text, kind, binding)
    if sort is ast.Pow:
        is_square = b.known == 2
        power = (
            called("squared", NumberKind.REAL, a)
            if is_square
            else called("powf", NumberKind.REAL, a, b)
        )
        return power.to(kind)
    if sort in (ast.Mod, ast.FloorDiv):
        if kind is not NumberKind.REAL:
            return called("modulo" if sort is ast.Mod else "floor_divide", kind, a, b)
        times = called("floorf", kind, binary(ast.Div(), a, b))
        return binary(ast.Sub(), a, binary(ast.Mult(), b, times)) if sort is ast.Mod else times
    if a.kind is b.kind is NumberKind.TRUTH and sort in (ast.BitAnd, ast.BitOr):
        return joined(sort is ast.BitAnd, a, b)
    if sort in _BITS and kind is not NumberKind.REAL:
        text = f"{a.within(Binding.SIGN)} {_BITS[sort]} {b.within(Binding.SIGN)}"
        return Number(
            text, NumberKind.TRUTH if a.kind is b.kind is NumberKind.TRUTH else kind, Binding.BITS
        )
    raise UnsupportedError("this operator")


def joined(both: bool, a: Number, b: Number) -> Number:
    sign, binding = ("&&", Binding.BOTH) if both else ("||", Binding.EITHER)
    first = a.text if a.binding is binding else a.within(Binding.COMPARISON)
    return Number(f"{first} {sign} {b.within(Binding.COMPARISON)}", NumberKind.TRUTH, binding)


def unary(operator: ast.AST, a: Number) -> Number:
    if isinstance(operator, ast.UAdd):
        return a
    if isinstance(operator, ast.USub):
        known = None if a.known is None else -a.known
        return Number(f"-{a.within(Binding.ATOM)}", widest(a), Binding.SIGN, known)
    if isinstance(operator, ast.Not) or a.kind is NumberKind.TRUTH:
        return Number(f"!{truth(a).within(Binding.ATOM)}", NumberKind.TRUTH, Binding.SIGN)
    return Number(f"~{a.within(Binding.ATOM)}", NumberKind.WHOLE, Binding.SIGN)


def compared(operator: ast.AST, a: Number, b: Number) -> Number:
    if type(operator) not in _ORDERS:
        raise UnsupportedError("this comparison")
    first, second = (each.to(widest(a, b)).within(Binding.SUM) for each in (a, b))
    return Number(
        f"{first} {_ORDERS[type(operator)]} {second}", NumberKind.TRUTH, Binding.COMPARISON
    )


def truth(a: Number) -> Number:
    return a if a.kind is NumberKind.TRUTH else compared(ast.NotEq(), a, literal(0))


def chosen(test: Number, a: Number, b: Number, least: NumberKind = NumberKind.TRUTH) -> Number:
    kind = max(least, a.kind) if a.kind is b.kind else max(least, widest(a, b))
    parts = (each.within(Binding.EITHER) for each in (truth(test), a.to(kind), b.to(kind)))
    return Number("{} ? {} : {}".format(*parts), kind, Binding.CHOICE)


def _real(function: str) -> Callable[..., Number]:
    return partial(called, function, NumberKind.REAL)


def _extreme(of_reals: str, of_wholes: str, *numbers: Number) -> Number:
    kind = widest(*numbers)
    return reduce(
        partial(called, of_reals if kind is NumberKind.REAL else of_wholes, kind), numbers
    )


def _size(a: Number) -> Number:
    if a.kind is NumberKind.REAL:
        return called("fabsf", a.kind, a)
    return called("greater_int", NumberKind.WHOLE, a, unary(ast.USub(), a))


PRIMITIVES: dict[Any, Callable[..., Number]] = {
    abs: _size,
    min: partial(_extreme, "minimum", "lesser_int"),
    max: partial(_extreme, "maximum", "greater_int"),
    bool: truth,
    int: lambda a: a.to(NumberKind.WHOLE),
    float: lambda a: a.to(NumberKind.REAL),
    lanes.where: lambda test, a, b: chosen(test, a, b, NumberKind.REAL),
    lanes.minimum: _real("minimum"),
    lanes.maximum: _real("maximum"),
    lanes.broadcast: lambda a: a.to(NumberKind.REAL),
    lanes.inverse_root: lambda a: binary(
        ast.Div(), literal(1.0), called("sqrtf", NumberKind.REAL, a)
    ),
    lanes.first_lane: lambda mask: literal(0),
    lanes.lane_value: lambda a, lane: a,
    lane_math.exp2: _real("two_to"),
    lane_math.bearing: _real("angle_of"),
    **{
        getattr(math, name): _real(f"{name}f")
        for name in ("sqrt", "floor", "ceil", "sin", "cos", "tan", "atan2", "exp", "log", "hypot")
    },
}
