"""Running controllers one robot at a time: gene networks under realistic conditions, and the
rivals under either. A rule is handed one robot's readings and memory, and nothing of the world."""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined, kernel, subroutine
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.robots.wheeled.drive import drive
from sim.robots.wheeled.hardware import MESSAGE_WORDS, Devices, Hardware, Readings
from sim.robots.wheeled.sensors import read
from sim.robots.wheeled.surroundings import Surroundings
from sim.scenario import Rules, World
from sim.state import State
from sim.stepping import finish_step
from sim.world.cells import near
from swarmgrn.control import lower_layer, neighbours, perception
from swarmgrn.control.belief import Belief, exact_belief
from swarmgrn.control.gains import Gains
from swarmgrn.control.rivals import rules as rivals
from swarmgrn.control.sharing import share_out
from swarmgrn.control.upper_layer import Circuits, evaluate, expose

GENES, RING, VORONOI, NEURAL = range(4)
RIVALS = {"ring": RING, "voronoi": VORONOI, "neural": NEURAL}


class Program(NamedTuple):
    """What is loaded into every robot of a lane."""

    rule: int
    gains: Gains
    circuits: Circuits
    parameters: np.ndarray  # (parameter, lane), for a rival


@kernel
def run_locally(
    world: World,
    state: State,
    devices: Devices,
    hardware: Hardware,
    program: Program,
    memories: np.ndarray,
    readings: Readings,
    around: Surroundings,
    first: int,
    last: int,
    score_every: int,
) -> None:
    for step in range(first, last):
        if step >= 0 and world.rules.realistic:
            for i in range(len(memories)):
                read(world, devices, state, hardware, step, i, readings, around)
                left, right = think(
                    world.rules, devices, program, readings, memories[i], hardware.outbox[i]
                )
                store(hardware.left, i, left)
                store(hardware.right, i, right)
            drive(world.rules, devices, state.bodies, hardware, step + 1)
        elif step >= 0:
            for i in range(len(memories)):
                _read_exactly(devices, state, hardware, i, readings)
                _steer_exactly(
                    world.rules, program, state, i, readings, memories[i], hardware.outbox[i]
                )
            share_out(world.rules, state, readings.targets.seen, step + 1)
        finish_step(world, state, step + 1, score_every)


@inlined
def think(
    rules: Rules,
    devices: Devices,
    program: Program,
    readings: Readings,
    memory: np.ndarray,
    message: np.ndarray,
) -> tuple[Lanes, Lanes]:
    """A realistic robot's whole step: readings in, wheel speeds and message out."""
    belief = perception.perceive(rules, devices, program.gains, readings, memory)
    store(message, perception.SAID_LENGTH, load(memory, perception.WAY_LENGTH))
    store(message, perception.SAID_LIFE, load(memory, perception.WAY_LIFE))
    vx, vy = _decide(rules, program, belief, readings, memory, message)
    return perception.turn_wheels(rules, devices, program.gains, memory, vx, vy)


@subroutine
def _decide(
    rules: Rules,
    program: Program,
    belief: Belief,
    readings: Readings,
    memory: np.ndarray,
    message: np.ndarray,
) -> tuple[Lanes, Lanes]:
    if program.rule == GENES:
        vx, vy = _follow_genes(rules, program, belief, readings, memory, message)
        inertia = broadcast(program.gains.inertia)
    else:
        vx, vy = _follow_rival(rules, program, belief, readings, memory, message)
        inertia = load(program.parameters, rivals.INERTIA)
    old_vx, old_vy = perception.recall(memory, perception.VELOCITY)
    return lower_layer.damp(rules, inertia, vx, vy, old_vx, old_vy)


@inlined
def _follow_genes(
    rules: Rules,
    program: Program,
    belief: Belief,
    readings: Readings,
    memory: np.ndarray,
    message: np.ndarray,
) -> tuple[Lanes, Lanes]:
    gains, circuits = program.gains, program.circuits
    expose(circuits, 0, belief.distance, belief.wall_distance, rules.standoff)
    aim = lower_layer.follow_pattern(rules, gains, belief, circuits, evaluate(circuits, 1), 0)
    weight = lower_layer.gap_weight(rules, gains, belief.distance, aim.outside)
    store(message, perception.SAID_RANK, aim.rank)
    store(message, perception.SAID_WEIGHT, weight)

    ahead, behind = neighbours.measure_gaps(belief, readings, weight, 2 * rules.standoff)
    ahead, behind = neighbours.steady_gaps(memory, ahead, behind, program.gains.gap_growth)
    along = where(
        weight < lower_layer.OFF_PATTERN, lower_layer.spreading_speed(gains, ahead, behind), 0.0
    )
    push_x, push_y = neighbours.feel_neighbours(gains, readings, aim.rank)
    return lower_layer.choose_velocity(gains, belief, aim, push_x, push_y, along)


@inlined
def _follow_rival(
    rules: Rules,
    program: Program,
    belief: Belief,
    readings: Readings,
    memory: np.ndarray,
    message: np.ndarray,
) -> tuple[Lanes, Lanes]:
    gains, parameters = program.gains, program.parameters
    if program.rule == RING:
        vx, vy = rivals.ring(rules, parameters, belief, readings, memory)
    elif program.rule == VORONOI:
        vx, vy = rivals.voronoi(rules, parameters, belief, readings)
    else:
        vx, vy = rivals.neural(rules, parameters, belief, readings, memory)
    astray, way = lower_layer.is_astray(rules, belief), lower_layer.find_way(rules, gains, belief)
    rank = where(astray, way.rank, 0.0)
    store(message, perception.SAID_RANK, rank)
    store(message, perception.SAID_WEIGHT, where(astray, lower_layer.OFF_PATTERN, 1.0))

    push_x, push_y = neighbours.feel_neighbours(gains, readings, rank)
    back_x, back_y = lower_layer.choose_velocity(gains, belief, way, push_x, push_y, broadcast(0.0))
    push = load(parameters, rivals.PUSH)
    vx, vy = vx + belief.target_vx + push * push_x, vy + belief.target_vy + push * push_y
    return where(astray, back_x, vx), where(astray, back_y, vy)


@inlined
def _read_exactly(
    devices: Devices, state: State, hardware: Hardware, i: int, readings: Readings
) -> None:
    """An ideal robot sees and hears every neighbour in range, in the world's frame."""
    bodies, cells, reach = state.bodies, state.robot_cells, devices.neighbour_range
    x, y, slot = load(bodies.x, i), load(bodies.y, i), 0
    for k in range(near(cells, x, y, reach, len(bodies.x))):
        j = cells.found[k]
        dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
        seen = where(dx * dx + dy * dy <= reach * reach, 1.0, 0.0)
        if j != i and seen > 0.0:
            store(readings.neighbours.x, slot, dx)
            store(readings.neighbours.y, slot, dy)
            store(readings.neighbours.seen, slot, seen)
            store(readings.heard, slot, seen)
            for word in range(MESSAGE_WORDS):
                store(readings.messages, (slot, word), load(hardware.outbox, (j, word)))
            slot += 1
    readings.counts[1] = slot


@inlined
def _steer_exactly(
    rules: Rules,
    program: Program,
    state: State,
    i: int,
    readings: Readings,
    memory: np.ndarray,
    message: np.ndarray,
) -> None:
    bodies = state.bodies
    perception.remember(memory, perception.VELOCITY, load(bodies.vx, i), load(bodies.vy, i))
    vx, vy = _decide(rules, program, exact_belief(state, i), readings, memory, message)
    store(bodies.wanted_vx, i, vx)
    store(bodies.wanted_vy, i, vy)
