"""The parts that share the robots: each filled piece, and each closed line of an outline."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena


class ShapePart(NamedTuple):
    target: int
    region: shapely.Polygon  # It is relative to the target, with its inside left of every edge.
    fill: bool

    def quota(self, spacing: float) -> float:
        """Return how many robots the part holds at this spacing."""
        return self.region.area / spacing**2 if self.fill else self.region.length / spacing


def parts_of(arena: Arena) -> list[ShapePart]:
    parts = []
    for index, target in enumerate(arena.targets):
        assert target.shape
        lines = [shapely.Polygon(line) for line in (target.shape, *target.holes)]
        regions = [shapely.Polygon(target.shape, target.holes)] if target.fill else lines
        parts += [
            ShapePart(index, region, target.fill) for region in shapely.orient_polygons(regions)
        ]
    return parts


def sizes(parts: Sequence[ShapePart]) -> tuple[float, float]:
    """The length of all the outlines, and the area of all that is filled."""
    length = math.fsum(part.region.length for part in parts if not part.fill)
    return length, math.fsum(part.region.area for part in parts if part.fill)


def spacing_of(parts: Sequence[ShapePart], robots: int) -> float:
    """The spacing at which the parts' quotas add up to `robots`. For outlines alone it is their
    length over that number, and for areas alone the root of their area over it."""
    length, area = sizes(parts)
    return (length + math.sqrt(length * length + 4 * robots * area)) / (2 * robots)


def even_points(part: ShapePart, pitch: float) -> np.ndarray:
    """Rows (x, y), about `pitch` apart, each standing for an equal share of the part."""
    count = max(1, round(part.quota(pitch)))
    if not part.fill:
        shares = (np.arange(count) + 0.5) / count
        points = shapely.line_interpolate_point(part.region.exterior, shares, normalized=True)
        return shapely.get_coordinates(points)
    # A golden-ratio lattice, wrapped onto triangles. A grid would miss thin strokes.
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(part.region))
    areas = shapely.area(triangles)
    ends = np.cumsum(areas)
    swept = (np.arange(count) + 0.5) * (ends[-1] / count)
    which = np.searchsorted(ends, swept)
    down = np.sqrt(1 - (ends[which] - swept) / areas[which])[:, None]
    across = ((np.arange(count) + 0.5) * (math.sqrt(5) - 1) / 2 % 1)[:, None]
    a, b, c = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[which].transpose(1, 0, 2)[:3]
    return a + down * (b - a + across * (c - b))
