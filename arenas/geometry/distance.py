"""The distance to the nearest wall, on a grid."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from arenas.arena import Arena
from arenas.obstacles import Polygon

FINEST_CELL = 0.05
MAX_GRID_NODES = 2_000_000
_FEW_WALLS = 100  # Up to this many, trying every wall is quicker than searching for the nearest.
_CHUNK = 50_000
_COARSEST_STRIDE = 8
_UNKNOWN = -1


class WallField(NamedTuple):
    """`distance[j, i]` is the signed distance at (i, j) * cell, negative inside an obstacle.

    Interpolated between nodes, it is within one `cell` of the truth.
    """

    distance: np.ndarray
    cell: float


def build_wall_field(arena: Arena) -> WallField:
    width, height = arena.size
    cell = max(FINEST_CELL, math.sqrt(width * height / MAX_GRID_NODES))
    shape = (int(height / cell) + 2, int(width / cell) + 2)
    nearest = _nearest_walls(arena.walls, shape, cell) if len(arena.walls) > _FEW_WALLS else None
    distance = np.empty(shape, dtype=np.float32)
    for rows in _strips(shape):
        j, i = np.ogrid[rows, : shape[1]]
        if nearest is None:
            x, y, walls = (each.astype(np.float32) for each in (i * cell, j * cell, arena.walls))
            distance[rows] = reduce(np.minimum, (_surface_distance(x, y, wall) for wall in walls))
        else:
            distance[rows] = _surface_distance(i * cell, j * cell, arena.walls.T[:, nearest[j, i]])
    distance[_solid_nodes(arena, shape, cell)] *= -1
    return WallField(distance, cell)


def _strips(shape: tuple[int, ...]) -> list[slice]:
    """Split the rows into strips, which keeps the working arrays small."""
    step = max(1, _CHUNK // shape[1])
    return [slice(first, min(first + step, shape[0])) for first in range(0, shape[0], step)]


def _nearest_walls(walls: np.ndarray, shape: tuple[int, int], cell: float) -> np.ndarray:
    """Find the nearest wall to each node, on successively finer grids.

    In open space, a square whose corners share a nearest wall passes it to the nodes inside, so
    only a few nodes need a search.
    """
    samples, owners = _sample_surfaces(walls, cell / 2)
    tree = KDTree(samples, leafsize=32, compact_nodes=False, balanced_tree=False)
    stride = _COARSEST_STRIDE
    rows, columns = (math.ceil((side - 1) / stride) + 1 for side in shape)
    nearest = np.full((rows, columns), _UNKNOWN, dtype=np.int32)
    room = np.zeros((rows, columns), dtype=np.float32)
    while True:
        for strip in _strips(nearest.shape):
            j, i = np.nonzero(nearest[strip] == _UNKNOWN)
            j += strip.start
            room[j, i], found = tree.query(np.column_stack([i, j]) * (stride * cell))
            nearest[j, i] = owners[found]
        if stride == 1:
            return nearest
        # At this distance, no wall that the corners missed can be a quarter of a cell nearer.
        nearest, room = _halved(nearest, room, (stride + stride**2) * cell)
        stride //= 2


def _halved(nearest: np.ndarray, room: np.ndarray, enough: float) -> tuple[np.ndarray, np.ndarray]:
    """Halve the grid's spacing.

    A new node takes its neighbours' wall if they agree on it and their clearance exceeds `enough`.
    """
    for _ in range(2):
        least = np.minimum(room[:-1], room[1:])
        agreed = np.where((nearest[:-1] == nearest[1:]) & (least > enough), nearest[1:], _UNKNOWN)
        nearest, room = nearest.repeat(2, axis=0)[:-1], room.repeat(2, axis=0)[:-1]
        nearest[1::2], room[1::2] = agreed, least
        nearest, room = nearest.T, room.T
    return nearest, room


def _sample_surfaces(walls: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Points at most `spacing` apart on every wall, and the wall that each belongs to."""
    lengths = np.hypot(*(walls[:, 2:4] - walls[:, :2]).T) + math.tau * walls[:, 4]
    counts = np.ceil(lengths / spacing).astype(int)
    owners = np.repeat(np.arange(len(walls)), counts)
    along = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners] + 0.5) / counts[owners]
    ax, ay, bx, by, radius = walls[owners].T
    x = ax + along * (bx - ax) + radius * np.cos(math.tau * along)
    y = ay + along * (by - ay) + radius * np.sin(math.tau * along)
    return np.column_stack([x, y]), owners


def _surface_distance(x: np.ndarray, y: np.ndarray, walls: np.ndarray) -> np.ndarray:
    ax, ay, bx, by, radius = walls
    x, y, ex, ey = x - ax, y - ay, bx - ax, by - ay
    square = np.maximum(ex * ex + ey * ey, 1e-30)
    share = (x * (ex / square) + y * (ey / square)).clip(0, 1)
    return np.abs(np.sqrt((x - share * ex) ** 2 + (y - share * ey) ** 2) - radius)


def _solid_nodes(arena: Arena, shape: tuple[int, int], cell: float) -> np.ndarray:
    ys, xs = np.arange(shape[0])[:, None] * cell, np.arange(shape[1])[None, :] * cell
    solid = (xs > arena.size[0]) | (ys > arena.size[1])
    for obstacle in arena.obstacles:
        core, radius = obstacle.core, obstacle.radius
        left, bottom, right, top = np.array(core.bounds) + radius * np.array([-1, -1, 1, 1])
        columns = slice(*np.searchsorted(xs[0], [left, right]))
        rows = slice(*np.searchsorted(ys[:, 0], [bottom, top]))
        x, y = xs[:, columns], ys[rows]
        if isinstance(obstacle, Polygon):
            solid[rows, columns] |= shapely.contains_xy(core, x, y)
        else:
            solid[rows, columns] |= np.hypot(x - core.x, y - core.y) < radius
    return solid


def wall_distances(field: WallField, points: np.ndarray) -> np.ndarray:
    """The grid's distance at each of an array (..., xy) of points."""
    x, y = np.moveaxis(points / field.cell, -1, 0)
    return ndimage.map_coordinates(field.distance, [y, x], order=1, mode="nearest")
