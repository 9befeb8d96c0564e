"""Three rivals to a gene network, each a rule from a robot's belief and readings to a velocity.

They hold the same standoff, and share the network's senses, filters and way-finding.
`parameters` has a row for each name in `swarmgrn.control.rivals.baseline`.
"""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, bearing, clip, exp2, inverse_length, sigmoid
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, where
from sim.robots.wheeled.hardware import Readings
from sim.scenario import Rules
from swarmgrn.control.belief import Belief
from swarmgrn.control.lower_layer import OFF_PATTERN
from swarmgrn.control.neighbours import steady_gaps
from swarmgrn.control.perception import SAID_WEIGHT
from swarmgrn.control.rivals.baseline import HIDDEN, INPUTS

INERTIA, PUSH, OWN = range(3)  # every rival's first rows; its own follow
ANGLE_GROWTH = 0.08  # radians a step, as `Gains.gap_growth`
_SAMPLES = np.array(
    [
        (r * math.cos(a), r * math.sin(a))
        for r in (0.3, 0.65, 1.0)
        for a in np.arange(8) * math.tau / 8 + 4 * r
    ],
    np.float32,
)


@inlined
def ring(
    rules: Rules, parameters: np.ndarray, belief: Belief, readings: Readings, memory: np.ndarray
) -> tuple[Lanes, Lanes]:
    """A circle with equal angles, and Khatib's potential field (1986) on the walls. The field also
    sends a robot back towards the target, which frees it from the field's local minima."""
    pull, fastest = load(parameters, OWN), load(parameters, OWN + 1)
    spreading, repulsion = load(parameters, OWN + 2), load(parameters, OWN + 3)
    retreat, reach, softness = (
        load(parameters, OWN + 4),
        load(parameters, OWN + 5),
        load(parameters, OWN + 6),
    )
    x, y = _inwards(belief)
    ahead, behind = _angles(belief, readings, memory)
    along = clip(spreading * belief.distance * (ahead - behind), -rules.max_speed, rules.max_speed)
    nearness = softness / (maximum(belief.wall_distance, 0.0) / rules.standoff + softness)
    field = (
        rules.max_speed
        * maximum(nearness - softness / (reach + softness), 0.0)
        * nearness
        * nearness
    )
    inwards = (
        minimum(pull * (belief.distance - rules.standoff), fastest * rules.max_speed)
        + retreat * field
    )
    away = repulsion * field
    return (
        inwards * x + along * y + away * belief.wall_nx,
        inwards * y - along * x + away * belief.wall_ny,
    )


@inlined
def voronoi(
    rules: Rules, parameters: np.ndarray, belief: Belief, readings: Readings
) -> tuple[Lanes, Lanes]:
    """Lloyd's rule (Cortes, Martinez, Karatas and Bullo 2004): head for the centroid of one's own
    cell, under a density that peaks on the circle. The circle gives way where the nearest wall
    cuts it, and every direction from the target has the same mass."""
    pull, reach = load(parameters, OWN), load(parameters, OWN + 1) * rules.standoff
    width, margin = (
        load(parameters, OWN + 2) * rules.standoff,
        load(parameters, OWN + 3) * rules.standoff,
    )
    tightest = load(parameters, OWN + 4) * rules.standoff
    wall_x, wall_y = belief.wall_nx, belief.wall_ny
    spare = belief.wall_distance + belief.target_x * wall_x + belief.target_y * wall_y - margin
    mass, centre_x, centre_y = broadcast(1e-25), broadcast(0.0), broadcast(0.0)
    for k in range(len(_SAMPLES)):
        x, y = reach * _SAMPLES[k, 0], reach * _SAMPLES[k, 1]
        lead = broadcast(HUGE)  # how far the sample lies within the cell
        for slot in range(readings.counts[1]):
            nx, ny = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
            square = nx * nx + ny * ny + 1e-12
            within = (0.5 * square - (x * nx + y * ny)) / math.sqrt(square)
            lead = where(load(readings.neighbours.seen, slot) > 0.0, minimum(within, lead), lead)
        dx, dy = x - belief.target_x, y - belief.target_y
        closeness = inverse_length(dx, dy)
        free = spare / maximum(-(dx * wall_x + dy * wall_y) * closeness, 1e-3)
        off = (1.0 / closeness - minimum(maximum(free, tightest), rules.standoff)) / width
        density = exp2(-minimum(abs(off), 30.0)) * minimum(closeness, 4 / rules.standoff)
        density *= clip(0.5 + 3.0 * lead / reach, 0.0, 1.0)
        mass, centre_x, centre_y = mass + density, centre_x + density * x, centre_y + density * y
    return pull * centre_x / mass, pull * centre_y / mass


@inlined
def neural(
    rules: Rules, parameters: np.ndarray, belief: Belief, readings: Readings, memory: np.ndarray
) -> tuple[Lanes, Lanes]:
    """One hidden layer of tanh units, in the frame of the target's direction. With no biases, it
    is at rest on an even circle at the standoff in open space."""
    x, y = _inwards(belief)
    ahead, behind = _angles(belief, readings, memory)
    nearness = exp2(-minimum(belief.wall_distance * (4 / rules.standoff), 30.0))
    inputs = (
        2.0 * (belief.distance / rules.standoff - 1.0),
        ahead - behind,
        2.0 * nearness,
        2.0 * nearness * (belief.wall_nx * x + belief.wall_ny * y),
        2.0 * nearness * (belief.wall_nx * y - belief.wall_ny * x),
        2.0
        * nearness
        * (belief.target_vx * belief.wall_nx + belief.target_vy * belief.wall_ny)
        / rules.max_speed,
        (ahead + behind) * nearness,
    )
    inwards = along = broadcast(0.0)
    for unit in range(HIDDEN):
        row, drive = OWN + unit * (INPUTS + 2), broadcast(0.0)
        for k in range(INPUTS):
            drive += load(parameters, row + k) * inputs[k]
        level = rules.max_speed * (2.0 * sigmoid(2.0 * drive) - 1.0)
        inwards += load(parameters, row + INPUTS) * level
        along += load(parameters, row + INPUTS + 1) * level
    return inwards * x + along * y, inwards * y - along * x


@inlined
def _inwards(belief: Belief) -> tuple[Lanes, Lanes]:
    scale = 1.0 / maximum(belief.distance, 1e-6)
    return belief.target_x * scale, belief.target_y * scale


@inlined
def _angles(belief: Belief, readings: Readings, memory: np.ndarray) -> tuple[Lanes, Lanes]:
    """To the next robot on the ring, anticlockwise round the target and clockwise."""
    ahead = behind = broadcast(math.pi)
    tx, ty = belief.target_x, belief.target_y
    for slot in range(readings.counts[1]):
        x, y = load(readings.neighbours.x, slot) - tx, load(readings.neighbours.y, slot) - ty
        angle = bearing(-tx * x - ty * y, ty * x - tx * y)
        counts = (load(readings.heard, slot) > 0.0) & (
            load(readings.messages, (slot, SAID_WEIGHT)) < OFF_PATTERN
        )
        ahead = where(counts, minimum(angle, ahead), ahead)
        behind = where(counts, minimum(math.tau - angle, behind), behind)
    return steady_gaps(memory, ahead, behind, ANGLE_GROWTH)
