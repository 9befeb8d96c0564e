"""An exact, compiled test of whether a straight move keeps its distance from every wall."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from evolve.compiled.compiling import helper

MARGIN = 1e-6  # Paths keep this many metres beyond the clearance, to allow for rounding.
MAX_BUCKETS = 100_000


class FreeSpace(NamedTuple):
    """The walls, indexed by a grid of square buckets.

    A row of `walls` is (ax, ay, bx, by, the distance to keep from a-b). The walls near bucket n =
    row * columns + column are `listed[starts[n]:starts[n + 1]]`.
    """

    walls: np.ndarray
    side: float
    columns: int
    rows: int
    starts: np.ndarray
    listed: np.ndarray


def build_space(arena: Arena, clearance: float) -> FreeSpace:
    walls = arena.walls + np.array([0, 0, 0, 0, clearance + MARGIN])
    buckets = min(4 * len(walls), MAX_BUCKETS)
    side = max(math.sqrt(math.prod(arena.size) / buckets), clearance)
    columns, rows = (int(length / side) + 1 for length in arena.size)
    y, x = np.indices((rows, columns)).reshape(2, -1) * side
    tree = shapely.STRtree(shapely.box(x, y, x + side, y + side))
    cores = shapely.convex_hull(shapely.multipoints(walls[:, :4].reshape(-1, 2, 2)))
    wall, bucket = tree.query(cores, "dwithin", walls[:, 4] + MARGIN)
    starts = np.append(0, np.bincount(bucket, minlength=rows * columns).cumsum())
    return FreeSpace(walls, side, columns, rows, starts, wall[bucket.argsort(kind="stable")])


@helper
def _near(x: float, y: float, dx: float, dy: float, reach: float) -> bool:
    """Whether (x, y) is within `reach` of the segment from (0, 0) to (dx, dy)."""
    share = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x - share * dx) ** 2 + (y - share * dy) ** 2 < reach * reach


@helper
def _meets(
    walls: np.ndarray, k: int, x: float, y: float, dx: float, dy: float, length: float
) -> bool:
    """Whether the move by (dx, dy) from (x, y) comes too near wall k."""
    ax, ay, bx, by = walls[k, 0] - x, walls[k, 1] - y, walls[k, 2] - x, walls[k, 3] - y
    reach, a_side, b_side = walls[k, 4], dx * ay - dy * ax, dx * by - dy * bx
    if min(a_side, b_side) > reach * length or max(a_side, b_side) < -reach * length:
        return False
    wx, wy = bx - ax, by - ay
    if a_side * b_side < 0 and (wy * ax - wx * ay) * (wx * (dy - ay) - wy * (dx - ax)) < 0:
        # For a wall collinear with the move, the side tests are only rounding error, so the two
        # must also overlap.
        ahead, other = ax * dx + ay * dy, bx * dx + by * dy
        if max(ahead, other) > 0 and min(ahead, other) < length * length:
            return True
    return (
        _near(ax, ay, dx, dy, reach)
        or _near(bx, by, dx, dy, reach)
        or _near(-ax, -ay, wx, wy, reach)
        or _near(dx - ax, dy - ay, wx, wy, reach)
    )


@helper
def is_clear(space: FreeSpace, x: float, y: float, end_x: float, end_y: float) -> bool:
    """Test a move against the walls in each bucket that it crosses (Amanatides and Woo 1987)."""
    dx, dy, side = end_x - x, end_y - y, space.side
    if not (0 <= x < space.columns * side and 0 <= y < space.rows * side):
        return False
    length, column, row = math.sqrt(dx * dx + dy * dy), int(x / side), int(y / side)
    while 0 <= column < space.columns and 0 <= row < space.rows:
        bucket = row * space.columns + column
        for position in range(space.starts[bucket], space.starts[bucket + 1]):
            if _meets(space.walls, space.listed[position], x, y, dx, dy, length):
                return False
        # The shares of the move at which it leaves this column and this row.
        across = ((column + (dx > 0)) * side - x) / dx if dx else np.inf
        up = ((row + (dy > 0)) * side - y) / dy if dy else np.inf
        if min(across, up) >= 1:
            return True
        if across < up:
            column += 1 if dx > 0 else -1
        else:
            row += 1 if dy > 0 else -1
    return False
