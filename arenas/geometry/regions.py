"""The floor from which a robot can get to a target."""

import numpy as np
import shapely

from arenas.arena import Arena

LOOK_AROUND = 3.0  # metres beyond the start area and the targets; enough to settle most arenas


class TargetSide:
    """Where in the start area a disc of this radius has a way to the place where a target waits."""

    def __init__(self, arena: Arena, radius: float) -> None:
        places = np.array([*arena.robots.start, *(target.path[0] for target in arena.targets)])
        start = shapely.MultiPoint(places[:2]).envelope
        nearby = shapely.box(*places.min(axis=0) - LOOK_AROUND, *places.max(axis=0) + LOOK_AROUND)
        for window in (nearby, arena.edge.core):
            pieces = _floor_pieces(arena, window, radius)
            # The nearest piece, since a target may stand closer to a wall than a robot can.
            _, homes = shapely.STRtree(pieces).query_nearest(shapely.points(places[2:]))
            if not shapely.intersects(np.delete(pieces, homes), start).any():
                break
        self._floor = shapely.union_all(pieces[np.unique(homes)])
        self.meets_start: bool = self._floor.intersects(start)

    def holds(self, points: np.ndarray) -> np.ndarray:
        """For each row (x, y) in the start area."""
        return shapely.intersects_xy(self._floor, *points.T)


def _floor_pieces(arena: Arena, window: shapely.Polygon, radius: float) -> np.ndarray:
    """The connected parts of the window where the disc's centre can be."""
    near = [arena.obstacles[k] for k in arena.obstacles_near(window, radius)[:, 1]]
    grown = [obstacle.core.buffer(obstacle.radius + radius) for obstacle in near]
    floor = arena.edge.core.buffer(-radius).intersection(window)
    return shapely.get_parts(floor.difference(shapely.union_all(grown)) if grown else floor)
