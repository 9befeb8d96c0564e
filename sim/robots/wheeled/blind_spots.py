"""What a narrow camera misses, and what other robots hide. Each stage amends what was read."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, direction
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import Surroundings
from sim.state import State
from sim.world.cells import near
from sim.world.landmarks import Landmark
from sim.world.tables import Rules

NO_ONE = -1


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
    """The nearest edge must be in view, unless the robot stands inside it."""
    missed = _out_of_view(devices, hardware, robot, -landmark.away_x, -landmark.away_y)
    landmark.seen = where(missed & (landmark.distance > 0.0), 0.0, landmark.seen)


@robot_stage
def block_sight(
    rules: Rules,
    devices: Devices,
    state: State,
    around: Surroundings,
    readings: Readings,
    robot: int,
) -> None:
    """A neighbour that is hidden is not heard either."""
    bodies = state.bodies
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    reach = max(devices.target_range, devices.neighbour_range) + rules.radius
    nearby = near(state.robot_cells, x, y, reach, len(bodies.x))
    for slot in range(readings.counts[TARGETS]):
        target = around.sighted[slot]
        dx, dy = load(state.targets.x, target) - x, load(state.targets.y, target) - y
        _hide(readings.targets, slot, _is_behind_robot(rules, state, nearby, robot, NO_ONE, dx, dy))
    for slot in range(readings.counts[NEIGHBOURS]):
        other = around.senders[slot]
        dx, dy = load(bodies.x, other) - x, load(bodies.y, other) - y
        hidden = _is_behind_robot(rules, state, nearby, robot, other, dx, dy)
        _hide(readings.neighbours, slot, hidden)
        store(readings.heard, slot, where(hidden, 0.0, load(readings.heard, slot)))
        for word in range(MESSAGE_WORDS):
            said = load(readings.messages, (slot, word))
            store(readings.messages, (slot, word), where(hidden, 0.0, said))


@robot_stage
def block_glimpse(
    rules: Rules, devices: Devices, state: State, landmark: Landmark, robot: int
) -> None:
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    reach = devices.target_range + rules.radius
    nearby = near(state.robot_cells, x, y, reach, len(state.bodies.x))
    length = where(landmark.seen > 0.0, maximum(landmark.distance, 0.0), 0.0)
    dx, dy = -length * landmark.away_x, -length * landmark.away_y
    hidden = _is_behind_robot(rules, state, nearby, robot, NO_ONE, dx, dy)
    landmark.seen = where(hidden, 0.0, landmark.seen)


@robot_stage
def block_rays(
    rules: Rules,
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    step: int,
    robot: int,
) -> None:
    """A ray has the same noise whatever it meets, so the lesser reading is of the nearer thing."""
    bodies, cells, key = state.bodies, state.robot_cells, load(hardware.noise_key, 0)
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    cos, sin = direction(load(hardware.heading, robot))
    nearby = near(cells, x, y, devices.ray_range + rules.radius, len(bodies.x))
    for ray in range(len(readings.rays)):
        ahead, left = devices.ray_ways[ray, 0], devices.ray_ways[ray, 1]
        way_x, way_y, least = cos * ahead - sin * left, sin * ahead + cos * left, broadcast(HUGE)
        for k in range(nearby):
            dx, dy = load(bodies.x, cells.found[k]) - x, load(bodies.y, cells.found[k]) - y
            along, aside = dx * way_x + dy * way_y, dx * way_y - dy * way_x
            meets = (along > 0.0) & (abs(aside) < rules.radius)  # never the robot itself
            if meets:
                length = along - math.sqrt(maximum(rules.radius**2 - aside * aside, 0.0))
                least = where(meets, minimum(length, least), least)
        stretch = devices.ray_noise * noise.normal(key, step - 1, robot, noise.RAY, ray)
        length = where(least < devices.ray_range, least * maximum(1.0 + stretch, 0.0), HUGE)
        store(readings.rays, ray, minimum(length, load(readings.rays, ray)))


@inlined
def _out_of_view(devices: Devices, hardware: Hardware, robot: int, dx: Lanes, dy: Lanes) -> Mask:
    cos, sin = direction(load(hardware.heading, robot))
    return dx * cos + dy * sin < devices.view_cos * math.sqrt(dx * dx + dy * dy)


@inlined
def _is_behind_robot(
    rules: Rules, state: State, nearby: int, robot: int, other: int, dx: Lanes, dy: Lanes
) -> Mask:
    """Whether the line along (dx, dy) cuts any of the robots just found, save those at its ends."""
    bodies, found = state.bodies, state.robot_cells.found
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    scale, least = 1.0 / (dx * dx + dy * dy + 1e-12), broadcast(HUGE)
    for k in range(nearby):
        if found[k] != robot and found[k] != other:
            cx, cy = load(bodies.x, found[k]) - x, load(bodies.y, found[k]) - y
            share = minimum(maximum((cx * dx + cy * dy) * scale, 0.0), 1.0)
            cx, cy = cx - share * dx, cy - share * dy
            least = minimum(cx * cx + cy * cy, least)
    return least < rules.radius**2


@inlined
def _hide(sightings: Sightings, slot: int, hidden: Mask) -> None:
    store(sightings.x, slot, where(hidden, 0.0, load(sightings.x, slot)))
    store(sightings.y, slot, where(hidden, 0.0, load(sightings.y, slot)))
    store(sightings.seen, slot, where(hidden, 0.0, load(sightings.seen, slot)))
