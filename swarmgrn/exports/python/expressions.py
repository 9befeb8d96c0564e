"""The names, types and expressions of the exported C, as Python."""

import ast
import builtins
import keyword
import re
from collections.abc import Iterable
from typing import Any

from pycparser import c_ast as c

_ZEROS = {"float": "0.0", "int": "0", "char": "0"}
_CASTS = {"float": "float", "int": "_whole", "char": "int"}
_OPERATORS = {"&&": "and", "||": "or", "!": "not "}
_LITERALS = {"INFINITY": "math.inf", "NAN": "math.nan"}


def base_type(declared: Any) -> str:
    """Return the element type: `float` for a float, an array of floats or a pointer to one."""
    while not isinstance(declared, c.IdentifierType):
        declared = declared.type
    return declared.names[-1]


def is_number(declared: Any) -> bool:
    return isinstance(declared, c.TypeDecl) and base_type(declared) in _ZEROS


class PythonExpressions:
    """Translates C expressions. The C's public names stay public; the rest gain an underscore."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self.top_level: dict[str, str] = dict(_LITERALS)
        self.divisors: set[str] = set()  # The constants that are not zero.
        self.maths: set[str] = set()  # The functions of <math.h> that are called.

    def define(self, name: str, is_type: bool = False) -> str:
        word = name.removeprefix("SWARMGRN_")
        if is_type and name.startswith("swarmgrn_"):
            word = re.sub(r"_(?=[A-Z])", "", name.removeprefix("swarmgrn_").title())
        elif word == name:
            word = "_" + name.removeprefix("GRN_")
        while word in self._taken:
            word += "_"
        self._taken.add(word)
        self.top_level[name] = word
        return word

    def variable(self, name: str) -> str:
        is_taken = keyword.iskeyword(name) or hasattr(builtins, name) or name == "math"
        return self.top_level.get(name, f"{name}_" if is_taken else name)

    def code(self, node: Any) -> str:
        """Translate an expression, with no needless brackets."""
        return ast.unparse(ast.parse(self._bracketed(node), mode="eval"))

    def initial(self, declared: Any, given: Any = None) -> str:
        """Return the value of a new variable: what is given, or else zeros."""
        if isinstance(given, c.InitList):
            items = given.exprs
            if len(items) > 1 or getattr(items[0], "value", None) != "0":
                if isinstance(declared, c.ArrayDecl):
                    return f"[{', '.join(self.initial(declared.type, item) for item in items)}]"
                return f"{self.top_level[base_type(declared)]}({', '.join(map(self.code, items))})"
        elif given is not None:
            return self.code(given)
        if isinstance(declared, c.ArrayDecl):
            item, length = self.initial(declared.type), self.code(declared.dim)
            if isinstance(declared.type, c.ArrayDecl):
                return f"[{item} for _ in range({length})]"
            return f"[{item}] * {length if length.isalnum() else f'({length})'}"
        if isinstance(declared, c.PtrDecl):
            return "()"
        return _ZEROS.get(base_type(declared)) or f"{self.top_level[base_type(declared)]}()"

    def _bracketed(self, node: Any) -> str:
        part = self._bracketed
        match node:
            case c.Constant(value=digits):
                return digits.removesuffix("f")
            case c.ID(name=name):
                return self.variable(name)
            case c.StructRef(name=owner, field=field):
                return f"{part(owner)}.{field.name}"
            case c.ArrayRef(name=owner, subscript=index):
                return f"{part(owner)}[{part(index)}]"
            case c.UnaryOp(op="&" | "*", expr=operand):
                return part(operand)
            case c.UnaryOp(op="-" | "!" | "~" as sign, expr=operand):
                return f"({_OPERATORS.get(sign, sign)}{part(operand)})"
            case c.BinaryOp(op="/", left=left, right=right) if not self._is_divisor(right):
                return f"_divide({part(left)}, {part(right)})"
            case c.BinaryOp(op=sign, left=left, right=right):
                return f"({part(left)} {_OPERATORS.get(sign, sign)} {part(right)})"
            case c.TernaryOp(cond=test, iftrue=chosen, iffalse=other):
                return f"({part(chosen)} if {part(test)} else {part(other)})"
            case c.Cast(to_type=kind, expr=operand):
                return f"{_CASTS[base_type(kind)]}({part(operand)})"
            case c.CompoundLiteral(type=kind, init=items):
                return self.initial(kind.type, items)
            case c.FuncCall(name=c.ID(name=name), args=given):
                if name not in self.top_level:
                    self.maths.add(name)
                    self.define(name)
                return f"{self.top_level[name]}({', '.join(map(part, given or ()))})"
        raise NotImplementedError(f"no Python for the C at {node.coord}")

    def _is_divisor(self, node: Any) -> bool:
        """Test whether a divisor is known to be nonzero. Unlike C, Python raises on a zero one."""
        if isinstance(node, c.Constant):
            return float(node.value.removesuffix("f")) != 0
        return isinstance(node, c.ID) and node.name in self.divisors
