"""The pushes and gaps that one robot computes from the neighbours in its readings."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import quick_root
from sim.backend.lanes import Lanes, broadcast, load, minimum, where
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import SAID_LENGTH, SAID_RANK, SAID_WEIGHT, Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.searching import SAME_TARGET
from swarmgrn.control.pattern.lower_layer import push_between


class Gaps(LaneStruct):
    """The last estimate of the gap to the next robot each way along the pattern."""

    ahead: Lanes
    behind: Lanes


@inlined
def feel_neighbours(gains: ScaledGains, readings: Readings, rank: Lanes) -> tuple[Lanes, Lanes]:
    """Sum the neighbours' pushes. A robot gives way to a silent one, which may have failed."""
    push_x = push_y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        heard = load(readings.heard, slot) > 0.0
        outranks_by = where(heard, rank - load(readings.messages, (slot, SAID_RANK)), 1.0)
        push = push_between(gains, x, y, outranks_by)[0]  # An empty slot's x and y are zero.
        push_x, push_y = push_x - x * push, push_y - y * push
    return push_x, push_y


@inlined
def measure_gaps(
    rules: Rules, gains: ScaledGains, belief: Belief, readings: Readings, weight: Lanes
) -> tuple[Lanes, Lanes]:
    """The weighted gaps to the nearest working robot, anticlockwise and clockwise.

    With `loyalty`, a robot counts only its own ring: the neighbours whose reported distance to
    their target matches their distance to its own.
    """
    ahead = behind = broadcast(4 * rules.standoff**2)
    loyal = gains.loyalty > 0.0
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        square = (x * x + y * y) * (weight * load(readings.messages, (slot, SAID_WEIGHT)))
        heard = load(readings.heard, slot) > 0.0
        is_ahead = belief.target_y * x > belief.target_x * y
        if loyal:
            dx, dy = x - belief.target_x, y - belief.target_y
            error = quick_root(dx * dx + dy * dy) - load(readings.messages, (slot, SAID_LENGTH))
            heard = heard & (~loyal | (abs(error) < SAME_TARGET * rules.standoff))
        ahead = where(heard & is_ahead, minimum(ahead, square), ahead)
        behind = where(heard & ~is_ahead, minimum(behind, square), behind)
    return math.sqrt(ahead), math.sqrt(behind)


@inlined
def steady_gaps(gaps: Gaps, ahead: Lanes, behind: Lanes, growth: Lanes) -> tuple[Lanes, Lanes]:
    """A gap may only grow slowly, so that one lost message does not look like a lost neighbour."""
    ahead = minimum(ahead, gaps.ahead + growth)
    behind = minimum(behind, gaps.behind + growth)
    gaps.ahead, gaps.behind = ahead, behind
    return ahead, behind
