"""Seeded shapes, in the open and through a tunnel. One seed gives one shape in every kind."""

import math

import numpy as np
import shapely
from shapely.affinity import rotate

from arenas.arena import Arena, Robots, Task
from arenas.inputs import values
from arenas.obstacles import Polygon
from arenas.shapes.pieces import fitted, targets_for

WIDTH = 4.0
ROBOTS = 40
SPEED = 0.3
TUNNEL_FROM, TUNNEL_TO = 8.0, 12.0  # along x; a funnel leads to each end


def random_shape(seed: int, width: float = WIDTH) -> shapely.Polygon:
    """Five families take turns, so any five seeds in a row give one of each."""
    rng = np.random.default_rng(values.seed(seed))
    family = (_star, _blocks, _bitten, _frame, _convex)[seed % 5]
    return fitted(family(rng), width)


def _about_the_origin(radii: np.ndarray, rng: np.random.Generator) -> shapely.Polygon:
    turns = (np.arange(len(radii)) + rng.uniform(-0.2, 0.2, len(radii))) / len(radii) + rng.random()
    return shapely.Polygon((radii * [np.cos(math.tau * turns), np.sin(math.tau * turns)]).T)


def _star(rng: np.random.Generator) -> shapely.Polygon:
    points = rng.integers(4, 7)
    return _about_the_origin(np.tile([1, 0.5], points) * rng.uniform(0.9, 1.1, 2 * points), rng)


def _blocks(rng: np.random.Generator) -> shapely.Polygon:
    """Five to seven of nine squares, as in an L, a T, a U or a cross."""
    while True:
        cells = rng.permutation(9)[: rng.integers(5, 8)]
        x, y = divmod(cells, 3)
        shape = shapely.union_all(shapely.box(x, y, x + 1, y + 1)).simplify(0)
        is_whole = isinstance(shape, shapely.Polygon) and not shape.interiors
        if is_whole and shape.area < shape.convex_hull.area:
            return shape


def _bitten(rng: np.random.Generator) -> shapely.Polygon:
    """A disc with a round bite out of it."""
    bite = shapely.Point(rng.uniform(0.6, 0.75), 0).buffer(rng.uniform(0.55, 0.7), quad_segs=4)
    return rotate(shapely.Point(0, 0).buffer(1, quad_segs=5) - bite, rng.uniform(0, 360))


def _frame(rng: np.random.Generator) -> shapely.Polygon:
    hole = _about_the_origin(rng.uniform(0.3, 0.42, rng.integers(3, 6)), rng)
    return _convex(rng) - hole


def _convex(rng: np.random.Generator) -> shapely.Polygon:
    return _about_the_origin(rng.uniform(0.9, 1.1, rng.integers(5, 8)), rng).convex_hull


def outline(width: float = WIDTH, seed: int = 0) -> Arena:
    """The outline of a shape `width` metres across, which stands in the open."""
    return _in_the_open("outline", width, seed, fill=False)


def filled(width: float = WIDTH, seed: int = 0) -> Arena:
    """The same shape, filled."""
    return _in_the_open("filled", width, seed, fill=True)


def _in_the_open(kind: str, width: float, seed: int, fill: bool) -> Arena:
    """The robots start in a bunch at the shape's left side."""
    width = values.number("width", width, 2, 40)
    middle = width / 2 + 3
    robots = Robots(ROBOTS, ((1, middle - 2), (middle - 1, middle + 2)))
    targets = targets_for(random_shape(seed, width), [(middle, middle)], SPEED, fill)
    settle = 5 * width
    task = Task(settle=settle, duration=settle + 10)
    return Arena(f"{kind}-{width:g}-{seed}", (2 * middle, 2 * middle), robots, targets, task=task)


def squeeze(width: float = 2.6, seed: int = 0) -> Arena:
    """A 4 m shape travels through a tunnel `width` metres wide. An odd seed's is filled."""
    width = values.number("width", width, 1, 5)
    shape, length, middle = random_shape(seed), 20.5, 4.5
    targets = targets_for(shape, [(3.5, middle), (length - 3, middle)], SPEED, bool(seed % 2))
    walls = []
    for side in (-1, 1):
        edge, lip, inner = (middle + side * away for away in (middle, width / 2 + 1, width / 2))
        left = [(TUNNEL_FROM - 1, edge), (TUNNEL_FROM - 1, lip), (TUNNEL_FROM, inner)]
        right = [(TUNNEL_TO, inner), (TUNNEL_TO + 1, lip), (TUNNEL_TO + 1, edge)]
        walls.append(Polygon(tuple((x, round(y, 3)) for x, y in left + right)))
    robots = Robots(ROBOTS, ((1, middle - 2.5), (6, middle + 2.5)))
    return Arena(f"squeeze-{width:g}-{seed}", (length, 2 * middle), robots, targets, tuple(walls))
