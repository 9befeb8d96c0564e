"""`ring`: a circle with equal angles, and Khatib's potential field (1986) on the walls.

The field also sends a robot back towards the target, which frees it from the field's local minima.
"""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip
from sim.backend.lanes import Lanes, maximum, minimum
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.neighbours import Gaps
from swarmgrn.control.rivals.rival import MANNERS, Manners, Rival, angles, inwards, join_swarm


class Ring(Manners):
    pull: Lanes
    fastest_pull: Lanes
    spread: Lanes
    wall_repulsion: Lanes
    wall_retreat: Lanes
    wall_reach: Lanes
    wall_softness: Lanes


BOUNDS = MANNERS | {
    "pull": (0.1, 8.0),
    "fastest_pull": (0.05, 1.0),
    "spread": (0.0, 5.0),
    "wall_repulsion": (0.0, 30.0),
    "wall_retreat": (0.0, 30.0),
    "wall_reach": (0.1, 1.3),
    "wall_softness": (0.02, 1.5),
}


@robot_stage
def _keep_ring(
    rules: Rules,
    gains: ScaledGains,
    ring: Ring,
    belief: Belief,
    readings: Readings,
    gaps: Gaps,
    message: Message,
    velocity: Velocity,
) -> None:
    ahead, behind = angles(rules, gains, belief, readings, gaps)
    vx, vy = ring_velocity(rules, ring, belief, belief.distance * (ahead - behind))
    join_swarm(rules, gains, ring, belief, readings, message, velocity, vx, vy)


@inlined
def ring_velocity(
    rules: Rules, ring: Ring, belief: Belief, unevenness: Lanes
) -> tuple[Lanes, Lanes]:
    """Return the velocity. `unevenness` is the gap ahead less that behind, in metres."""
    x, y = inwards(belief)
    top, softness = rules.max_speed, ring.wall_softness
    along = clip(ring.spread * unevenness, -top, top)
    nearness = softness / (maximum(belief.wall_distance, 0.0) / rules.standoff + softness)
    felt = maximum(nearness - softness / (ring.wall_reach + softness), 0.0)
    field = top * felt * nearness * nearness
    pull = minimum(ring.pull * (belief.distance - rules.standoff), ring.fastest_pull * top)
    closing, away = pull + ring.wall_retreat * field, ring.wall_repulsion * field
    vx = closing * x + along * y + away * belief.wall_nx
    vy = closing * y - along * x + away * belief.wall_ny
    return vx, vy


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    known = mind.rules, mind.gains, Ring.over(parameters), mind.belief, mind.readings
    return [_keep_ring(*known, Gaps(mind.robots), mind.message, mind.velocity)]


RING = Rival(BOUNDS, _rule)
