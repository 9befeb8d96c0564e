"""What a narrow camera misses, and what other robots hide. Each stage amends what was read."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, direction, inverse_length
from sim.backend.lanes import (
    Lanes,
    Mask,
    broadcast,
    lane_value,
    load,
    maximum,
    minimum,
    store,
    where,
)
from sim.backend.stages import robot_stage
from sim.robots.readings import TARGETS, Readings, Sightings
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import Pose, Surroundings
from sim.state import State
from sim.world.cells import near
from sim.world.landmarks import Landmark
from sim.world.tables import Rules


@robot_stage
def narrow_view(
    devices: Devices,
    state: State,
    hardware: Hardware,
    around: Surroundings,
    readings: Readings,
    robot: int,
) -> None:
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    for slot in range(readings.counts[TARGETS]):
        target = around.sighted[slot]
        dx, dy = load(state.targets.x, target) - x, load(state.targets.y, target) - y
        _hide(readings.targets, slot, _out_of_view(devices, hardware, robot, dx, dy))


@robot_stage
def narrow_glimpse(devices: Devices, hardware: Hardware, landmark: Landmark, robot: int) -> None:
    """Drop a landmark whose nearest edge is out of view, unless the robot is inside it."""
    missed = _out_of_view(devices, hardware, robot, -landmark.away_x, -landmark.away_y)
    landmark.seen = where(missed & (landmark.distance > 0.0), 0.0, landmark.seen)


@robot_stage
def hide_targets(
    rules: Rules,
    devices: Devices,
    state: State,
    around: Surroundings,
    readings: Readings,
    robot: int,
) -> None:
    """Drop the sightings of targets that are behind other robots."""
    bodies = state.bodies
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    nearby = near(state.robot_cells, x, y, devices.target_range + rules.radius, len(bodies.x))
    for slot in range(readings.counts[TARGETS]):
        target = around.sighted[slot]
        dx, dy = load(state.targets.x, target) - x, load(state.targets.y, target) - y
        _hide(readings.targets, slot, _is_behind_robot(rules, state, nearby, robot, dx, dy))


@robot_stage
def block_glimpse(
    rules: Rules, devices: Devices, state: State, landmark: Landmark, robot: int
) -> None:
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    reach = devices.target_range + rules.radius
    nearby = near(state.robot_cells, x, y, reach, len(state.bodies.x))
    length = where(landmark.seen > 0.0, maximum(landmark.distance, 0.0), 0.0)
    dx, dy = -length * landmark.away_x, -length * landmark.away_y
    hidden = _is_behind_robot(rules, state, nearby, robot, dx, dy)
    landmark.seen = where(hidden, 0.0, landmark.seen)


@robot_stage
def miss_landmark(landmark: Landmark) -> None:
    landmark.seen = broadcast(0.0)


@inlined
def is_between_robots(
    rules: Rules, state: State, nearby: int, pose: Pose, dx: Lanes, dy: Lanes
) -> Mask:
    """Whether one of the robots just found stands between this one and the one at (dx, dy).

    Bodies do not overlap, so the centre of one that does is over a radius from either end.
    """
    scale = inverse_length(dx, dy)
    half = 0.5 * (dx * dx + dy * dy) * scale
    return _is_in_strip(
        rules, state, nearby, pose, dx * scale, dy * scale, half, half - rules.radius
    )


@inlined
def is_shaded_by_robots(rules: Rules, state: State, pose: Pose, dx: Lanes, dy: Lanes) -> Mask:
    """Whether another robot stands on the line along (dx, dy), or has its rim on the line's end."""
    scale, radius = inverse_length(dx, dy), rules.radius
    half = 0.5 * (dx * dx + dy * dy) * scale
    reach = 2 * lane_value(half, 0) + 2 * radius  # only a block of one episode has cell lists
    nearby = near(state.robot_cells, pose.x, pose.y, reach, len(state.bodies.x))
    return _is_in_strip(rules, state, nearby, pose, dx * scale, dy * scale, half + radius, half)


@inlined
def _is_in_strip(
    rules: Rules,
    state: State,
    nearby: int,
    pose: Pose,
    way_x: Lanes,
    way_y: Lanes,
    middle: Lanes,
    half_length: Lanes,
) -> Mask:
    """Whether any robot's centre is in a rectangle as wide as a robot, which lies along a unit
    vector from the pose. Both of its axes are scaled to run from -1 to 1."""
    bodies, found, least = state.bodies, state.robot_cells.found, broadcast(HUGE)
    scale = 1.0 / maximum(half_length, 1e-6)
    along_x, along_y = way_x * scale, way_y * scale
    aside_x, aside_y = way_y * (1 / rules.radius), way_x * (-1 / rules.radius)
    along = -(middle * scale + pose.x * along_x + pose.y * along_y)
    aside = -(pose.x * aside_x + pose.y * aside_y)
    for k in range(nearby):
        x, y = load(bodies.x, found[k]), load(bodies.y, found[k])
        lengthwise = abs(x * along_x + (y * along_y + along))
        least = minimum(maximum(lengthwise, abs(x * aside_x + (y * aside_y + aside))), least)
    return least < 1.0


@inlined
def _out_of_view(devices: Devices, hardware: Hardware, robot: int, dx: Lanes, dy: Lanes) -> Mask:
    cos, sin = direction(load(hardware.heading, robot))
    return dx * cos + dy * sin < devices.view_cos * math.sqrt(dx * dx + dy * dy)


@inlined
def _is_behind_robot(
    rules: Rules, state: State, nearby: int, robot: int, dx: Lanes, dy: Lanes
) -> Mask:
    """Whether the line along (dx, dy) cuts any of the robots just found, save this one."""
    bodies, found = state.bodies, state.robot_cells.found
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    scale, least = 1.0 / (dx * dx + dy * dy + 1e-12), broadcast(HUGE)
    along_x, along_y = dx * scale, dy * scale
    for k in range(np.uint64(nearby)):
        other = found[k]
        if other != robot:
            cx, cy = load(bodies.x, other) - x, load(bodies.y, other) - y
            share = minimum(maximum(cx * along_x + cy * along_y, 0.0), 1.0)
            cx, cy = cx - share * dx, cy - share * dy
            least = minimum(cx * cx + cy * cy, least)
    return least < rules.radius**2


@inlined
def _hide(sightings: Sightings, slot: int, hidden: Mask) -> None:
    store(sightings.x, slot, where(hidden, 0.0, load(sightings.x, slot)))
    store(sightings.y, slot, where(hidden, 0.0, load(sightings.y, slot)))
    store(sightings.seen, slot, where(hidden, 0.0, load(sightings.seen, slot)))
