"""A robot with no built-in behaviour: which way it faces, and how it moves as it is told.

A wheeled robot reads vectors in its own frame, which turns with it. An ideal robot reads them in
the arena's, and is given a heading here so that "ahead" means something.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction, inverse_length
from sim.backend.lanes import Lanes, broadcast, maximum, minimum, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.robots.readings import Readings, Wheels
from sim.robots.wheeled.hardware import Devices
from sim.robots.wheeled.robots import WheeledEquipment
from sim.state import Start, State
from sim.world.tables import Rules
from swarmgrn.control.mind.bare import BareMind

SHARPEST_TURN = 0.6  # This fraction of the top speed goes to one wheel, and from the other.
NO_COURSE = 1e-3  # A shorter course is followed slowly, since its direction means little.
TURN_GAIN = 0.5  # The fraction of a heading error that a robot corrects in one reaction time.


class Facing(LaneStruct):
    """Straight ahead, in the frame of the readings; and how that frame turned in the last step."""

    x: Lanes
    y: Lanes
    turn_cos: Lanes
    turn_sin: Lanes
    advance: Lanes  # how far the frame's origin went ahead


class Course(LaneStruct):
    """Where a robot wants to go, in the frame of the readings."""

    x: Lanes  # of any length
    y: Lanes
    pace: Lanes  # a share of its top speed


class Turning(NamedTuple):
    turning: float  # the difference from the mean of a wheel's speed, for an error of 90 degrees


@inlined
def turned(facing: Facing, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """Convert a direction from the last step's frame to the present one."""
    return facing.turn_cos * x + facing.turn_sin * y, facing.turn_cos * y - facing.turn_sin * x


@inlined
def own_view(facing: Facing, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """Return a vector's components ahead of the robot and to its left."""
    return facing.x * x + facing.y * y, facing.x * y - facing.y * x


class Chassis(BareMind, ABC):
    wheels: Wheels  # A rule that sets these must end with `rolling`.

    def __init__(self, block: Block, parts: frozenset[str]) -> None:
        super().__init__(block, parts)
        self.scenario, self.facing = block.scenario, Facing(self.robots)
        # A sense that brings its own motor control replaces this.
        self.motor_control: Callable[[Course], list[Call]] = self.following

    @abstractmethod
    def following(self, course: Course) -> list[Call]:
        """Return the stages that steer along a course."""

    def rolling(self) -> list[Call]:
        """Return the stages that carry out `wheels`."""
        return []


class WheeledChassis(Chassis):
    def __init__(self, block: Block, parts: frozenset[str]) -> None:
        super().__init__(block, parts)
        assert isinstance(block.equipment, WheeledEquipment)
        self.equipment = block.equipment
        self.devices, self.wheels = self.equipment.devices, self.equipment.hardware.commands

    def thinking(self, rule: list[Call]) -> list[Call]:
        return [_reckon_turn(self.rules, self.devices, self.readings, self.facing), *rule]

    def following(self, course: Course) -> list[Call]:
        rules, devices = self.rules, self.devices
        reaction = (
            rules.time_step + devices.delay + 0.5 * rules.max_speed / devices.max_acceleration
        )
        rate = min(TURN_GAIN / reaction, devices.max_turn_rate)
        turning = min(SHARPEST_TURN * rules.max_speed, rate * devices.half_base)
        return [_steer_wheels(rules, Turning(turning), course, self.wheels)]


class IdealChassis(Chassis):
    def __init__(self, block: Block, parts: frozenset[str]) -> None:
        super().__init__(block, parts)
        block.starts.fill(self.facing.array, _facing_at)
        self.wheels = Wheels()

    def following(self, course: Course) -> list[Call]:
        return [_glide(self.rules, self.block.state, course, self.facing)]

    def rolling(self) -> list[Call]:
        return [_roll_exactly(self.rules, self.block.state, self.wheels, self.facing)]


def _facing_at(start: Start) -> np.ndarray:
    """Return each robot's `Facing` at the start."""
    facing = np.zeros((len(start.headings), len(Facing.names)))
    facing[:, 0], facing[:, 1], facing[:, 2] = np.cos(start.headings), np.sin(start.headings), 1.0
    return facing


CHASSIS: dict[str, type[Chassis]] = {"ideal": IdealChassis, "wheeled": WheeledChassis}


def chassis_for(block: Block, parts: frozenset[str]) -> Chassis:
    return CHASSIS[block.scenario.robots.name](block, parts)


@robot_stage
def _reckon_turn(rules: Rules, devices: Devices, readings: Readings, facing: Facing) -> None:
    left, right = readings.odometry.left, readings.odometry.right
    cos, sin = direction((right - left) * (0.5 * rules.time_step / devices.half_base))
    facing.x, facing.y, facing.turn_cos, facing.turn_sin = broadcast(1.0), broadcast(0.0), cos, sin
    facing.advance = (left + right) * (0.5 * rules.time_step)


@robot_stage
def _steer_wheels(rules: Rules, steering: Turning, course: Course, wheels: Wheels) -> None:
    """Drive only forwards, and turn on the spot if the course lies behind the robot."""
    scale, top = minimum(inverse_length(course.x, course.y), 1 / NO_COURSE), rules.max_speed
    speed = maximum(course.x * scale, 0.0) * top
    behind = where(course.y < 0.0, -1.0, 1.0)
    turn = where(course.x < -NO_COURSE, behind, course.y * scale) * steering.turning
    wheels.left = course.pace * minimum(speed - turn, top)
    wheels.right = course.pace * minimum(speed + turn, top)


@robot_stage
def _glide(rules: Rules, state: State, course: Course, facing: Facing, robot: int) -> None:
    scale = minimum(inverse_length(course.x, course.y), 1 / NO_COURSE)
    speed, has_course = course.pace * rules.max_speed, scale < 1 / NO_COURSE
    store(state.bodies.wanted_vx, robot, course.x * scale * speed)
    store(state.bodies.wanted_vy, robot, course.y * scale * speed)
    facing.x = where(has_course, course.x * scale, facing.x)
    facing.y = where(has_course, course.y * scale, facing.y)


@robot_stage
def _roll_exactly(rules: Rules, state: State, wheels: Wheels, facing: Facing, robot: int) -> None:
    """Move an ideal robot as if it had wheels at its rim, which never slip."""
    cos, sin = direction((wheels.right - wheels.left) * (0.5 * rules.time_step / rules.radius))
    x, y = cos * facing.x - sin * facing.y, sin * facing.x + cos * facing.y
    scale, speed = inverse_length(x, y), 0.5 * (wheels.left + wheels.right)
    facing.x, facing.y = x * scale, y * scale
    store(state.bodies.wanted_vx, robot, speed * facing.x)
    store(state.bodies.wanted_vy, robot, speed * facing.y)
