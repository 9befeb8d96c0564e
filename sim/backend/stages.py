"""Stages: the parts that a step is made of, and the loop that runs them.

A stage is a function of records, structures and whole numbers. Calling it from Python does not run
it, but binds those arguments. A `Plan` is a list of bound stages, and runs them for many steps
without Python's lock. Each stage is compiled and cached alone and called by its address, so any
mission goes with any robot and any controller at no further cost in compiling.

Last parameters named `step` or `robot` are filled in by the loop. A `robot_stage` runs once for
each robot, and is handed that robot's own member of any structure that has one for each. Robot
stages that follow one another run together, robot by robot, so they can share scratch space.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from sim.backend.compiling import c_function, kernel
from sim.backend.records import pack
from sim.backend.structs import LaneStruct, struct_type

MAX_ARGUMENTS = 10
# A call is a row of words. An argument is a first value, plus so much a robot and so much a step.
_ADDRESS, _GROUP, _FIRST = range(3)
_A_ROBOT, _A_STEP, _WORDS = (_FIRST + k * MAX_ARGUMENTS for k in (1, 2, 3))


class Stage:
    def __init__(self, function: Callable[..., None], each_robot: bool) -> None:
        self.function, self.each_robot = function, each_robot
        self.parameters = tuple(inspect.signature(function).parameters)
        self.counters = tuple(name for name in self.parameters if name in ("step", "robot"))
        assert len(self.parameters) <= MAX_ARGUMENTS
        self._compiled: dict[tuple[Any, ...], Any] = {}

    def __call__(self, *arguments: Any) -> "Call":
        if len(arguments) + len(self.counters) != len(self.parameters):
            raise TypeError(f"the stage {self.function.__name__} takes {self.parameters}")
        return Call(
            self, tuple(pack(each) if isinstance(each, tuple) else each for each in arguments)
        )

    def address(self, kinds: tuple[Any, ...]) -> int:
        key = tuple([kind.name for kind in kinds])  # Numba's types are slow to hash
        if key not in self._compiled:
            self._compiled.setdefault(key, c_function(self.function, kinds))
        return self._compiled[key].address


def stage(function: Callable[..., None]) -> Stage:
    """Runs once a step."""
    return Stage(function, each_robot=False)


def robot_stage(function: Callable[..., None]) -> Stage:
    """Runs once a step for each robot."""
    return Stage(function, each_robot=True)


@dataclass(frozen=True)
class Call:
    """A stage with its arguments."""

    stage: Stage
    arguments: tuple[Any, ...]

    def kinds(self) -> tuple[Any, ...]:
        """The Numba type of every parameter."""
        return (*map(self._kind, self.arguments), *[types.int64] * len(self.stage.counters))

    def lay_out(self, row: np.ndarray) -> None:
        row[_ADDRESS] = self.stage.address(self.kinds())
        for k, argument in enumerate(self.arguments):
            row[_FIRST + k] = argument if isinstance(argument, int) else argument.address
            if self.stage.each_robot and isinstance(argument, LaneStruct) and argument.several:
                row[_A_ROBOT + k] = argument.array.strides[0]
        for k, counter in enumerate(self.stage.counters, len(self.arguments)):
            row[(_A_STEP if counter == "step" else _A_ROBOT) + k] = 1

    def _kind(self, argument: Any) -> Any:
        if isinstance(argument, LaneStruct):
            return struct_type(type(argument), argument.several and not self.stage.each_robot)
        return types.int64 if isinstance(argument, int) else argument._numba_type_


class Plan:
    """Calls in their order. Making one compiles them, or loads them from the cache."""

    def __init__(self, calls: Iterable[Call], robots: int) -> None:
        self.calls, self._robots = list(calls), robots
        self._table = np.zeros((len(self.calls), _WORDS), np.int64)
        first = 0
        for each_robot, group in groupby(self.calls, lambda call: call.stage.each_robot):
            calls = list(group)
            self._table[first, _GROUP] = each_robot * len(calls)
            first += len(calls)
        for call, row in zip(self.calls, self._table, strict=True):
            call.lay_out(row)

    def run(self, first: int, last: int | None = None, skip: int = 0) -> None:
        """The steps from `first` to `last`, or `first` alone, without the first `skip` calls."""
        _run(self._table[skip:], self._robots, first, first if last is None else last)


@kernel
def _run(table: np.ndarray, robots: int, first: int, last: int) -> None:
    for step in range(first, last + 1):
        row = 0
        while row < len(table):
            group = table[row, _GROUP]
            for robot in range(robots if group else 1):
                for member in range(row, row + max(group, 1)):
                    _call(table[member], step, robot)
            row += max(group, 1)


@intrinsic
def _call(_: Any, row: Any, step: Any, robot: Any) -> Any:
    """Every argument is one word, and in C a function may be given more than it takes."""

    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        data, whole = context.make_array(row)(context, b, values[0]).data, ir.IntType(64)

        def word(index: int) -> Any:
            return b.load(b.gep(data, [whole(index)]))

        arguments = []
        for k in range(MAX_ARGUMENTS):
            moved = b.add(b.mul(word(_A_STEP + k), values[1]), b.mul(word(_A_ROBOT + k), values[2]))
            arguments.append(b.add(word(_FIRST + k), moved))
        shape = ir.FunctionType(ir.VoidType(), [whole] * MAX_ARGUMENTS)
        b.call(b.inttoptr(word(_ADDRESS), shape.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.void(row, types.int64, types.int64), lower
