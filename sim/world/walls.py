"""Distances and lines of sight to walls. A grid settles most cases, and exact geometry the rest."""

import math

import numpy as np

from arenas.geometry.distance import WallField
from arenas.geometry.wall_index import WallIndex
from sim.backend.compiling import inlined, subroutine
from sim.backend.lane_math import TINY, clip, locate
from sim.backend.lanes import (
    Lanes,
    Mask,
    broadcast,
    first_lane,
    gather,
    gather_pairs,
    lane_value,
    maximum,
    minimum,
)


@inlined
def sample(field: WallField, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The distance to the nearest wall, to within `field.cell`, and its gradient."""
    index, u, v = locate(field.distance, 1 / field.cell, x, y, 2)
    low, low_next, high, high_next = _corners(field.distance, index)
    low_slope, high_slope = low_next - low, high_next - high
    low, high = low + u * low_slope, high + u * high_slope
    slope = low_slope + v * (high_slope - low_slope)
    return low + v * (high - low), slope * (1 / field.cell), (high - low) * (1 / field.cell)


@inlined
def _corners(grid: np.ndarray, index: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The values at the corners of each lane's square. A large swarm has one episode in all lanes,
    and then four plain loads do the work of two slow gathers."""
    first, columns = lane_value(index, 0), grid.shape[1]
    if ~(index == first):
        return gather_pairs(grid, index, 0) + gather_pairs(grid, index, columns)
    values, low = grid.flat, int(first)
    return (
        broadcast(values[low]),
        broadcast(values[low + 1]),
        broadcast(values[low + columns]),
        broadcast(values[low + columns + 1]),
    )


@inlined
def lists_at(index: WallIndex, x: Lanes, y: Lanes) -> Lanes:
    """The number of the list of walls that each lane's point must look at."""
    if len(index.starts) == 2:
        return broadcast(0.0)
    return gather(index.lists, locate(index.lists, 1 / index.size, x, y, 1)[0])


@inlined
def next_group(index: WallIndex, lists: Lanes, pending: Mask) -> tuple[Mask, int, int]:
    """Pick pending lanes that share a list of walls. Returns them, and the list's range of rows."""
    number = lane_value(lists, first_lane(pending))
    return pending & (lists == number), index.starts[int(number)], index.starts[int(number) + 1]


@inlined
def offset_from_wall(walls: np.ndarray, k: int, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """The vector from the nearest point of wall k's centre line to (x, y)."""
    ex, ey = broadcast(walls[k, 2] - walls[k, 0]), broadcast(walls[k, 3] - walls[k, 1])
    return offset_from_way(x - walls[k, 0], y - walls[k, 1], ex, ey)


@inlined
def offset_from_way(x: Lanes, y: Lanes, ex: Lanes, ey: Lanes) -> tuple[Lanes, Lanes]:
    """The vector from the nearest point of the segment from the origin to (ex, ey), to (x, y)."""
    share = clip((x * ex + y * ey) / (ex * ex + ey * ey + TINY), 0.0, 1.0)
    return x - share * ex, y - share * ey


@inlined
def cuts_across(
    walls: np.ndarray, k: int, x: Lanes, y: Lanes, dx: Lanes, dy: Lanes, margin: float
) -> Mask:
    """Whether the segment from (x, y) along (dx, dy) crosses wall k, or passes within `margin` of
    one of its ends. Otherwise only the segment's own two ends can come that near to the wall."""
    px, py, qx, qy = walls[k, 0] - x, walls[k, 1] - y, walls[k, 2] - x, walls[k, 3] - y
    ax, ay = offset_from_way(px, py, dx, dy)
    if walls[k, 4] > 0:  # a disc
        return ax * ax + ay * ay <= (margin + walls[k, 4]) ** 2
    side_p, side_q, area = dx * py - dy * px, dx * qy - dy * qx, px * qy - py * qx
    crosses = (side_p * side_q < 0.0) & (area * (area + side_p - side_q) < 0.0)
    bx, by = offset_from_way(qx, qy, dx, dy)
    return crosses | (minimum(ax * ax + ay * ay, bx * bx + by * by) <= margin * margin)


@inlined
def is_hidden(
    index: WallIndex,
    lists: Lanes,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    margin: float,
    pending: Mask,
) -> Mask:
    """For which pending lanes a wall on their list blocks the segment along (dx, dy)."""
    hidden = pending & ~pending
    while pending:
        group, first, end = next_group(index, lists, pending)
        pending = pending & ~group
        for k in range(first, end):
            hidden = hidden | blocks_line(index.walls, k, x, y, dx, dy, margin, group)
    return hidden


@inlined
def blocks_line(
    walls: np.ndarray,
    k: int,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    margin: float,
    pending: Mask,
) -> Mask:
    """Compute `cuts_across` for the pending lanes, after a cheaper test that settles most cases."""
    if walls[k, 4] > 0 or pending & _reaches_line(walls, k, x, y, dx, dy, margin):
        return pending & cuts_across(walls, k, x, y, dx, dy, margin)
    return pending & ~pending


@inlined
def _reaches_line(
    walls: np.ndarray, k: int, x: Lanes, y: Lanes, dx: Lanes, dy: Lanes, margin: float
) -> Mask:
    """Whether the segment comes within `margin` of the infinite line through wall k."""
    ex, ey = broadcast(walls[k, 2] - walls[k, 0]), broadcast(walls[k, 3] - walls[k, 1])
    start = ex * (y - walls[k, 1]) - ey * (x - walls[k, 0])
    end = start + (ex * dy - ey * dx)
    clearance = maximum(maximum(minimum(start, end), -maximum(start, end)), 0.0)
    return clearance * clearance <= (margin + 1e-3) ** 2 * (ex * ex + ey * ey)


@subroutine
def is_blocked(
    field: WallField,
    index: WallIndex,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    margin: float,
    pending: Mask,
) -> Mask:
    """As `is_hidden`, for segments of any length. It marches along the segment by the distance
    field, and tests the walls exactly wherever that leaves too little room."""
    blocked = pending & ~pending
    length = math.sqrt(dx * dx + dy * dy) + TINY
    done, covered = broadcast(0.0), index.reach - margin
    while pending:
        at_x, at_y = x + dx * (done / length), y + dy * (done / length)
        room = sample(field, at_x, at_y)[0] - (field.cell + margin)
        tight = pending & (room < covered)
        if tight:
            lists = lists_at(index, at_x, at_y)
            blocked = blocked | is_hidden(index, lists, x, y, dx, dy, margin, tight)
        done += maximum(room, covered)
        pending = pending & ~blocked & (done < length)
    return blocked
