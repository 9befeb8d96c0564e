"""Scoring one step: guards, entrapment, breaches, and smooth costs for search to descend."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, sigmoid
from sim.backend.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    inverse_root,
    lane_value,
    load,
    store,
    where,
)
from sim.missions.encircle.guards import find_guards, widest_angle
from sim.scenario import Rules, World
from sim.state import (
    ANGLE_COST,
    BREACHES,
    ENTRAPPED,
    GUARD_DISTANCE,
    GUARDS,
    POSITION_COST,
    SCORED_STEPS,
    STEPS_BEFORE_ENTRAPPED,
    TRAVEL,
    Bodies,
    State,
    accumulate,
)
from sim.world.movers import nearer_mover
from sim.world.walls import is_near_wall

# Four guards at exact right angles must count, whatever float32 makes of them.
WIDEST_ALLOWED = math.pi / 2 + 1e-5
STEEPNESS = 60.0  # of the position cost, per standoff
ANGLE_STEEPNESS = 10.0  # per radian


@inlined
def _position_cost(rules: Rules, to_target: Lanes, to_wall: Lanes) -> Lanes:
    """The terms of the thesis's equation 2-2: too far, too near, and too close to a wall."""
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


@inlined
def score(world: World, state: State, step: int) -> None:
    """Update the watch, and after `settle` the totals. The senses must be fresh."""
    watch, totals = state.watch, state.totals
    breaches, cost = _score_positions(world, state)
    entrapped = guards = distances = angle_cost = broadcast(0.0)
    for target in range(world.tracks.shape[1]):
        listed, count, distance = find_guards(world, state, target)
        widest = widest_angle(watch, listed)
        store(watch.widest_angle, target, widest)
        guards, distances = guards + count, distances + distance
        entrapped += where(widest <= WIDEST_ALLOWED, 1.0, 0.0)
        angle_cost += sigmoid(ANGLE_STEEPNESS * (widest - WIDEST_ALLOWED))

    for lane in range(WIDTH):
        if lane_value(entrapped, lane) == world.tracks.shape[1]:
            totals[STEPS_BEFORE_ENTRAPPED, lane] = min(totals[STEPS_BEFORE_ENTRAPPED, lane], step)
    accumulate(totals, TRAVEL, _travel(state.bodies))
    if step > world.rules.settle_steps:
        accumulate(totals, SCORED_STEPS, broadcast(1.0))
        accumulate(totals, ENTRAPPED, entrapped)
        accumulate(totals, BREACHES, breaches)
        accumulate(totals, GUARDS, guards)
        accumulate(totals, GUARD_DISTANCE, distances)
        accumulate(totals, POSITION_COST, cost)
        accumulate(totals, ANGLE_COST, angle_cost)


@inlined
def _score_positions(world: World, state: State) -> tuple[Lanes, Lanes]:
    bodies, senses, watch, rules = state.bodies, state.senses, state.watch, world.rules
    breaches = cost = broadcast(0.0)
    for robot in range(len(bodies.x)):
        to_target, to_wall = load(watch.to_target, robot), load(senses.wall_distance, robot)
        breach = (to_target < rules.min_distance) | (to_wall < rules.clearance - world.field.cell)
        unsure = ~breach & (to_wall < rules.clearance + world.field.cell)
        if unsure:
            x, y = load(bodies.x, robot), load(bodies.y, robot)
            to_mover = nearer_mover(world.patrols.radii, state.movers, x, y, broadcast(HUGE), x, y)[
                0
            ]
            breach = breach | (to_mover < rules.clearance)
            breach = breach | is_near_wall(world.near_walls, x, y, rules.clearance, unsure)
        store(watch.breach, robot, where(breach, 1.0, 0.0))
        breaches += load(watch.breach, robot)
        cost += (1.0 - load(bodies.failed, robot)) * _position_cost(rules, to_target, to_wall)
        store(watch.guard, robot, 0.0)
    return breaches, cost


@inlined
def _travel(bodies: Bodies) -> Lanes:
    travel = broadcast(0.0)
    for robot in range(len(bodies.x)):
        dx, dy = load(bodies.step_x, robot), load(bodies.step_y, robot)
        travel += math.sqrt(dx * dx + dy * dy)
    return travel
