"""Where robots start."""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from arenas.arena import Arena
from arenas.geometry.regions import TargetSide
from arenas.inputs.errors import InputError
from sim.world.cells import CELL_LISTS_FROM
from sim.world.precision import check_precision

MAX_SPOTS = 100_000
BODY_MARGIN = 1.05  # radii from a wall


class StartSpots:
    """The widest hexagonal grid of free spots that holds the robots. A seed picks some spots and
    shifts them at random, so whether there is room never depends on the seed.

    Spots that walls shut off from the targets are left out, unless the whole start area is.
    Robots with a pose stand exactly there. `headings` has each robot's in radians, with NaN where
    none is given, or is None if none has one.
    """

    def __init__(self, arena: Arena) -> None:
        check_precision(arena)  # a robot that cannot move properly has no place to start
        self.count = arena.robots.count
        self._posed, self._corners = arena.robots.posed, tuple(np.array(arena.robots.start))
        self.headings = _headings(arena)
        self.spots, self.jiggle, self.shut_off = np.empty((0, 2)), 0.0, False
        if unposed := self.count - len(self._posed):
            self._lay_spots(arena, unposed)

    def _lay_spots(self, arena: Arena, count: int) -> None:
        (left, bottom), (right, top) = arena.robots.start
        diameter = 2 * arena.robots.radius
        finest = max(1.1 * diameter, math.sqrt((right - left) * (top - bottom) / MAX_SPOTS))
        side = TargetSide(arena, BODY_MARGIN * arena.robots.radius)
        self.shut_off = not side.meets_start
        # A score may hang on where robots start, so there the spots are close enough to be uniform.
        widest = 1.5 * finest if arena.score or not arena.targets else max(4 * diameter, 2 * finest)
        for spacing in np.geomspace(widest, finest, 8):
            self.jiggle = max(0.0, min(spacing - 1.1 * diameter, spacing / 3)) / 2
            self.spots = _free_spots(arena, spacing, self.jiggle)
            if not self.shut_off:
                self.spots = self.spots[side.holds(self.spots)]
            if len(self.spots) >= 1.25 * count:
                break
        if len(self.spots) < count:
            raise InputError(
                f"robots: no room for {count}: the start area has {len(self.spots)} free "
                "spots clear of walls and targets, with a way to a target; enlarge or move start, "
                "or use fewer robots"
            )

    def draw(self, seed: int | np.random.Generator) -> np.ndarray:
        """Rows (x, y), one for each robot."""
        rng = np.random.default_rng(seed)
        count = self.count - len(self._posed)
        picks = rng.choice(len(self.spots), count, replace=False)
        if self.count >= CELL_LISTS_FROM:  # neighbours on the floor should be so in memory too
            picks.sort()
        turns, areas = rng.random((2, count))
        angles, reaches = math.tau * turns, self.jiggle * np.sqrt(areas)
        drawn = self.spots[picks] + (reaches * (np.cos(angles), np.sin(angles))).T
        return np.concatenate([self._posed, drawn.clip(*self._corners)])


def _headings(arena: Arena) -> np.ndarray | None:
    headings = np.full(arena.robots.count, np.nan)
    for index, pose in enumerate(arena.robots.poses[: len(headings)]):
        if len(pose) == 3:
            headings[index] = math.radians(pose[2]) % math.tau
    return None if np.isnan(headings).all() else headings


def _free_spots(arena: Arena, spacing: float, jiggle: float) -> np.ndarray:
    (left, bottom), (right, top) = arena.robots.start
    x, y = np.meshgrid(_ticks(left, right, spacing), _ticks(bottom, top, spacing * math.sqrt(0.75)))
    x[1::2] += spacing / 2
    spots = np.column_stack([x[x <= right], y[x <= right]])

    margin = BODY_MARGIN * arena.robots.radius + jiggle
    spots = spots[((spots > margin) & (spots < np.array(arena.size) - margin)).all(axis=1)]
    if arena.robots.start_zone:
        zone = shapely.union_all(
            [z.region.area for z in arena.zones_named(arena.robots.start_zone)]
        )
        spots = spots[shapely.contains_xy(zone.buffer(-jiggle), *spots.T)]
    for target in arena.targets:
        spots = spots[np.hypot(*(spots - target.path[0]).T) >= arena.task.min_distance + jiggle]
    if len(posed := arena.robots.posed):
        spots = spots[KDTree(posed).query(spots)[0] >= 2.2 * arena.robots.radius + jiggle]
    return np.delete(spots, arena.obstacles_near(shapely.points(spots), margin)[:, 0], axis=0)


def _ticks(low: float, high: float, spacing: float) -> np.ndarray:
    count = int((high - low) / spacing) + 1
    return (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * spacing
