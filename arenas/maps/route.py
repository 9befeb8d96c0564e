"""The target's route: its bottleneck is as wide as possible, and it keeps away from walls."""

import bisect
import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arenas.geometry.grid_graph import GridGraph, shortest_ways
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.maps.floor import Floor, Node, regions
from arenas.maps.grid import TooTightError
from arenas.parts import Task

# These clearances are in metres for the default task, and are scaled with the robots.
AMPLE_CLEARANCE = Task.max_distance + Task.clearance  # With this clearance, no guard meets a wall.
CLEARANCES_TRIED = (1.75, 1.45, 1.25, 1.1, 0.95, 0.8, 0.65, 0.45, 0.3, 0.2, 0.1)
# This is the least clearance in a built-in arena. A trip with less has half the merit.
GOOD_CLEARANCE = 0.95
LONG_ENOUGH = 600.0  # No longer trip is sought, in metres.
SLACK = 0.98  # Bottlenecks within this fraction of the widest count as equal, given the grid.


class Trip(NamedTuple):
    start: Point
    goal: Point
    merit: float  # The trip's length times its clearance.


def widest_route(floor: Floor, start: Point, goal: Point) -> np.ndarray:
    """Return the route with the widest bottleneck, as rows (x, y) from `start` to `goal`."""
    first, last = floor.node_for("start", start), floor.node_for("goal", goal)
    usable = _widest_passage(floor, first, last)
    graph = GridGraph(floor.clearance, usable, floor.spacing, partial(_link_cost, _ample(floor)))
    _, following, _ = shortest_ways(graph.links, graph.number(*last))
    path = [int(graph.number(*first))]
    while following[path[-1]] != path[-1]:
        path.append(following[path[-1]])
    points = np.vstack([start, floor.points(graph.rows[path], graph.columns[path]), goal])
    return _straightened(floor, points)


def best_trip(floor: Floor) -> Trip:
    """Find the longest trip at several clearances, and pick the best by length times clearance."""
    best, ends, zoom = 0.0, None, floor.scale.zoom
    for clearance in CLEARANCES_TRIED:
        merit = clearance if clearance >= GOOD_CLEARANCE else clearance / 2
        if best >= LONG_ENOUGH * merit:
            break
        length, *trip = _longest_trip(floor, clearance * zoom)
        if length * merit > best:
            best, ends = length * merit, trip
    if ends is None:
        least = 2 * CLEARANCES_TRIED[-1] * zoom
        raise TooTightError(f"too tight for a swarm: no passage is {least:.2g} m wide")
    start, goal = sorted(
        ends, key=lambda end: -min(floor.clearance_at(end[None])[0], _ample(floor))
    )
    return Trip(tuple(start), tuple(goal), best)


def _ample(floor: Floor) -> float:
    return AMPLE_CLEARANCE * floor.scale.zoom


def _widest_passage(floor: Floor, first: Node, last: Node) -> np.ndarray:
    """Thicken the walls while the two nodes stay connected, and return the nodes that remain."""
    clearance = floor.clearance.copy()
    # An end beside a wall must not justify a narrow door later, so the way out from each end counts
    # as wide.
    for end in (first, last):
        reach = floor.distances_from(end)
        widens = floor.clearance >= floor.clearance[end] + 0.5 * reach
        leads_out = widens & (reach < 2 * _ample(floor))
        clearance[leads_out] = clearance[leads_out].clip(min=_ample(floor))

    def separates_them(least: float) -> bool:
        region = regions(clearance >= least)
        return region[first] == 0 or region[first] != region[last]

    widths = np.unique(clearance[clearance > 0])
    passable = bisect.bisect_left(widths, True, key=separates_them)
    if not passable:
        raise InputError(
            "start and goal are in separate regions: no way between them is as much as "
            f"{3 * floor.spacing:g} m wide"
        )
    region = regions(clearance >= SLACK * widths[passable - 1])
    return region == region[first]


def _longest_trip(floor: Floor, clearance: float) -> tuple[float, np.ndarray, np.ndarray]:
    """Find the length and ends of a long shortest path with this clearance, by a double sweep."""
    region = regions(floor.clearance >= clearance)
    if not region.any():
        return 0.0, floor.corner, floor.corner
    largest = np.where(region == np.bincount(region.ravel())[1:].argmax() + 1, floor.clearance, 0)
    # Blocks this small cannot be neighbours across a wall, and are far fewer than the nodes.
    side = max(1, int(0.7 * clearance / floor.spacing))
    blocks = sliding_window_view(np.pad(largest, (0, side)), (side, side))[::side, ::side]
    most = blocks.max(axis=(2, 3))
    graph = GridGraph(most, most > 0, side * floor.spacing, _link_length)

    # This bonus keeps the ends out of corners, trading a little length for clearance.
    bonus = 3 * np.minimum(graph.room, _ample(floor))
    ends = [graph.room.argmax()]
    for _ in range(2):
        lengths = shortest_ways(graph.links, ends[-1])[0]
        ends.append(np.argmax(np.where(lengths <= LONG_ENOUGH, lengths + bonus, 0)))
    rows, columns = graph.rows[ends[1:]], graph.columns[ends[1:]]
    up, right = np.divmod(blocks[rows, columns].reshape(2, -1).argmax(axis=1), side)
    start, goal = floor.points(rows * side + up, columns * side + right)
    return float(lengths[ends[-1]]), start, goal


def _link_length(clearance: np.ndarray, other_clearance: np.ndarray, length: float) -> np.ndarray:
    return np.full(len(clearance), length)


def _cost_per_metre(ample: float, clearance: np.ndarray) -> np.ndarray:
    """Return the cost of a metre of route at this clearance."""
    return 1 + (ample / np.maximum(clearance, 1e-3)) ** 4


def _link_cost(
    ample: float, clearance: np.ndarray, other_clearance: np.ndarray, length: float
) -> np.ndarray:
    # A corner at this distance from both ends of a link can be nearer to its middle.
    middle = np.sqrt(np.maximum(np.minimum(clearance, other_clearance) ** 2 - length**2 / 4, 0))
    return length * _cost_per_metre(ample, middle)


def _straightened(floor: Floor, points: np.ndarray) -> np.ndarray:
    """Replace the grid's zigzags with straight segments, wherever that loses no clearance."""
    kept = [0]
    while kept[-1] < len(points) - 1:
        first = kept[-1]
        best, ahead = first + 1, 1
        while first + ahead < len(points) - 1 and ahead < 4 * (best - first) + 8:
            ahead = min(math.ceil(1.2 * ahead), len(points) - 1 - first)
            if _can_cut(floor, points[first : first + ahead + 1]):
                best = first + ahead
        kept.append(best)
    return points[kept]


def _can_cut(floor: Floor, path: np.ndarray) -> bool:
    cost, least = _cost_and_clearance(floor, path)
    straight_cost, straight_least = _cost_and_clearance(floor, path[[0, -1]])
    keeps_clearance = straight_least >= max(SLACK * least, 0.75 * floor.spacing)
    return keeps_clearance and straight_cost <= 1.01 * cost


def _cost_and_clearance(floor: Floor, path: np.ndarray) -> tuple[float, float]:
    """Return a polyline's cost and its least clearance."""
    marks = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    along = np.linspace(0, marks[-1], math.ceil(2 * marks[-1] / floor.spacing) + 2)
    samples = np.column_stack([np.interp(along, marks, axis) for axis in path.T])
    clearance = floor.clearance_at(samples)
    cost = np.trapezoid(_cost_per_metre(_ample(floor), clearance), along)
    return float(cost), float(clearance.min())
