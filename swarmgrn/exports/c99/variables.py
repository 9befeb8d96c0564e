"""The variables of one function, and the lines of its body as they are written."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from swarmgrn.exports.c99.data import Data
from swarmgrn.exports.c99.expressions import Expressions
from swarmgrn.exports.c99.sources import source_of
from swarmgrn.exports.c99.text import INDENT, RESERVED, Names, remarked
from swarmgrn.exports.c99.values import (
    Array,
    MultiResultCall,
    Number,
    NumberKind,
    NumberTuple,
    UnsupportedError,
    Value,
    ValueStruct,
)


class FunctionBody(Expressions):
    """The body of one C function.

    `kinds` is shared between passes, so a variable that needs a wider kind gets it in the next.
    """

    def __init__(self, data: Data, function: Any, kinds: dict[str, NumberKind]) -> None:
        super().__init__(data, function)
        self.source, self.kinds = source_of(function), kinds
        self.lines: list[str] = []
        self.hoisted: list[str] = []  # The declarations for the top of the function.
        self.remark: str | None = None
        self.line, self.widened = 1, False
        self._ends = [self.source.tree.end_lineno]  # The last line of each open block.
        nodes = list(ast.walk(self.source.tree))
        self._uses = [node for node in nodes if isinstance(node, ast.Name)]
        callees = (ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call))
        self.names = Names(RESERVED | {name.split(".")[-1].lstrip("_") for name in callees})
        for name in function.__code__.co_varnames:
            self.names.of(name, name)

    @property
    def indent(self) -> str:
        return INDENT * len(self._ends)

    def write(self, code: str) -> None:
        self.lines += remarked(code, self.remark, self.indent)
        self.remark = None

    @contextmanager
    def block(self, statements: Sequence[ast.stmt]) -> Iterator[None]:
        self._ends.append(statements[-1].end_lineno)
        yield
        self._ends.pop()

    def is_read(self, name: str) -> bool:
        return any(use.id == name and isinstance(use.ctx, ast.Load) for use in self._uses)

    def variable(self, name: str, kind: NumberKind) -> Number:
        """Return the variable of that name, widening its kind if need be."""
        earlier = self.kinds.get(name, kind)
        self.kinds[name] = earlier if earlier is kind else max(earlier, kind, NumberKind.INT)
        self.widened |= self.kinds[name] is not earlier
        return Number(self.names.of(name, name), self.kinds[name])

    def declaration(self, name: str, c_type: str, suffix: str = "") -> str:
        """Return the left side of an assignment.

        A new variable is declared there, or at the top of the function if it outlives this block.
        """
        own = self.names.of(name, name)
        if name in self.variables:
            return own
        if all(self.line <= use.lineno <= self._ends[-1] for use in self._uses if use.id == name):
            return f"{c_type} {own}{suffix}"
        zero = {"float": "0.0f", "int": "0"}.get(c_type, "{0}")
        self.hoisted.append(f"{c_type} {own}{suffix} = {'{0}' if suffix else zero};")
        return own

    def bind(self, name: str, value: Value) -> None:
        """Translate `name = value`."""
        if name in self.variables and type(value) is not type(self.variables[name]):
            raise UnsupportedError(f"{name} for two kinds of thing")
        if isinstance(value, Number):
            variable = self.variable(name, value.kind)
            target = self.declaration(name, variable.kind.c_type)
            self.write(f"{target} = {value.to(variable.kind).text};")
            value = variable
        elif isinstance(value, ValueStruct):
            self.write(f"{self.declaration(name, self.data.type_name(value.cls))} = {value.text};")
            value = ValueStruct(self.names.of(name, name), value.cls)
        elif name in self.variables:
            raise UnsupportedError(f"a second assignment to {name}")
        elif isinstance(value, NumberTuple):
            value = self._array(name, value)
        elif isinstance(value, Array):
            value = replace(
                value, indices=tuple(self._copied_index(name, i) for i in value.indices)
            )
        self.variables[name] = value

    def temporary(self, preferred: str, value: Number) -> Number:
        name = self.names.fresh(preferred)
        self.write(f"{value.kind.c_type} {name} = {value.text};")
        return Number(name, value.kind)

    def receive_results(self, outputs: MultiResultCall) -> NumberTuple:
        pairs = zip(outputs.names, outputs.kinds, strict=True)
        items = [Number(self.names.fresh(name), kind) for name, kind in pairs]
        self.declare([(item.kind.c_type, item.text) for item in items])
        self.emit_call(outputs, [f"&{item.text}" for item in items])
        return NumberTuple(items)

    def declare(self, variables: Sequence[tuple[str, str]]) -> None:
        """Declare variables, given as pairs of type and name."""
        remark, self.remark = self.remark, None
        for c_type in dict.fromkeys(c_type for c_type, _ in variables):
            self.write(f"{c_type} {', '.join(name for own, name in variables if own == c_type)};")
        self.remark = remark

    def emit_call(self, outputs: MultiResultCall, addresses: Sequence[str]) -> None:
        self.write(f"{outputs.function}({', '.join([*outputs.arguments, *addresses])});")

    def _array(self, name: str, value: NumberTuple) -> NumberTuple:
        kind, own = max(item.kind for item in value.items), self.names.of(name, name)
        items = [Number(f"{own}[{k}]", kind) for k in range(len(value.items))]
        target = self.declaration(name, kind.c_type, f"[{len(items)}]")
        if target != own:
            self.write(f"{target};")
        for item, given in zip(items, value.items, strict=True):
            self.write(f"{item.text} = {given.to(kind).text};")
        return NumberTuple(items, own)

    def _copied_index(self, name: str, index: Number) -> Number:
        """Copy an index to a new variable, since it may change while the row is in use."""
        if index.constant is not None or index.kind is NumberKind.ROBOT:
            return index
        kept = self.names.fresh(f"{name}_index")
        self.hoisted.append(f"int {kept} = 0;")
        self.write(f"{kept} = {index.text};")
        return Number(kept, NumberKind.INT)
