"""Dead reckoning: transforming remembered points into the robot's new frame, by odometry."""

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction
from sim.backend.lanes import Lanes
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import Readings
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Velocity


class Shift(LaneStruct):
    """How the robot has moved in the last step, in the frame that it had before."""

    x: Lanes
    y: Lanes
    cos: Lanes
    sin: Lanes


@robot_stage
def reckon(
    rules: Rules, devices: Devices, readings: Readings, shift: Shift, velocity: Velocity
) -> None:
    left, right = readings.odometry.left, readings.odometry.right
    stride = (left + right) * (0.5 * rules.time_step)
    half_cos, half_sin = direction((right - left) * (0.25 * rules.time_step / devices.half_base))
    shift.x, shift.y = stride * half_cos, stride * half_sin
    shift.cos, shift.sin = 1.0 - 2.0 * half_sin * half_sin, 2.0 * half_sin * half_cos
    velocity.x, velocity.y = carry_vector(shift, velocity.x, velocity.y)


@inlined
def carry_vector(shift: Shift, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return shift.cos * x + shift.sin * y, shift.cos * y - shift.sin * x


@inlined
def carry_point(shift: Shift, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return carry_vector(shift, x - shift.x, y - shift.y)
