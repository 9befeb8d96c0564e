"""`voronoi`: Lloyd's rule (Cortes, Martinez, Karatas and Bullo 2004).

A robot heads for the centroid of its own cell, under a density that peaks on the circle. The circle
gives way where the nearest wall cuts it, and every direction from the target has the same mass.
"""

import math

import numpy as np

from sim.backend.lane_math import HUGE, clip, exp2, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.rivals.rival import MANNERS, Manners, Rival, join_swarm

_SAMPLES = np.array(
    [
        (r * math.cos(a), r * math.sin(a))
        for r in (0.3, 0.65, 1.0)
        for a in np.arange(8) * math.tau / 8 + 4 * r
    ],
    np.float32,
)


class Voronoi(Manners):
    pull: Lanes
    reach: Lanes
    density_width: Lanes
    wall_margin: Lanes
    tightest: Lanes


BOUNDS = MANNERS | {
    "pull": (0.5, 15.0),
    "reach": (0.1, 1.0),
    "density_width": (0.02, 0.6),
    "wall_margin": (0.0, 0.8),
    "tightest": (0.3, 1.0),
}


@robot_stage
def _seek_centroid(
    rules: Rules,
    gains: ScaledGains,
    own: Voronoi,
    belief: Belief,
    readings: Readings,
    message: Message,
    velocity: Velocity,
) -> None:
    reach, width = own.reach * rules.standoff, own.density_width * rules.standoff
    margin, tightest = own.wall_margin * rules.standoff, own.tightest * rules.standoff
    wall_x, wall_y = belief.wall_nx, belief.wall_ny
    spare = belief.wall_distance + belief.target_x * wall_x + belief.target_y * wall_y - margin
    mass, centre_x, centre_y = broadcast(1e-25), broadcast(0.0), broadcast(0.0)
    for k in range(len(_SAMPLES)):
        x, y = reach * _SAMPLES[k, 0], reach * _SAMPLES[k, 1]
        depth = broadcast(HUGE)  # How far the sample lies inside the cell.
        for slot in range(readings.counts[NEIGHBOURS]):
            nx, ny = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
            square = nx * nx + ny * ny + 1e-12
            within = (0.5 * square - (x * nx + y * ny)) / math.sqrt(square)
            depth = where(load(readings.neighbours.seen, slot) > 0.0, minimum(within, depth), depth)
        dx, dy = x - belief.target_x, y - belief.target_y
        closeness = inverse_length(dx, dy)
        free = spare / maximum(-(dx * wall_x + dy * wall_y) * closeness, 1e-3)
        off = (1.0 / closeness - minimum(maximum(free, tightest), rules.standoff)) / width
        density = exp2(-minimum(abs(off), 30.0)) * minimum(closeness, 4 / rules.standoff)
        density *= clip(0.5 + 3.0 * depth / reach, 0.0, 1.0)
        mass, centre_x, centre_y = mass + density, centre_x + density * x, centre_y + density * y
    vx, vy = own.pull * centre_x / mass, own.pull * centre_y / mass
    join_swarm(rules, gains, own, belief, readings, message, velocity, vx, vy)


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    known = mind.rules, mind.gains, Voronoi.over(parameters), mind.belief, mind.readings
    return [_seek_centroid(*known, mind.message, mind.velocity)]


VORONOI = Rival(BOUNDS, _rule)
