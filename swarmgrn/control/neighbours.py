"""What one robot makes of the neighbours in its readings."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, broadcast, load, minimum, store, where
from sim.robots.wheeled.hardware import Readings
from swarmgrn.control.belief import Belief
from swarmgrn.control.gains import Gains
from swarmgrn.control.lower_layer import push_between
from swarmgrn.control.perception import AHEAD, BEHIND, SAID_RANK, SAID_WEIGHT


@inlined
def feel_neighbours(gains: Gains, readings: Readings, rank: Lanes) -> tuple[Lanes, Lanes]:
    """A silent neighbour may have failed, and then will not give way."""
    push_x = push_y = broadcast(0.0)
    for slot in range(readings.counts[1]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        heard = load(readings.heard, slot) > 0.0
        outranks_by = where(heard, rank - load(readings.messages, (slot, SAID_RANK)), 1.0)
        push = load(readings.neighbours.seen, slot) * push_between(gains, x, y, outranks_by)[0]
        push_x, push_y = push_x - x * push, push_y - y * push
    return push_x, push_y


@inlined
def measure_gaps(
    belief: Belief, readings: Readings, weight: Lanes, reach: float
) -> tuple[Lanes, Lanes]:
    """The weighted gaps to the nearest working robot, anticlockwise and clockwise."""
    ahead = behind = broadcast(reach * reach)
    for slot in range(readings.counts[1]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        square = (x * x + y * y) * (weight * load(readings.messages, (slot, SAID_WEIGHT)))
        heard, is_ahead = (
            load(readings.heard, slot) > 0.0,
            belief.target_y * x > belief.target_x * y,
        )
        ahead = where(heard & is_ahead, minimum(ahead, square), ahead)
        behind = where(heard & ~is_ahead, minimum(behind, square), behind)
    return math.sqrt(ahead), math.sqrt(behind)


@inlined
def steady_gaps(
    memory: np.ndarray, ahead: Lanes, behind: Lanes, growth: float
) -> tuple[Lanes, Lanes]:
    """A gap may only grow slowly, so that one lost message does not look like a lost neighbour."""
    ahead = minimum(ahead, load(memory, AHEAD) + growth)
    behind = minimum(behind, load(memory, BEHIND) + growth)
    store(memory, AHEAD, ahead)
    store(memory, BEHIND, behind)
    return ahead, behind
