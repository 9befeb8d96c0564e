"""Values on a grid of points, for pictures of fields."""

import math
from dataclasses import dataclass

import numpy as np
import shapely


@dataclass(frozen=True)
class Patch:
    """Values (row, column) on an even grid of points, in metres."""

    xs: np.ndarray
    ys: np.ndarray
    values: np.ndarray

    def at(self, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
        """Interpolate the values on another grid. Outside this grid, the edge values are used."""
        (column, u), (row, v) = _cell_and_fraction(self.xs, xs), _cell_and_fraction(self.ys, ys)
        rows = self.values[row] * (1 - v)[:, None] + self.values[row + 1] * v[:, None]
        return rows[:, column] * (1 - u) + rows[:, column + 1] * u


def _cell_and_fraction(ticks: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    indices = np.interp(wanted, ticks, np.arange(len(ticks)))
    before = np.minimum(indices.astype(int), len(ticks) - 2)
    return before, (indices - before).astype(np.float32)


def lengths(dx: np.ndarray, dy: np.ndarray) -> np.ndarray:
    return np.sqrt(dx * dx + (dy * dy)[:, None])


def signed_distances(region: shapely.Geometry, margin: float, cell: float, most: int) -> Patch:
    """Sample the distance to a region's edge, negative inside, at about `most` points.

    The grid extends `margin` beyond the region.
    """
    left, bottom, right, top = np.add(region.bounds, (-margin, -margin, margin, margin))
    cell = max(cell, math.sqrt((right - left) * (top - bottom) / most))
    xs, ys = np.arange(left, right + cell, cell), np.arange(bottom, top + cell, cell)
    x, y = np.meshgrid(xs, ys)
    distances = shapely.distance(region.boundary, shapely.points(x, y))
    signed = np.where(shapely.contains_xy(region, x, y), -distances, distances)
    return Patch(xs, ys, signed.astype(np.float32))
