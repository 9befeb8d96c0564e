"""Stages: the parts that a step is made of, and the loop that runs them.

A stage is a function of records, structures and whole numbers. Calling it from Python does not run
it, but binds those arguments. A `StagePlan` is a list of bound stages, and runs them for many steps
without Python's lock. Each stage is compiled and cached alone and called by its address, so any
mission goes with any robot and any controller at no further cost in compiling.

Last parameters named `step` or `robot` are filled in by the loop. A `robot_stage` runs once for
each robot, and is handed that robot's own member of any structure that has one for each. Robot
stages that follow one another run together, robot by robot, so they can share scratch space.
"""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from sim.backend.compiling import c_function, kernel
from sim.backend.records import pack
from sim.backend.structs import LaneStruct, struct_type

MAX_ARGUMENTS = 10
# In a table, each call is a row of words:
#   ADDRESS   the address of the stage's code
#   BACK      in the last row of a group of robot stages, the length of the group; otherwise 0
#   _STEP_AT  the word of this row into which the loop writes the step
#   FIRST     each argument's value for robot 0
#   STRIDE    what each argument gains for each further robot
ADDRESS, BACK, _STEP_AT, _UNUSED, FIRST = range(5)
STRIDE, ROW_WORDS = FIRST + MAX_ARGUMENTS, FIRST + 2 * MAX_ARGUMENTS


class Stage:
    def __init__(self, function: Callable[..., None], each_robot: bool) -> None:
        self.function, self.each_robot = function, each_robot
        self.parameters = tuple(inspect.signature(function).parameters)
        self.counters = tuple(name for name in self.parameters if name in ("step", "robot"))
        assert len(self.parameters) <= MAX_ARGUMENTS
        self.compiled: dict[tuple[Any, ...], Any] = {}

    def __call__(self, *arguments: Any) -> "Call":
        if len(arguments) + len(self.counters) != len(self.parameters):
            raise TypeError(f"the stage {self.function.__name__} takes {self.parameters}")
        return Call(
            self, tuple(pack(each) if isinstance(each, tuple) else each for each in arguments)
        )


class Part(NamedTuple):
    """A stage, together with the Numba types of its parameters."""

    stage: Stage
    kinds: tuple[Any, ...]

    def address(self) -> int:
        """Compile the stage, or load it from the cache, and return the address of its code."""
        key = tuple([kind.name for kind in self.kinds])  # Numba's types are slow to hash
        if key not in self.stage.compiled:
            self.stage.compiled.setdefault(key, c_function(self.stage.function, self.kinds))
        return self.stage.compiled[key].address


def stage(function: Callable[..., None]) -> Stage:
    """Make a stage that runs once a step."""
    return Stage(function, each_robot=False)


def robot_stage(function: Callable[..., None]) -> Stage:
    """Make a stage that runs once a step for each robot."""
    return Stage(function, each_robot=True)


@dataclass(frozen=True)
class Call:
    """A stage with its arguments."""

    stage: Stage
    arguments: tuple[Any, ...]

    def kinds(self) -> tuple[Any, ...]:
        """The Numba type of every parameter."""
        return (*map(self._kind, self.arguments), *[types.int64] * len(self.stage.counters))

    def part(self) -> Part:
        return Part(self.stage, self.kinds())

    def row(self) -> list[int]:
        """Its row of a table, less the words that `table_of` and `StagePlan` fill in."""
        row = [0] * ROW_WORDS
        row[_STEP_AT] = _UNUSED
        for k, argument in enumerate(self.arguments):
            row[FIRST + k] = argument if isinstance(argument, int) else argument.address
            if self.stage.each_robot and isinstance(argument, LaneStruct) and argument.several:
                row[STRIDE + k] = argument.array.strides[0]
        for k, counter in enumerate(self.stage.counters, len(self.arguments)):
            if counter == "step":
                row[_STEP_AT] = FIRST + k
            else:
                row[STRIDE + k] = 1
        return row

    def _kind(self, argument: Any) -> Any:
        if isinstance(argument, LaneStruct):
            return struct_type(type(argument), argument.several and not self.stage.each_robot)
        return types.int64 if isinstance(argument, int) else argument._numba_type_


def table_of(calls: Sequence[Call]) -> np.ndarray:
    """A row for each call. The addresses of the stages' code are left as zeros."""
    table, end = np.array([call.row() for call in calls], np.int64).reshape(-1, ROW_WORDS), 0
    for each_robot, group in groupby(calls, lambda call: call.stage.each_robot):
        end += (length := len(list(group)))
        table[end - 1, BACK] = each_robot * length
    return table


def address_words(calls: Sequence[Call]) -> np.ndarray:
    """The flat indices of the words of `table_of(calls)` that hold an argument's address."""
    words = [
        row * ROW_WORDS + FIRST + k
        for row, call in enumerate(calls)
        for k, argument in enumerate(call.arguments)
        if not isinstance(argument, int)
    ]
    return np.array(words, np.int64)


class StagePlan:
    """Calls in their order. Making one compiles them, or loads them from the cache."""

    def __init__(self, calls: Iterable[Call], robots: int) -> None:
        self.calls, self._robots = list(calls), robots
        self._table = table_of(self.calls)
        self._table[:, ADDRESS] = [call.part().address() for call in self.calls]

    def run(self, first: int, last: int | None = None) -> None:
        """Run the steps from `first` to `last`, or `first` alone."""
        run_table(self._table, 0, self._robots, first, first if last is None else last)


@kernel
def run_table(table: np.ndarray, steering: int, robots: int, first: int, last: int) -> None:
    """Step 0 is the start, so it leaves out the first `steering` calls."""
    for step in range(first, last + 1):
        for each in range(len(table)):
            table[each, table[each, _STEP_AT]] = step
        row, robot = 0 if step else steering, 0
        while row < len(table):
            own = table[np.uint64(row)]
            _call(own, robot)
            if own[BACK]:
                robot += 1
                if robot < robots:
                    row -= own[BACK]
                else:
                    robot = 0
            row += 1


@intrinsic
def _call(_: Any, row: Any, robot: Any) -> Any:
    """Every argument is one word, and in C a function may be given more than it takes."""

    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        data, whole = context.make_array(row)(context, b, values[0]).data, ir.IntType(64)

        def word(index: int) -> Any:
            return b.load(b.gep(data, [whole(index)]))

        arguments = [
            b.add(word(FIRST + k), b.mul(word(STRIDE + k), values[1])) for k in range(MAX_ARGUMENTS)
        ]
        shape = ir.FunctionType(ir.VoidType(), [whole] * MAX_ARGUMENTS)
        b.call(b.inttoptr(word(ADDRESS), shape.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.void(row, types.int64), lower
