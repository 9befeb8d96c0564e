"""What a Python expression stands for while it is being translated."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from sim.backend.structs import LaneStruct
from swarmgrn.exports.c99.text import float_literal


class UnsupportedError(Exception):
    """The Python has no translation to C. The message names the construct."""


class NumberKind(IntEnum):
    """The type of a number. Each kind can be widened to those after it."""

    BOOL = 0
    ROBOT = 1  # The robot's own index, which selects its row of an array.
    INT = 2
    FLOAT = 3

    @property
    def c_type(self) -> str:
        return "float" if self is NumberKind.FLOAT else "int"


class Precedence(IntEnum):
    """The precedence of a C expression, from the loosest to the tightest."""

    TERNARY, OR, AND, BITWISE, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(9)


@dataclass(frozen=True)
class Number:
    """A C expression that gives one number."""

    text: str
    kind: NumberKind
    precedence: Precedence = Precedence.ATOM
    constant: int | None = None  # Its value, if it is an integer constant.

    def bracketed(self, precedence: int) -> str:
        """Return the text, in brackets if its precedence is below `precedence`."""
        return self.text if self.precedence >= precedence else f"({self.text})"

    def to(self, kind: NumberKind) -> "Number":
        """Cast between `int` and `float`, if need be."""
        if (kind is NumberKind.FLOAT) == (self.kind is NumberKind.FLOAT):
            return self
        if kind is NumberKind.FLOAT and re.fullmatch(r"-?\d+", self.text):
            return literal(float(self.text))
        return Number(f"({kind.c_type}){self.bracketed(Precedence.UNARY)}", kind, Precedence.UNARY)


def kind_of(value: Any) -> NumberKind:
    if isinstance(value, bool | np.bool_):
        return NumberKind.BOOL
    return NumberKind.INT if isinstance(value, int | np.integer) else NumberKind.FLOAT


def literal(value: Any) -> Number:
    kind, precedence = kind_of(value), Precedence.UNARY if value < 0 else Precedence.ATOM
    if kind is NumberKind.FLOAT:
        return Number(float_literal(float(value)), kind, precedence)
    if abs(int(value)) >= 2**31:
        raise UnsupportedError(f"the number {value}, which does not fit an int")
    return Number(str(int(value)), kind, precedence, int(value))


@dataclass(frozen=True)
class NumberTuple:
    """A tuple of numbers. One that has a name is a C array."""

    items: Sequence[Number]
    name: str | None = None


@dataclass(frozen=True)
class ValueStruct:
    """A named tuple of numbers that the code builds. In C it is a structure, passed by value."""

    text: str
    cls: Any


@dataclass(frozen=True)
class MultiResultCall:
    """A call with several results, whose destination is not yet known."""

    function: str
    arguments: Sequence[str]
    kinds: Sequence[NumberKind]
    names: Sequence[str]


@dataclass(frozen=True)
class Struct:
    """A mutable `LaneStruct`. `text` is a pointer to it, or else the structure itself."""

    text: str
    cls: type[LaneStruct]
    is_pointer: bool

    @property
    def address(self) -> str:
        return self.text if self.is_pointer else f"&{self.text}"

    def member(self, name: str) -> str:
        return f"{self.text}{'->' if self.is_pointer else '.'}{name}"


@dataclass(frozen=True)
class Record:
    """A named tuple or constant `LaneStruct` that is bound to a stage.

    Its fields are looked up during translation, so it is not a parameter in C.
    """

    source: Any
    name: str
    c_path: str | None = None  # Its C expression, if it is part of the readings.


@dataclass(frozen=True)
class Array:
    """An array, with the indices given so far."""

    source: np.ndarray
    name: str
    c_path: str | None = None  # Its C expression, if it is part of the readings.
    indices: tuple[Number, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.source.shape[len(self.indices) :]


@dataclass(frozen=True)
class PythonObject:
    """A Python object that is not data: a module, a function or a class."""

    source: Any


Value = (
    Number
    | NumberTuple
    | ValueStruct
    | MultiResultCall
    | Struct
    | Record
    | Array
    | PythonObject
    | None
)
