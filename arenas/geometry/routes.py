"""Routes round walls: from anywhere to the nearest beacon, then from beacon to beacon."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from arenas.arena import Arena
from arenas.geometry.distance import FINEST_CELL as FINEST_FIELD_CELL
from arenas.geometry.distance import WallField, wall_distances
from arenas.geometry.grid_graph import GridGraph, shortest_ways

BEACON_SPACING = 0.5
MAX_SPACED_BEACONS = 1000
OPEN_FLOOR_BEACONS = 300
FINEST_CELL = 0.1
SURROUNDINGS = 25.0  # Routes are found within this many metres of the paths and the start area.
NOWHERE = -1


class Routes(NamedTuple):
    """Routing tables on a grid of nodes `cell` apart.

    `beacon_at[j, i]` is the nearest beacon by a free route, or NOWHERE, and `ahead[j, i]` is a
    point a little way along that route.

    `next_beacon[goal, b]` follows b on the shortest way to the beacon `goal`.
    The tables are float32, which vector code can look up.
    """

    cell: float
    beacon_at: np.ndarray
    ahead: np.ndarray
    beacons: np.ndarray
    next_beacon: np.ndarray


def no_routes() -> Routes:
    """Return tables by which every robot heads straight for its target."""
    shapes = (1, 1), (1, 1, 2), (1, 2), (1, 1)
    return Routes._make((1.0, *(np.full(shape, NOWHERE, np.float32) for shape in shapes)))


def build_routes(arena: Arena, field: WallField) -> Routes:
    if not arena.targets:  # Routes lead only to targets.
        return no_routes()
    beacons, links = _lay_beacons(arena, field)
    _, next_beacon = dijkstra(links, directed=False, return_predecessors=True)
    next_beacon = np.where(next_beacon < 0, np.arange(len(beacons)), next_beacon)
    cell, beacon_at, ahead = _ways_to_beacons(arena, field, beacons)
    tables = (np.ascontiguousarray(t, np.float32) for t in (beacon_at, ahead, beacons, next_beacon))
    return Routes._make((cell, *tables))


def _targets_roam(arena: Arena) -> bool:
    return any(target.flees or target.goal for target in arena.targets)


def _lay_beacons(arena: Arena, field: WallField) -> tuple[np.ndarray, sparse.csr_array]:
    """Lay beacons along each path, and over the open floor if a target can leave its path.

    A beacon with no link to a path would be a dead end, and is dropped.
    """
    spacing = max(BEACON_SPACING, sum(t.length for t in arena.targets) / MAX_SPACED_BEACONS)
    marks = [np.union1d(np.arange(0, t.length, spacing), t.milestones) for t in arena.targets]
    on_paths = np.concatenate([t.point_after(m) for t, m in zip(arena.targets, marks, strict=True)])
    along = np.setdiff1d(np.arange(1, len(on_paths)), np.cumsum([*map(len, marks)]))

    room = arena.task.clearance + arena.robots.radius
    apart = max(2 * BEACON_SPACING, math.sqrt(math.prod(arena.size) / OPEN_FLOOR_BEACONS))
    floor = np.mgrid[tuple(slice(apart / 2, side, apart) for side in arena.size)].reshape(2, -1).T
    if not _targets_roam(arena):
        floor = floor[KDTree(on_paths).query(floor)[0] < SURROUNDINGS / 2]
    beacons = np.concatenate([on_paths, floor[wall_distances(field, floor) > room + field.cell]])
    pairs = [
        np.column_stack([along - 1, along]),
        _in_plain_reach(arena, on_paths, 1.5 * spacing, arena.robots.radius),
        _in_plain_reach(arena, beacons, 1.5 * apart, room),
    ]
    a, b = np.unique(np.concatenate(pairs), axis=0).astype(np.int32).T
    lengths = np.hypot(*(beacons[a] - beacons[b]).T) + 1e-6  # a zero would mean no link
    links = sparse.csr_array((lengths, (a, b)), shape=(len(beacons), len(beacons)))
    groups = connected_components(links, directed=False)[1]
    kept = np.flatnonzero(np.isin(groups, groups[: len(on_paths)]))
    return beacons[kept], links[kept][:, kept]


def _in_plain_reach(arena: Arena, beacons: np.ndarray, distance: float, room: float) -> np.ndarray:
    """List the pairs (beacon, neighbour) joined by a straight line with this much clearance."""
    _, near = KDTree(beacons).query(beacons, k=12, distance_upper_bound=distance)
    pairs = np.column_stack([np.repeat(np.arange(len(beacons)), 12), near.ravel()])
    pairs = pairs[(pairs[:, 1] < len(beacons)) & (pairs[:, 0] != pairs[:, 1])]
    blocked = arena.obstacles_near(shapely.linestrings(beacons[pairs]), room)
    return np.delete(pairs, blocked[:, 0], axis=0)


def _ways_to_beacons(
    arena: Arena, field: WallField, beacons: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray]:
    radius = arena.robots.radius
    stride = _stride(field, radius)
    room, cell = field.distance[::stride, ::stride], field.cell * stride
    goals = np.minimum(np.round(beacons[:, ::-1] / cell), np.subtract(room.shape, 1)).astype(int).T
    (left, bottom), (right, top) = (np.array(arena.robots.start) / cell).astype(int)
    start = np.s_[bottom : top + 1, left : right + 1]

    # Most of a large arena never sees a robot, so search it only if the start area needs that.
    visited = np.full(room.shape, _targets_roam(arena))
    visited[start] = visited[*goals] = True
    nearby = ndimage.maximum_filter(visited, 2 * int(SURROUNDINGS / cell) + 1)
    beacon_at, ahead = _search(room, nearby & (room > 0), cell, radius, goals)
    if not nearby.all() and (beacon_at[start][room[start] > cell] == NOWHERE).any():
        beacon_at, ahead = _search(room, room > 0, cell, radius, goals)
    return cell, beacon_at, ahead


def _stride(field: WallField, radius: float) -> int:
    """Return the spacing of the routing grid, in nodes of the distance field.

    A large floor has a coarser field, and rounding can then give it a finer grid than a small floor
    has, at twice the nodes to the square metre. That is kept only where a narrow gap needs it.
    """
    wanted = min(FINEST_CELL, 1.5 * radius)
    stride = max(1, round(wanted / field.cell))
    if stride * field.cell > 0.99 * wanted or field.cell == FINEST_FIELD_CELL:
        return stride
    ample = 1.5 * (stride + 1) * field.cell + radius
    return stride + (_pieces(field.distance > radius) == _pieces(field.distance > ample))


def _pieces(free: np.ndarray) -> tuple[int, int]:
    """Count the connected pieces of floor and of wall. Closing a gap changes one of the counts."""
    return ndimage.label(free)[1], ndimage.label(~np.pad(free, 1))[1]


def _search(
    room: np.ndarray, usable: np.ndarray, cell: float, radius: float, goals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The tables `beacon_at` and `ahead`, for beacons at the nodes `goals` (rows, columns)."""
    graph = GridGraph(room, usable, cell, partial(_link_cost, radius))
    nodes = graph.number(*goals)
    on_graph = np.flatnonzero(nodes >= 0)
    _, following, reached = shortest_ways(graph.links, nodes[on_graph])
    beacon_of_node = np.full(len(reached), NOWHERE, dtype=np.float32)
    beacon_of_node[nodes[on_graph]] = on_graph

    beacon_at = np.full(room.shape, NOWHERE, dtype=np.float32)
    beacon_at[usable] = np.where(reached < 0, NOWHERE, beacon_of_node[reached.clip(min=0)])
    further = following[following[following]]
    ahead = np.zeros((*room.shape, 2), dtype=np.float32)
    ahead[usable] = np.column_stack([graph.columns[further], graph.rows[further]]) * cell
    return beacon_at, ahead


def _link_cost(
    radius: float, room: np.ndarray, other_room: np.ndarray, length: float
) -> np.ndarray:
    """Cost links by length and narrowness. A link that a wall might cross is removed."""
    least = np.maximum(np.minimum(room, other_room), 1e-9)
    costs = length * (1 + (5 * radius / least) ** 2 + 1e4 * (least < 1.2 * radius))
    return np.where(room + other_room > 1.05 * length, costs, np.inf)
