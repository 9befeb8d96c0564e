"""The description of a rival, and the code that the encircling rivals share.

Those keep the same standoff as a network, and have its senses, filters and way-finding. Their
lengths are in standoffs, their speeds in top speeds, and their rates per second.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import bearing
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, where
from sim.backend.stages import Call
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.mind.belief import SAID_WEIGHT, Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import mind_for
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.neighbours import Gaps, feel_neighbours, steady_gaps

ANGLE_GROWTH = 0.08  # A gap may grow by this many radians a step, at the default `gap_growth`.


class Rival(NamedTuple):
    bounds: dict[str, tuple[float, float]]  # The bounds of each parameter, in order.
    # The rule receives the parameters as (parameter, lane). They are refilled in place, so it must
    # not copy them.
    rule: Callable[[Any, np.ndarray], list[Call]]
    missions: tuple[str, ...] = ("encircle",)  # If empty, it needs no target and has no gains.
    mind: Callable[[Block, np.ndarray], BareMind] = mind_for  # It receives the rows of gains.


class Manners(LaneStruct, constant=True):
    """Every rival's first two parameters."""

    inertia: Lanes
    push: Lanes


MANNERS = {"inertia": (0.0, 0.9), "push": (0.0, 6.0)}


@inlined
def inwards(belief: Belief) -> tuple[Lanes, Lanes]:
    """Return the unit vector towards the target."""
    scale = 1.0 / maximum(belief.distance, 1e-6)
    return belief.target_x * scale, belief.target_y * scale


@inlined
def angles(
    rules: Rules, gains: ScaledGains, belief: Belief, readings: Readings, gaps: Gaps
) -> tuple[Lanes, Lanes]:
    """Return the angles round the target to the next robot anticlockwise, and clockwise."""
    ahead = behind = broadcast(math.pi)
    tx, ty = belief.target_x, belief.target_y
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot) - tx, load(readings.neighbours.y, slot) - ty
        angle = bearing(-tx * x - ty * y, ty * x - tx * y)
        on_ring = load(readings.messages, (slot, SAID_WEIGHT)) < lower_layer.OFF_PATTERN
        counts = (load(readings.heard, slot) > 0.0) & on_ring
        ahead = where(counts, minimum(angle, ahead), ahead)
        behind = where(counts, minimum(math.tau - angle, behind), behind)
    growth = gains.gap_growth * (ANGLE_GROWTH / (rules.max_speed * rules.time_step))
    return steady_gaps(gaps, ahead, behind, growth)


@inlined
def join_swarm(
    rules: Rules,
    gains: ScaledGains,
    manners: Manners,
    belief: Belief,
    readings: Readings,
    message: Message,
    velocity: Velocity,
    vx: Lanes,
    vy: Lanes,
) -> None:
    """Add the target's velocity and the neighbours' repulsion, or steer a lost robot back."""
    astray, way = lower_layer.is_astray(rules, belief), lower_layer.find_way(rules, gains, belief)
    rank = where(astray, way.rank, 0.0)
    message.rank, message.gap_weight = rank, where(astray, lower_layer.OFF_PATTERN, 1.0)
    push_x, push_y = feel_neighbours(gains, readings, rank)
    back_x, back_y = lower_layer.choose_velocity(gains, belief, way, push_x, push_y, broadcast(0.0))
    vx = where(astray, back_x, vx + belief.target_vx + manners.push * push_x)
    vy = where(astray, back_y, vy + belief.target_vy + manners.push * push_y)
    velocity.x, velocity.y = lower_layer.damp(
        rules, manners.inertia, vx, vy, velocity.x, velocity.y
    )
