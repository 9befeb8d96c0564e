"""The marks that a laser scan leaves on a map: specks on the floor, and rays beyond the walls."""

import math

import numpy as np
from scipy import ndimage

from arenas.maps.floor import regions
from arenas.maps.grid import Grid, warn
from arenas.maps.outlines import count_outline

SPECK = 0.15  # The largest width of a speck, in metres.
FEW_VERTICES = 5000  # A map with fewer vertices is cheap to simulate, and is left unchanged.


def find_specks(grid: Grid) -> tuple[int, np.ndarray]:
    """Return the number of tiny isolated obstacles, and a mask of their cells."""
    widest = int(SPECK / grid.cell + 1e-6)
    if not widest:
        return 0, np.zeros_like(grid.blocked)
    window = grid.floor_window()
    groups = regions(np.pad(grid.blocked[window], 1, constant_values=True))
    is_speck = [
        max(span.stop - span.start for span in box) <= widest
        for box in ndimage.find_objects(groups)
    ]
    cells = np.zeros_like(grid.blocked)
    cells[window] = np.array([False, *is_speck])[groups[1:-1, 1:-1]]
    return sum(is_speck), cells


def without_specks(grid: Grid) -> Grid:
    return grid._replace(blocked=grid.blocked & ~find_specks(grid)[1])


def without_slits(grid: Grid) -> Grid:
    """Fill gaps narrower than a robot, if that is where most of a ragged map's vertices are.

    A laser beam that passes through a window leaves a line of free cells, each with four vertices.
    """
    slit = 2 * grid.scale.radius
    side = math.ceil(slit / grid.cell - 1e-6)
    before = count_outline(grid)[0]
    if side < 2 or before <= FEW_VERTICES:
        return grid
    grown = ndimage.maximum_filter(grid.blocked, side, mode="constant", cval=True)
    shift = side % 2 - 1  # A filter of even size is off centre, so the second one shifts back.
    shrunk = ndimage.minimum_filter(grown, side, mode="constant", cval=True, origin=shift)
    filled = grid._replace(blocked=shrunk)
    after = count_outline(filled)[0]
    if after > before / 2 or filled.blocked.all():
        return grid
    warn(
        f"slits under {slit:g} m wide, such as stray laser rays leave, were filled in: "
        f"no robot can use them, and they held {before - after:,} of the walls' {before:,} vertices"
    )
    return filled
