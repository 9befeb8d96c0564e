"""Which of several sheep a herder goes for, and how a wheeled one goes back for the next.

The nearest sheep is a poor choice: a robot walks past stragglers, and all go for the same one. So a
sheep counts as nearer by `rearward` times the distance that it lies back along the way, and as
further by `yielding` if another robot is nearer to it. Both are off unless a controller has them.
"""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, Mask, broadcast, load, minimum, store, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.missions.herd.flock import Flock
from sim.missions.herd.guidance import Homeward
from sim.robots.readings import NEIGHBOURS, TARGETS, Readings
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.tracking import Track
from swarmgrn.control.mind.perception.way import TRAIL_STEPS, Way

STICKING = 0.25  # The current sheep counts as this many standoffs nearer, so that a choice lasts.
SAME_SHEEP = 0.2  # A sighting within this many standoffs of the track is the current sheep.
PATIENCE = 5.0  # A robot turns back after this many steps with no sight or report of a sheep.


class Choices(NamedTuple):
    nearest_robot: np.ndarray  # (target, lane): the squared distance to it
    errands: np.ndarray  # (robot, lane): 1 + the sheep that it chose last


class TrailMemory(LaneStruct):
    way_life: Lanes  # in the last step


@inlined
def _cost(
    rules: Rules, gains: ScaledGains, distance: Lanes, ahead: Lanes, taken: Mask, held: Mask
) -> Lanes:
    """Return the cost of choosing a sheep that is `ahead` of the robot along the sheep's route."""
    cost = distance + gains.rearward * ahead + where(taken, gains.yielding, 0.0)
    return cost - where(held, STICKING * rules.standoff, 0.0)


@robot_stage
def choose_errand(
    rules: Rules, gains: ScaledGains, state: State, flock: Flock, choices: Choices, robot: int
) -> None:
    """An ideal robot chooses among all the sheep that are still out."""
    bodies, targets = state.bodies, state.targets
    for t in range(len(targets.x) if robot == 0 else 0):
        least = broadcast(HUGE)
        for other in range(len(bodies.x)):
            dx = load(targets.x, t) - load(bodies.x, other)
            dy = load(targets.y, t) - load(bodies.y, other)
            least = minimum(least, dx * dx + dy * dy)
        store(choices.nearest_robot, t, least)
    least, errand, last = broadcast(HUGE), broadcast(0.0), load(choices.errands, robot)
    for t in range(len(targets.x)):
        dx = load(targets.x, t) - load(bodies.x, robot)
        dy = load(targets.y, t) - load(bodies.y, robot)
        square, ahead = dx * dx + dy * dy, dx * load(flock.way_x, t) + dy * load(flock.way_y, t)
        taken = load(choices.nearest_robot, t) < 0.999 * square
        cost = _cost(rules, gains, math.sqrt(square), ahead, taken, last == t + 1.0)
        better = (load(flock.home, t) == 0.0) & (cost < least)
        least, errand = where(better, cost, least), where(better, t + 1.0, errand)
    store(choices.errands, robot, errand)
    chooses = gains.rearward + gains.yielding > 0.0
    store(bodies.errand, robot, where(chooses, errand, load(bodies.errand, robot)))


@robot_stage
def choose_sighting(
    rules: Rules, gains: ScaledGains, homeward: Homeward, track: Track, readings: Readings
) -> None:
    """A wheeled robot chooses among the sheep that it sees, and overlooks the others."""
    least, chosen = broadcast(HUGE), broadcast(-1.0)
    for slot in range(readings.counts[TARGETS]):
        x, y = load(readings.targets.x, slot), load(readings.targets.y, slot)
        square, nearest = x * x + y * y, broadcast(HUGE)
        for other in range(readings.counts[NEIGHBOURS]):
            dx, dy = load(readings.neighbours.x, other) - x, load(readings.neighbours.y, other) - y
            works = load(readings.neighbours.seen, other) > 0.0
            nearest = where(works, minimum(nearest, dx * dx + dy * dy), nearest)
        apart = (x - track.x) * (x - track.x) + (y - track.y) * (y - track.y)
        held = apart < (SAME_SHEEP * rules.standoff) ** 2
        ahead = x * homeward.x + y * homeward.y
        cost = _cost(rules, gains, math.sqrt(square), ahead, nearest < square, held)
        better = (load(readings.targets.seen, slot) > 0.0) & (cost < least)
        least, chosen = where(better, cost, least), where(better, slot, chosen)
    chooses = gains.rearward + gains.yielding > 0.0
    for slot in range(readings.counts[TARGETS]):
        seen = load(readings.targets.seen, slot)
        store(readings.targets.seen, slot, where(chooses & ~(chosen == slot), 0.0, seen))


@robot_stage
def turn_back(
    rules: Rules, homeward: Homeward, memory: TrailMemory, way: Way, belief: Belief
) -> None:
    """A robot that has just lost its sheep, or the trail of one, looks back along the way."""
    fresh = TRAIL_STEPS - PATIENCE
    turns = (memory.way_life >= fresh) & (way.life < fresh)
    turns = turns | ((memory.way_life > 0.0) & (way.life == 0.0))
    memory.way_life = way.life
    way.x = where(turns, -rules.max_distance * homeward.x, way.x)
    way.y = where(turns, -rules.max_distance * homeward.y, way.y)
    way.life = where(turns, 0.0, way.life)
    belief.way_x, belief.way_y = way.x, way.y
