"""One robot's sensors. Reading them changes no state, so it can be repeated for drawing."""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, store, where
from sim.backend.stages import robot_stage
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled import noise
from sim.robots.wheeled.blind_spots import is_between_robots
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.robot_sets import SET_SIZE, added, own_value, robot_at, take_first
from sim.robots.wheeled.surroundings import (
    DISCS,
    WALLS,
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

SMALL_DEVIATION = 0.1  # radians; below it, a short series gives the sine and cosine of any draw


class RadioSettings(NamedTuple):
    is_blocked_by_robots: bool
    carries_words: bool


@robot_stage
def look(
    world: World,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    robot: int,
) -> None:
    """Find the robot's pose and the obstacles round it, for the other stages of sensing."""
    readings.odometry.left = hardware.commands[robot].left
    readings.odometry.right = hardware.commands[robot].right
    cos, sin = direction(load(hardware.heading, robot))
    pose = Pose(load(state.bodies.x, robot), load(state.bodies.y, robot), cos, sin)
    for field in range(4):
        store(around.pose, field, pose[field])
    gather_obstacles(world, state, pose, around, robot)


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
    step -= 1  # A step's readings describe the moment before it.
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
    radio: RadioSettings,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """Sense the neighbours. The loops are short so that their values fit in registers."""
    step -= 1
    sightings = readings.neighbours
    slots = readings.counts[NEIGHBOURS] = _list_in_sight(
        rules, devices, radio, state, sightings, around, robot
    )
    loss = broadcast(devices.message_loss if step > 0 and radio.carries_words else 1.0)
    radio_bits = noise.random_bits(load(hardware.noise_key, 0), step, robot, noise.RADIO, 0)
    bodies, pose = state.bodies, pose_of(around)
    for slot in range(slots):
        j = around.listed_robots[slot]
        bits = noise.link_bits(radio_bits, j)
        heard = (load(sightings.seen, slot) > load(bodies.failed, j)) & noise.escapes(bits, loss)
        store(readings.heard, slot, where(heard, 1.0, 0.0))
        for word in range(MESSAGE_WORDS):
            said = load(hardware.on_air, (j, word))
            store(readings.messages, (slot, word), where(heard, said, 0.0))
        store(around.senders, slot, j)
        stretch, turn = _errors(devices, bits)
        store(sightings.x, slot, stretch)  # The next loop replaces these.
        store(sightings.y, slot, turn)
    for slot in range(slots):
        j, seen = around.listed_robots[slot], load(sightings.seen, slot) > 0.0
        x, y = own_frame(pose, load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y)
        stretch, turn = load(sightings.x, slot), load(sightings.y, slot)
        _store_sighting(sightings, slot, seen, x, y, stretch, turn, devices.neighbour_bearing_noise)


@inlined
def _list_in_sight(
    rules: Rules,
    devices: Devices,
    radio: RadioSettings,
    state: State,
    sightings: Sightings,
    around: Surroundings,
    robot: int,
) -> int:
    """Give a slot to each robot that is seen in any lane, and count the slots."""
    pose, bodies, cells, slot = pose_of(around), state.bodies, state.robot_cells, 0
    limit = broadcast(devices.neighbour_range**2)
    if not len(around.in_sight):
        nearby = near(cells, pose.x, pose.y, devices.neighbour_range + rules.radius, len(bodies.x))
        for k in range(np.uint64(nearby)):
            j = cells.found[k]
            dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
            seen = dx * dx + dy * dy <= limit
            if j != robot and seen:
                seen = seen & _is_in_view(around, pose, dx, dy)
                if radio.is_blocked_by_robots and seen:
                    seen = seen & ~is_between_robots(rules, state, nearby, pose, dx, dy)
                slot = _keep_if_seen(sightings, around, slot, j, where(seen, 1.0, 0.0))
        return slot

    # Sight is mutual, so in a small swarm each pair is tested once, by its earlier robot.
    for j in range(robot):
        slot = _keep_if_seen(sightings, around, slot, j, load(around.in_sight, (j, robot)))
    has_obstacles = around.counts[WALLS] + around.counts[DISCS] > 0
    for j in range(robot + 1, len(bodies.x)):
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        if radio.is_blocked_by_robots:  # `find_sight_lines` has run.
            seen = load(around.in_sight, (robot, j)) > 0.0
        else:
            seen = dx * dx + dy * dy <= limit
        if has_obstacles and seen:
            seen = seen & _is_in_view(around, pose, dx, dy)
        store(around.in_sight, (robot, j), where(seen, 1.0, 0.0))
        slot = _keep_if_seen(sightings, around, slot, j, where(seen, 1.0, 0.0))
    return slot


@inlined
def _is_in_view(around: Surroundings, pose: Pose, dx: Lanes, dy: Lanes) -> Mask:
    x, y = own_frame(pose, dx, dy)
    return is_clear(around, x, y)


@inlined
def _keep_if_seen(
    sightings: Sightings, around: Surroundings, slot: int, other: int, seen: Lanes
) -> int:
    """Write a slot, and advance the count only if the robot is seen. This avoids a branch."""
    store(sightings.seen, slot, seen)
    around.listed_robots[np.uint64(slot)] = other
    return slot + bool(seen > 0.0)


@robot_stage
def hear_neighbours(
    rules: Rules,
    devices: Devices,
    radio: RadioSettings,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """Sense only the neighbours whose message arrives.

    Most messages are lost, so the losses are drawn first, and lines of sight are tested only for
    the rest.
    """
    step -= 1
    pose, bodies, cells, slot = pose_of(around), state.bodies, state.robot_cells, 0
    nearby = near(cells, pose.x, pose.y, devices.neighbour_range + rules.radius, len(bodies.x))
    lane_numbers, deviation = load(around.lane_numbers, 0), devices.neighbour_bearing_noise
    is_noisy = devices.neighbour_range_noise + deviation > 0
    radio_bits = noise.random_bits(load(hardware.noise_key, 0), step, robot, noise.RADIO, 0)
    for first in range(0, nearby, SET_SIZE):
        considered = min(SET_SIZE, nearby - first)
        arrivals = _arrivals(devices, state, around, radio_bits, first, considered)
        while arrivals > 0.0:
            index, rest = take_first(arrivals, considered)
            seen, arrivals, sender = arrivals > 0.0, rest, robot_at(cells, index + first)
            dx = own_value(bodies.x, sender, lane_numbers) - pose.x
            dy = own_value(bodies.y, sender, lane_numbers) - pose.y
            x, y = own_frame(pose, dx, dy)
            seen = seen & is_clear(around, x, y)
            if radio.is_blocked_by_robots:
                seen = seen & ~is_between_robots(rules, state, nearby, pose, dx, dy)
            stretch = turn = broadcast(0.0)
            if is_noisy:
                stretch, turn = _errors(devices, own_value(around.link_bits, index, lane_numbers))
            _store_sighting(readings.neighbours, slot, seen, x, y, stretch, turn, deviation)
            if radio.carries_words:  # otherwise these readings stay zeros
                heard = seen if step > 0 else seen & ~seen
                store(readings.heard, slot, where(heard, 1.0, 0.0))
                for word in range(MESSAGE_WORDS):
                    said = own_value(hardware.on_air, sender * MESSAGE_WORDS + word, lane_numbers)
                    store(readings.messages, (slot, word), where(heard, said, 0.0))
            store(around.senders, slot, sender)
            slot += 1
    readings.counts[NEIGHBOURS] = slot


@inlined
def _arrivals(
    devices: Devices,
    state: State,
    around: Surroundings,
    radio_bits: Lanes,
    first: int,
    considered: int,
) -> Lanes:
    """The set of the working robots in range whose message is not lost."""
    bodies, pose, arrivals = state.bodies, pose_of(around), broadcast(0.0)
    limit, loss = broadcast(devices.neighbour_range**2), broadcast(devices.message_loss)
    for index in range(considered):
        j = state.robot_cells.found[np.uint64(first + index)]
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        square, bits = dx * dx + dy * dy, noise.link_bits(radio_bits, j)
        store(around.link_bits, index, bits)
        # Only the robot itself is at no distance. `failed` is 0 or 1.
        in_range = (square <= limit) & (square > load(bodies.failed, j) * limit)
        arrivals = added(arrivals, noise.escapes(bits, loss) & in_range)
    return arrivals


@inlined
def _errors(devices: Devices, bits: Lanes) -> tuple[Lanes, Lanes]:
    """Draw a neighbour's errors of range and bearing from the bits of its radio link."""
    stretch = noise.further_normal(bits, 0, devices.neighbour_range_noise)
    return stretch, noise.further_normal(bits, 1, devices.neighbour_bearing_noise)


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
    """Store a sighting with its noise. `deviation` is the standard deviation of `turn`."""
    if deviation < SMALL_DEVIATION:
        square = turn * turn
        cos = 1.0 + square * (-1 / 2 + square * (1 / 24))
        sin = turn + turn * square * (-1 / 6)
    else:
        cos, sin = direction(turn)
    scale = where(seen, maximum(1.0 + stretch, 0.0), 0.0)
    store(sightings.x, slot, scale * (cos * x - sin * y))
    store(sightings.y, slot, scale * (sin * x + cos * y))
    store(sightings.seen, slot, where(seen, 1.0, 0.0))
