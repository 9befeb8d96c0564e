"""What changes in an episode, for a block of sixteen at once."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import WIDTH, Lanes, lane_value
from sim.scenario import Scenario
from sim.world.cells import Cells, new_cells

SECTORS = 8


class Bodies(NamedTuple):
    """Each is (robot, lane). A controller writes `wanted_*`; moving writes the rest."""

    x: np.ndarray
    y: np.ndarray
    vx: np.ndarray
    vy: np.ndarray
    wanted_vx: np.ndarray
    wanted_vy: np.ndarray
    step_x: np.ndarray
    step_y: np.ndarray
    allowed: np.ndarray  # the share of its step that other robots leave it
    slide_x: np.ndarray  # its step, bent to slide past the robot most in its way
    slide_y: np.ndarray
    hit_robot: np.ndarray  # 1 or 0, for this step
    hit_wall: np.ndarray
    errand: np.ndarray  # 1 + a target that its controller sends it to, or 0 for the nearest
    failed: np.ndarray  # 1 once it has stopped for good


class Senses(NamedTuple):
    """Each is (robot, lane), written by sensing. `sim.controller.Observation` explains them."""

    target: np.ndarray
    target_dx: np.ndarray
    target_dy: np.ndarray
    target_distance: np.ndarray
    target_vx: np.ndarray
    target_vy: np.ndarray
    wall_distance: np.ndarray
    wall_nx: np.ndarray
    wall_ny: np.ndarray
    blocked: np.ndarray
    waypoint_x: np.ndarray
    waypoint_y: np.ndarray


class Targets(NamedTuple):
    """Each is (target, lane)."""

    x: np.ndarray
    y: np.ndarray
    vx: np.ndarray  # for the coming step
    vy: np.ndarray
    room: np.ndarray  # the distance to the nearest obstacle
    seen_walls: np.ndarray  # its list in `World.seen_walls`
    goal_x: np.ndarray  # where a user leads it
    goal_y: np.ndarray


FOLLOWS_PATH, FLEES, IS_LED = range(3)


class Movers(NamedTuple):
    """Each is (mover, lane)."""

    x: np.ndarray
    y: np.ndarray
    next_x: np.ndarray
    next_y: np.ndarray
    progress: np.ndarray  # steps along its track


class Neighbours(NamedTuple):
    """`others[ends[i]:ends[i + 1]]` are the robots before i that are near it in any lane."""

    others: np.ndarray
    ends: np.ndarray


class Watch(NamedTuple):
    """What scoring keeps about the last step that it scored."""

    guard: np.ndarray  # (robot, lane): 1 if it guards any target
    breach: np.ndarray  # (robot, lane)
    to_target: np.ndarray  # (robot, lane): the distance to the nearest, errand or no errand
    bearings: np.ndarray  # (robot, lane), of one target's guards
    widest_angle: np.ndarray  # (target, lane), in radians


# The rows of `State.totals`.
(
    SCORED_STEPS,
    ENTRAPPED,
    BREACHES,
    GUARDS,
    GUARD_DISTANCE,
    POSITION_COST,
    ANGLE_COST,
    WALL_CONTACTS,
    ROBOT_CONTACTS,
    TRAVEL,
    STEPS_BEFORE_ENTRAPPED,
    TOTALS,
) = range(12)


class State(NamedTuple):
    bodies: Bodies
    targets: Targets
    target_modes: np.ndarray
    movers: Movers
    senses: Senses
    shortlist: Neighbours
    neighbours: Neighbours
    robot_cells: Cells
    target_cells: Cells
    watch: Watch
    totals: np.ndarray  # float64 (TOTALS, lane)


def new_state(scenario: Scenario) -> State:
    arena, rules = scenario.arena, scenario.world.rules
    robots, targets, celled = rules.robots, len(arena.targets), scenario.uses_cell_lists
    return State(
        Bodies(*lanes.zeros(len(Bodies._fields), robots)),
        Targets(*lanes.zeros(len(Targets._fields), targets)),
        np.array([FLEES if target.flees else FOLLOWS_PATH for target in arena.targets]),
        Movers(*lanes.zeros(len(Movers._fields), len(arena.movers))),
        Senses(*lanes.zeros(len(Senses._fields), robots)),
        _new_neighbours(scenario, rules.shortlist_range),
        _new_neighbours(scenario, rules.neighbour_range),
        new_cells(robots, 2 * rules.neighbour_range, celled),
        new_cells(targets, 2 * rules.max_distance, celled),
        Watch._make([*lanes.zeros(len(Watch._fields) - 1, robots), lanes.zeros(targets)]),
        np.zeros((TOTALS, WIDTH)),
    )


def _new_neighbours(scenario: Scenario, reach: float) -> Neighbours:
    robots = scenario.arena.robots.count
    pairs = robots * scenario.most_robots_within(reach) // 2 + 1
    return Neighbours(np.empty(pairs, np.uint16), np.zeros(robots + 1, np.uint64))


def restart(state: State, places: np.ndarray) -> None:
    """Put the robots at rest at `places`, which is (lane, robot, xy), and forget the past."""
    for array in (*state.bodies, state.movers.progress, *state.senses):
        array.fill(0)
    state.bodies.x[:], state.bodies.y[:] = places.T
    state.totals.fill(0)
    state.totals[STEPS_BEFORE_ENTRAPPED] = np.inf


@inlined
def accumulate(totals: np.ndarray, row: int, amount: Lanes) -> None:
    for lane in range(WIDTH):
        totals[row, lane] += lane_value(amount, lane)
