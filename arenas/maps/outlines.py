"""From blocked cells to polygons that cover exactly the same ground."""

import numpy as np
import shapely

from arenas.arena import MAX_WALL_LENGTH
from arenas.inputs.errors import InputError
from arenas.maps.grid import DECIMALS, Grid, warn
from arenas.obstacles import MAX_VERTICES, Polygon

COARSEST_CELL = 0.2  # Merging cells beyond this size, in metres, would close real doors.


def within_limits(grid: Grid) -> Grid:
    """Return the grid, coarsened as little as needed to fit an arena's limits on walls."""
    vertices, length = count_outline(grid)
    fitted, factor = grid, 1
    while not _fits(fitted):
        factor += max(1, factor // 2)
        if grid.cell * factor > COARSEST_CELL + 1e-9:
            raise InputError(
                f"its walls have {vertices:,} vertices and are {length:,.0f} m long; the limits "
                f"are {MAX_VERTICES:,} and {MAX_WALL_LENGTH:,} m. Crop the map or clean it up"
            )
        fitted = grid.coarsened(factor)
    if factor > 1:
        warn(
            f"the walls have {vertices:,} vertices, over the limit of {MAX_VERTICES:,}, "
            f"so they were thickened to cells of {fitted.cell:g} m"
        )
    return fitted


def _fits(grid: Grid) -> bool:
    vertices, length = count_outline(grid)
    return vertices <= MAX_VERTICES and length <= MAX_WALL_LENGTH


def count_outline(grid: Grid) -> tuple[int, float]:
    """Return the vertex count and length of the walls' outline, without tracing it."""
    cells = np.pad(grid.blocked, 1).view(np.int8)
    sides = np.diff(cells, axis=0)
    edges = np.count_nonzero(sides) + np.count_nonzero(np.diff(cells, axis=1))
    return int(np.abs(np.diff(sides, axis=1)).sum()), float(edges * grid.cell)


def trace_obstacles(grid: Grid) -> tuple[Polygon, ...]:
    """One polygon for each group of cells that share sides. Groups that meet only at a corner
    stay apart and touch there, which leaves no gap for a robot."""
    level, upright = _straight_runs(grid.blocked), _straight_runs(grid.blocked.T)[..., ::-1]
    runs = shapely.linestrings(np.concatenate([level, upright]))
    faces = shapely.get_parts(shapely.polygonize(runs))
    i, j = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T
    solid = shapely.normalize(faces[grid.blocked[j, i]])
    scaled = shapely.transform(solid, lambda corners: np.round(corners * grid.cell, DECIMALS))
    return tuple(
        Polygon(tuple(face.exterior.coords), tuple(tuple(hole.coords) for hole in face.interiors))
        for face in sorted(scaled, key=lambda face: face.exterior.coords[0])
    )


def _straight_runs(blocked: np.ndarray) -> np.ndarray:
    """Return the horizontal segments of the outline, as an array (segment, end, xy)."""
    sides = np.diff(np.pad(blocked, 1).view(np.int8), axis=0)
    y, x = np.nonzero(np.diff(sides, axis=1))
    begins = np.flatnonzero(sides[y, x + 1])
    corners = np.column_stack([x, y]).astype(float)
    return np.stack([corners[begins], corners[begins + 1]], axis=1)
