"""The tables that stay fixed during an episode, in the form that compiled code reads."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.distance import WallField, build_wall_field
from arenas.geometry.regions import free_floor
from arenas.geometry.routes import Routes, build_routes, no_routes
from arenas.geometry.wall_index import WallIndex, build_wall_index
from arenas.obstacles import Disc
from sim.world.ambient import Paint, lamps_of, paint_of
from sim.world.boxes import boxes_round
from sim.world.zones import Zones, zones_of

NEIGHBOUR_RANGE = 6.0  # in radii; it is more if two robots can close that gap in one step
MAX_WALLS_SORTED = 500  # With more walls, finding those that can hide nothing takes too long.
WALL_MARGIN = 3.0  # A robot's list of nearby walls lasts for this many steps at top speed.
SHORTLIST_EVERY = 3  # Every pair of robots is tested once in this many steps.


class Rules(NamedTuple):
    robots: int
    radius: float
    max_speed: float
    time_step: float
    standoff: float
    min_distance: float
    max_distance: float
    clearance: float
    settle_steps: int
    neighbour_range: float
    shortlist_range: float  # robots further apart cannot become neighbours before the next look
    skin: float  # the gap that contacts leave, wider than float32's rounding of a position


class Patrols(NamedTuple):
    tracks: np.ndarray  # (mover, step, xy)
    radii: np.ndarray


class World(NamedTuple):
    rules: Rules
    field: WallField
    near_walls: WallIndex  # lists the walls within `contact_range` of a robot, and a margin more
    seen_walls: WallIndex  # lists the walls within the range of any guard or sensor
    routes: Routes
    tracks: np.ndarray  # (step, target, [x, y, vx, vy])
    patrols: Patrols
    avoided: Zones  # being inside one is a breach
    screens: np.ndarray  # for each wall, whether it can stand between two points of the floor
    paint: Paint
    lamps: np.ndarray  # (lamp, [x, y, range])
    walls: np.ndarray  # rows (ax, ay, bx, by, radius), as in `Arena.walls`
    boxes: np.ndarray  # a row for each wall; see `boxes.py`


def build_world(arena: Arena, sensor_range: float, with_routes: bool = True) -> World:
    rules, field = rules_of(arena), build_wall_field(arena)
    margin = WALL_MARGIN * rules.max_speed * rules.time_step
    seen = max(1.25 * rules.max_distance + rules.radius, sensor_range + margin)

    times = np.arange(arena.steps + 2) * rules.time_step
    positions = arena.target_positions(times)
    tracks = np.concatenate([positions[:-1], np.diff(positions, axis=0) / rules.time_step], axis=-1)
    patrols = np.array([mover.positions(times) for mover in arena.movers], np.float32)
    radii = np.array([mover.radius for mover in arena.movers], np.float32)
    screens = _screens(arena)
    return World(
        rules,
        field,
        build_wall_index(arena, contact_range(rules) + margin, 20 * field.cell),
        build_wall_index(arena, seen, 20 * field.cell),
        build_routes(arena, field) if with_routes and screens.any() else no_routes(),
        np.ascontiguousarray(tracks, np.float32),
        Patrols(patrols.reshape(len(radii), len(times), 2), radii),
        zones_of(zone.region for zone in arena.zones if zone.avoid),
        screens,
        paint_of(arena),
        lamps_of(arena),
        arena.walls.astype(np.float32),
        boxes_round(arena.walls, _free_sides(arena), rules.skin),
    )


def contact_range(rules: Rules) -> float:
    """Return the distance beyond which a wall can neither stop a robot's step nor be too near."""
    return max(rules.radius + rules.max_speed * rules.time_step + 4 * rules.skin, rules.clearance)


def _screens(arena: Arena) -> np.ndarray:
    """A wall on the floor's convex hull, or outside it, never blocks a line of sight."""
    walls = arena.walls
    if len(walls) > MAX_WALLS_SORTED:
        return np.arange(len(walls)) >= len(arena.edge.vertices)
    inside = free_floor(arena).convex_hull.buffer(-1e-4)
    sides = shapely.linestrings(walls[:, :4].reshape(-1, 2, 2))
    return (walls[:, 4] > 0) | shapely.intersects(inside, sides)


def _free_sides(arena: Arena) -> np.ndarray:
    """For each of `arena.walls`, 1 if the floor is on its left, or else -1. The floor lies inside
    the arena's edge and inside holes."""
    sides: list[float] = []
    for number, shape in enumerate((arena.edge, *arena.obstacles)):
        if isinstance(shape, Disc):
            sides.append(1)
            continue
        for hole, ring in enumerate((shape.vertices, *shape.holes)):
            on_the_left = shapely.LinearRing(ring).is_ccw == (number == 0 or hole > 0)
            sides += [1 if on_the_left else -1] * len(ring)
    return np.array(sides, np.float32)


def rules_of(arena: Arena) -> Rules:
    robots, task = arena.robots, arena.task
    closing = 2.02 * robots.max_speed * task.time_step
    neighbour_range = max(NEIGHBOUR_RANGE * robots.radius, 2.02 * robots.radius + closing)
    return Rules(
        robots.count,
        robots.radius,
        robots.max_speed,
        task.time_step,
        task.standoff,
        task.min_distance,
        task.max_distance,
        task.clearance,
        arena.settle_steps,
        neighbour_range,
        shortlist_range=neighbour_range + (SHORTLIST_EVERY - 1) * closing,
        skin=1e-4 + 4 * float(np.spacing(np.float32(np.abs(arena.walls).max()))),
    )


def most_robots_within(rules: Rules, reach: float, celled: bool) -> int:
    """An upper bound on the robots within `reach` of one robot in any lane, itself included."""
    packed = math.ceil((1.01 * reach / rules.radius + 2) ** 2)
    return min(packed, rules.robots) if celled else rules.robots
