"""From Shapely's regions to an arena's targets."""

from collections.abc import Sequence

import numpy as np
import shapely

from arenas.inputs.values import Point
from arenas.parts import Target


def fitted(figure: shapely.Geometry, width: float) -> shapely.Geometry:
    """Centre a figure on the origin, and scale its longer side to `width`."""
    low, high = np.reshape(figure.bounds, (2, 2))
    return shapely.transform(figure, lambda xy: (xy - (low + high) / 2) * width / max(high - low))


def targets_for(
    figure: shapely.Geometry, path: Sequence[Point], speed: float, fill: bool
) -> tuple[Target, ...]:
    """Make a target of each piece, from left to right, rounded to 1 mm. All share one anchor."""
    pieces = shapely.get_parts(shapely.set_precision(figure, 0.001))
    return tuple(
        Target(
            tuple(path),
            speed,
            shape=_vertices(piece.exterior),
            holes=tuple(map(_vertices, piece.interiors)),
            fill=fill,
        )
        for piece in sorted(pieces, key=lambda piece: piece.bounds)
        if not piece.is_empty
    )


def _vertices(line: shapely.LinearRing) -> tuple[Point, ...]:
    return tuple((round(x, 3), round(y, 3)) for x, y in line.coords[:-1])
