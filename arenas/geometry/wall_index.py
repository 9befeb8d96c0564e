"""Which walls are near a point: a lookup for exact geometry in compiled code."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena


class WallIndex(NamedTuple):
    """Square buckets. Every wall within `reach` of bucket (i, j) is among
    `walls[starts[n]:starts[n + 1]]`, where `n = lists[j, i]`.

    Buckets with the same walls share a list. Rows of `walls` are (ax, ay, bx, by, radius), and
    `numbers` gives each one's index in the arena's walls.
    """

    reach: float
    size: float
    lists: np.ndarray
    starts: np.ndarray
    walls: np.ndarray
    numbers: np.ndarray


def build_wall_index(arena: Arena, reach: float, size: float) -> WallIndex:
    size = max(size, reach / 3)
    columns, rows = (int(side / size) + 1 for side in arena.size)
    j, i = np.divmod(np.arange(rows * columns), columns)
    buckets = shapely.STRtree(shapely.box(i * size, j * size, (i + 1) * size, (j + 1) * size))
    walls = arena.walls
    cores = shapely.linestrings(walls[:, :4].reshape(-1, 2, 2))
    is_disc = walls[:, 4] > 0
    cores[is_disc] = shapely.points(walls[is_disc, :2])
    wall, bucket = buckets.query(cores, "dwithin", walls[:, 4] + reach + size / 100)

    # Each bucket's walls are a slice of one string of bytes, which a dictionary can deduplicate.
    members = wall[np.lexsort((wall, bucket))].astype(np.int32)
    packed, ends = members.tobytes(), np.bincount(bucket, minlength=rows * columns).cumsum()
    bounds = pairwise([0, *(ends * members.itemsize).tolist()])
    numbers: dict[bytes, int] = {}
    lists = [numbers.setdefault(packed[first:last], len(numbers)) for first, last in bounds]
    starts = np.cumsum([0, *map(len, numbers)]) // members.itemsize
    listed = np.frombuffer(b"".join(numbers), members.dtype).copy()
    table = np.reshape(lists, (rows, columns)).astype(np.float32)
    return WallIndex(reach, size, table, starts, walls.astype(np.float32)[listed], listed)
