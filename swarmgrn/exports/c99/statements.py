"""Translating the statements of one function."""

import ast
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from arenas.inputs.errors import InputError
from sim.backend import lanes
from swarmgrn.exports.c99 import operators
from swarmgrn.exports.c99.data import Data, identity
from swarmgrn.exports.c99.text import comment, mentions
from swarmgrn.exports.c99.values import (
    Array,
    MultiResultCall,
    Number,
    NumberKind,
    NumberTuple,
    Precedence,
    PythonObject,
    Struct,
    UnsupportedError,
    Value,
    ValueStruct,
    literal,
)
from swarmgrn.exports.c99.variables import FunctionBody

RESULT = "(result)"  # The key of a function's return value in `kinds`.


class Statements(FunctionBody):
    """Translates statements into `lines`. An error names the Python file and line."""

    def __init__(self, data: Data, function: Any, kinds: dict[str, NumberKind]) -> None:
        super().__init__(data, function, kinds)
        self.result: Value = None
        self.outputs: list[Number] = []  # The pointers through which it returns several numbers.
        self.changed: set[str] = set()  # The structures that it writes.

    def change(self, struct: Struct) -> None:
        self.changed.add(struct.text.partition("->")[0])

    def statements(self, nodes: Sequence[ast.stmt]) -> None:
        for node in nodes:
            self.line = node.lineno
            self._copy_comments(node, is_first=node is nodes[0])
            try:
                self._statement(node)
            except UnsupportedError as error:
                line = self.source.first_line + self.line - 1
                raise InputError(
                    f"{Path(self.source.file).name}, line {line}, in {self.function.__name__}: "
                    f"the C export cannot translate {error}"
                ) from None

    def _copy_comments(self, node: ast.stmt, is_first: bool) -> None:
        first = node.lineno
        while first - 1 in self.source.alone:
            first -= 1
        above = [self.source.alone[line] for line in range(first, node.lineno)]
        if "" in above and not is_first:
            self.lines.append("")
        self.lines += comment(" ".join(above), self.indent)
        last = node.lineno if hasattr(node, "body") else node.end_lineno or node.lineno
        beside = (self.source.beside.get(line) for line in range(node.lineno, last + 1))
        self.remark = "; ".join(filter(None, beside))

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign(targets=[ast.Tuple(elts=targets)], value=value):
                self._assign_each(targets, value)
            case ast.Assign(targets=[first, *others], value=value):
                self._assign(first, self.value(value))
                for other in others:
                    self._assign(other, self.value(first))
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                self._assign(target, self.value(value))
            case ast.AugAssign(target=target, op=operator, value=value):
                total = operators.binary(operator, self.number(target), self.number(value))
                self._assign(target, total)
            case ast.Expr(value=ast.Call() as call):
                self._call_statement(call)
            case ast.If():
                self._branch(node, "if")
                self.write("}")
            case ast.For(target=ast.Name(id=name), iter=ast.Call() as span, orelse=[]):
                self._for_range(name, span, node.body)
            case ast.While(test=test, orelse=[]):
                self._nested(f"while ({self._pure_condition(test)}) {{", node.body)
                self.write("}")
            case ast.Return(value=value):
                self._return(value)
            case ast.Break() | ast.Continue():
                self.write(f"{ast.unparse(node)};")
            case ast.Pass() | ast.Expr(value=ast.Constant()):
                pass
            case _:
                raise UnsupportedError(f"`{ast.unparse(node).splitlines()[0]}`")

    def _nested(self, opening: str, body: Sequence[ast.stmt]) -> None:
        self.write(opening)
        with self.block(body):
            self.statements(body)

    def _pure_condition(self, test: ast.expr) -> str:
        """Translate a condition that must not need any statement before it."""
        written = len(self.lines)
        text = self.condition(test).text
        if len(self.lines) > written:
            raise UnsupportedError("a call that gives several numbers, within this condition")
        return text

    def _branch(self, node: ast.If, word: str) -> None:
        self.line = node.lineno
        test = self.condition(node.test).text if word == "if" else self._pure_condition(node.test)
        self._nested(f"{word} ({test}) {{", node.body)
        match node.orelse:
            case [ast.If() as another]:
                self._branch(another, "} else if")
            case [_, *_]:
                self._nested("} else {", node.orelse)

    def _for_range(self, name: str, span: ast.Call, body: Sequence[ast.stmt]) -> None:
        if self.value(span.func) != PythonObject(range):
            raise UnsupportedError("a loop over anything but a range")
        given = [self.number(each).to(NumberKind.INT) for each in span.args]
        start = [literal(0)] if len(given) == 1 else []
        first, end, stride = (*start, *given, literal(1))[:3]
        if stride.constant is None:
            raise UnsupportedError("a range whose step is not a constant")
        inside = (n for statement in body for n in ast.walk(statement) if isinstance(n, ast.Name))
        assigned = {each.id for each in inside if isinstance(each.ctx, ast.Store)}
        if name in assigned:
            raise UnsupportedError(f"an assignment to the loop's counter, {name}")
        if any(mentions(end.text, each) for each in (name, *assigned)):
            end = self.temporary(f"{name}_end", end)
        own, earlier = self.names.of(name, name), self.variables.get(name)
        self.variables[name] = Number(own, NumberKind.INT)
        test = f"{own} {'<' if stride.constant > 0 else '>'} {end.bracketed(Precedence.SUM)}"
        move = {1: f"{own}++", -1: f"{own}--"}.get(stride.constant, f"{own} += {stride.text}")
        self._nested(f"for (int {own} = {first.text}; {test}; {move}) {{", body)
        self.write("}")
        del self.variables[name]
        if earlier is not None:
            raise UnsupportedError(f"{name} both as a variable and as a loop's counter")

    def _call_statement(self, call: ast.Call) -> None:
        if self.value(call.func) == PythonObject(lanes.store):
            array, index, value = call.args
            table = self.lanes_at(array, index)
            self._note_written(table)
            lvalue = self.data.element(table)
            self.write(f"{lvalue.text} = {self.number(value).to(lvalue.kind).text};")
        elif isinstance(result := self.value(call), Number | ValueStruct):
            self.write(f"{result.text};")

    def _note_written(self, table: Array) -> None:
        if table.c_path == "readings->messages":
            raise UnsupportedError("a change to a message that was heard")
        if table.c_path:
            self.changed.add("readings")
        else:
            self.data.uses.written.add(identity(table.source))

    def _lvalue(self, target: ast.expr) -> Number:
        """Translate a field or element that is about to be written, and record the write."""
        owner = self.value(target.value) if hasattr(target, "value") else None
        if isinstance(target, ast.Attribute) and isinstance(owner, Struct):
            self.change(owner)
        elif isinstance(target, ast.Subscript) and isinstance(owner, Array):
            self._note_written(owner)
        else:
            raise UnsupportedError(f"an assignment to {ast.unparse(target)}")
        return self.number(target)

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            if self.is_read(target.id):
                self.bind(target.id, value)
        elif isinstance(value, Number):
            lvalue = self._lvalue(target)
            self.write(f"{lvalue.text} = {value.to(lvalue.kind).text};")
        else:
            raise UnsupportedError(f"this assignment to {ast.unparse(target)}")

    def _assign_each(self, targets: Sequence[ast.expr], node: ast.expr) -> None:
        """Translate a tuple assignment. Python evaluates the whole right side before assigning."""
        values: list[Value]
        if isinstance(node, ast.Tuple):
            values = [self.value(each) for each in node.elts]
        else:
            given = self.pending(node)
            if isinstance(given, MultiResultCall) and self._receive_directly(targets, given):
                return
            values = list(self._items(given))
        if len(values) != len(targets):
            raise UnsupportedError(f"{len(values)} values for {len(targets)} names")
        for k, (target, value) in enumerate(zip(targets, values, strict=True)):
            if isinstance(value, Number) and any(
                self._may_change(t, value.text) for t in targets[:k]
            ):
                values[k] = self.temporary(
                    "new_" + re.findall(r"\w+", ast.unparse(target))[-1], value
                )
        for target, value in zip(targets, values, strict=True):
            self._assign(target, value)

    def _items(self, value: Value) -> Sequence[Value]:
        if isinstance(value, ValueStruct):
            name = self.names.fresh("given")
            self.write(f"{self.data.type_name(value.cls)} {name} = {value.text};")
            return [
                self.attribute(ValueStruct(name, value.cls), each) for each in value.cls._fields
            ]
        value = self.receive_results(value) if isinstance(value, MultiResultCall) else value
        if not isinstance(value, NumberTuple):
            raise UnsupportedError("unpacking this")
        return value.items

    def _may_change(self, target: ast.expr, code: str) -> bool:
        """Test whether assigning to the target could change the value of `code`."""
        if isinstance(target, ast.Name):
            return mentions(code, self.names.of(target.id, target.id))
        lvalue = self._lvalue(target).text.partition("[")[0]
        root = re.split(r"->|\.", lvalue)[0]
        return mentions(code, lvalue) or bool(re.search(rf"\b{root}\b(?!->|\.)|&{root}\b", code))

    def _receive_directly(self, targets: Sequence[ast.expr], outputs: MultiResultCall) -> bool:
        """Have a call write its results straight to the targets, if that is safe. Say if it was."""
        if len(targets) != len(outputs.kinds):
            return False
        lvalues = []
        for target, kind in zip(targets, outputs.kinds, strict=True):
            if isinstance(target, ast.Name) and self.is_read(target.id):
                lvalues.append(self.variable(target.id, kind))
            elif isinstance(target, ast.Name):
                return False
            else:
                lvalues.append(self._lvalue(target))
                root = re.split(r"->|\.", lvalues[-1].text)[0]
                if any(each == root or each.startswith(f"&{root}") for each in outputs.arguments):
                    return False
            if lvalues[-1].kind.c_type != kind.c_type:
                return False
        declared = []
        for target, lvalue in zip(targets, lvalues, strict=True):
            if isinstance(target, ast.Name):
                if self.declaration(target.id, lvalue.kind.c_type) != lvalue.text:
                    declared.append((lvalue.kind.c_type, lvalue.text))
                self.variables[target.id] = lvalue
        self.declare(declared)
        self.emit_call(outputs, [f"&{lvalue.text}" for lvalue in lvalues])
        return True

    def _return(self, node: ast.expr | None) -> None:
        value = self.pending(node) if node else None
        if isinstance(value, Number):
            self.result = self.variable(RESULT, value.kind)
            self.write(f"return {value.to(self.result.kind).text};")
        elif isinstance(value, ValueStruct):
            self.result = value
            self.write(f"return {value.text};")
        elif isinstance(value, NumberTuple | MultiResultCall):
            self._return_several(node, value)
        elif value is not None:
            raise UnsupportedError("returning anything but numbers")
        if (
            not isinstance(value, Number | ValueStruct)
            and self.line != self.source.tree.body[-1].lineno
        ):
            self.write("return;")

    def _return_several(self, node: ast.expr | None, value: NumberTuple | MultiResultCall) -> None:
        """Return several numbers through pointer parameters."""
        kinds = (
            value.kinds
            if isinstance(value, MultiResultCall)
            else [item.kind for item in value.items]
        )
        names = [getattr(each, "id", "") for each in getattr(node, "elts", ())]
        if not names or not all(names):
            names = [str(k + 1) for k in range(len(kinds))]
        output_names = (self.names.of((RESULT, k), f"out_{name}") for k, name in enumerate(names))
        self.outputs = [
            Number(name, self.variable(f"{RESULT} {k}", kind).kind)
            for k, (name, kind) in enumerate(zip(output_names, kinds, strict=True))
        ]
        if isinstance(value, MultiResultCall):
            if [each.kind.c_type for each in self.outputs] == [kind.c_type for kind in kinds]:
                self.emit_call(value, [each.text for each in self.outputs])
                return
            value = self.receive_results(value)
        for output, item in zip(self.outputs, value.items, strict=True):
            self.write(f"*{output.text} = {item.to(output.kind).text};")
