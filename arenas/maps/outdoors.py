"""Finding floor that is only background: outside a building, or inside a race track.

Each public function returns a mask of such cells. It works on a coarser copy, for speed.
"""

import math

import numpy as np
import shapely
from scipy import ndimage

from arenas.maps.cleaning import without_specks
from arenas.maps.grid import Grid

COARSE_SIDE = 400  # The longest side of the coarse copy, in cells.
# The limit on the total width of a room's outer doors, over the root of its area.
WIDEST_DOORS = 0.75
BUILDING_SHARE = 0.45  # A building encloses at least this fraction of the floor among the walls.
# An enclosure is only an obstacle if it is below both this area, in square metres, and this
# fraction of all the floor.
SHED_AREA, SHED_SHARE = 12.0, 0.2
FRAMED_SHARE = 0.2  # A building must cover this fraction of a frame that is drawn round it.
TRACK_CLEARANCE = 0.35  # The least half-width of a track, in metres. A hollow wall is narrower.
MAX_TRACKS = 8
TRACK_CELLS = 4_200_000  # The most cells in the copy on which tracks are found.
MAIN_WALL = 0.2  # A wall below this fraction of the longest wall's span may be a stray mark.


def outside_building(grid: Grid) -> np.ndarray:
    """Find the floor round a building, if there is one. Its doors may stand open."""
    coarse, factor = _coarse(without_specks(grid))
    walls, frame = coarse.blocked, _frame(coarse.blocked)
    outside = _around_building(walls, coarse.cell)
    if frame.any() and _has_inner_walls(walls & ~frame):
        margin = _around_building(walls & ~frame, coarse.cell)
        # Several blocks within a rectangle are a building's cores, so the rectangle is its wall.
        blocks = np.bincount(ndimage.label(~margin & ~frame)[0].ravel())[1:]
        is_one = blocks.max(initial=0) > 2 / 3 * blocks.sum()
        if margin.any() and is_one and (~margin).mean() >= FRAMED_SHARE:
            outside = margin
    return _fine(outside, walls, factor, grid)


def beyond_walls(grid: Grid) -> np.ndarray:
    """Find the floor outside the convex hull of the main walls.

    Unscanned cells do not count as walls, so this includes ground seen through an open door.
    """
    walls = without_specks(grid).blocked
    for unseen in (grid.unknown, grid.unmapped):
        if unseen is not None:
            walls &= ~unseen
    coarse, factor = _coarse(Grid(walls, grid.cell))
    return _fine(~_hull(_main_walls(coarse.blocked)), coarse.blocked, factor, grid)


def infields(grid: Grid) -> np.ndarray:
    """Floor that is sealed off inside a loop of other floor."""
    # A track may be a tiny part of the picture's width, so this copy is as fine as it can be.
    fitting = math.ceil(math.sqrt(grid.blocked.size / TRACK_CELLS))
    least = TRACK_CLEARANCE * grid.scale.zoom
    coarse, factor = _coarse(grid, max(fitting, int(least / 4 / grid.cell)))
    free = np.pad(~coarse.blocked, 1)
    pieces, count = ndimage.label(free)
    if count < 2:
        return np.zeros_like(grid.blocked)
    clearance = (ndimage.distance_transform_edt(free) - 0.5) * coarse.cell
    tracks = ndimage.label(clearance >= least)[0]
    sizes = np.bincount(tracks.ravel())[1:]
    inside = np.zeros_like(free)
    for number in np.argsort(-sizes)[:MAX_TRACKS] + 1:
        track = tracks == number
        inside |= ~_reaches_edge(~track) & free & (pieces != pieces[track][0])
    return _fine(inside[1:-1, 1:-1], coarse.blocked, factor, grid)


def _around_building(walls: np.ndarray, cell: float) -> np.ndarray:
    nothing = np.zeros_like(walls)
    if not walls.any() or (walls[[0, -1]].all() and walls[:, [0, -1]].all()):
        return nothing
    indoors = _indoors(walls)
    area = indoors.sum()
    is_shed = area * cell**2 < SHED_AREA and area < SHED_SHARE * (~walls).sum()
    if is_shed or area < BUILDING_SHARE * (_hull(walls) & ~walls).sum():
        return nothing
    return ~walls & ~indoors


def _indoors(walls: np.ndarray) -> np.ndarray:
    """Find the indoor cells by sweeping ever larger discs in from outside the picture.

    A pocket that a disc cannot enter is indoors if its mouth is narrow for its size. That is true
    of a room, but not of an outside corner.
    """
    largest = max(2.0, min(np.ptp(axis) for axis in np.nonzero(walls)) / 3)
    pad = math.ceil(largest) + 2
    solid = np.pad(walls, pad)
    clearance = ndimage.distance_transform_edt(~solid)
    indoors = ~solid & ~_reaches_edge(~solid)
    for radius in np.geomspace(2, largest, math.ceil(math.log(largest / 2, 1.5)) + 1):
        swept = ndimage.distance_transform_edt(~_reaches_edge(clearance > radius)) <= radius
        pockets, count = ndimage.label(~solid & ~swept & ~indoors)
        areas = np.bincount(pockets.ravel(), minlength=count + 1)
        mouths = np.bincount(pockets[ndimage.binary_dilation(swept & ~solid)], minlength=count + 1)
        is_room = mouths <= WIDEST_DOORS * np.sqrt(areas)
        indoors |= (pockets > 0) & is_room[pockets]
    return indoors[pad:-pad, pad:-pad]


def _frame(walls: np.ndarray) -> np.ndarray:
    """A thin, plain rectangle that surrounds all other walls and touches none, if there is one."""
    nothing = np.zeros_like(walls)
    if not walls.any():
        return nothing
    groups = ndimage.label(walls, np.ones((3, 3)))[0]
    box = ndimage.find_objects(walls.view(np.int8))[0]
    line = groups[box] == groups[box][0, 0]
    thickest = max(2, min(line.shape) // 40)
    is_closed = walls[box][0, 0] and line[[0, -1]].all() and line[:, [0, -1]].all()
    is_plain = not line[thickest:-thickest, thickest:-thickest].any()
    return groups == groups[box][0, 0] if is_closed and is_plain else nothing


def _has_inner_walls(walls: np.ndarray) -> bool:
    """Test for walls deep inside the hull. A building has them; the island in a track does not."""
    depth = ndimage.distance_transform_edt(np.pad(_hull(walls), 1))[1:-1, 1:-1]
    return bool((walls & (depth > depth.max() / 2)).any())


def _main_walls(walls: np.ndarray) -> np.ndarray:
    groups = ndimage.label(walls, np.ones((3, 3)))[0]
    spans = np.array([0, *(max(groups[box].shape) for box in ndimage.find_objects(groups))])
    return walls & (spans >= MAIN_WALL * spans.max())[groups]


def _hull(walls: np.ndarray) -> np.ndarray:
    rim = walls & ~ndimage.binary_erosion(walls)
    if not rim.any():
        return rim
    hull = shapely.convex_hull(shapely.multipoints(np.argwhere(rim)))
    shapely.prepare(hull)
    return shapely.intersects_xy(hull, *np.indices(walls.shape))


def _reaches_edge(mask: np.ndarray) -> np.ndarray:
    """The part of a mask that is joined to its corner, for a mask that is true all round."""
    pieces = ndimage.label(mask)[0]
    return pieces == pieces[0, 0]


def _coarse(grid: Grid, factor: int | None = None) -> tuple[Grid, int]:
    factor = factor or math.ceil(max(grid.blocked.shape) / COARSE_SIDE)
    # Repeat the last cells, since an overhang would otherwise draw a wall along two sides.
    whole = np.pad(grid.blocked, [(0, -side % factor) for side in grid.blocked.shape], "edge")
    return Grid(whole, grid.cell).coarsened(factor), factor


def _fine(cells: np.ndarray, walls: np.ndarray, factor: int, grid: Grid) -> np.ndarray:
    """Enlarge a coarse mask to the map's cells, with the slivers of floor in coarse wall cells."""
    rows, columns = grid.blocked.shape

    def free(coarse: np.ndarray) -> np.ndarray:
        return coarse.repeat(factor, axis=0).repeat(factor, axis=1)[:rows, :columns] & ~grid.blocked

    cells = cells & ~walls
    if factor == 1 or not cells.any():
        return free(cells)
    slivers = ndimage.binary_dilation(cells, np.ones((3, 3))) & walls
    return ndimage.binary_propagation(free(cells), mask=free(cells | slivers))  # It stops at walls.
