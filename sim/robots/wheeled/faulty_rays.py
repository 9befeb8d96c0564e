"""Range sensors that sit off centre, drop readings, or give false ones.

A range is always reported from the robot's centre, as a driver that knows the mounting would give
it. What remains of an origin is the line that its ray runs along, which may miss the centre.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.records import pack
from sim.backend.stages import robot_stage
from sim.robots.conditions import Conditions, ray_bearings
from sim.robots.readings import Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import Pose, Surroundings, own_frame, pose_of
from sim.state import State
from sim.world.cells import near
from sim.world.tables import Rules, World
from sim.world.walls import lists_at, next_group, offset_from_wall

WAY_X, WAY_Y, ASIDE = range(3)  # the columns of `Beams.lines`


class Beams(NamedTuple):
    lines: np.ndarray  # each ray's direction, and how far to the left of the centre it runs
    meet_robots: bool


class Faults(NamedTuple):
    dropouts: float
    outliers: float


@lru_cache(16)
def beams_of(conditions: Conditions, as_built: bool) -> Beams:
    """Return the rays as they are built, or as a controller assumes them to be."""
    true = conditions.true_ray_angles
    angles = np.radians(true) if true and as_built else ray_bearings(conditions)
    x, y = np.transpose(conditions.ray_origins or [(0, 0)])
    cos, sin = np.cos(angles), np.sin(angles)
    lines = np.column_stack([cos, sin, (y * cos - x * sin).round(9)]).astype(np.float32)
    return pack(Beams(lines, conditions.rays_see_robots))


@inlined
def in_line_with(beams: Beams, ray: int, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """Return how far a point lies along a ray, and how far to the left of it."""
    cos, sin = beams.lines[ray, WAY_X], beams.lines[ray, WAY_Y]
    return x * cos + y * sin, y * cos - x * sin - beams.lines[ray, ASIDE]


@robot_stage
def cast_off_centre(
    world: World,
    devices: Devices,
    beams: Beams,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """A ray that meets nothing reads exactly its full range."""
    pose, rays, reach = pose_of(around), readings.rays, devices.ray_range
    for ray in range(len(rays)):
        store(rays, ray, reach)
    _cast_at_walls(world, beams, pose, reach, rays)
    for m in range(len(world.patrols.radii)):
        x, y = load(state.movers.x, m), load(state.movers.y, m)
        _cast_at_disc(beams, pose, x, y, world.patrols.radii[m], rays)
    bodies, cells, radius = state.bodies, state.robot_cells, world.rules.radius
    if beams.meet_robots:
        for k in range(near(cells, pose.x, pose.y, reach + radius, len(bodies.x))):
            j = cells.found[k]
            if j != robot:
                _cast_at_disc(beams, pose, load(bodies.x, j), load(bodies.y, j), radius, rays)
    key = load(hardware.noise_key, 0)
    for ray in range(len(rays)):
        along = load(rays, ray)
        length = math.sqrt(along * along + beams.lines[ray, ASIDE] ** 2)
        stretch = devices.ray_noise * noise.normal(key, step - 1, robot, noise.RAY, ray)
        blurred = minimum(length * maximum(1.0 + stretch, 0.0), reach)
        store(rays, ray, where(length < 0.9999 * reach, blurred, reach))


@inlined
def _cast_at_walls(world: World, beams: Beams, pose: Pose, reach: float, rays: np.ndarray) -> None:
    index, walls = world.seen_walls, world.seen_walls.walls
    lists, pending = lists_at(index, pose.x, pose.y), pose.x == pose.x
    while pending:
        group, first, end = next_group(index, lists, pending)
        pending = pending & ~group
        for k in range(first, end):
            dx, dy = offset_from_wall(walls, k, pose.x, pose.y)
            if not group & (dx * dx + dy * dy < (reach + walls[k, 4]) ** 2):
                continue
            if walls[k, 4] > 0:
                x, y = broadcast(walls[k, 0]), broadcast(walls[k, 1])
                _cast_at_disc(beams, pose, x, y, walls[k, 4], rays)
                continue
            ax, ay = own_frame(pose, walls[k, 0] - pose.x, walls[k, 1] - pose.y)
            bx, by = own_frame(pose, walls[k, 2] - pose.x, walls[k, 3] - pose.y)
            for ray in range(len(rays)):
                to_a, side_a = in_line_with(beams, ray, ax, ay)
                to_b, side_b = in_line_with(beams, ray, bx, by)
                along = to_a + (to_b - to_a) * side_a / (side_a - side_b)
                meets = (side_a * side_b <= 0.0) & (along > 0.0) & (along < load(rays, ray))
                store(rays, ray, where(meets, along, load(rays, ray)))


@inlined
def _cast_at_disc(
    beams: Beams, pose: Pose, centre_x: Lanes, centre_y: Lanes, radius: float, rays: np.ndarray
) -> None:
    x, y = own_frame(pose, centre_x - pose.x, centre_y - pose.y)
    for ray in range(len(rays)):
        to_centre, side = in_line_with(beams, ray, x, y)
        along = to_centre - math.sqrt(radius * radius - side * side)  # NaN for a miss
        store(rays, ray, where((along > 0.0) & (along < load(rays, ray)), along, load(rays, ray)))


@robot_stage
def falsify_rays(
    rules: Rules,
    devices: Devices,
    faults: Faults,
    hardware: Hardware,
    readings: Readings,
    step: int,
    robot: int,
) -> None:
    """A dropout reads as no echo. An outlier lies anywhere from the body to the end of the ray."""
    key, rays, reach = load(hardware.noise_key, 0), readings.rays, devices.ray_range
    scale = max(reach - rules.radius, 0.0) / max(faults.outliers, 1e-9)
    for ray in range(len(rays)):
        draw = noise.uniform(key, step - 1, robot, noise.FALSE_RAY, ray)
        length = where(draw >= 1.0 - faults.dropouts, reach, load(rays, ray))
        store(rays, ray, where(draw < faults.outliers, reach - draw * scale, length))
