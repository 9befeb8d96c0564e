"""Deciding where each argument of a stage lives in C: as a constant, in memory, or as scratch."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sim.backend.lanes import WIDTH
from sim.backend.records import Packed
from sim.backend.structs import LaneStruct
from sim.robots.readings import Readings
from swarmgrn.exports.c99.text import ARDUINO, RESERVED, Names, snake_case
from swarmgrn.exports.c99.values import (
    Array,
    Number,
    NumberKind,
    PythonObject,
    Record,
    Struct,
    UnsupportedError,
    Value,
    kind_of,
    literal,
)

_NUMBERS = (bool, int, float, np.generic)
_UNPREFIXED = ("rules", "devices")  # These records' fields become macros without the record's name.
_FLAGS = (".seen", "->heard")  # C stores these fields of the readings as bytes.

Identity = tuple[int, int]


def identity(data: np.ndarray | LaneStruct) -> Identity:
    """Return a key that is the same for two views of the same data."""
    array = data.array if isinstance(data, LaneStruct) else data
    return array.ctypes.data, array.size


def _private(name: str) -> str:
    """Name a private constant. The prefix avoids a platform's macros, such as PI."""
    return f"GRN_{name.upper().lstrip('_')}"


def parts_of(thing: Any) -> Iterator[np.ndarray | LaneStruct]:
    """Yield the arrays and structures in a record, at any depth."""
    thing = thing.unpacked if isinstance(thing, Packed) else thing
    if isinstance(thing, np.ndarray | LaneStruct):
        yield thing
    elif isinstance(thing, tuple):
        for each in thing:
            yield from parts_of(each)


@dataclass
class Uses:
    """How the stages use each array. Translation is repeated until these sets stop growing."""

    written: set[Identity] = field(default_factory=set)  # These arrays are written to.
    with_lanes: set[Identity] = field(default_factory=set)  # Their last axis is the lanes.
    per_robot: set[Identity] = field(default_factory=set)  # Their first axis is the robots.

    def __len__(self) -> int:
        return len(self.written) + len(self.with_lanes) + len(self.per_robot)


class Data:
    """The declarations that a program needs, keyed by their C names.

    `hidden` holds the simulator's data that no real robot could know, which a stage may not read.
    """

    def __init__(self, uses: Uses, hidden: set[Identity]) -> None:
        self.uses, self.names, self._hidden = uses, Names(RESERVED | ARDUINO), hidden
        self.exposed: dict[str, Number] = {}  # The header's macros.
        self.constants: dict[str, tuple[Number, str | None]] = {}
        self.tables: dict[str, np.ndarray] = {}
        self.memory: dict[str, np.ndarray | LaneStruct] = {}
        self.types: dict[str, Any] = {}
        self._members = Names({*RESERVED, "step"})
        self._views: dict[str, type] = {}  # The class of each member. All stages must agree on it.
        self.in_readings: dict[
            Identity, str
        ] = {}  # The C path of sensed data that is passed alone.

    def value_of(self, thing: Any, name: str, c_path: str | None = None) -> Value:
        """Translate a stage's argument, or a field of one."""
        thing = thing.unpacked if isinstance(thing, Packed) else thing
        if isinstance(thing, _NUMBERS):
            return self.expose(name, thing)
        if isinstance(thing, Readings):
            return Record(thing, name, "readings->")
        if isinstance(thing, tuple):
            return Record(thing, snake_case(type(thing).__name__), c_path and f"{c_path}.")
        if not isinstance(thing, np.ndarray | LaneStruct):
            return PythonObject(thing)
        if identity(thing) in self._hidden and identity(thing)[1]:
            raise UnsupportedError(f"{name}, which the simulator knows and a robot does not")
        c_path = c_path or self.in_readings.get(identity(thing))
        if isinstance(thing, np.ndarray):
            return Array(thing, name, c_path)
        if thing.constant and not thing.several:
            return Record(thing, snake_case(type(thing).__name__))
        if not c_path:
            member = self.keep(thing, name)
            if self._views.setdefault(member, type(thing)) is not type(thing):
                raise UnsupportedError(f"{name}, which another stage takes as another structure")
            self.memory[member], c_path = thing, f"memory->{member}"
        return Struct(c_path, type(thing), False)

    def field_of(self, record: Record, name: str) -> Value:
        if not hasattr(record.source, name):
            raise UnsupportedError(f"{name}, which is no field of {record.name}")
        held = getattr(record.source, name)
        full = name if record.name in _UNPREFIXED else f"{record.name}_{name}"
        if isinstance(record.source, LaneStruct):
            return self.expose(full, float(held[0]))
        return self.value_of(held, full, record.c_path and record.c_path + name)

    def expose(self, name: str, value: Any) -> Number:
        """Define a parameter of the robot, task or controller as a macro in the header."""
        number = literal(value)
        macro = self.names.of((name, number), f"SWARMGRN_{name.upper()}")
        self.exposed[macro] = number
        return Number(macro, number.kind, constant=number.constant)

    def constant(self, name: str, value: Any, remark: str | None = None) -> Value:
        """Translate a module-level name. A number becomes a private constant."""
        if isinstance(value, np.ndarray):
            return Array(value, name)
        if not isinstance(value, _NUMBERS):
            return PythonObject(value)
        number = literal(value)
        own = self.names.of(("constant", name, number), _private(name))
        self.constants[own] = number, remark or self.constants.get(own, (None, None))[1]
        return Number(own, number.kind, constant=number.constant)

    def keep(self, thing: np.ndarray | LaneStruct, name: str) -> str:
        """Add an array or structure to the robot's memory, and return its member name."""
        member = self._members.of(identity(thing), name)
        self.memory.setdefault(member, thing)
        return member

    def kept(self) -> dict[str, np.ndarray | LaneStruct]:
        """Return the memory that persists between steps, leaving out scratch arrays."""
        return {
            name: thing
            for name, thing in self.memory.items()
            if isinstance(thing, LaneStruct) or identity(thing) in self.uses.per_robot
        }

    def type_name(self, cls: Any) -> str:
        is_lane_struct = issubclass(cls, LaneStruct)
        preferred = f"swarmgrn_{snake_case(cls.__name__)}" if is_lane_struct else cls.__name__
        name = self.names.of(cls, preferred)
        self.types[name] = cls
        return name

    def element(self, table: Array) -> Number:
        """Return the C expression for an element of an array."""
        own, indices = identity(table.source), table.indices
        if indices and indices[0].kind is NumberKind.ROBOT and own in self.uses.written:
            self.uses.per_robot.add(own)
            indices = indices[1:]
        elif own in self.uses.per_robot:
            raise UnsupportedError(f"another robot's row of {table.name}")
        if table.c_path:
            name = table.c_path
        elif own in self.uses.written:
            name = f"memory->{self.keep(table.source, table.name)}"
        else:
            name = self.names.of(own, _private(table.name))
            self.tables[name] = table.source
        text = name + "".join(f"[{index.text}]" for index in indices)
        is_flag = table.c_path and table.c_path.endswith(_FLAGS)
        return Number(text, NumberKind.INT if is_flag else kind_of(table.source.dtype.type(0)))

    def without_lanes(self, thing: np.ndarray | LaneStruct) -> np.ndarray:
        """Return a view of the data without its lane axis, and with a first axis of robots."""
        if isinstance(thing, LaneStruct):
            return thing.array[..., 0] if thing.several else thing.array[None, :, 0]
        with_lanes = identity(thing) in self.uses.with_lanes and thing.shape[-1] == WIDTH
        view = thing[..., 0] if with_lanes else thing
        return view if identity(thing) in self.uses.per_robot else view[None]
