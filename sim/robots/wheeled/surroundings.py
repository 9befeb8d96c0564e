"""The walls round one robot, gathered once a step for its rays and its lines of sight."""

import math
from typing import NamedTuple

import numpy as np

from arenas.geometry.wall_index import WallIndex
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask, load, store
from sim.backend.records import pack
from sim.world.tables import World
from sim.world.walls import cuts_across, lists_at, next_group, offset_from_wall


class Surroundings(NamedTuple):
    """Scratch for sensing. None of it is for controllers to know."""

    walls: np.ndarray  # rows of the wall index: those in range in any lane
    tangents: np.ndarray  # (wall, [x, y, reach], lane): a wall lies wholly where p . xy >= reach
    listed: np.ndarray  # a flag for each wall of the arena
    senders: np.ndarray  # the robot in each neighbour slot


def new_surroundings(world: World, slots: int) -> Surroundings:
    walls = int(world.seen_walls.numbers.max()) + 1
    most = min(walls, lanes.WIDTH * int(np.diff(world.seen_walls.starts).max()))
    around = Surroundings(
        np.empty(most, np.int64),
        lanes.zeros(most, 3),
        np.zeros(walls, bool),
        np.empty(slots, np.int64),
    )
    return pack(around)


@inlined
def gather_walls(index: WallIndex, x: Lanes, y: Lanes, reach: float, around: Surroundings) -> int:
    """List the walls within reach, each once, and return how many there are."""
    lists, pending, count = lists_at(index, x, y), x == x, 0
    while pending:
        group, first, end = next_group(index, lists, pending)
        pending = pending & ~group
        for k in range(first, end):
            if not around.listed[index.numbers[k]]:
                around.listed[index.numbers[k]] = True
                around.walls[count] = k
                count += 1
    kept = 0
    for k in around.walls[:count]:
        around.listed[index.numbers[k]] = False
        dx, dy = offset_from_wall(index.walls, k, x, y)
        distance = math.sqrt(dx * dx + dy * dy)
        if distance <= reach + index.walls[k, 4]:
            around.walls[kept] = k
            store(around.tangents, (kept, 0), -dx)
            store(around.tangents, (kept, 1), -dy)
            store(around.tangents, (kept, 2), distance * (distance - index.walls[k, 4] - 1e-3))
            kept += 1
    return kept


@inlined
def is_walled_off(
    index: WallIndex,
    around: Surroundings,
    count: int,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    pending: Mask,
) -> Mask:
    """In which pending lanes a gathered wall cuts the line along (dx, dy)."""
    hidden, tangents = pending & ~pending, around.tangents
    for n in range(count):
        beyond = dx * load(tangents, (n, 0)) + dy * load(tangents, (n, 1)) >= load(tangents, (n, 2))
        if pending & beyond:
            hidden = hidden | (
                beyond & cuts_across(index.walls, around.walls[n], x, y, dx, dy, 0.0)
            )
    return hidden & pending
