"""A target's guards, and the angles between them."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, bearing
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.records import pack
from sim.state import State
from sim.world.cells import near
from sim.world.movers import is_behind_mover
from sim.world.nearby_walls import NearbyWalls, new_nearby_walls, wall_at, walls_near
from sim.world.tables import World
from sim.world.walls import blocks_line

SECTORS = 8


class RingWatch(NamedTuple):
    """The guards and gaps at the last scored step."""

    guard: np.ndarray  # (robot, lane): 1 if it guards any target
    bearings: np.ndarray  # (robot, lane), of one target's guards
    widest_angle: np.ndarray  # (target, lane), in radians
    was_entrapped: np.ndarray  # (1, lane): 1 once every target has been entrapped at once
    screens: NearbyWalls  # those that may hide a guard from each target


def new_ring_watch(world: World) -> RingWatch:
    targets, sight = world.tracks.shape[1], world.rules.max_distance
    screens = new_nearby_walls(world, world.seen_walls, targets, sight=sight)
    guard, bearings = lanes.zeros(2, world.rules.robots)
    return pack(RingWatch(guard, bearings, lanes.zeros(targets), lanes.zeros(1), screens))


@inlined
def find_guards(
    world: World, state: State, watch: RingWatch, target: int
) -> tuple[int, Lanes, Lanes]:
    """Flag a target's guards, and list their bearings in `watch`.

    A bearing is negative in lanes where that robot is not a guard. Returns the list's length, the
    number of guards and the sum of their distances.
    """
    bodies, targets, rules = state.bodies, state.targets, world.rules
    tx, ty = load(targets.x, target), load(targets.y, target)
    room = load(targets.room, target)
    row, screens = walls_near(world, watch.screens, target, tx, ty)
    listed = 0
    count = distances = broadcast(0.0)
    for k in range(near(state.robot_cells, tx, ty, rules.max_distance, len(bodies.x))):
        robot = state.robot_cells.found[k]
        dx, dy = load(bodies.x, robot) - tx, load(bodies.y, robot) - ty
        distance = math.sqrt(dx * dx + dy * dy)
        guards = (distance >= rules.min_distance) & (distance <= rules.max_distance)
        guards = guards & (load(bodies.failed, robot) == 0.0)
        if not guards:
            continue
        # A line is clear if the free discs about its two ends cover it.
        slack = load(state.senses.wall_distance, robot) + room - distance
        if guards & (slack < 2 * world.field.cell):
            guards = guards & ~is_behind_mover(world.patrols.radii, state.movers, tx, ty, dx, dy)
            for entry in range(screens):
                wall = wall_at(watch.screens, row, entry)
                guards = guards & ~blocks_line(world.walls, wall, tx, ty, dx, dy, 0.0, guards)
        store(watch.guard, robot, where(guards, 1.0, load(watch.guard, robot)))
        store(watch.bearings, listed, where(guards, bearing(dx, dy), -1.0))
        listed += 1
        count, distances = count + where(guards, 1.0, 0.0), distances + where(guards, distance, 0.0)
    return listed, count, distances


@inlined
def widest_angle(watch: RingWatch, listed: int) -> Lanes:
    """Return the widest angle between guards, in linear time.

    It is exact if wider than a sector, since such a gap must cross a sector's edge.
    """
    previous = broadcast(-HUGE)
    for k in range(listed):
        previous = maximum(previous, load(watch.bearings, k))
    widest = where(previous < 0.0, math.tau, 0.0)
    previous -= math.tau
    for sector in range(SECTORS):
        low = broadcast(sector * math.tau / SECTORS)
        high = broadcast((sector + 1) * math.tau / SECTORS if sector < SECTORS - 1 else HUGE)
        first, last = broadcast(HUGE), previous
        for k in range(listed):
            angle = load(watch.bearings, k)
            inside = (angle >= low) & (angle < high)
            first = where(inside, minimum(first, angle), first)
            last = where(inside, maximum(last, angle), last)
        widest = where(first < HUGE, maximum(widest, first - previous), widest)
        previous = last
    return widest


@inlined
def widest_gap(watch: RingWatch, listed: int) -> Lanes:
    """The bearing of the middle of the widest gap, however narrow; negative with no guard."""
    widest, middle = broadcast(0.0), broadcast(-1.0)
    for i in range(listed):
        own, gap = load(watch.bearings, i), broadcast(math.tau)
        for j in range(listed):
            other = load(watch.bearings, j)
            turn = where(other > own, other - own, other - own + math.tau)
            gap = where(other >= 0.0, minimum(gap, turn), gap)
        wider = (own >= 0.0) & (gap > widest)
        widest, middle = where(wider, gap, widest), where(wider, own + gap / 2, middle)
    return middle
