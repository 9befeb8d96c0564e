"""A set of robots for each lane, so that every lane can work through its own.

A loop over the robots that matter in *any* lane is long, although few matter in each. So a first
pass only adds each lane's robots to its set, and later passes take one from every set at once. A
set is a whole number in a float, with a bit for each of up to `SET_SIZE` of the robots just found.
"""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import ROUNDER
from sim.backend.lanes import (
    WIDTH,
    Lanes,
    Mask,
    add_to_exponent,
    bit_field,
    broadcast,
    gather,
    lane_value,
    where,
)
from sim.world.cells import Cells

SET_SIZE = 24  # This is the number of bits in a float32's significand.
_BIAS = 127  # The bias of a float32's exponent.


@inlined
def added(members: Lanes, belongs: Mask) -> Lanes:
    """The set after one more robot has been considered. Earlier robots have higher bits."""
    return members + members + where(belongs, 1.0, 0.0)


@inlined
def take_first(members: Lanes, considered: int) -> tuple[Lanes, Lanes]:
    """Each lane's first member, as its index among those considered, and the rest of its set.
    An empty set gives index 0."""
    bit = bit_field(members, 23, 8) - _BIAS
    rest = members - add_to_exponent(broadcast(1.0), bit + ROUNDER)
    return where(members > 0.0, (considered - 1) - bit, 0.0), where(members > 0.0, rest, 0.0)


@inlined
def robot_at(cells: Cells, index: Lanes) -> Lanes:
    """`cells.found[index]`. With cell lists, all the lanes hold the same episode."""
    if cells.side:
        return broadcast(cells.found[int(lane_value(index, 0))])
    return index


@inlined
def own_value(array: np.ndarray, row: Lanes, lane_numbers: Lanes) -> Lanes:
    """Read a different row of an array (..., lane) in each lane. Rows are counted flat."""
    return gather(array, row * WIDTH + lane_numbers)
