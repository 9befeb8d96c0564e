"""All that is fixed in an episode, as compiled code reads it."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.distance import WallField, build_wall_field
from arenas.geometry.regions import free_floor
from arenas.geometry.routes import Routes, build_routes
from arenas.geometry.wall_index import WallIndex, build_wall_index
from arenas.obstacles import Disc
from sim.world.ambient import Paint, lamps_of, paint_of
from sim.world.zones import Zones, zones_of

NEIGHBOUR_RANGE = 6.0  # radii; more if two robots can close that gap in one step
MOST_WALLS_SORTED = 500  # with more, it takes too long to find which can hide nothing
SHORTLIST_EVERY = 3  # steps between looks at every pair of robots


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
    near_walls: WallIndex  # reaches past a step and past the clearance
    seen_walls: WallIndex  # reaches past the furthest guard and the furthest sensor
    routes: Routes
    tracks: np.ndarray  # (step, target, [x, y, vx, vy])
    patrols: Patrols
    free_sides: np.ndarray  # for each wall, 1 if the floor is on its left, or -1
    avoided: Zones  # being inside one is a breach
    screens: np.ndarray  # for each wall, whether it can stand between two points of the floor
    paint: Paint
    lamps: np.ndarray  # (lamp, [x, y, range])


def build_world(arena: Arena, sensor_range: float) -> World:
    rules, field = rules_of(arena), build_wall_field(arena)
    stride = max(rules.max_speed * rules.time_step, 4 * field.cell)
    near = max(rules.radius + stride + 4 * rules.skin, rules.clearance)
    seen = max(1.25 * rules.max_distance + rules.radius, sensor_range)

    times = np.arange(arena.steps + 2) * rules.time_step
    places = arena.target_positions(times)
    tracks = np.concatenate([places[:-1], np.diff(places, axis=0) / rules.time_step], axis=-1)
    patrols = np.array([mover.positions(times) for mover in arena.movers], np.float32)
    radii = np.array([mover.radius for mover in arena.movers], np.float32)
    return World(
        rules,
        field,
        build_wall_index(arena, near, 10 * field.cell),
        build_wall_index(arena, seen, 20 * field.cell),
        build_routes(arena, field),
        np.ascontiguousarray(tracks, np.float32),
        Patrols(patrols.reshape(len(radii), len(times), 2), radii),
        _free_sides(arena),
        zones_of(zone.region for zone in arena.zones if zone.avoid),
        _screens(arena),
        paint_of(arena),
        lamps_of(arena),
    )


def _screens(arena: Arena) -> np.ndarray:
    """No wall on the floor's convex hull, or outside it, is ever in the way."""
    walls = arena.walls
    if len(walls) > MOST_WALLS_SORTED:
        return np.arange(len(walls)) >= len(arena.edge.vertices)
    within = free_floor(arena).convex_hull.buffer(-1e-4)
    sides = shapely.linestrings(walls[:, :4].reshape(-1, 2, 2))
    return (walls[:, 4] > 0) | shapely.intersects(within, sides)


def _free_sides(arena: Arena) -> np.ndarray:
    """In the order of `arena.walls`. The floor lies inside the arena's edge and inside holes."""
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
    """Of one robot, itself included, in all the lanes of a block."""
    packed = math.ceil((1.01 * reach / rules.radius + 2) ** 2)
    return min(packed, rules.robots) if celled else rules.robots
