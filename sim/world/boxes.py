"""A box round each wall, as a quick first test of whether a robot can be near it."""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, maximum

# The columns of a table of boxes. A box's long axis is the unit vector WAY.
CENTRE_X, CENTRE_Y, WAY_X, WAY_Y, HALF_LENGTH, HALF_WIDTH = range(6)


def boxes_round(walls: np.ndarray, skin: float) -> np.ndarray:
    """From rows (ax, ay, bx, by, radius). Each box is larger than it need be by more than float32's
    rounding, so that the quick test never rejects what an exact one would accept."""
    first, last, radius = walls[:, :2], walls[:, 2:4], walls[:, 4]
    lengths = np.hypot(*(last - first).T)
    ways = np.where(
        lengths[:, None] > 0, (last - first) / np.maximum(lengths, 1e-30)[:, None], (1, 0)
    )
    half_width = radius + 4 * skin
    columns = (first + last) / 2, ways, lengths / 2 + half_width, half_width
    return np.column_stack(columns).astype(np.float32)


@inlined
def gap_to_box(boxes: np.ndarray, wall: int, x: Lanes, y: Lanes) -> Lanes:
    """A lower bound on the distance from (x, y) to the wall's surface."""
    box = boxes[np.uint64(wall)]
    dx, dy = x - box[CENTRE_X], y - box[CENTRE_Y]
    along, across = dx * box[WAY_X] + dy * box[WAY_Y], dy * box[WAY_X] - dx * box[WAY_Y]
    return maximum(abs(along) - box[HALF_LENGTH], abs(across) - box[HALF_WIDTH])
