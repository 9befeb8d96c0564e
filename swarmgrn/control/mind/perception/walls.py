"""Finding the nearest wall, from the shortest ray and the two beside it."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, Mask, broadcast, load, minimum, store, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point

NO_WALL = 10.0  # standoffs: the distance believed when no wall is known
DEVIATIONS = 2.5  # A ray within this many standard deviations of a neighbour is taken to hit it.


class Wall(LaneStruct):
    """The nearest point of a wall."""

    x: Lanes
    y: Lanes
    known: Lanes  # 1, or 0 if the point means nothing


@robot_stage
def overlook_robots(rules: Rules, devices: Devices, readings: Readings) -> None:
    """Discard each ray that ends on a neighbour, within noise, since it says nothing of walls."""
    slack = sighting_slack(devices)
    for ray in range(len(readings.rays)):
        length = load(readings.rays, ray)
        if length < devices.ray_range:
            x, y = length * devices.ray_ways[ray, 0], length * devices.ray_ways[ray, 1]
            on_robot = ends_on_robot(rules, slack, readings, x, y, length)
            store(readings.rays, ray, where(on_robot, devices.ray_range, length))


@inlined
def sighting_slack(devices: Devices) -> Lanes:
    """How far a ray and a sighting of the same robot may disagree, for each metre of distance."""
    noise = math.sqrt(
        devices.ray_noise**2 + devices.neighbour_range_noise**2 + devices.neighbour_bearing_noise**2
    )
    return broadcast(DEVIATIONS * noise)


@inlined
def ends_on_robot(
    rules: Rules, slack: Lanes, readings: Readings, end_x: Lanes, end_y: Lanes, length: Lanes
) -> Mask:
    """Test whether the end of a ray, which is `length` away, is within noise of a neighbour."""
    near = rules.radius + slack * (length + rules.radius)
    # Each term is a squared distance from the end, less `length` squared and less 1. An empty slot
    # gives zero, so it needs no test.
    least, twice_x, twice_y = broadcast(0.0), 2.0 * end_x, 2.0 * end_y
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        seen = load(readings.neighbours.seen, slot)
        least = minimum(x * (x - twice_x) + (y * (y - twice_y) - seen), least)
    return least < minimum(near * near - length * length - 1.0, 0.0)


@robot_stage
def find_wall(
    rules: Rules,
    devices: Devices,
    gains: ScaledGains,
    readings: Readings,
    shift: Shift,
    wall: Wall,
    belief: Belief,
) -> None:
    """Estimate the nearest wall. The last estimate fades slowly, as rays can miss a corner."""
    least, x, y = _shortest_ray(devices, readings)
    old_x, old_y = carry_point(shift, wall.x, wall.y)
    old = math.sqrt(old_x * old_x + old_y * old_y)
    faded = old + gains.wall_fading
    keep = (wall.known > 0.0) & (old > 0.0) & (faded < least)
    x, y = where(keep, old_x * (faded / old), x), where(keep, old_y * (faded / old), y)
    known = keep | (least < devices.ray_range)
    wall.x, wall.y, wall.known = x, y, where(known, 1.0, 0.0)
    scale = -inverse_length(x, y)
    belief.wall_distance = where(keep, faded, where(known, least, NO_WALL * rules.standoff))
    belief.wall_nx, belief.wall_ny = x * scale, y * scale


@inlined
def _shortest_ray(devices: Devices, readings: Readings) -> tuple[Lanes, Lanes, Lanes]:
    """Return the shortest ray's length, and a point interpolated between it and its neighbours."""
    least, x, y = broadcast(devices.ray_range), broadcast(0.0), broadcast(0.0)
    for ray in range(len(readings.rays)):
        own = load(readings.rays, ray)
        shorter = own < least
        if shorter:
            before, after = devices.ray_sides[ray, 0], devices.ray_sides[ray, 1]
            lean_before = _fourth(own / load(readings.rays, before))
            lean_after = _fourth(own / load(readings.rays, after))
            x = where(shorter, _blend(devices, 0, ray, before, after, lean_before, lean_after), x)
            y = where(shorter, _blend(devices, 1, ray, before, after, lean_before, lean_after), y)
            least = minimum(own, least)
    scale = least * inverse_length(x, y)
    return least, x * scale, y * scale


@inlined
def _blend(
    devices: Devices,
    axis: int,
    ray: int,
    before: int,
    after: int,
    of_before: Lanes,
    of_after: Lanes,
) -> Lanes:
    ways = devices.ray_ways
    return ways[ray, axis] + of_before * ways[before, axis] + of_after * ways[after, axis]


@inlined
def _fourth(ratio: Lanes) -> Lanes:
    square = minimum(ratio * ratio, 1.0)
    return square * square
