"""`enclosed`: entrapment in which every bearing with a wall within `standoff` has a guard.

Walls alone hold nothing: every other bearing must also lie within 90 degrees of a robot on guard.
"""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, TINY, bearing, clip, direction, sigmoid
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import stage
from sim.missions.conduct import is_scored
from sim.missions.encircle import scoring
from sim.missions.encircle.guards import SECTORS, RingWatch, find_guards, widest_gap
from sim.state import State, accumulate
from sim.world.tables import World
from sim.world.walls import is_hidden, next_group

# A wall covers under 180 degrees. With these many guards spread over that, no gap within it counts.
GUARDS_A_WALL = 5
RAY_SPACING = math.radians(4)  # A narrower opening between walls may go unnoticed.


class Enclosure(NamedTuple):
    first: np.ndarray  # (sector, lane): the least bearing that is guarded in it, or HUGE
    last: np.ndarray  # the greatest, or -HUGE
    widest_angle: np.ndarray  # (target, lane), in radians


@stage
def score_enclosure(
    world: World,
    state: State,
    watch: RingWatch,
    enclosure: Enclosure,
    score_every: int,
    wants_angle: int,
    step: int,
) -> None:
    """Score enclosure, after `scoring.score` has run.

    Unless `wants_angle`, walls are examined only where the guards alone leave a gap.
    """
    if not is_scored(world.rules, step, score_every):
        return
    by_walls = angle_cost = broadcast(0.0)
    for target in range(len(watch.widest_angle)):
        widest = load(watch.widest_angle, target)
        loose = widest > scoring.WIDEST_ALLOWED
        walled = load(state.targets.room, target) < world.rules.standoff + world.field.cell
        if not wants_angle:
            walled = walled & loose
        if walled:
            widest = where(
                walled, _widest_angle(world, state, watch, enclosure, target, walled), widest
            )
        store(enclosure.widest_angle, target, widest)
        by_walls += where(loose & (widest <= scoring.WIDEST_ALLOWED), 1.0, 0.0)
        if wants_angle:
            angle_cost += sigmoid(scoring.ANGLE_STEEPNESS * (widest - scoring.WIDEST_ALLOWED))
    if step > world.rules.settle_steps:
        accumulate(state.totals, scoring.HELD_BY_WALLS, by_walls)
        accumulate(state.totals, scoring.WALLED_ANGLE_COST, angle_cost)


@inlined
def _widest_angle(
    world: World, state: State, watch: RingWatch, enclosure: Enclosure, target: int, pending: Mask
) -> Lanes:
    """Return the widest gap between guards and walls. It is exact if wider than a sector."""
    for sector in range(SECTORS):
        store(enclosure.first, sector, HUGE)
        store(enclosure.last, sector, -HUGE)
    listed, guards, _ = find_guards(world, state, watch, target)
    unwatched = _least_watched(world, state, watch, target, listed, pending & (guards > 0.0))
    for k in range(listed):
        _guard(enclosure, load(watch.bearings, k), load(watch.bearings, k) >= 0.0)
    x, y, index = load(state.targets.x, target), load(state.targets.y, target), world.seen_walls
    while pending:
        group, first, end = next_group(index, load(state.targets.seen_walls, target), pending)
        pending = pending & ~group
        for k in range(first, end):
            start, width, reached = _bearings_of(index.walls, k, x, y, world.rules.standoff)
            for n in range(GUARDS_A_WALL if group & reached else 0):
                angle = start + width * (n / (GUARDS_A_WALL - 1))
                angle -= math.tau * math.floor(angle * (1 / math.tau))
                _guard(enclosure, angle, group & reached)

    previous = broadcast(-HUGE)
    for sector in range(SECTORS):
        previous = maximum(previous, load(enclosure.last, sector))
    widest, previous = where(previous < 0.0, math.tau, 0.0), previous - math.tau
    for sector in range(SECTORS):
        least = load(enclosure.first, sector)
        widest = where(least < HUGE, maximum(widest, least - previous), widest)
        previous = maximum(previous, load(enclosure.last, sector))
    return where(guards > 0.0, maximum(widest, unwatched), math.tau)


@inlined
def _least_watched(
    world: World, state: State, watch: RingWatch, target: int, listed: int, pending: Mask
) -> Lanes:
    """The greatest angle from an open bearing to the nearest guard if over 90 degrees, or 0."""
    half, found = load(watch.widest_angle, target) / 2.0, broadcast(0.0)
    pending = pending & (half > scoring.WIDEST_ALLOWED)
    if not pending:
        return found
    x, y, reach = load(state.targets.x, target), load(state.targets.y, target), world.rules.standoff
    lists, middle = load(state.targets.seen_walls, target), widest_gap(watch, listed)
    turn = broadcast(0.0)
    while pending:
        for side in range(2):
            cos, sin = direction(middle + (2.0 * side - 1.0) * turn)
            dx, dy = reach * cos, reach * sin
            walled = is_hidden(world.seen_walls, lists, x, y, dx, dy, 0.0, pending)
            found, pending = where(pending & ~walled, half - turn, found), pending & walled
        turn += RAY_SPACING
        pending = pending & (half - turn > scoring.WIDEST_ALLOWED)
    return found


@inlined
def _guard(enclosure: Enclosure, angle: Lanes, counts: Mask) -> None:
    own = clip(math.floor(angle * (SECTORS / math.tau)), 0.0, SECTORS - 1.0)
    for sector in range(SECTORS):
        inside = counts & (own == sector)
        first, last = load(enclosure.first, sector), load(enclosure.last, sector)
        store(enclosure.first, sector, where(inside, minimum(first, angle), first))
        store(enclosure.last, sector, where(inside, maximum(last, angle), last))


@inlined
def _bearings_of(
    walls: np.ndarray, k: int, x: Lanes, y: Lanes, reach: float
) -> tuple[Lanes, Lanes, Mask]:
    """Find the bearings covered by the part of wall k within `reach` of (x, y).

    Returns the bearing of one end, the angle to the other, and whether there is such a part.
    """
    ax, ay, radius = walls[k, 0] - x, walls[k, 1] - y, walls[k, 4]
    if radius > 0:  # a disc, out to its tangents or to where `reach` cuts it
        square = ax * ax + ay * ay + TINY
        length = minimum(math.sqrt(maximum(square - radius * radius, 1e-12)), reach)
        cos = (square + length * length - radius * radius) / (2.0 * length * math.sqrt(square))
        half = bearing(cos, math.sqrt(maximum(1.0 - cos * cos, 0.0)))
        return bearing(ax, ay) - half, 2.0 * half, square < (reach + radius) ** 2
    ex, ey = broadcast(walls[k, 2] - walls[k, 0]), broadcast(walls[k, 3] - walls[k, 1])
    scale = 1.0 / (ex * ex + ey * ey + TINY)
    middle, area = -(ax * ex + ay * ey) * scale, ax * ey - ay * ex
    half = math.sqrt(maximum(reach * reach - area * area * scale, 0.0) * scale)
    low, high = maximum(middle - half, 0.0), minimum(middle + half, 1.0)
    px, py, qx, qy = ax + low * ex, ay + low * ey, ax + high * ex, ay + high * ey
    turn = bearing(px * qx + py * qy, abs(px * qy - py * qx))
    return bearing(px, py), where(area < 0.0, -turn, turn), low < high
