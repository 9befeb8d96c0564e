"""A list of the walls near each body, which is kept until the body strays (a Verlet list).

A list holds what matters in any lane, in the order of the walls' numbers. It is made with a margin,
so it serves for every point within that margin of where it was made.
"""

from typing import Any, NamedTuple

import numpy as np

from arenas.geometry.wall_index import WallIndex
from sim.backend import lanes
from sim.backend.compiling import inlined, subroutine
from sim.backend.lanes import Lanes, Mask, broadcast, load, store
from sim.world.boxes import gap_and_front
from sim.world.tables import WALL_MARGIN, World
from sim.world.walls import lists_at, next_group, offset_from_wall

MAX_ENTRIES = 2**18  # Beyond this many in all the lists, the remaining bodies share the last list.
_NOWHERE = -1e9


class NearbyWalls(NamedTuple):
    grid: WallIndex  # It must cover `margin` more than `reach` and `sight`.
    reach: float  # Every wall within this distance is listed.
    sight: float  # Within this distance, so is every wall that can block a line of sight.
    margin: float
    is_one_sided: bool  # Whether to leave out walls that are seen from behind.
    anchors: np.ndarray  # (list, xy, lane): where each list was made
    counts: np.ndarray
    entries: np.ndarray  # (list, entry): twice a wall's number, plus 1 if it may be within `reach`
    pending: np.ndarray  # Scratch space: the walls that a new list has considered.
    is_pending: np.ndarray  # Scratch space: a flag for each wall.


def new_nearby_walls(
    world: World,
    index: WallIndex,
    bodies: int,
    reach: float = -np.inf,
    sight: float = -np.inf,
    is_one_sided: bool = False,
) -> NearbyWalls:
    walls, rules = len(world.walls), world.rules
    most = min(walls, lanes.WIDTH * int(np.diff(index.starts).max())) + 1
    lists = max(min(bodies, MAX_ENTRIES // most), 1)
    anchors = lanes.zeros(lists, 2)
    anchors.fill(_NOWHERE)
    return NearbyWalls(
        index,
        float(reach),
        float(sight),
        min(index.reach - max(reach, sight), WALL_MARGIN * rules.max_speed * rules.time_step),
        is_one_sided,
        anchors,
        np.zeros(lists, np.int32),
        np.zeros((lists, most), np.int32),
        np.zeros(most, np.int32),
        np.zeros(walls, bool),
    )


@inlined
def walls_near(world: World, nearby: NearbyWalls, body: int, x: Lanes, y: Lanes) -> tuple[int, int]:
    """Return the row of `nearby.entries` that serves for a body at (x, y), and its length."""
    row: Any = np.uint64(min(body, len(nearby.counts) - 1))
    dx, dy = x - load(nearby.anchors, (row, 0)), y - load(nearby.anchors, (row, 1))
    if dx * dx + dy * dy > nearby.margin**2:
        _make_list(world, nearby, row, x, y)
    return row, nearby.counts[row]


@inlined
def wall_at(nearby: NearbyWalls, row: int, entry: int) -> Any:
    return np.uint64(nearby.entries[row, np.uint64(entry)] >> 1)


@inlined
def is_near_wall(
    world: World, nearby: NearbyWalls, body: int, x: Lanes, y: Lanes, distance: float
) -> Mask:
    """Test whether (x, y) is nearer to a wall than `distance`, which is at most `nearby.reach`."""
    near = x < x
    row, count = walls_near(world, nearby, body, x, y)
    for entry in range(count):
        wall = wall_at(nearby, row, entry)
        dx, dy = offset_from_wall(world.walls, wall, x, y)
        near = near | (dx * dx + dy * dy < (distance + world.walls[wall, 4]) ** 2)
    return near


@subroutine
def _make_list(world: World, nearby: NearbyWalls, row: int, x: Lanes, y: Lanes) -> None:
    reach, sight = broadcast(nearby.reach + nearby.margin), broadcast(nearby.sight + nearby.margin)
    behind = broadcast(-nearby.margin if nearby.is_one_sided else -np.inf)
    entries, count = nearby.entries[row], 0
    for k in range(_list_from_index(nearby, x, y)):
        wall: Any = np.uint64(nearby.pending[k])
        nearby.is_pending[wall] = False
        gap, in_front = gap_and_front(world.boxes, wall, x, y)
        is_close = bool((in_front > behind) & (gap <= reach))
        if is_close | (world.screens[wall] & bool((in_front > behind) & (gap <= sight))):
            entry, slot = 2 * nearby.pending[k] + is_close, count
            while slot and entries[slot - 1] > entry:  # This is an insertion sort.
                entries[slot] = entries[slot - 1]
                slot -= 1
            entries[slot] = entry
            count += 1
    nearby.counts[row] = count
    store(nearby.anchors, (row, 0), x)
    store(nearby.anchors, (row, 1), y)


@inlined
def _list_from_index(nearby: NearbyWalls, x: Lanes, y: Lanes) -> int:
    """Put each wall that the index gives for any lane in `nearby.pending`, and count them."""
    index, count = nearby.grid, 0
    lists, remaining = lists_at(index, x, y), x == x
    while remaining:
        group, first, end = next_group(index, lists, remaining)
        remaining = remaining & ~group
        for k in range(np.uint64(first), np.uint64(end)):
            wall = np.uint64(index.numbers[k])
            nearby.pending[np.uint64(count)] = wall  # It is kept only if the count moves on.
            count += not nearby.is_pending[wall]
            nearby.is_pending[wall] = True
    return count
