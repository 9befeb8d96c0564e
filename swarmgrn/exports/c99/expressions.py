"""Translating the expressions of one function."""

import ast
import builtins
import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from sim.backend import lanes
from swarmgrn.exports.c99 import operators
from swarmgrn.exports.c99.data import Data, identity
from swarmgrn.exports.c99.sources import remarks_in, source_of
from swarmgrn.exports.c99.text import RESERVED
from swarmgrn.exports.c99.values import (
    Array,
    MultiResultCall,
    Number,
    NumberKind,
    NumberTuple,
    Precedence,
    PythonObject,
    Record,
    Struct,
    UnsupportedError,
    Value,
    ValueStruct,
    literal,
)

# A field with any other annotation is a float.
_ANNOTATED = {"int": NumberKind.INT, "bool": NumberKind.BOOL, "Mask": NumberKind.BOOL}


def member_name(name: str) -> str:
    """Escape a structure's member name. It may equal a function's name, but not a keyword."""
    return f"{name}_" if name in RESERVED and not hasattr(math, name) else name


@cache
def field_kinds(cls: Any) -> dict[str, NumberKind]:
    """Return the kind of each field of a named tuple of numbers.

    `Lanes` and `Mask` are one type at run time, so the annotations are read from the source.
    """
    nodes = source_of(cls).tree.body
    written = {n.target.id: ast.unparse(n.annotation) for n in nodes if hasattr(n, "annotation")}
    return {name: _ANNOTATED.get(text, NumberKind.FLOAT) for name, text in written.items()}


class Expressions(ABC):
    """Translates expressions. `FunctionBody` adds variables to this, and `Statements` the rest."""

    def __init__(self, data: Data, function: Any) -> None:
        self.data, self.function = data, function
        self.variables: dict[str, Value] = {}

    @abstractmethod
    def call(self, function: Any, arguments: Sequence[Value]) -> Value:
        """Translate a call of a helper."""

    @abstractmethod
    def receive_results(self, outputs: MultiResultCall) -> NumberTuple:
        """Emit a call that has several results, and receive them in new variables."""

    def value(self, node: ast.AST) -> Value:
        """Translate an expression. This may emit a statement, if a call has several results."""
        value = self.pending(node)
        return self.receive_results(value) if isinstance(value, MultiResultCall) else value

    def number(self, node: ast.AST) -> Number:
        value = self.value(node)
        if not isinstance(value, Number):
            raise UnsupportedError(f"{ast.unparse(node)} as a number")
        return value

    def condition(self, node: ast.AST) -> Number:
        if isinstance(node, ast.BoolOp):
            join = partial(operators.logical, isinstance(node.op, ast.And))
            return reduce(join, map(self.condition, node.values))
        return operators.as_bool(self.number(node))

    def pending(self, node: ast.AST) -> Value:
        """Translate an expression, but leave a call with several results for the caller to emit."""
        match node:
            case ast.Constant(value=bool() | int() | float() as number):
                return literal(number)
            case ast.Name(id=name):
                return self._named(name)
            case ast.Attribute(value=owner, attr=name):
                return self.attribute(self.value(owner), name)
            case ast.Subscript(value=owner, slice=index):
                return self._item(self.value(owner), self.indices(index))
            case ast.Tuple(elts=items):
                return NumberTuple([self.number(item) for item in items])
            case ast.BinOp(left=left, op=operator, right=right):
                return operators.binary(operator, self.number(left), self.number(right))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return operators.unary(ast.Not(), self.condition(operand))
            case ast.UnaryOp(op=operator, operand=operand):
                return operators.unary(operator, self.number(operand))
            case ast.BoolOp(values=parts) if all(
                self.number(p).kind is NumberKind.BOOL for p in parts
            ):
                return self.condition(node)
            case ast.Compare(left=left, ops=signs, comparators=others):
                sides = [self.number(side) for side in (left, *others)]
                tests = map(operators.comparison, signs, sides, sides[1:])
                return reduce(partial(operators.logical, True), tests)
            case ast.IfExp(test=test, body=body, orelse=other):
                return operators.ternary(
                    self.condition(test), self.number(body), self.number(other)
                )
            case ast.Call(func=function, args=arguments, keywords=[]):
                return self._called(function, arguments)
        raise UnsupportedError(f"`{ast.unparse(node)}`")

    def indices(self, node: ast.AST) -> tuple[Number, ...]:
        given = node.elts if isinstance(node, ast.Tuple) else [node]
        return tuple(self.number(each).to(NumberKind.INT) for each in given)

    def attribute(self, owner: Value, name: str) -> Value:
        match owner:
            case Struct() if name in owner.cls.names:
                return Number(owner.member(member_name(name)), NumberKind.FLOAT)
            case ValueStruct() if name in owner.cls._fields:
                return Number(f"{owner.text}.{member_name(name)}", field_kinds(owner.cls)[name])
            case Record():
                return self.data.field_of(owner, name)
            case Array() if name == "shape":
                return NumberTuple([literal(length) for length in owner.shape])
            case PythonObject(source=module) if inspect.ismodule(module):
                return self._defined(module, name, getattr(module, name))
        raise UnsupportedError(f"the attribute {name}")

    def lanes_at(self, array: ast.AST, index: ast.AST) -> Array:
        """Resolve the array row that `load` reads or `store` writes."""
        table = self._indexed(self.value(array), self.indices(index))
        if table.shape != (lanes.WIDTH,):
            raise UnsupportedError(f"{ast.unparse(array)} as an array of lanes")
        self.data.uses.with_lanes.add(identity(table.source))
        return table

    def _named(self, name: str) -> Value:
        if name in self.variables:
            return self.variables[name]
        if name in self.function.__code__.co_varnames:
            raise UnsupportedError(f"{name} where it may have no value")
        cells = zip(
            self.function.__code__.co_freevars, self.function.__closure__ or (), strict=True
        )
        enclosing = {free: cell.cell_contents for free, cell in cells}
        for scope in (enclosing, self.function.__globals__, vars(builtins)):
            if name in scope:
                return self._defined(inspect.getmodule(self.function), name, scope[name])
        raise UnsupportedError(f"{name}, which is not defined")

    def _defined(self, module: Any, name: str, value: Any) -> Value:
        return self.data.constant(name, value, remarks_in(module).get(name))

    def _indexed(self, table: Value, indices: tuple[Number, ...]) -> Array:
        if not isinstance(table, Array) or len(indices) > len(table.shape):
            raise UnsupportedError("this index")
        from_start = (
            literal(length + index.constant) if (index.constant or 0) < 0 else index  # type: ignore[operator]
            for index, length in zip(indices, table.shape, strict=False)
        )
        return replace(table, indices=(*table.indices, *from_start))

    def _item(self, owner: Value, indices: tuple[Number, ...]) -> Value:
        first = indices[0]
        if isinstance(owner, NumberTuple) and first.constant is not None:
            return owner.items[first.constant]
        if isinstance(owner, NumberTuple) and owner.name:
            return Number(f"{owner.name}[{first.text}]", owner.items[0].kind)
        if isinstance(owner, Struct):
            if first.kind is not NumberKind.ROBOT:
                raise UnsupportedError("another robot's memory")
            return owner
        table = self._indexed(owner, indices)
        return table if table.shape else self.data.element(table)

    def _gathered(self, table: Array, flat: Number) -> Number:
        """Return the element at a flat index. An index that is out of bounds wraps round."""
        indices = []
        for length in map(literal, reversed(table.shape)):
            indices.append(operators.binary(ast.Mod(), flat, length))
            flat = operators.binary(ast.FloorDiv(), flat, length)
        return self.data.element(self._indexed(table, tuple(reversed(indices))))

    def _called(self, callee: ast.AST, nodes: Sequence[ast.expr]) -> Value:
        named = self.value(callee)
        function: Any = named.source if isinstance(named, PythonObject) else None
        if function is lanes.load:
            return self.data.element(self.lanes_at(*nodes))
        if function is len:
            owner = self.value(nodes[0])
            if isinstance(owner, Array | NumberTuple):
                return literal(owner.shape[0] if isinstance(owner, Array) else len(owner.items))
        if function is lanes.gather and isinstance(table := self.value(nodes[0]), Array):
            return self._gathered(table, self.indices(nodes[1])[0])
        primitive: Callable[..., Value] | None = operators.PRIMITIVES.get(function)
        if function in (np.float32, np.float64):
            primitive = operators.PRIMITIVES[float]
        if primitive:
            return primitive(*map(self.number, nodes))
        if hasattr(function, "py_func"):
            return self.call(function.py_func, [self.value(node) for node in nodes])
        if hasattr(function, "_fields") and len(nodes) == len(function._fields):
            kinds = field_kinds(function).values()
            items = (self.number(n).to(k) for n, k in zip(nodes, kinds, strict=True))
            listed = ", ".join(item.bracketed(Precedence.TERNARY) for item in items)
            return ValueStruct(f"({self.data.type_name(function)}){{{listed}}}", function)
        raise UnsupportedError(f"a call of {ast.unparse(callee)}")
