"""The two layers under ideal conditions. This is evolution's inner loop, so each stage runs over
all robots, and each pair of neighbours is visited once."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined, kernel
from sim.backend.lane_math import HUGE
from sim.backend.lanes import broadcast, load, minimum, store, where
from sim.scenario import Rules, World
from sim.state import State
from sim.stepping import finish_step
from sim.world.cells import near
from swarmgrn.control import lower_layer
from swarmgrn.control.belief import exact_belief
from swarmgrn.control.gains import Gains
from swarmgrn.control.sharing import share_out
from swarmgrn.control.upper_layer import Circuits, evaluate, expose

SPREAD_EVERY = 3  # steps; it looks at every pair, and gaps change slowly


class Steering(NamedTuple):
    """Working arrays, each (robot, lane)."""

    out_x: np.ndarray
    out_y: np.ndarray
    outside: np.ndarray
    rank: np.ndarray
    push_x: np.ndarray
    push_y: np.ndarray
    gap_weight: np.ndarray
    ahead: np.ndarray
    behind: np.ndarray
    along: np.ndarray
    escorts: np.ndarray  # (target, lane)


def new_steering(robots: int, targets: int) -> Steering:
    return Steering._make([*lanes.zeros(len(Steering._fields) - 1, robots), lanes.zeros(targets)])


@kernel
def run_ideal_genes(
    world: World,
    state: State,
    gains: Gains,
    circuits: Circuits,
    work: Steering,
    first: int,
    last: int,
    score_every: int,
) -> None:
    for step in range(first + 1, last + 1):
        if step > 0:
            _take_aim(world.rules, gains, state, circuits, work)
            if step % SPREAD_EVERY == 1:
                _measure_gaps(world.rules, gains, state, work)
            _feel_neighbours(gains, state, work)
            _choose_velocities(world.rules, gains, state, work)
            share_out(world.rules, state, work.escorts, step)
        finish_step(world, state, step, score_every)


@inlined
def _take_aim(rules: Rules, gains: Gains, state: State, circuits: Circuits, work: Steering) -> None:
    bodies, senses = state.bodies, state.senses
    for i in range(len(bodies.x)):
        expose(
            circuits,
            i,
            load(senses.target_distance, i),
            load(senses.wall_distance, i),
            rules.standoff,
        )
    output = evaluate(circuits, len(bodies.x))
    for i in range(len(bodies.x)):
        aim = lower_layer.follow_pattern(rules, gains, exact_belief(state, i), circuits, output, i)
        store(bodies.wanted_vx, i, aim.vx)
        store(bodies.wanted_vy, i, aim.vy)
        store(work.out_x, i, aim.out_x)
        store(work.out_y, i, aim.out_y)
        store(work.outside, i, aim.outside)
        store(work.rank, i, aim.rank)


@inlined
def _measure_gaps(rules: Rules, gains: Gains, state: State, work: Steering) -> None:
    bodies, senses, cells = state.bodies, state.senses, state.robot_cells
    reach = 2 * rules.standoff
    for i in range(len(bodies.x)):
        x, y = load(bodies.x, i), load(bodies.y, i)
        tx, ty = load(senses.target_dx, i), load(senses.target_dy, i)
        weight = lower_layer.gap_weight(
            rules, gains, load(senses.target_distance, i), load(work.outside, i)
        )
        store(work.gap_weight, i, weight)
        ahead = behind = broadcast(reach * reach)
        for k in range(near(cells, x, y, reach, i) if weight < lower_layer.OFF_PATTERN else 0):
            j = cells.found[k]
            dx, dy = x - load(bodies.x, j), y - load(bodies.y, j)
            square = (dx * dx + dy * dy) * (weight * load(work.gap_weight, j))
            j_is_ahead = tx * dy > ty * dx
            forwards, backwards = where(j_is_ahead, square, HUGE), where(j_is_ahead, HUGE, square)
            ahead, behind = minimum(ahead, forwards), minimum(behind, backwards)
            store(work.ahead, j, minimum(load(work.ahead, j), backwards))
            store(work.behind, j, minimum(load(work.behind, j), forwards))
        store(work.ahead, i, ahead)
        store(work.behind, i, behind)
    for i in range(len(bodies.x)):
        ahead, behind = math.sqrt(load(work.ahead, i)), math.sqrt(load(work.behind, i))
        store(work.along, i, lower_layer.spreading_speed(gains, ahead, behind))


@inlined
def _feel_neighbours(gains: Gains, state: State, work: Steering) -> None:
    bodies, (others, ends) = state.bodies, state.neighbours
    for i in range(len(bodies.x)):
        x, y, rank = load(bodies.x, i), load(bodies.y, i), load(work.rank, i)
        push_x = push_y = broadcast(0.0)
        for n in range(ends[i], ends[i + 1]):
            j = others[n]
            dx, dy = x - load(bodies.x, j), y - load(bodies.y, j)
            own, its = lower_layer.push_between(gains, dx, dy, rank - load(work.rank, j))
            push_x, push_y = push_x + dx * own, push_y + dy * own
            store(work.push_x, j, load(work.push_x, j) - dx * its)
            store(work.push_y, j, load(work.push_y, j) - dy * its)
        store(work.push_x, i, push_x)
        store(work.push_y, i, push_y)


@inlined
def _choose_velocities(rules: Rules, gains: Gains, state: State, work: Steering) -> None:
    bodies = state.bodies
    for i in range(len(bodies.x)):
        aim = lower_layer.Aim(
            load(bodies.wanted_vx, i),
            load(bodies.wanted_vy, i),
            load(work.out_x, i),
            load(work.out_y, i),
            load(work.outside, i),
            load(work.rank, i),
        )
        push_x, push_y, along = load(work.push_x, i), load(work.push_y, i), load(work.along, i)
        vx, vy = lower_layer.choose_velocity(
            gains, exact_belief(state, i), aim, push_x, push_y, along
        )
        store(bodies.wanted_vx, i, vx)
        store(bodies.wanted_vy, i, vy)
    for i in range(len(bodies.x)):
        vx, vy = load(bodies.wanted_vx, i), load(bodies.wanted_vy, i)
        vx, vy = lower_layer.damp(
            rules, gains.inertia, vx, vy, load(bodies.vx, i), load(bodies.vy, i)
        )
        store(bodies.wanted_vx, i, vx)
        store(bodies.wanted_vy, i, vy)
