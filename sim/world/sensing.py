"""The true distances from each robot to walls, targets and neighbours. Ideal robots know them."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, lane_value, load, minimum, store, where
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
        least, nearest = broadcast(HUGE), broadcast(0.0)
        for k in range(np.uint64(candidates)):
            t = cells.found[k]
            dx, dy = load(targets.x, t) - x, load(targets.y, t) - y
            square = dx * dx + dy * dy
            least, nearest = minimum(square, least), where(square < least, t, nearest)
        store(bodies.to_target, robot, math.sqrt(least))
        errand = load(bodies.errand, robot)
        is_sent = (errand > 0.0) & ~(errand == nearest + 1.0)
        store(bodies.errand, robot, where(is_sent, errand, 0.0))
        store(senses.target, robot, where(is_sent, errand - 1.0, nearest))

    for robot in range(len(bodies.x)):
        chosen = load(senses.target, robot)
        first = int(lane_value(chosen, 0)) if cells.side else 0  # All lanes then agree.
        x, y = load(targets.x, first), load(targets.y, first)
        vx, vy = load(targets.vx, first), load(targets.vy, first)
        for t in range(1, 0 if cells.side else len(targets.x)):
            own = chosen == t
            x, y = where(own, load(targets.x, t), x), where(own, load(targets.y, t), y)
            vx, vy = where(own, load(targets.vx, t), vx), where(own, load(targets.vy, t), vy)
        dx, dy = x - load(bodies.x, robot), y - load(bodies.y, robot)
        store(senses.target_dx, robot, dx)
        store(senses.target_dy, robot, dy)
        distance, is_sent = load(bodies.to_target, robot), load(bodies.errand, robot) > 0.0
        if is_sent:
            distance = where(is_sent, math.sqrt(dx * dx + dy * dy), distance)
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
