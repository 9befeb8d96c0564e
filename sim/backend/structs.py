"""Structures whose fields are Lanes: a robot's memory, its belief, its gains.

    class Wheels(LaneStruct):
        left: Lanes
        right: Lanes

Compiled code reads and assigns `wheels.left` as it would a variable. Python sees the same numbers
as a view of `wheels.array`. `Wheels()` is one structure, and `Wheels(12)` one each for 12 robots.
"""

import hashlib
import inspect
import operator
from collections.abc import Iterable
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from sim.backend import lanes


class LaneStruct:
    """`array` is (field, lane), or (robot, field, lane). It starts as zeros."""

    names: ClassVar[tuple[str, ...]] = ()
    constant: ClassVar[bool] = False  # compiled code never writes it, so LLVM may hoist its loads

    def __init_subclass__(cls, constant: bool | None = None) -> None:
        cls.constant = cls.constant if constant is None else constant
        for name in inspect.get_annotations(cls):
            if name not in cls.names:
                setattr(cls, name, _field(len(cls.names)))
                cls.names = (*cls.names, name)

    def __init__(self, robots: int | None = None) -> None:
        self.array = lanes.zeros(*([] if robots is None else [robots]), len(self.names))

    @classmethod
    def of(cls, values: np.ndarray) -> Self:
        """One structure, with a copy of these values (field, lane)."""
        struct = cls()
        struct.array[:] = values
        return struct

    @classmethod
    def over(cls, array: np.ndarray) -> Self:
        """The same numbers as `array`, under this structure's names."""
        assert array.flags.c_contiguous
        assert array.shape[-2:] == (len(cls.names), lanes.WIDTH)
        struct = cls.__new__(cls)
        struct.array = array
        return struct

    @property
    def several(self) -> bool:
        return self.array.ndim == 3

    @property
    def address(self) -> int:
        return lanes.address_of(self.array)

    def __getitem__(self, robot: int) -> Self:
        return self.over(self.array[robot])


def _field(index: int) -> property:
    def assign(struct: LaneStruct, value: Any) -> None:
        struct.array[..., index, :] = value

    return property(lambda struct: struct.array[..., index, :], assign)


def constants(name: str, fields: Iterable[str]) -> Any:
    """A constant LaneStruct class with these fields, for names that are only known from a table."""
    annotations = dict.fromkeys(fields, lanes.Lanes)
    return type(name, (LaneStruct,), {"__annotations__": annotations}, constant=True)


class StructType(types.Type):
    """In compiled code, the address of one structure, or of the first of `several`."""

    def __init__(self, kind: str, names: tuple[str, ...], constant: bool, several: bool) -> None:
        self.kind, self.names, self.constant, self.several = kind, names, constant, several
        digest = hashlib.sha256(repr((names, constant, several)).encode()).hexdigest()
        super().__init__(f"{kind}_{digest[:12]}")


_struct_type = cache(StructType)


def struct_type(struct: type[LaneStruct], several: bool) -> StructType:
    return _struct_type(struct.__name__, struct.names, struct.constant, several)


register_model(StructType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.FloatType().as_pointer())
)


@infer_getattr
class _StructFields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return lanes.LANES_TYPE if name in struct.names and not struct.several else None


@lower_getattr_generic(StructType)
def _read(context: Any, builder: Any, struct: StructType, address: Any, name: str) -> Any:
    row = ir.IntType(64)(struct.names.index(name))
    value = builder.load(lanes.row_address(builder, address, row), align=4)
    if struct.constant:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_setattr_generic(StructType)
def _assign(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    struct = signature.args[0]
    if struct.constant:
        raise TypeError(f"compiled code cannot assign {name}, since {struct.kind} is constant")
    row = lanes.row_address(builder, values[0], ir.IntType(64)(struct.names.index(name)))
    lanes.store_row(context, builder, signature.args[1], values[1], row)


@type_callable(operator.getitem)
def _type_of_member(_: Any) -> Any:
    def typer(structs: Any, robot: Any) -> Any:
        if isinstance(structs, StructType) and structs.several and isinstance(robot, types.Integer):
            return StructType(structs.kind, structs.names, structs.constant, several=False)
        return None

    return typer


@lower_builtin(operator.getitem, StructType, types.Integer)
def _member(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    size = ir.IntType(64)(len(signature.args[0].names) * lanes.WIDTH)
    robot = context.cast(builder, values[1], signature.args[1], types.int64)
    return builder.gep(values[0], [builder.mul(robot, size)])
