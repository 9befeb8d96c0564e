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
    """Python that has no C here. The message says what it is."""


class Kind(IntEnum):
    """Of a number. Each can stand in for those after it."""

    TRUTH = 0
    ROBOT = 1  # the robot's own number, which picks its own row of an array
    WHOLE = 2
    REAL = 3

    @property
    def c_type(self) -> str:
        return "float" if self is Kind.REAL else "int"


class Binding(IntEnum):
    """How tightly an expression holds together."""

    CHOICE, EITHER, BOTH, BITS, COMPARISON, SUM, PRODUCT, SIGN, ATOM = range(9)


@dataclass(frozen=True)
class Number:
    text: str
    kind: Kind
    binding: Binding = Binding.ATOM
    known: int | None = None  # the value of a whole constant

    def within(self, binding: int) -> str:
        """The text, in brackets unless it holds at least that tightly."""
        return self.text if self.binding >= binding else f"({self.text})"

    def to(self, kind: Kind) -> "Number":
        if (kind is Kind.REAL) == (self.kind is Kind.REAL):
            return self
        if kind is Kind.REAL and re.fullmatch(r"-?\d+", self.text):
            return literal(float(self.text))
        return Number(f"({kind.c_type}){self.within(Binding.SIGN)}", kind, Binding.SIGN)


def kind_of(value: Any) -> Kind:
    if isinstance(value, bool | np.bool_):
        return Kind.TRUTH
    return Kind.WHOLE if isinstance(value, int | np.integer) else Kind.REAL


def literal(value: Any) -> Number:
    kind, binding = kind_of(value), Binding.SIGN if value < 0 else Binding.ATOM
    if kind is Kind.REAL:
        return Number(float_literal(float(value)), kind, binding)
    if abs(int(value)) >= 2**31:
        raise UnsupportedError(f"the number {value}, which does not fit an int")
    return Number(str(int(value)), kind, binding, int(value))


@dataclass(frozen=True)
class Several:
    """A tuple of numbers. One that has a name is a C array."""

    items: Sequence[Number]
    name: str | None = None


@dataclass(frozen=True)
class Bundle:
    """A named tuple of numbers that the code makes: a structure, passed by value."""

    text: str
    cls: Any


@dataclass(frozen=True)
class Outputs:
    """A call that gives several numbers, before it is known where they are to go."""

    function: str
    arguments: Sequence[str]
    kinds: Sequence[Kind]
    names: Sequence[str]


@dataclass(frozen=True)
class Struct:
    """A `LaneStruct` that changes. `text` is a pointer to it, or else the structure itself."""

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
    """Something bound to a stage whose fields are looked up as it is translated: a named tuple or
    a constant `LaneStruct`. It is no parameter in C."""

    source: Any
    name: str
    place: str | None = None  # within the readings


@dataclass(frozen=True)
class Table:
    """An array, with the indices given so far."""

    source: np.ndarray
    name: str
    place: str | None = None  # within the readings
    indices: tuple[Number, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.source.shape[len(self.indices) :]


@dataclass(frozen=True)
class Known:
    """A Python object that is no data: a module, a function or a class."""

    source: Any


Value = Number | Several | Bundle | Outputs | Struct | Record | Table | Known | None
