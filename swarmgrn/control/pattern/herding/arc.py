"""`arc`: robots stand evenly on an arc behind the target (after Strömbom and others 2014).

Each robot finds its position from how many others are on either side of it.
"""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import bearing, clip
from sim.backend.lanes import Lanes, broadcast, load, maximum, where
from sim.backend.stages import Call, robot_stage
from sim.missions.herd.guidance import Homeward
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.herding.homeward import sense_homeward
from swarmgrn.control.rivals.rival import MANNERS, Manners, Rival, inwards, join_swarm


class Arc(Manners):
    distance: Lanes
    half_angle: Lanes  # degrees
    pull: Lanes
    swing: Lanes
    wall_repulsion: Lanes
    wall_reach: Lanes


BOUNDS = MANNERS | {
    "distance": (0.35, 1.3),
    "half_angle": (5.0, 120.0),
    "pull": (0.1, 8.0),
    "swing": (0.1, 8.0),
    "wall_repulsion": (0.0, 10.0),
    "wall_reach": (0.1, 1.0),
}


@robot_stage
def _keep_arc(
    rules: Rules,
    gains: ScaledGains,
    arc: Arc,
    belief: Belief,
    homeward: Homeward,
    readings: Readings,
    message: Message,
    velocity: Velocity,
) -> None:
    x, y = inwards(belief)
    own, top = _angle_from_behind(homeward, -x, -y), rules.max_speed
    wanted = (
        arc.half_angle * (math.pi / 180) * _arc_position(rules, belief, homeward, readings, own)
    )
    herding = homeward.x * homeward.x + homeward.y * homeward.y  # 0 once the target is home
    along = herding * clip(arc.swing * belief.distance * (wanted - own), -top, top)
    closing = clip(arc.pull * (belief.distance - arc.distance * rules.standoff), -top, top)
    nearness = maximum(1.0 - belief.wall_distance / (arc.wall_reach * rules.standoff), 0.0)
    away = top * arc.wall_repulsion * nearness
    vx = closing * x + along * y + away * belief.wall_nx
    vy = closing * y - along * x + away * belief.wall_ny
    join_swarm(rules, gains, arc, belief, readings, message, velocity, vx, vy)


@inlined
def _arc_position(
    rules: Rules, belief: Belief, homeward: Homeward, readings: Readings, own: Lanes
) -> Lanes:
    """Return the robot's position on the arc, from -1 at the clockwise end to 1 at the other."""
    others = balance = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x = load(readings.neighbours.x, slot) - belief.target_x
        y = load(readings.neighbours.y, slot) - belief.target_y
        near = x * x + y * y < rules.standoff * rules.standoff
        counts = where(near, load(readings.neighbours.seen, slot), 0.0)
        others += counts
        balance += where(_angle_from_behind(homeward, x, y) < own, counts, -counts)
    return balance / maximum(others, 1.0)


@inlined
def _angle_from_behind(homeward: Homeward, x: Lanes, y: Lanes) -> Lanes:
    """Return the angle of (x, y) round the target: 0 straight behind, anticlockwise up to pi."""
    return bearing(homeward.x * x + homeward.y * y, homeward.x * y - homeward.y * x) - math.pi


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    known = mind.rules, mind.gains, Arc.over(parameters), mind.belief, sense_homeward(mind)
    return [_keep_arc(*known, mind.readings, mind.message, mind.velocity)]


ARC = Rival(BOUNDS, _rule, ("herd",))
