"""Seeded shapes, in the open and through a tunnel. One seed gives one shape in every kind."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import rotate

from arenas.arena import Arena, Robots
from arenas.inputs import values
from arenas.inputs.values import Point
from arenas.obstacles import Polygon
from arenas.scale import Scale
from arenas.shapes.pieces import fitted, targets_for

WIDTH = 4.0
TUNNEL_FROM, TUNNEL_TO = 8.0, 12.0  # The tunnel's extent along x. A funnel leads to each end.


def random_shape(seed: int, width: float = WIDTH) -> shapely.Polygon:
    """Draw a shape from one of five families. Any five consecutive seeds give one of each."""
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


def _in_the_open(name: str, width: float, seed: int, scale: Scale, fill: bool) -> Arena:
    """Build an open arena. The robots start left of the shape, with more time for a wider one."""
    zoom, task = scale.zoom, scale.task
    middle = round(width / 2 + 3 * zoom, 4)
    start = np.round([(zoom, middle - 2 * zoom), (middle - zoom, middle + 2 * zoom)], 4).tolist()
    targets = targets_for(random_shape(seed, width), [(middle, middle)], scale.target_speed, fill)
    settle = round(task.settle * width / (2 * zoom), 1)
    task = replace(task, settle=settle, duration=settle + task.settle)
    return Arena(name, (2 * middle, 2 * middle), _swarm(scale, start), targets, task=task)


def _in_a_tunnel(name: str, width: float, seed: int, scale: Scale, fill: bool) -> Arena:
    """A shape travels through a tunnel `width` wide."""

    def zoomed(*points: Point) -> tuple[Point, ...]:
        return tuple((round(x * scale.zoom, 4), round(y * scale.zoom, 4)) for x, y in points)

    length, middle, half = 22.5, 4.5, width / 2 / scale.zoom
    walls = []
    for side in (-1, 1):
        edge, lip, inner = (middle + side * away for away in (middle, half + 1, half))
        left = [(TUNNEL_FROM - 1, edge), (TUNNEL_FROM - 1, lip), (TUNNEL_FROM, inner)]
        right = [(TUNNEL_TO, inner), (TUNNEL_TO + 1, lip), (TUNNEL_TO + 1, edge)]
        walls.append(Polygon(zoomed(*left, *right)))
    shape, path = random_shape(seed, WIDTH * scale.zoom), zoomed((3.5, middle), (17.5, middle))
    targets = targets_for(shape, path, scale.target_speed, fill)
    robots = _swarm(scale, zoomed((1, middle - 2.5), (6, middle + 2.5)))
    return Arena(name, zoomed((length, 2 * middle))[0], robots, targets, tuple(walls), scale.task)


def _swarm(scale: Scale, start: tuple[Point, ...]) -> Robots:
    return scale.swarm(start, 2 * scale.robots)  # An outline is about twice as long as a ring.


class ShapeKind(NamedTuple):
    """A kind of shape arena. Its floor is sized to the shape, not taken from the scale."""

    build: Callable[[str, float, int, Scale], Arena]
    tightness: str  # The name of its one parameter.
    usual: float
    low: float
    high: float


SHAPE_KINDS = {
    "outline": ShapeKind(partial(_in_the_open, fill=False), "width", WIDTH, 2, 40),
    "filled": ShapeKind(partial(_in_the_open, fill=True), "width", WIDTH, 2, 40),
    "outline_tunnel": ShapeKind(partial(_in_a_tunnel, fill=False), "width", 2.6, 1, 5),
    "filled_tunnel": ShapeKind(partial(_in_a_tunnel, fill=True), "width", 2.6, 1, 5),
}
