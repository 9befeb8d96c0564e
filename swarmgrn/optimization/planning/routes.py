"""Taut routes: shortest paths in the graph of tangents to the circles round the walls' corners.

With a clearance, a shortest path is made of such tangents and arcs and nothing else (Liu and
Arimoto 1992), so the search is exact.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from arenas.arena import Arena
from arenas.inputs.values import Point
from evolve.compiled.compiling import kernel
from swarmgrn.drawing.shapes import rings_of
from swarmgrn.optimization.planning.circles import arc_pieces, on_arc, tangent
from swarmgrn.optimization.planning.space import MARGIN, FreeSpace, is_clear

# The costs tried for a radian of turning, as fractions of the shortest route's length.
TURN_COSTS = (0.02, 0.1, 1.0)
# The search starts with the corners on paths up to this multiple of the straight line.
DETOUR = 1.5
FIRST_CORNERS = 600  # The search starts with at most this many corners.


class Route(NamedTuple):
    """A taut route, as the circles that it turns on.

    A row of `turns` is a circle's x, y and signed radius, the heading on arrival, and the angle
    turned. The first and last rows are the start and goal.
    """

    turns: np.ndarray
    length: float


def find_routes(arena: Arena, space: FreeSpace, clearance: float, ends: list[Point]) -> list[Route]:
    """Return the shortest route, then any that turn less. The list is empty if there is no path."""
    corners = _corner_circles(arena, clearance + 2 * MARGIN)
    via = sum(np.hypot(*(corners[:, :2] - end).T) for end in ends) - 2 * corners[:, 2]
    corners, via = corners[via.argsort()], np.sort(via)
    count = min(int(via.searchsorted(DETOUR * math.dist(*ends))), FIRST_CORNERS)
    while True:
        circles = np.vstack([[(*end, 0, 1, 0, -1) for end in ends], corners[:count]])
        graph = TangentGraph(space, circles)
        shortest = graph.route(0)
        if count >= len(corners) or (shortest and shortest.length < via[count]):
            break  # No corner that was left out can shorten it.
        count = int(via.searchsorted(shortest.length, "right")) if shortest else 3 * count + 100
    if shortest is None:
        return []
    routes = [shortest]
    for turn_cost in TURN_COSTS:
        other = graph.route(turn_cost * shortest.length)
        if other and other.turns[:, 4].sum() < routes[-1].turns[:, 4].sum() - 1e-6:
            routes.append(other)
    return routes


def _corner_circles(arena: Arena, clearance: float) -> np.ndarray:
    """Return a circle round each convex corner.

    A row holds x, y, the radius, the unit vector in which the corner points, and the cosine of the
    angle to either side of it within which the circle is clear of the corner's own walls.
    """
    cores = np.array([shape.core for shape in arena.obstacles if not shape.radius], dtype=object)
    circles = [
        np.array([[*shape.core.coords[0], shape.radius + clearance, 1, 0, -1]])
        for shape in arena.obstacles
        if shape.radius
    ]
    for ring in rings_of(shapely.orient_polygons(cores)):
        leaving = np.arctan2(*np.diff(ring, axis=0).T[::-1])
        turn = (leaving - np.roll(leaving, 1)) % math.tau
        facing, radii = leaving - turn / 2 - math.pi / 2, np.full(len(turn), clearance)
        rows = np.column_stack([ring[:-1], radii, np.cos(facing), np.sin(facing), np.cos(turn / 2)])
        circles.append(rows[(turn > 0) & (turn < math.pi)])
    return np.vstack([np.empty((0, 6)), *circles])


class TangentGraph:
    """The graph of tangents and arcs. Circle 0 is the start, and circle 1 the goal.

    A node is an end of a tangent, with a direction of travel round its circle. Links run along the
    tangents, and along the arcs between neighbouring nodes.
    """

    def __init__(self, space: FreeSpace, circles: np.ndarray) -> None:
        first, first_side, second, second_side, heading = _all_tangents(space, circles).T
        # Each tangent is there in both directions: departures come first, and arrivals after.
        self.circle = np.concatenate([first, second, second, first]).astype(int)
        side = np.concatenate([first_side, -second_side, second_side, -first_side])
        self.heading = np.tile(np.append(heading, heading + math.pi), 2)
        x, y, radius = circles[self.circle, :3].T
        self.centres = np.column_stack([x, y, side * radius])
        points = x + 1j * y - 1j * side * radius * np.exp(1j * self.heading)
        departures, arrivals = np.arange(len(side)).reshape(2, -1)

        tails, heads, angles = self._arcs(side)
        free = np.empty(len(tails), dtype=bool)
        _check_arcs(space, self.centres[tails], self.heading[tails], angles, free)
        self.links = np.append(departures, tails[free]), np.append(arrivals, heads[free])
        self.angles = np.append(np.zeros(len(departures)), angles[free])
        straights = abs(points[arrivals] - points[departures])
        self.lengths = np.append(straights, (angles * radius[tails])[free])

    def _arcs(self, side: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From each node to the next one round its circle, and the angle between them."""
        along, lap = side * self.heading % math.tau, 2 * self.circle + (side > 0)
        tails = np.lexsort((along, lap))
        tails = tails[self.circle[tails] > 1]
        laps, following = lap[tails], np.arange(1, len(tails) + 1)
        last = following == laps.searchsorted(laps, "right")
        heads = tails[np.where(last, laps.searchsorted(laps), following)]
        return tails, heads, (along[heads] - along[tails]) % math.tau

    def route(self, turn_cost: float) -> Route | None:
        """Find the cheapest route, where each radian turned costs `turn_cost` metres."""
        starts, goals = (np.flatnonzero(self.circle == end) for end in (0, 1))
        if not len(starts) or not len(goals):
            return None
        link_costs = self.lengths + turn_cost * self.angles + 1e-12  # A weight of 0 means no link.
        graph = csr_array((link_costs, self.links), (len(self.circle),) * 2)
        costs, before, _ = dijkstra(graph, indices=starts, return_predecessors=True, min_only=True)
        nodes = [goals[costs[goals].argmin()]]
        if costs[nodes[0]] == np.inf:
            return None
        while before[nodes[-1]] >= 0:
            nodes.append(before[nodes[-1]])
        turns = self._turns(np.array(nodes[::-1]))
        return Route(turns, float(costs[nodes[0]] - turn_cost * turns[:, 4].sum()))

    def _turns(self, nodes: np.ndarray) -> np.ndarray:
        arrivals = nodes[np.flatnonzero(np.diff(self.circle[nodes], prepend=-1))]
        centres, headings = self.centres[arrivals], self.heading[arrivals]
        change = np.sign(centres[:, 2]) * np.diff(headings, append=headings[-1])
        turns = np.column_stack([centres, headings, (change + 1e-9) % math.tau - 1e-9])
        # Circles that the route only grazes are dropped.
        return turns[(turns[:, 4] > 1e-9) | (centres[:, 2] == 0)]


def _all_tangents(space: FreeSpace, circles: np.ndarray) -> np.ndarray:
    """Rows: a circle, its side, a later circle, its side, and the heading between them."""
    found, batch = [], np.empty((4 * len(circles), 5))
    for first in range(len(circles)):
        found.append(batch[: _tangents_from(space, circles, first, batch)].copy())
    return np.concatenate(found)


@kernel
def _tangents_from(space: FreeSpace, circles: np.ndarray, a: int, found: np.ndarray) -> int:
    count, x, y = 0, circles[a, 0], circles[a, 1]
    for b in range(a + 1, len(circles)):
        for sides in range(4):
            side_a, side_b = 1 - 2 * (sides & 1), 1 - (sides & 2)
            ra, rb = side_a * circles[a, 2], side_b * circles[b, 2]
            to_x, to_y = circles[b, 0], circles[b, 1]
            ux, uy = tangent(to_x - x, to_y - y, ra, rb)
            if (
                side_a * (uy * circles[a, 3] - ux * circles[a, 4]) >= circles[a, 5] - 1e-9
                and side_b * (uy * circles[b, 3] - ux * circles[b, 4]) >= circles[b, 5] - 1e-9
                and is_clear(space, x + ra * uy, y - ra * ux, to_x + rb * uy, to_y - rb * ux)
            ):
                found[count, 0], found[count, 1], found[count, 2] = a, side_a, b
                found[count, 3], found[count, 4] = side_b, math.atan2(uy, ux)
                count += 1
    return count


@kernel
def _check_arcs(
    space: FreeSpace,
    circles: np.ndarray,
    headings: np.ndarray,
    angles: np.ndarray,
    free: np.ndarray,
) -> None:
    """Mark the free arcs. It tests a polygon round each, since chords would cut inside the arc."""
    for k in range(len(free)):
        x, y, radius = circles[k, 0], circles[k, 1], circles[k, 2]
        pieces = arc_pieces(angles[k], abs(radius))
        step = math.copysign(angles[k] / pieces, radius)
        here = on_arc(x, y, radius, headings[k])
        for piece in range(pieces + 1):
            reach = radius / math.cos(step / 2) if piece < pieces else radius
            there = on_arc(x, y, reach, headings[k] + step * min(piece + 0.5, pieces))
            free[k] = is_clear(space, here[0], here[1], there[0], there[1])
            if not free[k]:
                break
            here = there
