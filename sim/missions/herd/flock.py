"""Herded targets: how they avoid robots, and when they are home (at their goal)."""

import math
from typing import NamedTuple

import numpy as np

from arenas.arena import Arena
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import direction, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.records import pack
from sim.backend.stages import stage
from sim.missions.herd.routes import GoalRoutes, goals_of, lengths_for, route_at
from sim.robots.wheeled import noise
from sim.state import IS_STEERED, OWN_TOTALS, Starts, State, accumulate
from sim.world.cells import near
from sim.world.sight import in_sight, nearest_obstacle
from sim.world.tables import World
from sim.world.targets import steer_target
from sim.world.walls import is_hidden

WALL_WEIGHT, WANDER_WEIGHT = 2.0, 0.3
# Flocking is after Strömbom and others (2014). A robot's push is at most 1.
APART_WEIGHT, TOGETHER_WEIGHT = 2.0, 1.05
APART_RANGE = 0.15  # This is a fraction of the shy range.
WANDER_TURN = 0.3 / math.sqrt(0.1)  # The standard deviation after one second, in radians.

(
    DELIVERED,
    LAST_DELIVERED,  # 1 + the step at which the last target came home, or 0
    ROUTE_LEFT,  # Each route's remaining share, summed over steps after `settle`.
    TOTALS,
) = range(OWN_TOTALS, OWN_TOTALS + 4)


class Flock(NamedTuple):
    """The state of the herded targets. Each array is (target, lane) unless noted."""

    goal_radius: float  # metres
    shy_range: float  # A target avoids the robots within this many metres.
    goals: np.ndarray  # (target, xy)
    speeds: np.ndarray  # (target,)
    wall_margins: np.ndarray  # (target,)
    flocks: np.ndarray  # (target,): 1 or 0
    noise_key: np.ndarray  # (1, lane)
    heading: np.ndarray  # The heading of its wandering.
    home: np.ndarray  # 1 or 0
    way_x: np.ndarray  # The direction of its route to the goal; zero once it is home.
    way_y: np.ndarray
    start_cost: np.ndarray  # The route's cost at the start.


def new_flock(arena: Arena, starts: Starts) -> Flock:
    targets, lengths = arena.targets, lengths_for(arena.task)
    # Any odd factor gives a key of its own, so that a target's noise is not a robot's.
    key = np.empty((1, lanes.WIDTH), np.uint32)
    starts.fill(key, lambda start: start.noise_key * 0x2C1B3C6D % 2**32)
    flock = Flock(
        lengths.goal_radius,
        lengths.shy_range,
        np.array(goals_of(arena)),
        np.array([target.speed for target in targets]),
        np.array([target.wall_margin for target in targets]),
        np.array([target.flocks for target in targets], np.int64),
        key.view(np.float32),
        *lanes.zeros(5, len(targets)),
    )
    return pack(flock)


@stage
def update_routes(world: World, state: State, routes: GoalRoutes, flock: Flock, step: int) -> None:
    """Mark the targets that are home, and update the others' direction to their goals."""
    targets = state.targets
    arrived = at_home = left = broadcast(0.0)
    for t in range(len(targets.x)):
        x, y = load(targets.x, t), load(targets.y, t)
        dx, dy = flock.goals[t, 0] - x, flock.goals[t, 1] - y
        way_x, way_y, route_cost, at_goal = route_at(routes, t, x, y)
        home = load(flock.home, t)
        arrives = (dx * dx + dy * dy <= flock.goal_radius**2) & (at_goal > 0.0) & (home == 0.0)
        if arrives:
            lists = load(targets.seen_walls, t)
            hidden = is_hidden(world.seen_walls, lists, x, y, dx, dy, 0.0, arrives)
            home = where(arrives & ~hidden, 1.0, home)
        arrived, at_home = arrived + (home - load(flock.home, t)), at_home + home
        store(flock.home, t, home)
        store(flock.way_x, t, way_x * (1.0 - home))
        store(flock.way_y, t, way_y * (1.0 - home))
        if step == 0:
            store(flock.start_cost, t, maximum(route_cost, flock.goal_radius))
        left += (1.0 - home) * minimum(route_cost / load(flock.start_cost, t), 2.0)
    if arrived > 0.0:
        last = (arrived > 0.0) & (at_home == len(targets.x))
        accumulate(state.totals, DELIVERED, arrived)
        accumulate(state.totals, LAST_DELIVERED, where(last, step + 1.0, 0.0))
    if step > world.rules.settle_steps:
        accumulate(state.totals, ROUTE_LEFT, left)


@stage
def shy_away(world: World, state: State, flock: Flock, step: int) -> None:
    """Choose each target's next velocity."""
    targets, rules, key = state.targets, world.rules, load(flock.noise_key, 0)
    for t in range(len(targets.x)):
        if step == 0:
            store(flock.heading, t, math.tau * noise.uniform(key, 0, t, 0, 1))
        if state.target_modes[t] != IS_STEERED or step < rules.settle_steps:
            continue
        out = load(flock.home, t) == 0.0
        if out:
            turn = WANDER_TURN * math.sqrt(rules.time_step) * noise.normal(key, step, t, 0, 0)
            store(flock.heading, t, load(flock.heading, t) + turn)
            x, y = _desired_direction(world, state, flock, t)
            steer_target(
                world, state, t, flock.speeds[t] * x, flock.speeds[t] * y, flock.speeds[t], 0.0
            )
        store(targets.vx, t, where(out, load(targets.vx, t), 0.0))
        store(targets.vy, t, where(out, load(targets.vy, t), 0.0))


@inlined
def _desired_direction(world: World, state: State, flock: Flock, t: int) -> tuple[Lanes, Lanes]:
    """Sum a target's drives: to wander, to avoid obstacles and robots, and to flock."""
    bodies, targets = state.bodies, state.targets
    tx, ty, lists = load(targets.x, t), load(targets.y, t), load(targets.seen_walls, t)
    cos, sin = direction(load(flock.heading, t))
    room, nx, ny = nearest_obstacle(world, state, tx, ty)
    nearness = maximum(1.0 - room / max(flock.wall_margins[t], 1e-6), 0.0)
    weight = WALL_WEIGHT * minimum(nearness, 1.0) * inverse_length(nx, ny)
    x, y = WANDER_WEIGHT * cos + weight * nx, WANDER_WEIGHT * sin + weight * ny
    pressure = broadcast(0.0)
    for k in range(near(state.robot_cells, tx, ty, flock.shy_range, len(bodies.x))):
        robot = state.robot_cells.found[k]
        dx, dy = load(bodies.x, robot) - tx, load(bodies.y, robot) - ty
        distance = math.sqrt(dx * dx + dy * dy)
        felt = (distance < flock.shy_range) & (load(bodies.failed, robot) == 0.0)
        if not felt:
            continue
        slack = load(state.senses.wall_distance, robot) + room - distance
        felt = in_sight(world, state, lists, tx, ty, dx, dy, slack, felt)
        push = 1.0 - distance * (1 / flock.shy_range)
        weight = where(felt, push / maximum(distance, 1e-9), 0.0)
        x, y, pressure = x - weight * dx, y - weight * dy, pressure + where(felt, push, 0.0)
    if flock.flocks[t]:
        mates_x, mates_y = _flocking(world, state, flock, t, minimum(pressure, 1.0))
        x, y = x + mates_x, y + mates_y
    return x, y


@inlined
def _flocking(
    world: World, state: State, flock: Flock, t: int, pressure: Lanes
) -> tuple[Lanes, Lanes]:
    """Steer away from close mates, and towards their centre in proportion to `pressure`.

    Its mates are those that flock, are still out, and are in sight within the shy range. So a
    flock that is stretched further than that splits.
    """
    targets, cells, too_near = state.targets, state.target_cells, APART_RANGE * flock.shy_range
    tx, ty, lists = load(targets.x, t), load(targets.y, t), load(targets.seen_walls, t)
    away_x = away_y = centre_x = centre_y = broadcast(0.0)
    for k in range(near(cells, tx, ty, flock.shy_range, len(targets.x))):
        mate = cells.found[k]
        if mate == t or not flock.flocks[mate]:
            continue
        dx, dy = load(targets.x, mate) - tx, load(targets.y, mate) - ty
        closeness = inverse_length(dx, dy)
        distance = (dx * dx + dy * dy) * closeness
        felt = (distance < flock.shy_range) & (load(flock.home, mate) == 0.0)
        if not felt:
            continue
        slack = load(targets.room, t) + load(targets.room, mate) - distance
        felt = in_sight(world, state, lists, tx, ty, dx, dy, slack, felt)
        weight = where(felt, maximum(1.0 - distance * (1 / too_near), 0.0) * closeness, 0.0)
        away_x, away_y = away_x - weight * dx, away_y - weight * dy
        centre_x, centre_y = centre_x + where(felt, dx, 0.0), centre_y + where(felt, dy, 0.0)
    pull = TOGETHER_WEIGHT * pressure * inverse_length(centre_x, centre_y)
    return APART_WEIGHT * away_x + pull * centre_x, APART_WEIGHT * away_y + pull * centre_y
