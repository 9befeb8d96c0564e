"""The obstacles round one robot, gathered once a step for its rays and its lines of sight.

Each is kept in the robot's own frame, scaled so that no question about it needs a division. For a
wall from A to B, that is A and B over their cross product. A vector d then points at the wall if
cross(A, d) and cross(d, B) are both positive, and their sum is d's length over the wall's distance
that way. For a disc, it is the centre over its power: its distance squared less its radius squared.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, store, where
from sim.backend.records import pack
from sim.robots.wheeled.robot_sets import SET_SIZE
from sim.state import State
from sim.world.nearby_walls import NearbyWalls, new_nearby_walls, wall_at, walls_near
from sim.world.tables import World

WALLS, DISCS = range(2)  # the entries of `Surroundings.counts`
FORWARDS, BACKWARDS = range(2)
MAX_REMEMBERED = 48  # Up to this many robots, each pair's line of sight is computed only once.
_LANE_NUMBERS = np.arange(lanes.WIDTH, dtype=np.float32)[None]


class Pose(NamedTuple):
    x: Lanes
    y: Lanes
    cos: Lanes
    sin: Lanes


class Surroundings(NamedTuple):
    """Workspace for sensing. Controllers must not read it."""

    counts: np.ndarray
    pose: np.ndarray  # (field of a Pose, lane)
    lane_numbers: np.ndarray  # (1, lane): 0, 1, 2 and so on
    walls: np.ndarray  # (wall, [ax, ay, bx, by], lane)
    discs: np.ndarray  # (disc, [x, y, 1 / power], lane)
    nearby: NearbyWalls
    screens: np.ndarray  # for each wall, whether it may block a line of sight in this step
    sighted: np.ndarray  # the target in each target slot
    senders: np.ndarray  # (slot, lane): the robot in each neighbour slot
    listed_robots: np.ndarray  # the same, where all the lanes agree
    link_bits: np.ndarray  # (robot of a set, lane): the random bits of its radio link
    in_sight: np.ndarray  # (robot, later robot, lane); empty for a large swarm
    distances: np.ndarray  # the same shape, between their centres
    lines: np.ndarray  # (line, xy): two opposite rays share one
    line_of_ray: np.ndarray  # (ray, [line, FORWARDS or BACKWARDS])
    nearness: np.ndarray  # (line, FORWARDS or BACKWARDS, lane): 1 / length, negative backwards


def new_surroundings(
    world: World, slots: int, ray_ways: np.ndarray, ray_range: float, sight: float
) -> Surroundings:
    robots = world.rules.robots
    # The back of a wall never matters, since some front is nearer.
    nearby = new_nearby_walls(world, world.seen_walls, robots, ray_range, sight, is_one_sided=True)
    most = nearby.entries.shape[1]
    lines, line_of_ray = _lines_of(ray_ways.astype(np.float32).tobytes())
    remembered = robots * (robots <= MAX_REMEMBERED)
    around = Surroundings(
        np.zeros(2, np.int64),
        lanes.zeros(len(Pose._fields)),
        _LANE_NUMBERS,
        lanes.zeros(most, 4),
        lanes.zeros(most + len(world.patrols.radii), 3),
        nearby,
        world.screens.copy(),
        np.empty(world.tracks.shape[1], np.int64),
        lanes.zeros(slots),
        np.empty(slots + 1, np.int64),
        lanes.zeros(SET_SIZE),
        lanes.zeros(remembered, remembered),
        lanes.zeros(remembered, remembered),
        lines,
        line_of_ray,
        lanes.zeros(len(lines), 2),
    )
    return pack(around)


@lru_cache(16)
def _lines_of(ray_ways: bytes) -> tuple[np.ndarray, np.ndarray]:
    ways = np.frombuffer(ray_ways, np.float32).reshape(-1, 2)
    opposite = np.abs(ways[:, None] + ways).max(axis=-1) < 1e-6
    leads = np.ones(len(ways), bool)
    first = np.arange(len(ways))  # the ray whose line each one shares
    for ray, earlier in np.argwhere(np.tril(opposite)).tolist():
        if leads[earlier]:
            leads[ray], first[ray] = False, earlier
    return ways[leads], np.column_stack([np.cumsum(leads)[first] - 1, ~leads])


@inlined
def pose_of(around: Surroundings) -> Pose:
    pose = around.pose
    return Pose(load(pose, 0), load(pose, 1), load(pose, 2), load(pose, 3))


@inlined
def own_frame(pose: Pose, dx: Lanes, dy: Lanes) -> tuple[Lanes, Lanes]:
    return pose.cos * dx + pose.sin * dy, pose.cos * dy - pose.sin * dx


@inlined
def gather_obstacles(
    world: World, state: State, pose: Pose, around: Surroundings, robot: int
) -> None:
    """Collect the obstacles in sight in any lane, and cast the rays at those that are close."""
    table, counts, nearby = world.walls, around.counts, around.nearby
    sight, ray_range = nearby.sight, nearby.reach
    counts[WALLS] = counts[DISCS] = 0
    for line in range(len(around.lines)):
        store(around.nearness, (line, FORWARDS), 0.0)
        store(around.nearness, (line, BACKWARDS), 0.0)
    row, count = walls_near(world, nearby, robot, pose.x, pose.y)
    for entry in range(count):
        k, is_close = wall_at(nearby, row, entry), bool(nearby.entries[row, entry] & 1)
        ax, ay = table[k, 0] - pose.x, table[k, 1] - pose.y
        if table[k, 4] > 0:
            _add_disc(pose, ax, ay, table[k, 4], sight, ray_range, around)
        elif is_close or around.screens[k]:
            _add_wall(pose, ax, ay, table[k, 2] - pose.x, table[k, 3] - pose.y, is_close, around)
            counts[WALLS] += around.screens[k]  # Only these are kept for lines of sight.
    for m in range(len(world.patrols.radii)):
        x, y = load(state.movers.x, m) - pose.x, load(state.movers.y, m) - pose.y
        _add_disc(pose, x, y, world.patrols.radii[m], sight, ray_range, around)


@inlined
def _add_wall(
    pose: Pose, ax: Lanes, ay: Lanes, bx: Lanes, by: Lanes, cast: bool, around: Surroundings
) -> None:
    area = ax * by - ay * bx
    scale = where(abs(area) > 1e-12, 1.0 / area, 0.0)  # a wall seen end on hides nothing
    scaled = Pose(pose.x, pose.y, pose.cos * scale, pose.sin * scale)
    (ax, ay), (bx, by) = own_frame(scaled, ax, ay), own_frame(scaled, bx, by)
    row = around.counts[WALLS]
    store(around.walls, (row, 0), ax)
    store(around.walls, (row, 1), ay)
    store(around.walls, (row, 2), bx)
    store(around.walls, (row, 3), by)
    for line in range(len(around.lines) if cast else 0):
        ux, uy = around.lines[line, 0], around.lines[line, 1]
        side_a, side_b = ax * uy - ay * ux, ux * by - uy * bx
        nearness = where(side_a * side_b >= 0.0, side_a + side_b, 0.0)
        _keep_nearer(around, line, nearness, nearness)


@inlined
def _add_disc(
    pose: Pose,
    x: Lanes,
    y: Lanes,
    radius: float,
    sight: float,
    ray_range: float,
    around: Surroundings,
) -> None:
    square = x * x + y * y
    if not square <= (sight + radius) ** 2:
        return
    scale = 1.0 / maximum(square - radius * radius, 1e-12)
    x, y = own_frame(pose, x * scale, y * scale)
    row = around.counts[DISCS]
    around.counts[DISCS] += 1
    store(around.discs, (row, 0), x)
    store(around.discs, (row, 1), y)
    store(around.discs, (row, 2), scale)
    if square < (ray_range + radius) ** 2:
        cast_at_disc(around, x, y, scale)


@inlined
def cast_at_disc(around: Surroundings, x: Lanes, y: Lanes, scale: Lanes) -> None:
    """Cast the rays at a disc, given in the form of `Surroundings.discs`."""
    for line in range(len(around.lines)):
        along = x * around.lines[line, 0] + y * around.lines[line, 1]
        half_chord = math.sqrt(along * along - scale)  # NaN for a miss, which is never nearer
        _keep_nearer(around, line, along + half_chord, along - half_chord)


@inlined
def _keep_nearer(around: Surroundings, line: int, forwards: Lanes, backwards: Lanes) -> None:
    kept = around.nearness
    store(kept, (line, FORWARDS), maximum(forwards, load(kept, (line, FORWARDS))))
    store(kept, (line, BACKWARDS), minimum(backwards, load(kept, (line, BACKWARDS))))


@inlined
def ray_nearness(around: Surroundings, ray: int) -> Lanes:
    """1 over the length of the ray to the first obstacle, or 0 if it meets none."""
    return abs(load(around.nearness, (around.line_of_ray[ray, 0], around.line_of_ray[ray, 1])))


@inlined
def is_clear(around: Surroundings, x: Lanes, y: Lanes) -> Mask:
    """Test that no obstacle cuts the line to (x, y), a free point in the robot's own frame."""
    walls, discs, depth = around.walls, around.discs, broadcast(-HUGE)
    for k in range(around.counts[WALLS]):
        side_a = load(walls, (k, 0)) * y - load(walls, (k, 1)) * x
        side_b = x * load(walls, (k, 3)) - y * load(walls, (k, 2))
        depth = maximum(minimum(minimum(side_a, side_b), side_a + side_b - 1.0), depth)
    square = x * x + y * y
    for k in range(around.counts[DISCS]):
        along, end = x * load(discs, (k, 0)) + y * load(discs, (k, 1)), square * load(discs, (k, 2))
        # The line passes within the radius, at a point between its ends.
        depth = maximum(minimum(along * abs(along) - end, end - along), depth)
    return depth < 0.0
