"""The floor from which a robot can get to a target, and the floor that walls shut off."""

import numpy as np
import shapely

from arenas.arena import Arena

LOOK_AROUND = 3.0  # metres beyond the start area and the targets; enough to settle most arenas


class TargetSide:
    """The part of the start area from which a disc of this radius can reach a target's start.

    In an arena with no target, that is wherever the disc fits.
    """

    def __init__(self, arena: Arena, radius: float) -> None:
        positions = np.array([*arena.robots.start, *(target.path[0] for target in arena.targets)])
        start = shapely.MultiPoint(positions[:2]).envelope
        nearby = shapely.box(
            *positions.min(axis=0) - LOOK_AROUND, *positions.max(axis=0) + LOOK_AROUND
        )
        for window in (nearby, arena.edge.core):
            pieces = _floor_pieces(arena, window, radius)
            homes = _home_pieces(arena, pieces)
            if not shapely.intersects(np.delete(pieces, homes), start).any():
                break
        self._floor = shapely.union_all(pieces[homes])
        self.meets_start: bool = self._floor.intersects(start)

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Test each row (x, y) of points in the start area."""
        return shapely.intersects_xy(self._floor, *points.T)


def split_floor(arena: Arena, radius: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """Split the floor into the pieces that hold a target's start and those that are walled off."""
    pieces = _floor_pieces(arena, arena.edge.core, radius)
    homes = _home_pieces(arena, pieces)
    return pieces[homes], np.delete(pieces, homes)


def free_floor(arena: Arena) -> shapely.Geometry:
    """All the floor that no obstacle covers."""
    return arena.edge.core.difference(shapely.union_all([each.area for each in arena.obstacles]))


def _home_pieces(arena: Arena, pieces: np.ndarray) -> np.ndarray:
    """The indices of the pieces where targets wait; or with no target, where robots may start."""
    if not arena.targets:
        start = shapely.MultiPoint(arena.robots.start).envelope
        return np.flatnonzero(shapely.intersects(pieces, start))
    # The nearest piece, since a target may stand closer to a wall than a robot can.
    waiting = shapely.points([target.path[0] for target in arena.targets])
    return np.unique(shapely.STRtree(pieces).query_nearest(waiting)[1])


def floor_bounds(arena: Arena, used: np.ndarray, walled_off: np.ndarray) -> np.ndarray:
    """Two corners that frame the floor of `split_floor`, where that is a small part of the arena.

    Walled-off floor is kept in view, unless it is a scrap or the blank page round a drawing.
    """
    notable = shapely.area(walled_off) >= 0.1 * shapely.area(used).sum()
    notable &= ~shapely.intersects(walled_off, arena.edge.core.exterior)
    paths = (traveller.path for traveller in (*arena.targets, *arena.movers))
    goals = [[target.goal] for target in arena.targets if target.goal]
    points = shapely.multipoints(np.concatenate([arena.robots.start, *paths, *goals]))
    corners = shapely.total_bounds([*used, *walled_off[notable], points]).reshape(2, 2)
    margin = 0.08 * np.ptp(corners, axis=0).max()
    corners = np.clip([corners[0] - margin, corners[1] + margin], 0, arena.size)
    is_small = np.ptp(corners, axis=0).prod() < 0.5 * np.prod(arena.size)
    return corners if is_small else np.array([(0, 0), arena.size])


def _floor_pieces(arena: Arena, window: shapely.Polygon, radius: float) -> np.ndarray:
    """The connected parts of the window where the disc's centre can be."""
    near = [arena.obstacles[k] for k in arena.obstacles_near(window, radius)[:, 1]]
    grown = [o.core.buffer(o.radius + radius) if o.radius + radius else o.core for o in near]
    floor = arena.edge.core.buffer(-radius).intersection(window)
    return shapely.get_parts(floor.difference(shapely.union_all(grown)) if grown else floor)
