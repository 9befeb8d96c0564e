"""Python's operators and the backend's primitives, as C."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from sim.backend import lane_math, lanes
from swarmgrn.exports.c99.values import Number, NumberKind, Precedence, UnsupportedError, literal

BOOL, INT, FLOAT = NumberKind.BOOL, NumberKind.INT, NumberKind.FLOAT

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
    ast.Add: ("+", Precedence.SUM),
    ast.Sub: ("-", Precedence.SUM),
    ast.Mult: ("*", Precedence.PRODUCT),
    ast.Div: ("/", Precedence.PRODUCT),
}
_BITS = {ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.LShift: "<<", ast.RShift: ">>"}
_COMPARISONS: dict[type, str] = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}


def widest(*numbers: Number) -> NumberKind:
    return max(INT, *(number.kind for number in numbers))


def called(function: str, kind: NumberKind, *arguments: Number) -> Number:
    return Number(f"{function}({', '.join(each.to(kind).text for each in arguments)})", kind)


def binary(operator: ast.AST, a: Number, b: Number) -> Number:
    op, kind = type(operator), widest(a, b)
    if op in _ARITHMETIC:
        sign, precedence = _ARITHMETIC[op]
        kind = FLOAT if op is ast.Div else kind
        text = f"{a.to(kind).bracketed(precedence)} {sign} {b.to(kind).bracketed(precedence + 1)}"
        return Number(text, kind, precedence)
    if op is ast.Pow:
        if b.constant == 2:
            return called("squared", FLOAT, a).to(kind)
        return called("powf", FLOAT, a, b).to(kind)
    if op in (ast.Mod, ast.FloorDiv):
        if kind is not FLOAT:
            return called("modulo" if op is ast.Mod else "floor_divide", kind, a, b)
        times = called("floorf", kind, binary(ast.Div(), a, b))
        return binary(ast.Sub(), a, binary(ast.Mult(), b, times)) if op is ast.Mod else times
    are_bools = a.kind is b.kind is BOOL
    if are_bools and op in (ast.BitAnd, ast.BitOr):
        return logical(op is ast.BitAnd, a, b)
    if op in _BITS and kind is not FLOAT:
        text = f"{a.bracketed(Precedence.UNARY)} {_BITS[op]} {b.bracketed(Precedence.UNARY)}"
        return Number(text, BOOL if are_bools else kind, Precedence.BITWISE)
    raise UnsupportedError("this operator")


def logical(is_and: bool, a: Number, b: Number) -> Number:
    sign, precedence = ("&&", Precedence.AND) if is_and else ("||", Precedence.OR)
    first = a.text if a.precedence is precedence else a.bracketed(Precedence.COMPARISON)
    return Number(f"{first} {sign} {b.bracketed(Precedence.COMPARISON)}", BOOL, precedence)


def unary(operator: ast.AST, a: Number) -> Number:
    if isinstance(operator, ast.UAdd):
        return a
    if isinstance(operator, ast.USub):
        constant = None if a.constant is None else -a.constant
        return Number(f"-{a.bracketed(Precedence.ATOM)}", widest(a), Precedence.UNARY, constant)
    if isinstance(operator, ast.Not) or a.kind is BOOL:
        return Number(f"!{as_bool(a).bracketed(Precedence.ATOM)}", BOOL, Precedence.UNARY)
    return Number(f"~{a.bracketed(Precedence.ATOM)}", INT, Precedence.UNARY)


def comparison(operator: ast.AST, a: Number, b: Number) -> Number:
    if type(operator) not in _COMPARISONS:
        raise UnsupportedError("this comparison")
    first, second = (each.to(widest(a, b)).bracketed(Precedence.SUM) for each in (a, b))
    return Number(f"{first} {_COMPARISONS[type(operator)]} {second}", BOOL, Precedence.COMPARISON)


def as_bool(a: Number) -> Number:
    return a if a.kind is BOOL else comparison(ast.NotEq(), a, literal(0))


def ternary(test: Number, a: Number, b: Number, least: NumberKind = BOOL) -> Number:
    kind = max(least, a.kind) if a.kind is b.kind else max(least, widest(a, b))
    parts = (each.bracketed(Precedence.OR) for each in (as_bool(test), a.to(kind), b.to(kind)))
    return Number("{} ? {} : {}".format(*parts), kind, Precedence.TERNARY)


def _float_function(function: str) -> Callable[..., Number]:
    return partial(called, function, FLOAT)


def _extreme(for_floats: str, for_ints: str, *numbers: Number) -> Number:
    kind = widest(*numbers)
    return reduce(partial(called, for_floats if kind is FLOAT else for_ints, kind), numbers)


def _absolute(a: Number) -> Number:
    if a.kind is FLOAT:
        return called("fabsf", a.kind, a)
    return called("greater_int", INT, a, unary(ast.USub(), a))


PRIMITIVES: dict[Any, Callable[..., Number]] = {
    abs: _absolute,
    min: partial(_extreme, "minimum", "lesser_int"),
    max: partial(_extreme, "maximum", "greater_int"),
    bool: as_bool,
    int: lambda a: a.to(INT),
    float: lambda a: a.to(FLOAT),
    lanes.where: lambda test, a, b: ternary(test, a, b, FLOAT),
    lanes.minimum: _float_function("minimum"),
    lanes.maximum: _float_function("maximum"),
    lanes.broadcast: lambda a: a.to(FLOAT),
    lanes.inverse_root: lambda a: binary(ast.Div(), literal(1.0), called("sqrtf", FLOAT, a)),
    lanes.first_lane: lambda mask: literal(0),
    lanes.lane_value: lambda a, lane: a,
    lane_math.quick_root: _float_function("sqrtf"),
    lane_math.exp2: _float_function("two_to"),
    lane_math.bearing: _float_function("angle_of"),
    **{
        getattr(math, name): _float_function(f"{name}f")
        for name in ("sqrt", "floor", "ceil", "sin", "cos", "tan", "atan2", "exp", "log", "hypot")
    },
}
