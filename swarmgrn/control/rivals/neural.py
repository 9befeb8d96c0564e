"""`neural`: one hidden layer of tanh units, in the frame of the target's direction.

With no biases, it is at rest on an even circle at the standoff in open space.
"""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lane_math import exp2, sigmoid
from sim.backend.lanes import broadcast, load, minimum
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.neighbours import Gaps
from swarmgrn.control.rivals.rival import MANNERS, Manners, Rival, angles, inwards, join_swarm

INPUTS, HIDDEN = 7, 6
BOUNDS = MANNERS | {
    f"unit{unit}_{weight}": (-3.0, 3.0)
    for unit in range(1, HIDDEN + 1)
    for weight in (*(f"input{k}" for k in range(1, INPUTS + 1)), "inwards", "along")
}


class Weights(NamedTuple):
    units: np.ndarray  # (unit, weight, lane): one for each input, then one for each output


@robot_stage
def _run_network(
    rules: Rules,
    gains: ScaledGains,
    manners: Manners,
    weights: Weights,
    belief: Belief,
    readings: Readings,
    gaps: Gaps,
    message: Message,
    velocity: Velocity,
) -> None:
    x, y = inwards(belief)
    ahead, behind = angles(rules, gains, belief, readings, gaps)
    nearness = exp2(-minimum(belief.wall_distance * (4 / rules.standoff), 30.0))
    nx, ny = belief.wall_nx, belief.wall_ny
    inputs = (
        2.0 * (belief.distance / rules.standoff - 1.0),
        ahead - behind,
        2.0 * nearness,
        2.0 * nearness * (nx * x + ny * y),
        2.0 * nearness * (nx * y - ny * x),
        2.0 * nearness * (belief.target_vx * nx + belief.target_vy * ny) / rules.max_speed,
        (ahead + behind) * nearness,
    )
    closing = along = broadcast(0.0)
    for unit in range(HIDDEN):
        drive = broadcast(0.0)
        for k in range(INPUTS):
            drive += load(weights.units, (unit, k)) * inputs[k]
        level = rules.max_speed * (2.0 * sigmoid(2.0 * drive) - 1.0)
        closing += load(weights.units, (unit, INPUTS)) * level
        along += load(weights.units, (unit, INPUTS + 1)) * level
    vx, vy = closing * x + along * y, closing * y - along * x
    join_swarm(rules, gains, manners, belief, readings, message, velocity, vx, vy)


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    manners = Manners.over(parameters[: len(MANNERS)])
    weights = Weights(parameters[len(MANNERS) :].reshape(HIDDEN, INPUTS + 2, lanes.WIDTH))
    known = mind.rules, mind.gains, manners, weights, mind.belief, mind.readings
    return [_run_network(*known, Gaps(mind.robots), mind.message, mind.velocity)]


NEURAL = Rival(BOUNDS, _rule)
