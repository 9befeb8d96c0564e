"""The true distances from each robot to walls, targets and neighbours. Ideal robots know them."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, first_lane, lane_value, load, store, where
from sim.state import Bodies, State
from sim.world.cells import near, sort_into
from sim.world.sight import nearest_obstacle
from sim.world.tables import SHORTLIST_EVERY, World


@inlined
def sense(world: World, state: State, step: int) -> None:
    sort_into(state.robot_cells, state.bodies.x, state.bodies.y)
    _sense_walls(world, state)
    if len(state.targets.x):
        _sense_targets(state)
    if step % SHORTLIST_EVERY == 0:
        _shortlist_pairs(world, state)
    _sense_neighbours(world, state)


@inlined
def _sense_walls(world: World, state: State) -> None:
    bodies, senses = state.bodies, state.senses
    for robot in range(len(bodies.x)):
        distance, nx, ny = nearest_obstacle(
            world, state, load(bodies.x, robot), load(bodies.y, robot)
        )
        store(senses.wall_distance, robot, distance)
        store(senses.wall_nx, robot, nx)
        store(senses.wall_ny, robot, ny)


@inlined
def _sense_targets(state: State) -> None:
    bodies, senses, targets, cells = state.bodies, state.senses, state.targets, state.target_cells
    for robot in range(len(bodies.x)):
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        candidates = _candidate_targets(state, robot, x, y) if cells.side else len(targets.x)
        least = broadcast(HUGE)
        nearest = dx = dy = vx = vy = broadcast(0.0)
        for k in range(candidates):
            t = cells.found[k]
            other_dx, other_dy = load(targets.x, t) - x, load(targets.y, t) - y
            square = other_dx * other_dx + other_dy * other_dy
            nearer = square < least
            least, nearest = where(nearer, square, least), where(nearer, t, nearest)
            dx, dy = where(nearer, other_dx, dx), where(nearer, other_dy, dy)
            vx, vy = where(nearer, load(targets.vx, t), vx), where(nearer, load(targets.vy, t), vy)
        distance, errand = math.sqrt(least), load(bodies.errand, robot) - 1.0
        store(bodies.to_target, robot, distance)
        if errand >= 0.0:
            sent = (errand >= 0.0) & ~(errand == nearest)
            store(bodies.errand, robot, where(sent, errand + 1.0, 0.0))
            nearest = where(sent, errand, nearest)
            pending = sent
            while pending:
                t = int(lane_value(errand, first_lane(pending)))
                own = pending & (errand == t)
                dx, dy = (
                    where(own, load(targets.x, t) - x, dx),
                    where(own, load(targets.y, t) - y, dy),
                )
                vx, vy = where(own, load(targets.vx, t), vx), where(own, load(targets.vy, t), vy)
                pending = pending & ~own
            distance = where(sent, math.sqrt(dx * dx + dy * dy), distance)
        store(senses.target, robot, nearest)
        store(senses.target_dx, robot, dx)
        store(senses.target_dy, robot, dy)
        store(senses.target_distance, robot, distance)
        store(senses.target_vx, robot, vx)
        store(senses.target_vy, robot, vy)


@inlined
def _candidate_targets(state: State, robot: int, x: Lanes, y: Lanes) -> int:
    """List the targets that may be nearer to the robot than the one that was nearest before."""
    targets, cells = state.targets, state.target_cells
    last = int(lane_value(load(state.senses.target, robot), 0))
    dx, dy = load(targets.x, last) - x, load(targets.y, last) - y
    distance = math.sqrt(dx * dx + dy * dy)
    if 2.01 * distance < load(targets.alone, last):
        cells.found[0] = last
        return 1
    return near(cells, x, y, lane_value(distance, 0), len(targets.x))


@inlined
def _shortlist_pairs(world: World, state: State) -> None:
    bodies, others, ends, cells = (
        state.bodies,
        state.shortlist.others,
        state.shortlist.ends,
        state.robot_cells,
    )
    reach = world.rules.shortlist_range
    limit, count = broadcast(reach * reach), 0
    for i in range(1, len(bodies.x)):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for k in range(near(cells, x, y, reach, i)):
            count = _keep_if_near(bodies, x, y, cells.found[k], limit, others, count)
        ends[i + 1] = count


@inlined
def _sense_neighbours(world: World, state: State) -> None:
    bodies, others, ends, shortlist = (
        state.bodies,
        state.neighbours.others,
        state.neighbours.ends,
        state.shortlist,
    )
    limit, count = broadcast(world.rules.neighbour_range**2), 0
    for i in range(1, len(bodies.x)):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for n in range(shortlist.ends[i], shortlist.ends[i + 1]):
            count = _keep_if_near(bodies, x, y, shortlist.others[n], limit, others, count)
        ends[i + 1] = count


@inlined
def _keep_if_near(
    bodies: Bodies, x: Lanes, y: Lanes, j: int, limit: Lanes, others: np.ndarray, count: int
) -> int:
    dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
    others[np.uint64(count)] = j  # kept only if the count moves on, which spares a branch
    return count + bool(dx * dx + dy * dy < limit)
