"""Allowing for lag, after Smith's predictor (1957).

A command acts only after those queued before it. The robot therefore runs its queue through a model
of its wheels, and steers by the predicted state.
"""

import math
from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction
from sim.backend.lanes import Lanes, broadcast, load, maximum, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings, Wheels
from sim.robots.wheeled.hardware import Devices
from sim.robots.wheeled.motors import ramp, split_delay
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains


class Ahead(LaneStruct):
    """The robot's predicted state when its next command takes effect, in its current frame."""

    x: Lanes
    y: Lanes
    heading: Lanes
    left: Lanes  # its wheels' speeds
    right: Lanes


class Overlap(NamedTuple):
    seconds: float  # How long the oldest command in the queue still applies.


def new_queue(rules: Rules, devices: Devices) -> list[Wheels]:
    """Each robot's last commands, newest first, back to the one that its wheels now obey."""
    steps, _ = split_delay(devices.delay, rules.time_step)
    return [Wheels(rules.robots) for _ in range(int(steps) + 1)]


def playing_forward(
    rules: Rules, devices: Devices, readings: Readings, queue: list[Wheels], ahead: Ahead
) -> list[Call]:
    """Return the stages that fill `ahead`. They also shift the queue, freeing its first slot."""
    overlap = Overlap(float(split_delay(devices.delay, rules.time_step)[1]))
    stages = [play_current(rules, devices, overlap, readings, queue[-1], ahead)]
    for place in reversed(range(len(queue) - 1)):
        stages.append(play_queued(rules, devices, queue[place], queue[place + 1], ahead))
    return stages


@robot_stage
def play_current(
    rules: Rules,
    devices: Devices,
    overlap: Overlap,
    readings: Readings,
    command: Wheels,
    ahead: Ahead,
) -> None:
    """Start the prediction from odometry, whose mean speeds are half a step old."""
    limit, half_step = devices.max_acceleration, 0.5 * rules.time_step
    ahead.x, ahead.y, ahead.heading = broadcast(0.0), broadcast(0.0), broadcast(0.0)
    ahead.left = ramp(readings.odometry.left, command.left, limit, half_step)[0]
    ahead.right = ramp(readings.odometry.right, command.right, limit, half_step)[0]
    _play(devices, command, overlap.seconds, ahead)


@robot_stage
def play_queued(
    rules: Rules, devices: Devices, command: Wheels, next_place: Wheels, ahead: Ahead
) -> None:
    _play(devices, command, rules.time_step, ahead)
    next_place.left, next_place.right = command.left, command.right


@inlined
def _play(devices: Devices, command: Wheels, seconds: float, ahead: Ahead) -> None:
    left_speed, left = ramp(ahead.left, command.left, devices.max_acceleration, seconds)
    right_speed, right = ramp(ahead.right, command.right, devices.max_acceleration, seconds)
    stride, turn = 0.5 * (left + right), (right - left) * (0.5 / devices.half_base)
    cos, sin = direction(ahead.heading + 0.5 * turn)
    ahead.x, ahead.y = ahead.x + stride * cos, ahead.y + stride * sin
    ahead.heading, ahead.left, ahead.right = ahead.heading + turn, left_speed, right_speed


@robot_stage
def look_ahead(
    rules: Rules,
    devices: Devices,
    gains: ScaledGains,
    ahead: Ahead,
    readings: Readings,
    belief: Belief,
) -> None:
    """Advance the belief by the delay, and by the time that the wheels need to respond.

    Neighbours are assumed to move with the target.
    """
    answer = gains.foresight * (rules.max_speed / devices.max_acceleration + devices.delay)
    coasting = 0.5 * (ahead.left + ahead.right) * answer
    cos, sin = direction(ahead.heading)
    x, y = ahead.x + coasting * cos, ahead.y + coasting * sin
    seconds = devices.delay + answer
    drift_x, drift_y = belief.target_vx * seconds - x, belief.target_vy * seconds - y

    target_x, target_y = belief.target_x + drift_x, belief.target_y + drift_y
    distance = math.sqrt(target_x * target_x + target_y * target_y)
    belief.target_x, belief.target_y = target_x, target_y
    belief.distance = where(belief.blocked > 0.0, belief.distance, distance)
    to_wall = belief.wall_distance + x * belief.wall_nx + y * belief.wall_ny
    belief.wall_distance = maximum(to_wall, 0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        seen = load(readings.neighbours.seen, slot)
        store(readings.neighbours.x, slot, load(readings.neighbours.x, slot) + seen * drift_x)
        store(readings.neighbours.y, slot, load(readings.neighbours.y, slot) + seen * drift_y)
