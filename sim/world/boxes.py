"""A box round each wall, as a quick first test of whether a robot can be near it."""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, maximum

# The columns of a table of boxes. WAY is the unit vector along a wall that has the floor on its
# left. A point further to the right than BACK is behind the wall.
CENTRE_X, CENTRE_Y, WAY_X, WAY_Y, HALF_LENGTH, HALF_WIDTH, BACK = range(7)


def boxes_round(walls: np.ndarray, free_sides: np.ndarray, skin: float) -> np.ndarray:
    """From rows (ax, ay, bx, by, radius). Each box is larger than it need be by more than float32's
    rounding, so that the quick test never rejects what an exact one would accept."""
    first, last, radius = walls[:, :2], walls[:, 2:4], walls[:, 4]
    lengths = np.hypot(*(last - first).T)
    ways = np.where(
        lengths[:, None] > 0, (last - first) / np.maximum(lengths, 1e-30)[:, None], (1, 0)
    )
    half_width = radius + 4 * skin
    back = np.where(radius > 0, -np.inf, -half_width)  # a disc has no back
    ways *= free_sides[:, None]
    columns = (first + last) / 2, ways, lengths / 2 + half_width, half_width, back
    return np.column_stack(columns).astype(np.float32)


@inlined
def gap_to_box(boxes: np.ndarray, wall: int, x: Lanes, y: Lanes) -> Lanes:
    """A lower bound on the distance from (x, y) to the wall's surface."""
    return gap_and_front(boxes, wall, x, y)[0]


@inlined
def gap_and_front(boxes: np.ndarray, wall: int, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """Return that bound, and how far (x, y) is in front of the wall, on the side of the floor."""
    box = boxes[np.uint64(wall)]
    dx, dy = x - box[CENTRE_X], y - box[CENTRE_Y]
    along, across = dx * box[WAY_X] + dy * box[WAY_Y], dy * box[WAY_X] - dx * box[WAY_Y]
    gap = maximum(abs(along) - box[HALF_LENGTH], abs(across) - box[HALF_WIDTH])
    return gap, across - box[BACK]
