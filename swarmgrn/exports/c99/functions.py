"""Translating a stage, and the helpers that it calls, into static functions.

A function is translated for the kinds of argument that it is given, as Numba would compile it.
Records and arrays are not passed: the function names their constants, or reaches them through
`memory` or `readings`.
"""

import ast
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from swarmgrn.exports.c99.data import Data, identity
from swarmgrn.exports.c99.statements import Statements
from swarmgrn.exports.c99.text import INDENT, comment, mentions, wrapped
from swarmgrn.exports.c99.values import (
    Array,
    MultiResultCall,
    Number,
    NumberKind,
    PythonObject,
    Record,
    Struct,
    UnsupportedError,
    Value,
    ValueStruct,
)


@dataclass(frozen=True)
class Function:
    name: str
    text: str
    shared: list[str]  # The pointers that it takes first: `memory`, `readings`, both or neither.
    parameters: list[Value]
    changed: set[str]  # The structures that it writes.
    result: Value
    outputs: list[Number]

    def changes(self, index: int) -> bool:
        parameter = self.parameters[index]
        return isinstance(parameter, Struct) and parameter.text in self.changed

    def call_with(self, arguments: Sequence[Value]) -> Value:
        """Return the C expression that calls this function."""
        passed = list(self.shared)
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            if isinstance(argument, Number) and isinstance(parameter, Number):
                passed.append(argument.to(parameter.kind).text)
            elif isinstance(argument, Struct | ValueStruct):
                passed.append(argument.address if isinstance(argument, Struct) else argument.text)
            elif isinstance(argument, Array):
                passed += [index.text for index in argument.indices]
        if self.outputs:
            kinds = [each.kind for each in self.outputs]
            names = [f"{self.name}{each.text.removeprefix('out')}" for each in self.outputs]
            return MultiResultCall(self.name, passed, kinds, names)
        text = f"{self.name}({', '.join(passed)})"
        if isinstance(self.result, ValueStruct):
            return ValueStruct(text, self.result.cls)
        kind = self.result.kind if isinstance(self.result, Number) else NumberKind.BOOL
        return Number(text, kind)


class Functions:
    """The translated functions, each listed after those that it calls."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.translated: dict[Hashable, Function] = {}

    def of(self, function: Any, arguments: Sequence[Value]) -> Function:
        """Translate a function for these arguments, repeating until no variable is widened."""
        code = function.__code__
        if len(arguments) != code.co_argcount:
            raise UnsupportedError(f"a call of {function.__name__} that leaves arguments out")
        named = zip(code.co_varnames, arguments, strict=False)
        arguments = [_as_annotated(value, function.__annotations__.get(n)) for n, value in named]
        key = (function, *map(_signature, arguments))
        if key not in self.translated:
            kinds: dict[str, NumberKind] = {}
            while True:
                body = _Definition(self, function, kinds)
                body.translate(arguments)
                if not body.widened:
                    break
            self.translated[key] = body.finished(self.data.names.of(key, function.__name__))
        return self.translated[key]


def _as_annotated(value: Value, annotation: Any) -> Value:
    return (
        value.to(NumberKind.FLOAT) if isinstance(value, Number) and annotation is float else value
    )


def _signature(value: Value) -> Hashable:
    match value:
        case Number():
            return value.kind
        case Struct() | ValueStruct():
            return id(value.cls)
        case Record() | PythonObject():
            return id(value.source)
        case Array():
            return identity(value.source), *(index.kind for index in value.indices)
    raise UnsupportedError("a plain tuple as an argument")


def _is_unused_robot_index(value: Value, body: str) -> bool:
    return (
        isinstance(value, Number)
        and value.kind is NumberKind.ROBOT
        and not mentions(body, value.text)
    )


class _Definition(Statements):
    def __init__(self, functions: Functions, function: Any, kinds: dict[str, NumberKind]) -> None:
        super().__init__(functions.data, function, kinds)
        self._functions = functions
        self._parameters: list[Value] = []

    def call(self, function: Any, arguments: Sequence[Value]) -> Value:
        callee = self._functions.of(function, arguments)
        for index, argument in enumerate(arguments):
            if isinstance(argument, Struct) and callee.changes(index):
                self.change(argument)
        self.changed |= callee.changed & {"readings"}
        return callee.call_with(arguments)

    def translate(self, arguments: Sequence[Value]) -> None:
        for name, value in zip(self.function.__code__.co_varnames, arguments, strict=False):
            own = self.names.of(name, name)
            if isinstance(value, Number):
                value = self.variable(name, value.kind)
            elif isinstance(value, Struct):
                value = Struct(own, value.cls, is_pointer=True)
            elif isinstance(value, ValueStruct):
                value = ValueStruct(own, value.cls)
            elif isinstance(value, Array):
                rows = (Number(self.names.fresh(f"{name}_index"), i.kind) for i in value.indices)
                value = replace(value, indices=tuple(rows))
            self.variables[name] = value
            self._parameters.append(value)
        body = self.source.tree.body
        self.statements(body[1:] if ast.get_docstring(self.source.tree) else body)

    def finished(self, name: str) -> Function:
        body = "\n".join([*(INDENT + line for line in self.hoisted), *self.lines])
        qualifier = "" if "readings" in self.changed else "const "
        types = {"memory": "swarmgrn_memory *", "readings": f"{qualifier}Readings *"}
        shared = [each for each in types if mentions(body, each)]
        declared = {each: types[each] for each in shared}
        # The robot's index is not passed if it only selects that robot's own memory.
        parameters = [
            None if _is_unused_robot_index(each, body) else each for each in self._parameters
        ]
        for value in parameters:
            declared |= self._declared(value)
        declared |= {each.text: f"{each.kind.c_type} *" for each in self.outputs}
        listed = ", ".join(c_type + each for each, c_type in declared.items()) or "void"
        return_type = self._declared(self.result).popitem()[1] if self.result else "void "
        lines = [
            *comment(ast.get_docstring(self.source.tree) or ""),
            *wrapped(f"static {return_type}{name}({listed}) {{"),
            *(f"{INDENT}(void){each};" for each in declared if not mentions(body, each)),
            *body.splitlines(),
            "}",
        ]
        text = "\n".join(lines)
        return Function(name, text, shared, parameters, self.changed, self.result, self.outputs)

    def _declared(self, value: Value) -> dict[str, str]:
        """Return the C parameters that stand for a value, with their types."""
        match value:
            case Number():
                return {value.text: f"{value.kind.c_type} "}
            case ValueStruct():
                return {value.text: f"{self.data.type_name(value.cls)} "}
            case Struct():
                qualifier = "" if value.text in self.changed else "const "
                return {value.text: f"{qualifier}{self.data.type_name(value.cls)} *"}
            case Array():
                return {index.text: "int " for index in value.indices}
        return {}
