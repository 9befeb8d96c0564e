"""The two layers under ideal conditions. This is evolution's inner loop, so each stage runs over
all robots, and each pair of neighbours is visited once."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, load, minimum, store, where
from sim.backend.stages import Call, stage
from sim.state import State
from sim.world.cells import near
from sim.world.tables import Rules
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import IdealMind
from swarmgrn.control.mind.sharing import sharing_stages
from swarmgrn.control.mind.truth import truth_for
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.sources import expose_to_edge, expose_to_point, exposure
from swarmgrn.control.pattern.upper_layer import (
    BY_TIME,
    BY_X,
    BY_Y,
    VALUE,
    Level,
    WiredNetworks,
    evaluate,
    wire_networks,
)
from swarmgrn.networks.alphabet import Encoded
from swarmgrn.networks.pattern import WALL_RANGE

SPREAD_EVERY = 3  # Gaps are measured once in this many steps, as they change slowly.


class SteeringArrays(NamedTuple):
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


class Output(NamedTuple):
    """A `Level` as a plain value."""

    value: Lanes
    by_x: Lanes
    by_y: Lanes
    by_time: Lanes


def ideal_gene_steering(mind: IdealMind, networks: Encoded) -> list[Call]:
    state, wired = mind.block.state, wire_networks(networks, mind.robots, mind.block.inputs)
    p1, p2, *others = map(Level.over, wired.slots[: len(networks.alphabet.morphogens)])
    exposures = [
        exposure(mind, networks.alphabet.morphogens[slot], level)
        for slot, level in enumerate(others, 2)
        if slot in networks.symbols
    ]
    work = SteeringArrays(*lanes.zeros(len(SteeringArrays._fields), mind.robots))
    return [
        *mind.informed(exposures),
        _steer(mind.rules, state, mind.gains, wired, p1, p2, work),
        *sharing_stages(mind.rules, mind.gains, state),
    ]


@stage
def _steer(
    rules: Rules,
    state: State,
    gains: ScaledGains,
    wired: WiredNetworks,
    p1: Level,
    p2: Level,
    work: SteeringArrays,
    step: int,
) -> None:
    _expose(rules, state, p1, p2)
    _take_aim(rules, gains, state, wired, work)
    if step % SPREAD_EVERY == 1:
        _measure_gaps(rules, gains, state, work)
    _feel_neighbours(gains, state, work)
    _choose_velocities(rules, gains, state, work)


@inlined
def _expose(rules: Rules, state: State, p1: Level, p2: Level) -> None:
    """Compute p1 and p2 for every robot. Nearly all networks read them, so they get one loop."""
    for i in range(len(state.bodies.x)):
        truth = truth_for(state, i)
        x, y, vx, vy = truth.target_x, truth.target_y, truth.target_vx, truth.target_vy
        expose_to_point(p1[i], rules.standoff, x, y, vx, vy)
        length = WALL_RANGE * rules.standoff
        expose_to_edge(p2[i], length, truth.wall_distance, truth.wall_nx, truth.wall_ny)


@inlined
def _take_aim(
    rules: Rules, gains: ScaledGains, state: State, wired: WiredNetworks, work: SteeringArrays
) -> None:
    bodies = state.bodies
    levels = wired.slots[evaluate(wired, len(bodies.x))]
    for i in range(len(bodies.x)):
        own = levels[i]
        output = Output(load(own, VALUE), load(own, BY_X), load(own, BY_Y), load(own, BY_TIME))
        aim = lower_layer.follow_pattern(rules, gains, wired.contour, output, truth_for(state, i))
        store(bodies.wanted_vx, i, aim.vx)
        store(bodies.wanted_vy, i, aim.vy)
        store(work.out_x, i, aim.out_x)
        store(work.out_y, i, aim.out_y)
        store(work.outside, i, aim.outside)
        store(work.rank, i, aim.rank)


@inlined
def _measure_gaps(rules: Rules, gains: ScaledGains, state: State, work: SteeringArrays) -> None:
    bodies, senses, cells = state.bodies, state.senses, state.robot_cells
    reach = 2 * rules.standoff
    for i in range(len(bodies.x)):
        x, y = load(bodies.x, i), load(bodies.y, i)
        tx, ty = load(senses.target_dx, i), load(senses.target_dy, i)
        weight = lower_layer.gap_weight(
            rules, gains, load(senses.target_distance, i), load(work.outside, i)
        )
        store(work.gap_weight, i, weight)
        target = load(senses.target, i)
        ahead = behind = broadcast(reach * reach)
        for k in range(near(cells, x, y, reach, i) if weight < lower_layer.OFF_PATTERN else 0):
            j = cells.found[k]
            dx, dy = x - load(bodies.x, j), y - load(bodies.y, j)
            square = (dx * dx + dy * dy) * (weight * load(work.gap_weight, j))
            square = where(
                (gains.loyalty > 0.0) & ~(load(senses.target, j) == target), HUGE, square
            )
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
def _feel_neighbours(gains: ScaledGains, state: State, work: SteeringArrays) -> None:
    bodies, others, ends = state.bodies, state.neighbours.others, state.neighbours.ends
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
def _choose_velocities(
    rules: Rules, gains: ScaledGains, state: State, work: SteeringArrays
) -> None:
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
        vx, vy = lower_layer.choose_velocity(gains, truth_for(state, i), aim, push_x, push_y, along)
        store(bodies.wanted_vx, i, vx)
        store(bodies.wanted_vy, i, vy)
    for i in range(len(bodies.x)):
        vx, vy = load(bodies.wanted_vx, i), load(bodies.wanted_vy, i)
        vx, vy = lower_layer.damp(
            rules, gains.inertia, vx, vy, load(bodies.vx, i), load(bodies.vy, i)
        )
        store(bodies.wanted_vx, i, vx)
        store(bodies.wanted_vy, i, vy)
