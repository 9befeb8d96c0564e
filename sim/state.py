"""What changes in an episode, for a block of sixteen at once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import WIDTH, Lanes, lane_value
from sim.backend.records import pack
from sim.world.cells import Cells, new_cells
from sim.world.nearby_walls import NearbyWalls, new_nearby_walls
from sim.world.tables import World, contact_range, most_robots_within


class Bodies(NamedTuple):
    """The robots' state, as (robot, lane). A controller writes `wanted_*`; motion the rest."""

    x: np.ndarray
    y: np.ndarray
    vx: np.ndarray
    vy: np.ndarray
    wanted_vx: np.ndarray
    wanted_vy: np.ndarray
    step_x: np.ndarray
    step_y: np.ndarray
    last_step_x: np.ndarray  # the step before, kept only when the next one is scored
    last_step_y: np.ndarray
    allowed: np.ndarray  # The fraction of its step that other robots leave free.
    slide_x: np.ndarray  # its step, bent to slide past the robot most in its way
    slide_y: np.ndarray
    hit_robot: np.ndarray  # 1 or 0, for this step
    hit_wall: np.ndarray
    errand: np.ndarray  # 1 + the index of a target that its controller chose, or 0 for the nearest.
    failed: np.ndarray  # 1 once it has stopped for good
    to_target: np.ndarray  # The distance to the nearest target, whichever it chose.
    breach: np.ndarray  # 1 if it was too near to something at the last step that was scored
    pressed: np.ndarray  # 1 if its wanted velocity has been cut already for another robot
    glow: np.ndarray  # what its controller shows; over 0.5, it glows


class Senses(NamedTuple):
    """The ground truth about each robot, as (robot, lane). `Observation` explains the fields."""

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
    """The targets' state. Each array is (target, lane)."""

    x: np.ndarray
    y: np.ndarray
    vx: np.ndarray  # for the coming step
    vy: np.ndarray
    room: np.ndarray  # the distance to the nearest obstacle
    seen_walls: np.ndarray  # its list in `World.seen_walls`
    alone: np.ndarray  # with cell lists, no other target is nearer to it than this
    goal_x: np.ndarray  # where a user leads it
    goal_y: np.ndarray


# Who moves a target: its path, its mission, or a user.
FOLLOWS_PATH, IS_STEERED, IS_LED = range(3)


class Movers(NamedTuple):
    """The moving obstacles' state. Each array is (mover, lane)."""

    x: np.ndarray
    y: np.ndarray
    next_x: np.ndarray
    next_y: np.ndarray
    progress: np.ndarray  # steps along its track


class Neighbours(NamedTuple):
    """`others[ends[i]:ends[i + 1]]` are the robots before i that are near it in any lane."""

    others: np.ndarray
    ends: np.ndarray


# The rows of `State.totals` that every mission has. Its own follow, from OWN_TOTALS on.
SCORED_STEPS, BREACHES, WALL_CONTACTS, ROBOT_CONTACTS, TRAVEL, REVERSALS, OWN_TOTALS = range(7)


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
    close_walls: NearbyWalls  # those that each robot may touch
    totals: np.ndarray  # float64 (row, lane)


class Start(NamedTuple):
    """All that a seed decides about an episode."""

    positions: np.ndarray  # (robot, xy)
    headings: np.ndarray
    fail_steps: np.ndarray  # the first step that each robot does not take
    noise_key: int


class Draw(NamedTuple):
    """An array (..., lane) of 32-bit numbers, and the function that fills a lane from a start."""

    array: np.ndarray
    value: Callable[[Start], Any]

    def table(self, starts: Iterable[Start]) -> np.ndarray:
        return np.array([self.value(start) for start in starts], self.array.dtype)


class Starts:
    """The starts of one block. Whatever depends on them must be written by `fill`, so that a copy
    of the block can be given other starts."""

    def __init__(self, starts: Sequence[Start]) -> None:
        self._starts = starts
        self.draws: list[Draw] = []

    def fill(self, array: np.ndarray, value: Callable[[Start], Any]) -> None:
        """Fill each lane of `array` from its start. Spare lanes repeat the last.

        `value` may depend only on the start and the scenario.
        """
        self.draws.append(draw := Draw(array, value))
        rows = draw.table(self._starts).take(range(WIDTH), axis=0, mode="clip")
        array[:] = rows.reshape(WIDTH, -1).T.reshape(array.shape)


def new_state(world: World, totals: int, celled: bool) -> State:
    """Allocate a state. With `celled`, it holds one episode and finds neighbours by cell lists."""
    rules, targets = world.rules, world.tracks.shape[1]

    def neighbours(reach: float) -> Neighbours:
        pairs = rules.robots * most_robots_within(rules, reach, celled) // 2 + 1
        return Neighbours(np.empty(pairs, np.uint16), np.zeros(rules.robots + 1, np.uint64))

    state = State(
        Bodies(*lanes.zeros(len(Bodies._fields), rules.robots)),
        Targets(*lanes.zeros(len(Targets._fields), targets)),
        np.full(targets, FOLLOWS_PATH),
        Movers(*lanes.zeros(len(Movers._fields), len(world.patrols.radii))),
        Senses(*lanes.zeros(len(Senses._fields), rules.robots)),
        neighbours(rules.shortlist_range),
        neighbours(rules.neighbour_range),
        new_cells(rules.robots, 2 * rules.neighbour_range, celled),
        new_cells(targets, 2 * rules.max_distance, celled),
        new_nearby_walls(world, world.near_walls, rules.robots, contact_range(rules)),
        np.zeros((totals, WIDTH)),
    )
    return pack(state)


def restart(state: State, starts: Starts) -> None:
    """Put the robots at rest at their starts, one start for each lane, and clear the totals."""
    groups: Any = state.bodies.x.base, state.senses.target.base  # each holds all of its fields
    for array in (*groups, state.movers.progress, state.totals):
        array.fill(0)
    starts.fill(state.bodies.x, lambda start: start.positions[:, 0])
    starts.fill(state.bodies.y, lambda start: start.positions[:, 1])
    state.target_modes.fill(FOLLOWS_PATH)


@inlined
def accumulate(totals: np.ndarray, row: int, amount: Lanes) -> None:
    for lane in range(WIDTH):
        totals[row, lane] += lane_value(amount, lane)
