"""The constants, structures and functions of the exported C, as Python.

It takes only the C that `c99` writes. A pointer to a number is always a result there, so it becomes
one of several values that a function returns.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from pycparser import c_ast as c

from swarmgrn.exports.c99.text import INDENT
from swarmgrn.exports.python.expressions import PythonExpressions, base_type, is_number
from swarmgrn.exports.python.parsing import parsed

Lines = Iterator[str]


def translated(source: str, taken: Iterable[str]) -> str:
    """Translate C source to Python, avoiding the names in `taken`."""
    return "\n".join(_Translation(source, taken).module())


def _indented(lines: Lines) -> list[str]:
    return [INDENT + line if line else "" for line in lines] or [f"{INDENT}pass"]


class _Translation(PythonExpressions):
    def __init__(self, source: str, taken: Iterable[str]) -> None:
        super().__init__(taken)
        self._parsed = parsed(source)
        self._results: dict[str, list[str]] = {}  # The result parameters of each function.
        self._returned = ""  # What the current function returns.

    def module(self) -> Lines:
        for node in self._parsed.definitions:
            match node:
                case c.Typedef():
                    yield from ("", "", *self._remarked(node, self._structure(node)), "", "")
                case c.FuncDef():
                    yield from ("", "", *self._remarked(node, self._function(node)), "", "")
                case c.Decl(type=c.Enum(values=listed)):
                    (entry,) = listed.enumerators
                    yield from self._remarked(entry, self._constant(entry.name, None, entry.value))
                case c.Decl(type=declared, init=value) if value:
                    yield from self._remarked(node, self._constant(node.name, declared, value))
        for name in sorted(self.maths):
            yield f"{self.top_level[name]} = _like_c(math.{name.removesuffix('f')})"

    def _remarked(self, node: Any, lines: Lines) -> Lines:
        """Yield the lines, with the comments from the node's first line in the C."""
        line = node.type.type.coord.line if isinstance(node, c.Typedef) else node.coord.line
        above, beside = self._parsed.above.pop(line, ""), self._parsed.beside.pop(line, "")
        yield from (f"# {each}".rstrip() for each in above.splitlines())
        for number, each in enumerate(lines):
            yield f"{each}  # {' '.join(beside.split())}" if beside and not number else each

    def _constant(self, name: str, declared: Any, value: Any) -> Lines:
        if self._is_divisor(value):
            self.divisors.add(name)
        yield f"{self.define(name)} = {self.initial(declared, value)}"

    def _structure(self, node: Any) -> Lines:
        yield "@dataclass(slots=True)"
        yield f"class {self.define(node.name, is_type=True)}:"
        members = node.type.type.decls
        for earlier, member in zip([None, *members], members, strict=False):
            if earlier and isinstance(earlier.type, c.PtrDecl):  # It is the length of that list.
                yield f"{INDENT}{member.name} = property(lambda self: len(self.{earlier.name}))"
            else:
                yield from _indented(self._remarked(member, self._member(member)))

    def _member(self, member: Any) -> Lines:
        kind, zero = base_type(member.type), self.initial(member.type)
        if is_number(member.type):
            yield f"{member.name}: {kind} = {zero}"
        elif isinstance(member.type, c.TypeDecl):
            own = self.top_level[kind]
            yield f"{member.name}: {own} = field(default_factory={own})"
        else:
            yield f"{member.name}: Sequence = field(default_factory=lambda: {zero})"

    def _function(self, node: Any) -> Lines:
        name, given = node.decl.name, [each for each in node.decl.type.args if each.name]
        own = self.define(name)
        results = [
            e.name for e in given if isinstance(e.type, c.PtrDecl) and is_number(e.type.type)
        ]
        self._results[name], self._returned = results, ", ".join(results)
        taken = (self.variable(each.name) for each in given if each.name not in results)
        yield f"def {own}({', '.join(taken)}):"
        if name == "swarmgrn_reset":  # The C clears raw bytes.
            yield f"{INDENT}memory.__init__()"
            return
        yield from self._block(node.body)
        if results:
            yield f"{INDENT}return {self._returned}"

    def _block(self, node: Any) -> list[str]:
        nodes = (node.block_items or ()) if isinstance(node, c.Compound) else [node]
        return _indented(line for n in nodes for line in self._remarked(n, self._statement(n)))

    def _statement(self, node: Any) -> Lines:
        match node:
            case c.Decl(name=name, type=declared, init=value):
                if value or not is_number(declared):
                    yield f"{self.variable(name)} = {self.initial(declared, value)}"
            case c.Assignment(op=sign, lvalue=lvalue, rvalue=value):
                yield f"{self.code(lvalue)} {sign} {self.code(value)}"
            case c.UnaryOp(op="p++", expr=lvalue):
                yield f"{self.code(lvalue)} += 1"
            case c.FuncCall():
                yield self._call(node)
            case c.If():
                yield from self._branch(node, "if")
            case c.For(init=c.DeclList(decls=[counter]), cond=test, next=increment):
                span = [self.code(counter.init), self.code(test.right)]
                if increment.op != "p++":
                    span.append("-1" if increment.op == "p--" else self.code(increment.rvalue))
                bounds = span[1] if span[::2] == ["0"] else ", ".join(span)
                yield f"for {self.variable(counter.name)} in range({bounds}):"
                yield from self._block(node.stmt)
            case c.While(cond=test):
                yield f"while {self.code(test)}:"
                yield from self._block(node.stmt)
            case c.Return(expr=value):
                yield f"return {self.code(value) if value else self._returned}".rstrip()
            case c.Break() | c.Continue():
                yield type(node).__name__.lower()
            case c.Cast():  # It only tells a compiler that a parameter is unused.
                pass
            case _:
                raise NotImplementedError(f"no Python for the C at {node.coord}")

    def _branch(self, node: Any, word: str) -> Lines:
        yield f"{word} {self.code(node.cond)}:"
        yield from self._block(node.iftrue)
        if isinstance(node.iffalse, c.If):
            yield from self._branch(node.iffalse, "elif")
        elif node.iffalse:
            yield "else:"
            yield from self._block(node.iffalse)

    def _call(self, node: Any) -> str:
        if not (count := len(self._results.get(node.name.name, ()))):
            return self.code(node)
        given = node.args.exprs
        call = self.code(c.FuncCall(node.name, c.ExprList(given[:-count])))
        return f"{', '.join(map(self.code, given[-count:]))} = {call}"
