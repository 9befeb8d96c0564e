"""The edges of a shape's parts as a table, and the signed distance to them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, clip, inverse_length
from sim.backend.lanes import Lanes, broadcast, where

# The columns of `Edges.rows`: a start, a unit direction, a length, the length of the part's edges
# before it, and the height of its end.
START_X, START_Y, DIRECTION_X, DIRECTION_Y, LENGTH, STATION, END_Y = range(7)
# Beyond a corner two edges are equally near. The first is taken, so that rounding does not choose.
TIE_FACTOR = 0.9998


class Edges(NamedTuple):
    """`rows[ends[k]:ends[k + 1]]` outline part k."""

    rows: np.ndarray
    ends: np.ndarray


def edges_of(regions: Iterable[shapely.Polygon]) -> Edges:
    tables = [np.empty((0, END_Y + 1))]
    for region in regions:
        lines = [shapely.get_coordinates(line) for line in shapely.get_rings(region)]
        starts = np.concatenate([line[:-1] for line in lines])
        stops = np.concatenate([line[1:] for line in lines])
        lengths = np.hypot(*(stops - starts).T)
        directions = (stops - starts) / np.maximum(lengths, 1e-30)[:, None]
        stations = np.cumsum(lengths) - lengths
        tables.append(np.column_stack([starts, directions, lengths, stations, stops[:, 1]]))
    return Edges(np.concatenate(tables).astype(np.float32), np.cumsum(list(map(len, tables))))


@inlined
def nearest_edge(edges: Edges, part: int, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The distance to the part's edge, negative inside; the outward normal; and the *station* of
    the nearest point, which is how far along the edges it lies."""
    rows = edges.rows
    least, sign = broadcast(HUGE), broadcast(1.0)
    off_x = off_y = edge_x = edge_y = station = broadcast(0.0)
    for k in range(edges.ends[part], edges.ends[part + 1]):
        dx, dy = x - rows[k, START_X], y - rows[k, START_Y]
        ux, uy = rows[k, DIRECTION_X], rows[k, DIRECTION_Y]
        # A point is inside if a ray to its right crosses an odd number of edges.
        rising = (y >= rows[k, START_Y]) & (y < rows[k, END_Y]) & (dy * ux > dx * uy)
        falling = (y < rows[k, START_Y]) & (y >= rows[k, END_Y]) & (dy * ux < dx * uy)
        sign = where(rising | falling, -sign, sign)
        along = clip(dx * ux + dy * uy, 0.0, rows[k, LENGTH])
        dx, dy = dx - along * ux, dy - along * uy
        square = dx * dx + dy * dy
        nearer = square < least * TIE_FACTOR - 1e-10
        least = where(nearer, square, least)
        station = where(nearer, along + rows[k, STATION], station)
        off_x, off_y = where(nearer, dx, off_x), where(nearer, dy, off_y)
        edge_x, edge_y = where(nearer, ux, edge_x), where(nearer, uy, edge_y)
    # On the edge itself the offset is only rounding, so the edge's own normal takes over.
    nx, ny = sign * off_x + 1e-3 * edge_y, sign * off_y - 1e-3 * edge_x
    scale = inverse_length(nx, ny)
    return sign * math.sqrt(least), nx * scale, ny * scale, station
