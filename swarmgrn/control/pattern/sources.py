"""Morphogen levels at a robot's position: a robot stage for each kind of source."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, decay, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.landmarks import Landmark
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.upper_layer import Level
from swarmgrn.networks.morphogens import Morphogen

LEAD_STANDOFFS = 0.5  # how far ahead of a target at the robots' top speed its `lead` is


class Decay(NamedTuple):
    length: float  # metres


@inlined
def expose_to_point(level: Level, length: float, x: Lanes, y: Lanes, vx: Lanes, vy: Lanes) -> None:
    """Set a level from a point source at (x, y) from the robot, moving at (vx, vy)."""
    closeness = inverse_length(x, y)
    value = decay((x * x + y * y) * closeness, length)
    slope = value * closeness * (1 / length)
    level.value, level.by_x, level.by_y = value, slope * x, slope * y
    level.by_time = -slope * (x * vx + y * vy)


@inlined
def expose_to_edge(level: Level, length: float, distance: Lanes, nx: Lanes, ny: Lanes) -> None:
    """Set a level from a still source, whose distance grows along (nx, ny)."""
    value = decay(distance, length)
    slope = value * (-1 / length)
    level.value, level.by_x, level.by_y, level.by_time = value, slope * nx, slope * ny, broadcast(0)


@robot_stage
def _from_target(decay: Decay, belief: Belief, level: Level) -> None:
    x, y = belief.target_x, belief.target_y
    expose_to_point(level, decay.length, x, y, belief.target_vx, belief.target_vy)


@robot_stage
def _from_obstacle(decay: Decay, belief: Belief, level: Level) -> None:
    expose_to_edge(level, decay.length, belief.wall_distance, belief.wall_nx, belief.wall_ny)


@robot_stage
def _from_lead(rules: Rules, decay: Decay, belief: Belief, level: Level) -> None:
    seconds = LEAD_STANDOFFS * rules.standoff / rules.max_speed
    vx, vy = belief.target_vx, belief.target_vy
    x, y = belief.target_x + seconds * vx, belief.target_y + seconds * vy
    expose_to_point(level, decay.length, x, y, vx, vy)


@robot_stage
def _from_neighbour(decay: Decay, readings: Readings, belief: Belief, level: Level) -> None:
    """Set a level from the nearest neighbour, which is assumed to move with the target."""
    least, x, y = broadcast(HUGE), broadcast(math.sqrt(HUGE)), broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        sx, sy = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        nearer = (load(readings.neighbours.seen, slot) > 0.0) & (sx * sx + sy * sy < least)
        least = where(nearer, sx * sx + sy * sy, least)
        x, y = where(nearer, sx, x), where(nearer, sy, y)
    expose_to_point(level, decay.length, x, y, belief.target_vx, belief.target_vy)


@robot_stage
def _from_landmark(decay: Decay, landmark: Landmark, level: Level) -> None:
    """Inside a zone the level is 1, but it keeps its slope, so that a robot knows the way out."""
    distance = where(landmark.seen > 0.0, maximum(landmark.distance, 0.0), HUGE)
    nx, ny = landmark.seen * landmark.away_x, landmark.seen * landmark.away_y
    expose_to_edge(level, decay.length, distance, nx, ny)


EXPOSURES: dict[str, Callable[[Mind, Decay, Level], Call]] = {
    "target": lambda mind, decay, level: _from_target(decay, mind.belief, level),
    "obstacle": lambda mind, decay, level: _from_obstacle(decay, mind.belief, level),
    "lead": lambda mind, decay, level: _from_lead(mind.rules, decay, mind.belief, level),
    "neighbour": lambda mind, decay, level: _from_neighbour(
        decay, mind.readings, mind.belief, level
    ),
}


def exposure(mind: Mind, morphogen: Morphogen, level: Level) -> Call:
    """The stage that writes the morphogen's level. Movers and zones are sensed as landmarks."""
    decay = Decay(morphogen.length * mind.rules.standoff)
    if morphogen.source in EXPOSURES:
        return EXPOSURES[morphogen.source](mind, decay, level)
    return _from_landmark(decay, mind.landmark(morphogen.source), level)
