"""Wang's encoding (2011): the heights at which a path crosses a line through each vertex."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs.values import Point
from evolve.algorithms.particles.boundaries import Motion
from evolve.algorithms.particles.constrained_apo import CRMOAPO, VDCMOAPO
from evolve.function_problem import FunctionProblem
from evolve.population import Scores
from evolve.problem import Box
from evolve.settings import configured
from swarmgrn.optimization.planning.corridors import Corridors, find_corridors
from swarmgrn.optimization.planning.space import MARGIN

PUBLISHED: dict[str, Any] = {"population": 50, "archive_size": 20, "boundary": "redraw"}
PUBLISHED_GRAVITY = (50.0, 1.0)


class ColumnPaths:
    """Paths encoded as heights. The rows of `axes` are the frame of `corridors` and `ends`."""

    def __init__(self, corridors: Corridors, axes: np.ndarray, ends: np.ndarray, box: Box) -> None:
        self.corridors, self.axes, self.ends, self.box = corridors, axes, ends, box

    def problem(self, *, repair: bool) -> FunctionProblem:
        """Build the optimisation problem.

        With `repair`, heights are mapped to the nearest free path. Without it, their distance from
        that path is their violation.
        """

        def scores(heights: np.ndarray) -> Scores:
            free = self._repaired(heights)
            legs = np.diff(self._points(free), axis=1) @ [1, 1j]
            objectives = np.column_stack([abs(legs).sum(axis=1), _turning(legs)])
            return Scores(objectives, 0 if repair else abs(free - heights).sum(axis=1))

        return FunctionProblem(function=scores, bounds=self.box, vectorized=True, name="paths")

    def paths(self, heights: np.ndarray) -> np.ndarray:
        """An array (path, point, xy), in the arena's frame."""
        return self._points(self._repaired(heights)) @ self.axes

    def _repaired(self, heights: np.ndarray) -> np.ndarray:
        return heights.clip(*self.corridors.intervals(heights))

    def _points(self, heights: np.ndarray) -> np.ndarray:
        points = np.empty((len(heights), heights.shape[1] + 2, 2))
        points[:, [0, -1]], points[:, 1:-1, 0] = self.ends, self.corridors.lines
        points[:, 1:-1, 1] = heights
        return points


def _turning(legs: np.ndarray) -> np.ndarray:
    """Equation 7.3: the angles turned, with a right angle more for each sharp one, over n - 1."""
    angles = abs(np.angle(legs[:, 1:] / legs[:, :-1]))
    total = (angles + np.pi / 2 * (angles >= np.pi / 2)).sum(axis=1)
    return total / max(angles.shape[1] - 1, 1)


def find_columns(arena: Arena, clearance: float, ends: list[Point]) -> ColumnPaths | None:
    """Find corridors across vertical lines, as Wang does, or else oblique or horizontal ones."""
    trip = np.subtract(ends[1], ends[0])
    directions = np.array([[np.sign(trip[0]), 0], trip / np.hypot(*trip), [0, np.sign(trip[1])]])
    for floor in _floors(arena, clearance + 2 * MARGIN):
        for x, y in directions[directions @ trip > 1e-3 * np.hypot(*trip)]:
            axes = np.array([[x, y], [-y, x]])
            turned = shapely.affinity.affine_transform(floor, [*axes.ravel(), 0, 0])
            if corridors := find_corridors(turned, *(ends @ axes.T)):
                heights = np.array(arena.edge.vertices) @ axes[1]
                box = Box.cube(heights.min(), heights.max(), len(corridors.lines))
                return ColumnPaths(corridors, axes, ends @ axes.T, box)
    return None


def _floors(arena: Arena, clearance: float) -> Iterator[shapely.Geometry]:
    """Yield the free space between the inflated walls: first coarsely, then more exactly."""
    for style, steps in (("mitre", 2), ("round", 8)):
        # A buffer's arcs are chords of up to one and a half steps, which must clear the circle.
        widening = 1 / math.cos(0.75 * math.pi / 2 / steps)
        grown = [
            shape.core.buffer(
                (shape.radius + clearance) * (widening if shape.radius or style == "round" else 1),
                quad_segs=steps,
                join_style=style,
                mitre_limit=5,
            )
            for shape in arena.obstacles
        ]
        yield arena.edge.core.buffer(-clearance).difference(shapely.union_all(grown))


def _in_corridors(method: "CorridorMethod", heights: np.ndarray) -> np.ndarray:
    """A first swarm, with each particle that was not given moved to a random corridor."""
    given = len(method._unscored_starts(heights.shape[1]))
    lower, upper = method.corridors.intervals(heights)
    heights[given:] = method.rng.uniform(lower, upper)[given:]
    return heights.clip(lower, upper)


class CorridorVDCMOAPO(VDCMOAPO):
    """VDCMOAPO with Wang's settings for paths."""

    published_gravity = PUBLISHED_GRAVITY
    corridors: Corridors

    def _first_population(self, missing: int) -> np.ndarray:
        return _in_corridors(self, super()._first_population(missing))


class CorridorCRMOAPO(CRMOAPO):
    """CRMOAPO with Wang's settings. A move into a wall is clamped to the particle's corridor."""

    published_gravity = PUBLISHED_GRAVITY
    corridors: Corridors

    def _first_population(self, missing: int) -> np.ndarray:
        return _in_corridors(self, super()._first_population(missing))

    def _move(self, rows: np.ndarray) -> Motion:
        heights, velocities = super()._move(rows)
        free = (heights == heights.clip(*self.corridors.intervals(heights))).all(axis=1)
        held = heights.clip(*self.corridors.intervals(self.positions[rows]))
        return np.where(free[:, None], heights, held), velocities


CorridorMethod = CorridorCRMOAPO | CorridorVDCMOAPO
WANG_METHODS: dict[str, type[CorridorMethod]] = {
    "crmoapo": CorridorCRMOAPO,
    "vdcmoapo": CorridorVDCMOAPO,
}


def wang_method(name: str, columns: ColumnPaths, settings: dict[str, Any]) -> CorridorMethod:
    factory = WANG_METHODS[name]
    method = factory(columns.box, **PUBLISHED | configured(name, factory, settings))
    method.corridors = columns.corridors
    return method
