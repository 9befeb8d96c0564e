"""What one robot reads in one step. Reading changes nothing, so it can be done again to draw it."""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import (
    Pose,
    Surroundings,
    gather_obstacles,
    is_clear,
    own_frame,
    ray_nearness,
)
from sim.state import State
from sim.world.cells import near
from sim.world.landmarks import Landmark
from sim.world.tables import World
from sim.world.walls import is_hidden, lists_at

SMALL_DEVIATION = 0.1  # radians; below it, three terms give the sine and cosine of any draw


@robot_stage
def read(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    step -= 1  # the readings that lead to a step are of the moment before it
    readings.odometry.left = hardware.commands[robot].left
    readings.odometry.right = hardware.commands[robot].right
    cos, sin = direction(load(hardware.heading, robot))
    pose = Pose(load(state.bodies.x, robot), load(state.bodies.y, robot), cos, sin)
    sight = max(devices.target_range, devices.neighbour_range, devices.ray_range)
    gather_obstacles(world, state, pose, sight, devices.ray_range, around)
    key = load(hardware.noise_key, 0)
    _see_targets(devices, state, around, pose, key, step, robot, readings)
    _see_neighbours(devices, state, hardware, around, pose, key, step, robot, readings)
    _read_rays(devices, around, key, step, robot, readings.rays)


@robot_stage
def glimpse(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    landmark: Landmark,
    number: int,
    step: int,
    robot: int,
) -> None:
    """Turn the truth about a landmark into a sighting, with a target's range and noise."""
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    seen = (landmark.seen > 0.0) & (landmark.distance <= devices.target_range)
    # Stop short of the edge, which may lie along a wall.
    length = maximum(landmark.distance - world.rules.radius, 0.0)
    unsure = seen & (length > load(state.senses.wall_distance, robot) - world.field.cell)
    if unsure:
        dx, dy, walls = -length * landmark.away_x, -length * landmark.away_y, world.seen_walls
        seen = seen & ~is_hidden(walls, lists_at(walls, x, y), x, y, dx, dy, 0.0, unsure)
    key, item = load(hardware.noise_key, 0), len(state.targets.x) + number
    stretch = devices.target_range_noise * noise.normal(
        key, step - 1, robot, noise.TARGET_RANGE, item
    )
    turn = devices.target_bearing_noise * noise.normal(
        key, step - 1, robot, noise.TARGET_BEARING, item
    )
    cos, sin = direction(load(hardware.heading, robot) - turn)
    landmark.away_x, landmark.away_y = own_frame(
        Pose(x, y, cos, sin), landmark.away_x, landmark.away_y
    )
    landmark.distance *= maximum(1.0 + stretch, 0.0)
    landmark.seen = where(seen, 1.0, 0.0)


@inlined
def _see_targets(
    devices: Devices,
    state: State,
    around: Surroundings,
    pose: Pose,
    key: Lanes,
    step: int,
    robot: int,
    readings: Readings,
) -> None:
    targets, cells, slot = state.targets, state.target_cells, 0
    for k in range(near(cells, pose.x, pose.y, devices.target_range, len(targets.x))):
        t = cells.found[k]
        x, y = own_frame(pose, load(targets.x, t) - pose.x, load(targets.y, t) - pose.y)
        seen = x * x + y * y <= devices.target_range**2
        if not seen:
            continue
        seen = seen & is_clear(around, x, y)
        stretch = devices.target_range_noise * noise.normal(key, step, robot, noise.TARGET_RANGE, t)
        turn = devices.target_bearing_noise * noise.normal(
            key, step, robot, noise.TARGET_BEARING, t
        )
        _note(readings.targets, slot, seen, x, y, stretch, turn, devices.target_bearing_noise)
        around.sighted[slot] = t
        slot += 1
    readings.counts[TARGETS] = slot


@inlined
def _see_neighbours(
    devices: Devices,
    state: State,
    hardware: Hardware,
    around: Surroundings,
    pose: Pose,
    key: Lanes,
    step: int,
    robot: int,
    readings: Readings,
) -> None:
    bodies, cells, slot = state.bodies, state.robot_cells, 0
    range_noise, bearing_noise = devices.neighbour_range_noise, devices.neighbour_bearing_noise
    loss = devices.message_loss if step > 0 else 1.0  # at step 0 nothing has been sent yet
    for k in range(near(cells, pose.x, pose.y, devices.neighbour_range, len(bodies.x))):
        j = cells.found[k]
        if j == robot:
            continue
        x, y = own_frame(pose, load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y)
        seen = _in_sight(devices, around, robot, j, x, y)
        if not seen:
            continue
        stretch = range_noise * noise.normal(key, step, robot, noise.NEIGHBOUR_RANGE, j)
        turn = bearing_noise * noise.normal(key, step, robot, noise.NEIGHBOUR_BEARING, j)
        _note(readings.neighbours, slot, seen, x, y, stretch, turn, bearing_noise)
        arrives = noise.uniform(key, step, robot, noise.RADIO, j) >= loss
        heard = seen & arrives & (load(bodies.failed, j) == 0.0)
        store(readings.heard, slot, where(heard, 1.0, 0.0))
        for word in range(MESSAGE_WORDS):
            said = where(heard, load(hardware.on_air, (j, word)), 0.0)
            store(readings.messages, (slot, word), said)
        around.senders[slot] = j
        slot += 1
    readings.counts[NEIGHBOURS] = slot


@inlined
def _in_sight(
    devices: Devices, around: Surroundings, robot: int, other: int, x: Lanes, y: Lanes
) -> Mask:
    """Sight is mutual, so in a small swarm the earlier of two robots answers for both."""
    remembers = len(around.in_sight) > 0
    if remembers and other < robot:
        return load(around.in_sight, (other, robot)) > 0.0
    seen = x * x + y * y <= devices.neighbour_range**2
    if seen:
        seen = seen & is_clear(around, x, y)
    if remembers:
        store(around.in_sight, (robot, other), where(seen, 1.0, 0.0))
    return seen


@inlined
def _note(
    sightings: Sightings,
    slot: int,
    seen: Mask,
    x: Lanes,
    y: Lanes,
    stretch: Lanes,
    turn: Lanes,
    deviation: float,
) -> None:
    """`deviation` is that of `turn`."""
    if deviation < SMALL_DEVIATION:
        square = turn * turn
        cos = 1.0 + square * (-1 / 2 + square * (1 / 24))
        sin = turn + turn * square * (-1 / 6 + square * (1 / 120))
    else:
        cos, sin = direction(turn)
    scale = where(seen, maximum(1.0 + stretch, 0.0), 0.0)
    store(sightings.x, slot, scale * (cos * x - sin * y))
    store(sightings.y, slot, scale * (sin * x + cos * y))
    store(sightings.seen, slot, where(seen, 1.0, 0.0))


@inlined
def _read_rays(
    devices: Devices, around: Surroundings, key: Lanes, step: int, robot: int, rays: np.ndarray
) -> None:
    """From the robot's centre. A ray that meets nothing reads exactly its full range."""
    reach = broadcast(devices.ray_range)
    for ray in range(len(rays)):
        nearness = ray_nearness(around, ray)
        meets = nearness * reach > 1.0
        if meets:
            stretch = devices.ray_noise * noise.normal(key, step, robot, noise.RAY, ray)
            length = minimum(maximum(1.0 + stretch, 0.0) / nearness, reach)
            store(rays, ray, where(meets, length, reach))
        else:
            store(rays, ray, reach)
