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

    TRUTH = 0
    ROBOT = 1  # the robot's own number, which picks its own row of an array
    WHOLE = 2
    REAL = 3

    @property
    def c_type(self) -> str:
        return "float" if self is NumberKind.REAL else "int"


class Binding(IntEnum):
    """The precedence of a C expression, from the loosest to the tightest."""

    CHOICE, EITHER, BOTH, BITS, COMPARISON, SUM, PRODUCT, SIGN, ATOM = range(9)


@dataclass(frozen=True)
class Number:
    text: str
    kind: NumberKind
    binding: Binding = Binding.ATOM
    known: int | None = None  # the value of a whole constant

    def within(self, binding: int) -> str:
        """Return the text, in brackets if its precedence is below `binding`."""
        return self.text if self.binding >= binding else f"({self.text})"

    def to(self, kind: NumberKind) -> "Number":
        if (kind is NumberKind.REAL) == (self.kind is NumberKind.REAL):
            return self
        if kind is NumberKind.REAL and re.fullmatch(r"-?\d+", self.text):
            return literal(float(self.text))
        return Number(f"({kind.c_type}){self.within(Binding.SIGN)}", kind, Binding.SIGN)


def kind_of(value: Any) -> NumberKind:
    if isinstance(value, bool | np.bool_):
        return NumberKind.TRUTH
    return NumberKind.WHOLE if isinstance(value, int | np.integer) else NumberKind.REAL


def literal(value: Any) -> Number:
    kind, binding = kind_of(value), Binding.SIGN if value < 0 else Binding.ATOM
    if kind is NumberKind.REAL:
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
    """A call with several results, whose destination is not yet known."""

    function: str
    arguments: Sequence[str]
    kinds: Sequence[NumberKind]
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
    """A named tuple or constant `LaneStruct` that is bound to a stage.

    Its fields are looked up during translation, so it is not a parameter in C.
    """

    source: Any
    name: str
    place: str | None = None  # Its C expression, if it is part of the readings.


@dataclass(frozen=True)
class Array:
    """An array, with the indices given so far."""

    source: np.ndarray
    name: str
    place: str | None = None  # Its C expression, if it is part of the readings.
    indices: tuple[Number, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.source.shape[len(self.indices) :]


@dataclass(frozen=True)
class Known:
    """A Python object that is no data: a module, a function or a class."""

    source: Any


Value = Number | Several | Bundle | Outputs | Struct | Record | Array | Known | None
