"""Geometry that every kind of picture shares."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from arenas.obstacles import Obstacle


def outlines(obstacles: Iterable[Obstacle]) -> np.ndarray:
    """Return a polygon for each obstacle, wound anticlockwise round what is solid."""
    shapes = [o.core.buffer(o.radius, quad_segs=24) if o.radius else o.core for o in obstacles]
    return shapely.orient_polygons(np.array(shapes, dtype=object))


def rings_of(polygons: np.ndarray) -> list[np.ndarray]:
    """Return every outline and hole as a closed ring of rows (x, y)."""
    points, owners = shapely.get_coordinates(shapely.get_rings(polygons), return_index=True)
    return np.split(points, np.flatnonzero(np.diff(owners)) + 1) if len(points) else []


def round_length(at_most: float) -> float:
    """Return the longest of 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max(digit * power for digit in (1, 2, 5) if digit * power <= at_most * (1 + 1e-9))


def rectangle(low: ArrayLike, high: ArrayLike) -> np.ndarray:
    """Return the closed ring through two opposite corners."""
    (left, bottom), (right, top) = np.asarray(low), np.asarray(high)
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])


def emptiest_corner(size: ArrayLike, room: ArrayLike, *groups: np.ndarray) -> tuple[bool, bool]:
    """Find the corner where a box of size `room` hides the fewest points.

    Points of earlier groups matter more. Returns whether the corner is at the far end of x, and of
    y.
    """

    def hidden(corner: tuple[bool, bool]) -> list[int]:
        at = np.multiply(size, corner)
        return [int((abs(points - at) < room).all(axis=1).sum()) for points in groups]

    return min([(False, True), (True, True), (False, False), (True, False)], key=hidden)


def circles(centres: ArrayLike, radii: ArrayLike) -> np.ndarray:
    """Return closed rings, with enough sides to look round."""
    radii = np.reshape(radii, (-1, 1, 1))
    sides = min(max(int(6 * radii.max(initial=0) ** 0.5), 8), 200)
    return np.reshape(centres, (-1, 1, 2)) + radii * _unit_ring(sides)


@cache
def _unit_ring(sides: int) -> np.ndarray:
    return unit(np.linspace(0, 2 * np.pi, sides + 1))


def stamps(centres: ArrayLike, outline: ArrayLike, size: float, turns: ArrayLike = 0) -> np.ndarray:
    """Copy an outline to each centre, turned anticlockwise on the screen by `turns` radians."""
    turned = np.asarray(outline) @ [size, -1j * size] * np.exp(-1j * np.reshape(turns, (-1, 1)))
    return np.reshape(centres, (-1, 1, 2)) + turned[..., None].view(float)


def unit(angles: np.ndarray) -> np.ndarray:
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)
