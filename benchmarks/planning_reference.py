"""Random polygon maps, and the shortest path by Shapely and NetworkX alone."""

import math

import networkx as nx
import numpy as np
import shapely

from arenas.inputs.values import Point
from swarmgrn import Arena, Polygon, Robots, Target

SIDE = 50.0
ENDS = (1.0, 25.0), (49.0, 25.0)


def polygon_map(seed: int) -> Arena:
    """Up to 12 polygons, many of them concave, in a square the size of Wang's maps."""
    rng, shapes = np.random.default_rng(seed), []
    for index in range(rng.integers(3, 13)):
        corners = rng.integers(4, 8)
        angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * math.tau / corners
        centre = rng.uniform(12, 38) + 1j * (rng.uniform(6, 44) if index else ENDS[0][1])
        points = centre + rng.uniform(2, 8, corners) * np.exp(1j * angles)
        shapes.append(Polygon(tuple(zip(points.real, points.imag, strict=True))))
    target = Target((ENDS[0], (2.0, 25.0)), 0.3)
    return Arena(
        f"polygons-{seed}", (SIDE, SIDE), Robots(20, ((0, 20), (3, 30))), (target,), tuple(shapes)
    )


def least_room(arena: Arena, path: np.ndarray) -> float:
    """The exact distance from a path to the nearest obstacle or edge."""
    line = shapely.LineString(path)
    shapely.prepare(line)
    gaps = [line.distance(obstacle.core) - obstacle.radius for obstacle in arena.obstacles]
    return min([line.distance(arena.edge.core.exterior), *gaps])


class VisibilityGraph:
    """A visibility graph on the corners of the inflated obstacles.

    A buffer's arcs lie inside the true ones, so its shortest path is a lower bound, and a planner's
    excess over that is never understated.
    """

    def __init__(self, arena: Arena, clearance: float, steps: int = 4) -> None:
        grown = [shape.core.buffer(shape.radius + clearance, steps) for shape in arena.obstacles]
        self.floor = arena.edge.core.buffer(-clearance).difference(shapely.union_all(grown))
        self.open = self.floor.buffer(1e-7, join_style="mitre")
        shapely.prepare(self.open)
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self.floor)))
        loops = [shapely.get_coordinates(ring)[:-1] @ [1, 1j] for ring in rings]
        here, before, after = (np.concatenate([np.roll(z, k) for z in loops]) for k in (0, 1, -1))
        is_convex = _cross(here - before, after - here) < 0
        self.corners, self.sides = here[is_convex], (np.array([before, after]) - here)[:, is_convex]
        self.graph = nx.Graph()
        for index, corner in enumerate(self.corners):
            later = self._tangent_corners(corner, index + 1)
            left, right = _cross(self.corners[later] - corner, self.sides[:, index, None])
            self._link(corner, self.corners[later[left * right >= -1e-12]])

    def shortest(self, start: Point, goal: Point) -> float:
        """Return the length of the shortest path, or infinity if there is none."""
        a, b = complex(*start), complex(*goal)
        self.graph.add_nodes_from([a, b])
        for end, other in ((a, b), (b, a)):
            self._link(end, np.append(self.corners[self._tangent_corners(end, 0)], other))
        try:
            return nx.dijkstra_path_length(self.graph, a, b)
        except nx.NetworkXNoPath:
            return math.inf

    def _tangent_corners(self, point: complex, first: int) -> np.ndarray:
        """The corners from `first` on that a line from the point passes without entering."""
        left, right = _cross(self.corners[first:] - point, self.sides[:, first:])
        return first + np.flatnonzero(left * right >= -1e-12)

    def _link(self, point: complex, others: np.ndarray) -> None:
        pairs = np.column_stack([np.full(len(others), point), others])
        seen = shapely.covers(self.open, shapely.linestrings(pairs.view(float).reshape(-1, 2, 2)))
        self.graph.add_weighted_edges_from(
            (point, z, abs(z - point)) for z in others[seen].tolist()
        )


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a.real * b.imag - a.imag * b.real
