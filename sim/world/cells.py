"""Finding the bodies near a point. A small swarm tries all, and a large one uses cell lists."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined, subroutine
from sim.backend.lanes import Lanes, lane_value

# Cell lists serve one episode at a time, where all pairs serve sixteen. From here on they pay.
CELL_LISTS_FROM = 1000  # robots


class Cells(NamedTuple):
    """Square cells of `size` that wrap round after `side` of them, so that empty floor costs
    nothing. With a `side` of 0 there are no cells."""

    size: float
    side: int
    starts: np.ndarray
    members: np.ndarray
    positions: np.ndarray  # (member, xy)
    found: np.ndarray  # the bodies that the last call of `near` found


def new_cells(bodies: int, size: float, used: bool) -> Cells:
    side = 2 ** math.ceil(math.log2(max(bodies, 1)) / 2) if used else 0
    starts, members = np.zeros(side * side + 2, np.int64), np.zeros(bodies, np.int64)
    return Cells(size, side, starts, members, np.zeros((bodies, 2), np.float32), np.arange(bodies))


@inlined
def sort_into(cells: Cells, x: np.ndarray, y: np.ndarray) -> None:
    if cells.side:
        _counting_sort(cells, x, y)


@inlined
def near(cells: Cells, x: Lanes, y: Lanes, reach: float, below: int) -> int:
    """Returns a count. That many entries of `cells.found` then hold every body within reach whose
    number is less than `below`, and perhaps some that are further away."""
    if cells.side:
        return _search(cells, lane_value(x, 0), lane_value(y, 0), 1.001 * reach + 1e-3, below)
    return below


@inlined
def _cell(cells: Cells, x: float, y: float) -> int:
    last = cells.side - 1
    return (int(y / cells.size) & last) * cells.side + (int(x / cells.size) & last)


@subroutine
def _counting_sort(cells: Cells, x: np.ndarray, y: np.ndarray) -> None:
    starts = cells.starts
    for cell in range(len(starts)):
        starts[cell] = 0
    for body in range(len(x)):
        starts[_cell(cells, x[body, 0], y[body, 0]) + 2] += 1
    for cell in range(1, len(starts)):
        starts[cell] += starts[cell - 1]
    for body in range(len(x)):
        after = _cell(cells, x[body, 0], y[body, 0]) + 1
        cells.members[starts[after]] = body
        cells.positions[starts[after], 0] = x[body, 0]
        cells.positions[starts[after], 1] = y[body, 0]
        starts[after] += 1


@subroutine
def _search(cells: Cells, x: float, y: float, reach: float, below: int) -> int:
    side, last, count = cells.side, cells.side - 1, 0
    scale, limit = 1 / cells.size, np.float32(reach * reach)
    left, bottom = int(max(x - reach, 0) * scale), int(max(y - reach, 0) * scale)
    columns = min(int((x + reach) * scale) - left + 1, side)
    rows = min(int((y + reach) * scale) - bottom + 1, side)
    starts, positions, members, found = cells.starts, cells.positions, cells.members, cells.found
    left &= last
    for row in range(bottom, bottom + rows):
        row_start = (row & last) * side
        for first, end in ((left, min(left + columns, side)), (0, max(left + columns - side, 0))):
            if first == end:
                continue
            # Unsigned indices spare the test for a negative one.
            low, high = starts[np.uint64(row_start + first)], starts[np.uint64(row_start + end)]
            for k in range(np.uint64(low), np.uint64(high)):
                dx, dy, body = positions[k, 0] - x, positions[k, 1] - y, members[k]
                found[np.uint64(count)] = body  # kept only if the count moves on
                count += (dx * dx + dy * dy <= limit) & (body < below)
    return count
