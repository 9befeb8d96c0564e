"""Scoring one step of an encirclement: guards, entrapment, and smooth costs for a search."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import sigmoid
from sim.backend.lanes import Lanes, broadcast, inverse_root, load, maximum, minimum, store, where
from sim.backend.stages import stage
from sim.missions.conduct import is_scored
from sim.missions.encircle.guards import RingWatch, find_guards, widest_angle
from sim.state import OWN_TOTALS, State, accumulate
from sim.world.tables import Rules, World

(
    ENTRAPPED,
    GUARDS,
    GUARD_DISTANCE,
    STANDOFF_ERROR,
    POSITION_COST,
    ANGLE_COST,
    FIRST_ENTRAPPED,  # 1 + the first step at which every target was entrapped, or 0
    HELD_BY_WALLS,  # enclosed, though not entrapped
    WALLED_ANGLE_COST,
    TOTALS,
) = range(OWN_TOTALS, OWN_TOTALS + 10)

# The margin lets four guards at exact right angles count, despite float32 rounding.
WIDEST_ALLOWED = math.pi / 2 + 1e-5
STEEPNESS = 60.0  # The steepness of the position cost, per standoff.
SAFE_CLEARANCES = 2.0  # This many clearances keep a ring away from the very edge of a breach.
ANGLE_STEEPNESS = 10.0  # per radian


@stage
def score(world: World, state: State, watch: RingWatch, score_every: int, step: int) -> None:
    """Update the watch, and after `settle` the totals."""
    if not is_scored(world.rules, step, score_every):
        return
    totals, targets = state.totals, world.tracks.shape[1]
    for robot in range(len(watch.guard)):
        store(watch.guard, robot, 0.0)
    entrapped = guards = distances = angle_cost = broadcast(0.0)
    for target in range(targets):
        listed, count, distance = find_guards(world, state, watch, target)
        widest = widest_angle(watch, listed)
        store(watch.widest_angle, target, widest)
        guards, distances = guards + count, distances + distance
        entrapped += where(widest <= WIDEST_ALLOWED, 1.0, 0.0)
        angle_cost += sigmoid(ANGLE_STEEPNESS * (widest - WIDEST_ALLOWED))

    first = (entrapped == targets) & (load(watch.was_entrapped, 0) == 0.0)
    if first:
        accumulate(totals, FIRST_ENTRAPPED, where(first, step + 1.0, 0.0))
        store(watch.was_entrapped, 0, where(first, 1.0, load(watch.was_entrapped, 0)))
    if step > world.rules.settle_steps:
        cost, error = _score_positions(world.rules, state, watch)
        accumulate(totals, ENTRAPPED, entrapped)
        accumulate(totals, GUARDS, guards)
        accumulate(totals, GUARD_DISTANCE, distances)
        accumulate(totals, STANDOFF_ERROR, error)
        accumulate(totals, POSITION_COST, cost)
        accumulate(totals, ANGLE_COST, angle_cost)


@inlined
def _score_positions(rules: Rules, state: State, watch: RingWatch) -> tuple[Lanes, Lanes]:
    bodies = state.bodies
    cost = error = broadcast(0.0)
    for robot in range(len(bodies.x)):
        to_target, to_wall = load(bodies.to_target, robot), load(state.senses.wall_distance, robot)
        cost += (1.0 - load(bodies.failed, robot)) * _position_cost(rules, to_target, to_wall)
        # A guard is not penalised for standing close where a wall leaves it no room.
        inside = rules.standoff - to_target
        room = maximum(to_wall - SAFE_CLEARANCES * rules.clearance, 0.0)
        error += load(watch.guard, robot) * abs(minimum(inside, room))
    return cost, error


@inlined
def _position_cost(rules: Rules, to_target: Lanes, to_wall: Lanes) -> Lanes:
    """The terms of Fan and others' equation 2-2: too far, too near, and too close to a wall."""
    k = STEEPNESS / rules.standoff
    return (
        _soft_step(k * (to_target - rules.max_distance))
        + _soft_step(k * (rules.min_distance - to_target))
        + _soft_step(k * (rules.clearance - to_wall))
    )


@inlined
def _soft_step(x: Lanes) -> Lanes:
    """A sigmoid with long tails, so that even in an easy arena a wider margin scores better."""
    return 0.5 + 0.5 * x * inverse_root(1.0 + x * x)
