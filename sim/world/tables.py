"""The tables that stay fixed during an episode, in the form that compiled code reads."""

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
from sim.world.boxes import boxes_round
from sim.world.zones import Zones, zones_of

NEIGHBOUR_RANGE = 6.0  # in radii; it is more if two robots can close that gap in one step
MAX_WALLS_SORTED = 500  # with more, it takes too long to find which can hide nothing
FEW_WALLS = 32  # up to this many, it is quicker to try them all than to look up the near ones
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
    near_walls: WallIndex  # lists the walls within a step or the clearance of a robot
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
    exposed: np.ndarray  # the numbers of the walls that touch the floor; empty if there are many


def build_world(arena: Arena, sensor_range: float) -> World:
    rules, field = rules_of(arena), build_wall_field(arena)
    stride = max(rules.max_speed * rules.time_step, 4 * field.cell)
    near = max(rules.radius + stride + 4 * rules.skin, rules.clearance)
    seen = max(1.25 * rules.max_distance + rules.radius, sensor_range)

    times = np.arange(arena.steps + 2) * rules.time_step
    positions = arena.target_positions(times)
    tracks = np.concatenate([positions[:-1], np.diff(positions, axis=0) / rules.time_step], axis=-1)
    patrols = np.array([mover.positions(times) for mover in arena.movers], np.float32)
    radii = np.array([mover.radius for mover in arena.movers], np.float32)
    screens, exposed = _sort_walls(arena)
    near_walls = build_wall_index(arena, near, 10 * field.cell)
    if 0 < len(exposed) <= FEW_WALLS // 2:
        near_walls = _one_list(arena, near, exposed)
    return World(
        rules,
        field,
        near_walls,
        build_wall_index(arena, seen, 20 * field.cell),
        build_routes(arena, field),
        np.ascontiguousarray(tracks, np.float32),
        Patrols(patrols.reshape(len(radii), len(times), 2), radii),
        zones_of(zone.region for zone in arena.zones if zone.avoid),
        screens,
        paint_of(arena),
        lamps_of(arena),
        arena.walls.astype(np.float32),
        boxes_round(arena.walls, _free_sides(arena), rules.skin),
        exposed,
    )


def _sort_walls(arena: Arena) -> tuple[np.ndarray, np.ndarray]:
    """Returns `World.screens` and `World.exposed`. No wall on the floor's convex hull, or outside
    it, is ever in the way of a line of sight."""
    walls = arena.walls
    if len(walls) > MAX_WALLS_SORTED:
        return np.arange(len(walls)) >= len(arena.edge.vertices), np.empty(0, np.int32)
    floor, is_disc = free_floor(arena), walls[:, 4] > 0
    sides = shapely.linestrings(walls[:, :4].reshape(-1, 2, 2))
    screens = is_disc | shapely.intersects(floor.convex_hull.buffer(-1e-4), sides)
    exposed = np.flatnonzero(is_disc | shapely.dwithin(floor, sides, arena.robots.radius))
    return screens, (exposed if len(exposed) <= FEW_WALLS else exposed[:0]).astype(np.int32)


def _one_list(arena: Arena, reach: float, numbers: np.ndarray) -> WallIndex:
    """An index with a single bucket, so that the lanes of a block are never handled in turn."""
    lists, starts = np.zeros((1, 1), np.float32), np.array([0, len(numbers)])
    return WallIndex(
        reach, max(arena.size), lists, starts, arena.walls.astype(np.float32)[numbers], numbers
    )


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
