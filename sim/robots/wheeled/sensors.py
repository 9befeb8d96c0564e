"""What one robot reads in one step. Reading changes nothing, so it can be done again to draw it."""

from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, store, where
from sim.backend.stages import robot_stage
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled import noise
from sim.robots.wheeled.blind_spots import is_between_robots
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import (
    Pose,
    Surroundings,
    gather_obstacles,
    is_clear,
    own_frame,
    pose_of,
)
from sim.state import State
from sim.world.cells import near
from sim.world.landmarks import Landmark
from sim.world.tables import Rules, World
from sim.world.walls import is_hidden, lists_at

SMALL_DEVIATION = 0.1  # radians; below it, three terms give the sine and cosine of any draw


class Radio(NamedTuple):
    is_blocked_by_robots: bool
    carries_words: bool


@robot_stage
def look(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    robot: int,
) -> None:
    """The first stage of sensing. The others need the pose and the obstacles that it gathers."""
    readings.odometry.left = hardware.commands[robot].left
    readings.odometry.right = hardware.commands[robot].right
    cos, sin = direction(load(hardware.heading, robot))
    pose = Pose(load(state.bodies.x, robot), load(state.bodies.y, robot), cos, sin)
    for field in range(4):
        store(around.pose, field, pose[field])
    sight = max(devices.target_range, devices.neighbour_range, devices.ray_range)
    gather_obstacles(world, state, pose, sight, devices.ray_range, around)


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


@robot_stage
def see_targets(
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    step -= 1  # the readings that lead to a step are of the moment before it
    pose, key = pose_of(around), load(hardware.noise_key, 0)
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
        _store_sighting(
            readings.targets, slot, seen, x, y, stretch, turn, devices.target_bearing_noise
        )
        around.sighted[slot] = t
        slot += 1
    readings.counts[TARGETS] = slot


@robot_stage
def see_neighbours(
    rules: Rules,
    devices: Devices,
    radio: Radio,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    step -= 1
    pose, key = pose_of(around), load(hardware.noise_key, 0)
    bodies, cells, slot = state.bodies, state.robot_cells, 0
    loss = devices.message_loss if step > 0 and radio.carries_words else 1.0
    reach = devices.neighbour_range + rules.radius
    nearby, remembers = near(cells, pose.x, pose.y, reach, len(bodies.x)), len(around.in_sight) > 0
    for k in range(nearby):
        j = cells.found[k]
        if j == robot:
            continue
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        x, y = own_frame(pose, dx, dy)
        # Sight is mutual, so in a small swarm the earlier of two robots answers for both.
        if remembers and j < robot:
            seen = load(around.in_sight, (j, robot)) > 0.0
        else:
            seen = x * x + y * y <= devices.neighbour_range**2
            if seen:
                seen = seen & is_clear(around, x, y)
            if radio.is_blocked_by_robots and seen:
                seen = seen & ~is_between_robots(rules, state, nearby, pose, dx, dy)
            if remembers:
                store(around.in_sight, (robot, j), where(seen, 1.0, 0.0))
        if not seen:
            continue
        _store_neighbour(devices, key, step, robot, j, readings, slot, seen, x, y)
        arrives = noise.uniform(key, step, robot, noise.RADIO, j) >= loss
        heard = seen & arrives & (load(bodies.failed, j) == 0.0)
        _store_message(hardware, j, readings, slot, heard)
        around.senders[slot] = j
        slot += 1
    readings.counts[NEIGHBOURS] = slot


@robot_stage
def hear_neighbours(
    rules: Rules,
    devices: Devices,
    radio: Radio,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """For a robot that senses only those whose message arrives. Most messages are lost, so the
    losses are drawn first, and lines of sight are tested only for the rest."""
    step -= 1
    pose, key = pose_of(around), load(hardware.noise_key, 0)
    bodies, cells, slot, arrivals = state.bodies, state.robot_cells, 0, 0
    nearby = near(cells, pose.x, pose.y, devices.neighbour_range + rules.radius, len(bodies.x))
    loss = broadcast(devices.message_loss)
    for k in range(nearby):
        j = around.near[arrivals] = cells.found[k]  # kept only if the count moves on
        arrivals += bool(noise.uniform(key, step, robot, noise.RADIO, j) >= loss) & (j != robot)
    for k in range(arrivals):
        j = around.near[k]
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        seen = (dx * dx + dy * dy <= devices.neighbour_range**2) & (load(bodies.failed, j) == 0.0)
        seen = seen & (noise.uniform(key, step, robot, noise.RADIO, j) >= loss)
        if not seen:
            continue
        x, y = own_frame(pose, dx, dy)
        seen = seen & is_clear(around, x, y)
        if radio.is_blocked_by_robots:
            seen = seen & ~is_between_robots(rules, state, nearby, pose, dx, dy)
        _store_neighbour(devices, key, step, robot, j, readings, slot, seen, x, y)
        heard = seen if radio.carries_words and step > 0 else seen & ~seen
        _store_message(hardware, j, readings, slot, heard)
        around.senders[slot] = j
        slot += 1
    readings.counts[NEIGHBOURS] = slot


@inlined
def _store_neighbour(
    devices: Devices,
    key: Lanes,
    step: int,
    robot: int,
    other: int,
    readings: Readings,
    slot: int,
    seen: Mask,
    x: Lanes,
    y: Lanes,
) -> None:
    range_noise, bearing_noise = devices.neighbour_range_noise, devices.neighbour_bearing_noise
    stretch = turn = broadcast(0.0)
    if range_noise + bearing_noise > 0:
        stretch = range_noise * noise.normal(key, step, robot, noise.NEIGHBOUR_RANGE, other)
        turn = bearing_noise * noise.normal(key, step, robot, noise.NEIGHBOUR_BEARING, other)
    _store_sighting(readings.neighbours, slot, seen, x, y, stretch, turn, bearing_noise)


@inlined
def _store_message(
    hardware: Hardware, sender: int, readings: Readings, slot: int, heard: Mask
) -> None:
    store(readings.heard, slot, where(heard, 1.0, 0.0))
    for word in range(MESSAGE_WORDS):
        said = where(heard, load(hardware.on_air, (sender, word)), 0.0)
        store(readings.messages, (slot, word), said)


@inlined
def _store_sighting(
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
