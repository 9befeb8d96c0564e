"""Zones: regions of the floor that robots may cross."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from arenas.obstacles import Obstacle
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, Mask, broadcast, maximum, where
from sim.world.walls import offset_from_wall


class Zones(NamedTuple):
    """`edges[ends[k]:ends[k + 1]]` outline region k, in rows (ax, ay, bx, by, radius)."""

    edges: np.ndarray
    ends: np.ndarray


def zones_of(regions: Iterable[Obstacle]) -> Zones:
    outlines = [np.empty((0, 5)), *(region.walls() for region in regions)]
    return Zones(np.concatenate(outlines).astype(np.float32), np.cumsum(list(map(len, outlines))))


@inlined
def signed_distance(zones: Zones, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The distance to the nearest region's edge, which is negative inside, and its gradient."""
    edges = zones.edges
    least, nx, ny = broadcast(HUGE), broadcast(0.0), broadcast(0.0)
    for region in range(len(zones.ends) - 1):
        square, sign = broadcast(HUGE), broadcast(1.0)
        ex = ey = broadcast(0.0)
        for k in range(zones.ends[region], zones.ends[region + 1]):
            dx, dy = offset_from_wall(edges, k, x, y)
            nearer = dx * dx + dy * dy < square
            square = where(nearer, dx * dx + dy * dy, square)
            ex, ey = where(nearer, dx, ex), where(nearer, dy, ey)
            # A point is inside if a ray to its right crosses an odd number of edges.
            ax, ay, bx, by = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
            level = (y >= min(ay, by)) & (y < max(ay, by))
            sign = where(level & (x < ax + (y - ay) * ((bx - ax) / (by - ay))), -sign, sign)
        length = maximum(math.sqrt(square), 1e-9)
        distance = sign * length - edges[zones.ends[region], 4]
        nearer = distance < least
        least = where(nearer, distance, least)
        nx, ny = where(nearer, sign * ex / length, nx), where(nearer, sign * ey / length, ny)
    return least, nx, ny


@inlined
def is_inside(zones: Zones, region: int, x: Lanes, y: Lanes) -> Mask:
    edges, first = zones.edges, zones.ends[region]
    if edges[first, 4] > 0:  # a disc
        dx, dy = x - edges[first, 0], y - edges[first, 1]
        return dx * dx + dy * dy <= edges[first, 4] * edges[first, 4]
    sign = broadcast(1.0)
    for k in range(first, zones.ends[region + 1]):
        ax, ay, bx, by = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
        if ay != by:
            level = (y >= min(ay, by)) & (y < max(ay, by))
            sign = where(level & (x < ax + (y - ay) * ((bx - ax) / (by - ay))), -sign, sign)
    return sign < 0.0


@inlined
def is_inside_any(zones: Zones, x: Lanes, y: Lanes) -> Mask:
    inside = x < x
    for region in range(len(zones.ends) - 1):
        inside = inside | is_inside(zones, region, x, y)
    return inside
