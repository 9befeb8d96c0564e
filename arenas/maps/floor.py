"""The clearance at each point of a map: the distance to the nearest wall."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.maps.grid import Grid, TooTightError
from arenas.scale import Scale

MAX_NODES = 4_200_000
FINEST_SPACING = 0.025
# Cells wider than this, in metres, are split so that a one-cell passage has nodes along its middle.
SPLIT_ABOVE = 0.1

Node = tuple[int, int]  # row and column


class Floor(NamedTuple):
    """A grid of clearances. `clearance[j, i]` is that at `corner + (i, j) * spacing`; 0 in a wall.

    Nodes lie on the cells' corners, so no wall separates two neighbours with positive clearance.
    """

    clearance: np.ndarray
    spacing: float
    corner: np.ndarray
    scale: Scale

    def points(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.corner + np.stack([columns, rows], axis=-1) * self.spacing

    def clearance_at(self, points: np.ndarray) -> np.ndarray:
        x, y = ((points - self.corner) / self.spacing).T
        return ndimage.map_coordinates(self.clearance, [y, x], order=1)

    def node_for(self, name: str, point: Point) -> Node:
        """Return the corner with most clearance of the grid square that holds the point."""
        i, j = np.floor((point - self.corner) / self.spacing).astype(int)
        corners = self.clearance[j : j + 2, i : i + 2]
        if min(i, j) < 0 or not corners.any():
            raise InputError(f"{name} ({point[0]:g}, {point[1]:g}) is too near a wall; move it")
        up, right = divmod(corners.argmax(), corners.shape[1])
        return int(j + up), int(i + right)

    def distances_from(self, node: Node) -> np.ndarray:
        """Return the straight-line distance from a node to every node."""
        rows, columns = (np.arange(side, dtype=np.float32) for side in self.clearance.shape)
        return np.hypot(rows[:, None] - node[0], columns - node[1]) * self.spacing


def measure_floor(grid: Grid) -> Floor:
    rows, columns = grid.floor_window()
    corner = np.array([columns.start, rows.start]) * grid.cell
    used = Grid(grid.blocked[rows, columns], grid.cell)
    if not used.blocked.size:
        raise TooTightError("the map has no free space: every cell is a wall or unknown")

    fitting = math.sqrt(used.blocked.size / MAX_NODES)
    if grid.cell > SPLIT_ABOVE * min(grid.scale.zoom, 1) and fitting <= 0.5:
        parts = 2 * min(math.ceil(grid.cell), int(0.5 / fitting))
        used = Grid(used.blocked.repeat(parts, axis=0).repeat(parts, axis=1), grid.cell / parts)
    else:
        finest = FINEST_SPACING * grid.scale.zoom
        used = used.coarsened(max(math.ceil(fitting), int(finest / grid.cell)))
    free = np.pad(~used.blocked, 1)
    clear = free[:-1, :-1] & free[:-1, 1:] & free[1:, :-1] & free[1:, 1:]
    clearance = ndimage.distance_transform_edt(clear) * used.cell
    return Floor(clearance.astype(np.float32), used.cell, corner, grid.scale)


def regions(usable: np.ndarray) -> np.ndarray:
    """Label each connected part of a mask. Cells outside the mask get 0."""
    return ndimage.label(usable, structure=np.ones((3, 3)))[0]
