"""The nearest edge of a mover or of a zone, which a robot's target camera looks for."""

import numpy as np
import shapely

from arenas.arena import Arena


def nearest_edges(
    arena: Arena, name: str, positions: np.ndarray, movers: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's signed distance to the landmark, and the unit vector away from it.

    With no such landmark in the arena, the distance is infinite.
    """
    if name == "mover":
        regions = [(shapely.Point(p), m.radius) for p, m in zip(movers, arena.movers, strict=True)]
    else:
        regions = [(z.region.core, z.region.radius) for z in arena.zones if z.name == name]
    points = shapely.points(positions)
    least, away = np.full(len(positions), np.inf), np.zeros(positions.shape)
    for core, radius in regions:
        lines = shapely.shortest_line(core if radius else core.boundary, points)
        offsets = positions - shapely.get_coordinates(lines)[::2]
        lengths = np.maximum(np.hypot(*offsets.T), 1e-9) * np.where(core.contains(points), -1, 1)
        nearer = lengths - radius < least
        least[nearer], away[nearer] = lengths[nearer] - radius, (offsets / lengths[:, None])[nearer]
    return least, away
