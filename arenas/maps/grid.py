"""What every kind of map is read into: square cells, each blocked or free."""

from typing import NamedTuple

import numpy as np

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point

MAX_CELLS = 64_000_000
SMALLEST_CELL, LARGEST_CELL = 1e-4, 100
DECIMALS = 9  # of a coordinate, so that 3 cells of 0.05 m are written as 0.15


class MapWarning(UserWarning):
    """A map was imported, but with a guess or a change that its owner should know of."""


class Grid(NamedTuple):
    """`blocked[j, i]` covers the square from (i, j) * cell, so row 0 is the bottom one."""

    blocked: np.ndarray
    cell: float
    origin: tuple[float, ...] | None = None

    @property
    def size(self) -> Point:
        rows, columns = self.blocked.shape
        return round(columns * self.cell, DECIMALS), round(rows * self.cell, DECIMALS)

    def coarsened(self, factor: int) -> "Grid":
        """Cells `factor` times as wide, blocked if any part is, or if it overhangs the edge."""
        overhang = [(0, -side % factor) for side in self.blocked.shape]
        blocked = np.pad(self.blocked, overhang, constant_values=True)
        blocked = np.logical_or.reduce([blocked[k::factor] for k in range(factor)])
        blocked = np.logical_or.reduce([blocked[:, k::factor] for k in range(factor)])
        return Grid(blocked, self.cell * factor, self.origin)


def check_cell_count(width: int, height: int) -> None:
    if width * height > MAX_CELLS:
        raise InputError(f"{width:,} by {height:,} cells is over the limit of {MAX_CELLS:,}")
