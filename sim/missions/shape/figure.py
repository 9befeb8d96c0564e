"""The tables from which a shape is scored: its edges, and the points that sample coverage."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sim.backend.records import pack
from sim.missions.shape.edges import Edges, edges_of
from sim.missions.shape.parts import ShapePart, even_points, sizes, spacing_of

POINTS_PER_ROBOT, MIN_POINTS = 9, 360
POINTS_PER_TILE = 16
X, Y, RADIUS = range(3)  # the columns of a circle
WEIGHT = 2  # after X and Y, in `ShapeTables.points`
TARGET, FILL = range(2)


class ShapeTables(NamedTuple):
    """The shape, in coordinates relative to each part's target. A tile is a few nearby points."""

    length: float
    area: float
    edges: Edges
    parts: np.ndarray  # (part, [TARGET, FILL])
    part_circles: np.ndarray  # A bounding circle for each part.
    points: np.ndarray
    tile_ends: np.ndarray  # `points[tile_ends[k]:tile_ends[k + 1]]` are tile k
    tile_targets: np.ndarray
    tile_circles: np.ndarray


def shape_tables(parts: Sequence[ShapePart], robots: int) -> ShapeTables:
    spacing = spacing_of(parts, robots)
    fineness = max(POINTS_PER_ROBOT, MIN_POINTS / robots)
    tiles, targets = [], []
    for part in parts:
        points = even_points(part, spacing / fineness ** (0.5 if part.fill else 1))
        weights = np.full(len(points), part.quota(spacing) / len(points))
        own = list(_tiles(np.column_stack([points, weights])))
        tiles += own
        targets += [part.target] * len(own)
    figure = ShapeTables(
        *sizes(parts),
        edges_of(part.region for part in parts),
        np.array([(part.target, part.fill) for part in parts], np.int64),
        np.array([_circle(np.array(part.region.exterior.coords)) for part in parts], np.float32),
        np.concatenate(tiles).astype(np.float32),
        np.cumsum([0, *map(len, tiles)]),
        np.array(targets, np.int64),
        np.array([_circle(tile[:, :2]) for tile in tiles], np.float32),
    )
    return pack(figure)


def _tiles(points: np.ndarray) -> Iterator[np.ndarray]:
    if len(points) <= POINTS_PER_TILE:
        yield points
        return
    widest = np.ptp(points[:, :2], axis=0).argmax()
    for half in np.array_split(points[points[:, widest].argsort(kind="stable")], 2):
        yield from _tiles(half)


def _circle(points: np.ndarray) -> tuple[float, ...]:
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return *middle, np.hypot(*(points - middle).T).max() + 1e-3
