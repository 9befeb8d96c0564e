"""One step of a state machine in one robot, with a different machine in each lane."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import inverse_length, sigmoid
from sim.backend.lanes import Lanes, broadcast, load, maximum, store, where
from sim.backend.records import pack
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings, Wheels
from sim.world.tables import Rules
from swarmgrn.control.rivals.chocolate.machine import (
    ALWAYS,
    ATTRACT,
    EXPLORE,
    FEW,
    FROM_LIGHT,
    MANY,
    MAX_STATES,
    MAX_TRANSITIONS,
    ON_BLACK,
    ON_GREY,
    ON_WHITE,
    REPEL,
    STOP,
    TO_LIGHT,
    StateMachine,
)
from swarmgrn.control.senses.chance import Dice, roll
from swarmgrn.control.senses.chassis import Facing, own_view
from swarmgrn.control.senses.sense import Board
from swarmgrn.control.senses.touch import URGENCY

STEPS_REMEMBERED = 11  # Messages are remembered for this step and the ten before.
FAINTEST = 0.1  # A shorter vector counts as zero.
# The columns of a state: its weights on the light, the neighbours and the obstacles; its speed; and
# the most steps for which it spins on the spot after meeting an obstacle.
OF_LIGHT, OF_NEIGHBOURS, OF_OBSTACLES, PACE, LONGEST_SPIN = range(5)
# The columns of a transition: its next state, and its probability, which is the entry for the
# floor's colour times sigmoid(slope * n + shift).
GOAL, BLACK_CHANCE, GREY_CHANCE, WHITE_CHANCE, SLOPE, SHIFT = range(6)
CERTAIN = 40.0  # At this shift the sigmoid is 1.


class Tables(NamedTuple):
    states: np.ndarray  # (state, column, lane)
    moves: np.ndarray  # (state, transition, column, lane)


class Rows(NamedTuple):
    """The rows of the board that hold each sense."""

    black: int
    white: int
    light: int
    avoid: int


class Progress(LaneStruct):
    """Where a robot is in its machine."""

    state: Lanes
    has_begun: Lanes  # It is 0 in a state's first step.
    spin_left: Lanes  # The steps of spinning that remain.
    spin_way: Lanes  # 1 for anticlockwise, or -1.
    neighbours: Lanes  # How many were heard in this step.
    pull_x: Lanes  # The vector towards the neighbours heard recently.
    pull_y: Lanes


class Heard(NamedTuple):
    pulls: np.ndarray  # (robot, step, xy, lane): a ring buffer of the last few steps' sums


def tables_of(machines: Sequence[StateMachine]) -> Tables:
    """Put a machine in each lane. Spare lanes repeat the last."""
    rows = rows_of(machines)
    tables = Tables(*(lanes.zeros(*each.shape[1:]) for each in rows))
    for table, each in zip(tables, rows, strict=True):
        table[:] = np.moveaxis(each.take(range(lanes.WIDTH), axis=0, mode="clip"), 0, -1)
    return pack(tables)


def rows_of(machines: Sequence[StateMachine]) -> Tables:
    """Build the tables with a row for each machine, in place of a lane."""
    states = max(len(machine.states) for machine in machines)
    moves = max(len(state.moves) for machine in machines for state in machine.states)
    of_states, of_moves = map(np.array, zip(*map(_full_rows, machines), strict=True))
    return Tables(of_states[:, :states], of_moves[:, :states, :moves])


@lru_cache(1024)
def _full_rows(machine: StateMachine) -> tuple[np.ndarray, np.ndarray]:
    states = np.zeros((MAX_STATES, LONGEST_SPIN + 1))
    moves = np.zeros((MAX_STATES, MAX_TRANSITIONS, SHIFT + 1))
    for i, (behaviour, parameter, transitions) in enumerate(machine.states):
        states[i] = _behaviour_row(behaviour, math.floor(parameter))
        for j, (to, condition, p, w) in enumerate(transitions):
            moves[i, j] = to, *_condition_row(condition, p, w)
    return states, moves


def _behaviour_row(behaviour: int, parameter: int) -> tuple[float, ...]:
    return {
        EXPLORE: (0, 0, 0, 1, parameter),
        STOP: (0, 0, 0, 0, 0),
        TO_LIGHT: (1, 0, -5, 1, 0),
        FROM_LIGHT: (-1, 0, -5, 1, 0),
        ATTRACT: (0, parameter, -6, 1, 0),
        REPEL: (0, -(parameter**2), -5, 1, 0),
    }[behaviour]


def _condition_row(condition: int, p: float, w: float) -> tuple[float, ...]:
    return {
        ON_BLACK: (p, 0, 0, 0, CERTAIN),
        ON_GREY: (0, p, 0, 0, CERTAIN),
        ON_WHITE: (0, 0, p, 0, CERTAIN),
        MANY: (1, 1, 1, w, -w * p),
        FEW: (1, 1, 1, -w, w * p),
        ALWAYS: (p, p, p, 0, CERTAIN),
    }[condition]


@robot_stage
def count_neighbours(
    rules: Rules,
    readings: Readings,
    facing: Facing,
    heard: Heard,
    progress: Progress,
    step: int,
    robot: int,
) -> None:
    """Count and locate the neighbours. Remembered bearings are not corrected for turning."""
    count = x = y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        dx, dy = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        seen, closeness = load(readings.neighbours.seen, slot), inverse_length(dx, dy)
        centimetres = 100 * maximum((dx * dx + dy * dy) * closeness - 2 * rules.radius, 0.0)
        weight = seen / (1.0 + centimetres)
        count, x, y = count + seen, x + weight * (dx * closeness), y + weight * (dy * closeness)
    x, y = own_view(facing, x, y)
    now = step % STEPS_REMEMBERED
    progress.neighbours = count
    progress.pull_x += x - load(heard.pulls, (robot, now, 0))
    progress.pull_y += y - load(heard.pulls, (robot, now, 1))
    store(heard.pulls, (robot, now, 0), x)
    store(heard.pulls, (robot, now, 1), y)


@robot_stage
def behave(
    rules: Rules,
    tables: Tables,
    rows: Rows,
    board: Board,
    facing: Facing,
    dice: Dice,
    progress: Progress,
    wheels: Wheels,
    robot: int,
) -> None:
    """Set the wheels' speeds by the present state's behaviour."""
    near_x, near_y = load(board.ways, (rows.avoid, 0)), load(board.ways, (rows.avoid, 1))
    near_x, near_y = own_view(facing, near_x * (-1 / URGENCY), near_y * (-1 / URGENCY))
    light_x, light_y = load(board.ways, (rows.light, 0)), load(board.ways, (rows.light, 1))
    light_x, light_y = own_view(facing, light_x, light_y)
    of_light = _of_state(tables, progress, OF_LIGHT)
    of_neighbours = _of_state(tables, progress, OF_NEIGHBOURS)
    of_obstacles = _of_state(tables, progress, OF_OBSTACLES)
    x = of_light * light_x + of_neighbours * progress.pull_x + of_obstacles * near_x
    y = of_light * light_y + of_neighbours * progress.pull_y + of_obstacles * near_y
    inner = where(x * x + y * y < FAINTEST * FAINTEST, 1.0, x * inverse_length(x, y))
    spins = progress.spin_left > 0.0
    top = rules.max_speed * _of_state(tables, progress, PACE)
    wheels.left = top * where(spins, -progress.spin_way, where(y > 0.0, inner, 1.0))
    wheels.right = top * where(spins, progress.spin_way, where(y > 0.0, 1.0, inner))
    longest = _of_state(tables, progress, LONGEST_SPIN)
    blocked = (near_x * near_x + near_y * near_y >= FAINTEST * FAINTEST) & (near_x >= 0.0)
    begins = blocked & ~spins & (longest > 0.0)
    steps = maximum(math.floor(roll(dice, robot) * longest), 1.0)
    progress.spin_left = where(begins, steps, maximum(progress.spin_left - 1.0, 0.0))
    progress.spin_way = where(begins, where(near_y < 0.0, 1.0, -1.0), progress.spin_way)


@robot_stage
def change_state(
    tables: Tables, rows: Rows, board: Board, dice: Dice, progress: Progress, robot: int
) -> None:
    """Take one of the transitions that fire, each with the same probability."""
    on_black, on_white = load(board.levels, rows.black) > 0.0, load(board.levels, rows.white) > 0.0
    # Two rolls serve all four, so that other lanes' transitions never shift this one's sequence.
    first, second = roll(dice, robot), roll(dice, robot)
    least, goal = broadcast(1.0), progress.state
    for move in range(tables.moves.shape[1]):
        chance = _of_move(tables, progress, move, GREY_CHANCE)
        chance = where(on_black, _of_move(tables, progress, move, BLACK_CHANCE), chance)
        chance = where(on_white, _of_move(tables, progress, move, WHITE_CHANCE), chance)
        slope = _of_move(tables, progress, move, SLOPE)
        chance *= sigmoid(slope * progress.neighbours + _of_move(tables, progress, move, SHIFT))
        relative_roll = first / maximum(chance, 1e-9)
        fires = (first < chance) & (relative_roll < least)
        least = where(fires, relative_roll, least)
        goal = where(fires, _of_move(tables, progress, move, GOAL), goal)
        spread = first * 256.0
        first, second = second, spread - math.floor(spread)
    leaves = (least < 1.0) & (progress.has_begun > 0.0)
    progress.state = where(leaves, goal, progress.state)
    progress.has_begun = where(leaves, 0.0, 1.0)
    progress.spin_left = where(leaves, 0.0, progress.spin_left)


@inlined
def _of_state(tables: Tables, progress: Progress, column: int) -> Lanes:
    value = load(tables.states, (0, column))
    for state in range(1, len(tables.states)):
        value = where(progress.state == state, load(tables.states, (state, column)), value)
    return value


@inlined
def _of_move(tables: Tables, progress: Progress, move: int, column: int) -> Lanes:
    value = load(tables.moves, (0, move, column))
    for state in range(1, len(tables.states)):
        value = where(progress.state == state, load(tables.moves, (state, move, column)), value)
    return value
