"""The occupancy grid that every kind of map is read into: square cells, blocked or free."""

import warnings
from typing import NamedTuple

import numpy as np

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.scale import USUAL, Scale

MAX_CELLS = 64_000_000
SMALLEST_CELL, LARGEST_CELL = 1e-4, 100
DECIMALS = 9  # Coordinates are rounded, so that 3 cells of 0.05 m are written as 0.15.


class MapWarning(UserWarning):
    """A map was imported, but with a guess or a change that its owner should know of."""


def warn(message: str) -> None:
    warnings.warn(message, MapWarning, stacklevel=2)


class TooTightError(InputError):
    """The map has no floor wide enough for a swarm. The remedy depends on how it was read."""


class Grid(NamedTuple):
    """`blocked[j, i]` covers the square from (i, j) * cell, so row 0 is the bottom one."""

    blocked: np.ndarray
    cell: float
    origin: tuple[float, ...] | None = None
    unmapped: np.ndarray | None = None  # The file calls these free, but no scan has seen them.
    unknown: np.ndarray | None = None  # These are blocked only because no scan has seen them.
    may_have_margin: bool = True  # Whether free cells along the edge may be only background.
    is_negated: bool = False  # Whether black was read as floor.
    doubt: str = ""  # The reason, if any, to suspect that walls and floor are swapped.
    scale: Scale = USUAL  # The scale of the robots that will use the map.

    @property
    def size(self) -> Point:
        rows, columns = self.blocked.shape
        return round(columns * self.cell, DECIMALS), round(rows * self.cell, DECIMALS)

    def without(self, cells: np.ndarray) -> "Grid":
        """Return the grid with these cells blocked too."""
        return self._replace(blocked=self.blocked | cells)

    def floor_window(self) -> tuple[slice, ...]:
        """The rows and columns beyond which every cell is blocked."""
        used = [np.flatnonzero(~self.blocked.all(axis=axis)) for axis in (1, 0)]
        return tuple(slice(at[0], at[-1] + 1) if len(at) else slice(0, 0) for at in used)

    def coarsened(self, factor: int) -> "Grid":
        """Merge cells `factor` to a side. A cell is blocked if any part is, or lies off the map."""
        return self._replace(
            blocked=_merged(self.blocked, factor),
            cell=self.cell * factor,
            unmapped=None if self.unmapped is None else _merged(self.unmapped, factor),
            unknown=None if self.unknown is None else ~_merged(~self.unknown, factor),
        )


def _merged(cells: np.ndarray, factor: int) -> np.ndarray:
    cells = np.pad(cells, [(0, -side % factor) for side in cells.shape], constant_values=True)
    cells = np.logical_or.reduce([cells[k::factor] for k in range(factor)])
    return np.logical_or.reduce([cells[:, k::factor] for k in range(factor)])


def check_cell_count(width: int, height: int) -> None:
    if width * height > MAX_CELLS:
        raise InputError(f"{width:,} by {height:,} cells is over the limit of {MAX_CELLS:,}")
