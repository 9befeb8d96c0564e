"""Routes to each goal from every point: short, but keeping to the middle of narrow passages.

They descend the solution of an eikonal equation, found by fast sweeping (Zhao 2005).
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from arenas.arena import Arena
from arenas.geometry.distance import WallField
from arenas.geometry.regions import split_floor
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.parts import Task
from sim.backend.compiling import inlined, kernel
from sim.backend.lane_math import locate
from sim.backend.lanes import Lanes, gather

MAX_NODES = 10_000_000  # This limits the nodes of all the goals' grids together.
_UNREACHED = 1e30


class HerdLengths(NamedTuple):
    """Herding's lengths in metres. The defaults go with the default standoff."""

    goal_radius: float = 1.0
    shy_range: float = 2.0
    narrowest: float = 0.25  # A narrower gap counts as closed.
    finest_cell: float = 0.1


def lengths_for(task: Task) -> HerdLengths:
    """Scale herding's lengths with the standoff, so that a table-top task is equally hard."""
    return HerdLengths._make(length * (task.standoff / Task.standoff) for length in HerdLengths())


class GoalRoutes(NamedTuple):
    """The routes to the goals. Each table is (goal, row, column), on nodes `cell` apart."""

    cell: float
    goal_of: np.ndarray  # The index of each target's goal in the tables.
    x: np.ndarray  # The route's direction, as a unit vector.
    y: np.ndarray
    cost: np.ndarray  # The route's length, with narrow passages weighted more.
    at_goal: np.ndarray  # 1 where a route reaches the goal without leaving its disc, else 0.


def check_goals(arena: Arena) -> None:
    """Refuse a goal to which no route leads."""
    width = lengths_for(arena.task).narrowest
    if blocked := targets_without_route(arena, width, width / 2 + 1e-3):
        raise _unreachable_goal(blocked[0], goals_of(arena)[blocked[0]], width)


def targets_without_route(arena: Arena, width: float, reach: float) -> list[int]:
    """List the targets that have no route this wide to within `reach` of their goal."""
    pieces, blocked = split_floor(arena, width / 2)[0], []
    for index, (target, goal) in enumerate(zip(arena.targets, goals_of(arena), strict=True)):
        to_start, to_goal = (
            shapely.distance(pieces, shapely.Point(position)) for position in (target.path[0], goal)
        )
        if not len(pieces) or to_goal[to_start.argmin()] > reach:
            blocked.append(index)
    return blocked


def goals_of(arena: Arena) -> list[Point]:
    return [target.goal for target in arena.targets if target.goal]


def build_goal_routes(arena: Arena, field: WallField) -> GoalRoutes:
    lengths = lengths_for(arena.task)
    stride = max(1, round(lengths.finest_cell / field.cell))
    clearance, cell = field.distance[::stride, ::stride].astype(float), field.cell * stride
    goals = list(dict.fromkeys(goals_of(arena)))
    if len(goals) * clearance.size > MAX_NODES:
        raise InputError(
            f"the targets have {len(goals):,} different goals; the limit in an arena of this "
            f"size is {MAX_NODES // clearance.size:,}"
        )
    goal_of = np.array([goals.index(goal) for goal in goals_of(arena)])
    tables = np.empty((4, len(goals), *clearance.shape), np.float32)
    for number, goal in enumerate(goals):
        cost = _route_costs(clearance, cell, goal, arena.task)
        for index in np.flatnonzero(goal_of == number).tolist():
            start = _nearest_node(clearance > cell / 2, cell, arena.targets[index].path[0])
            if cost[start] >= _UNREACHED:
                raise _unreachable_goal(index, goal, 2.5 * cell)
        # A node too near a wall for the grid takes the route of the nearest usable node.
        rows, columns = _nearest_of(cost < _UNREACHED)
        tables[:3, number] = np.array([*_downhill(cost), cost])[:, rows, columns]
        tables[3, number] = _at_goal(clearance, cell, goal, lengths)
    return GoalRoutes(cell, goal_of, *tables)


def directions(routes: GoalRoutes, positions: np.ndarray) -> np.ndarray:
    """Return each target's route direction (x, y), if it stood at its row of `positions`."""
    last = np.array(routes.x.shape[:0:-1]) - 1
    columns, rows = np.floor(positions / routes.cell + 0.5).astype(int).clip(0, last).T
    return np.column_stack([table[routes.goal_of, rows, columns] for table in (routes.x, routes.y)])


@inlined
def route_at(
    routes: GoalRoutes, target: int, x: Lanes, y: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Look up a route at (x, y): its direction, its remaining cost, and `at_goal`."""
    goal, half = routes.goal_of[target], routes.cell / 2
    node = locate(routes.cost[goal], 1 / routes.cell, x + half, y + half, 1)[0]
    way_x, way_y = gather(routes.x[goal], node), gather(routes.y[goal], node)
    return way_x, way_y, gather(routes.cost[goal], node), gather(routes.at_goal[goal], node)


def _unreachable_goal(target: int, goal: Point, width: float) -> InputError:
    return InputError(
        f"target {target + 1} cannot reach its goal at ({goal[0]:g}, {goal[1]:g}): walls leave no "
        f"way that is {width:.2g} m wide; move the goal or open a way"
    )


def _distances(shape: tuple[int, ...], cell: float, position: Point) -> np.ndarray:
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return np.hypot(columns * cell - position[0], rows * cell - position[1])


def _nearest_node(usable: np.ndarray, cell: float, position: Point) -> tuple[int, int]:
    distances = np.where(usable, _distances(usable.shape, cell, position), np.inf)
    return divmod(int(distances.argmin()), usable.shape[1])


def _nearest_of(chosen: np.ndarray) -> np.ndarray:
    """The row and the column of the chosen node that is nearest to each node."""
    return ndimage.distance_transform_edt(~chosen, return_distances=False, return_indices=True)


def _at_goal(clearance: np.ndarray, cell: float, goal: Point, lengths: HerdLengths) -> np.ndarray:
    """Mark the part of the goal's disc that is connected to the goal. A fence divides it too."""
    wide = clearance > max(cell, lengths.narrowest - cell) / 2
    node, to_goal = _nearest_node(wide, cell, goal), _distances(clearance.shape, cell, goal)
    pieces = ndimage.label(wide & (to_goal <= lengths.goal_radius + 2 * cell))[0]
    return pieces[tuple(_nearest_of(wide))] == pieces[node]


def _route_costs(clearance: np.ndarray, cell: float, goal: Point, task: Task) -> np.ndarray:
    """Compute the cost from each node to the goal.

    A metre costs 1 where the nearest wall is a standoff away, and 2 at half that distance.
    """
    usable = clearance > cell / 2  # No wall can stand between two usable neighbours.
    tightness = np.maximum(task.standoff / np.maximum(clearance, cell / 2) - 1, 0)
    cell_costs = np.where(usable, cell * (1 + tightness**2), _UNREACHED)
    # Exact distances round the goal keep the grid's axes from showing in the directions.
    node, to_goal = _nearest_node(usable, cell, goal), _distances(clearance.shape, cell, goal)
    known = usable & (to_goal < min(clearance[node] - to_goal[node], lengths_for(task).goal_radius))
    known[node] = True
    cost = np.pad(np.where(known, to_goal, _UNREACHED), 1, constant_values=_UNREACHED)
    _sweep(cost, np.pad(cell_costs, 1))
    return cost[1:-1, 1:-1]


@kernel
def _sweep(cost: np.ndarray, cell_costs: np.ndarray) -> None:
    """Lower each cost to what its neighbours allow, in all four orders, until none falls."""
    rows, columns = cost.shape
    order, falling = 0, True
    while falling or order < 4:
        falling = False
        for row in range(1, rows - 1):
            j = row if order & 1 else rows - 1 - row
            for column in range(1, columns - 1):
                i = column if order & 2 else columns - 1 - column
                across = min(cost[j, i - 1], cost[j, i + 1])
                up, here = min(cost[j - 1, i], cost[j + 1, i]), cell_costs[j, i]
                least = min(across, up) + here
                if least < _UNREACHED and abs(across - up) < here:
                    least = (across + up + math.sqrt(2 * here * here - (across - up) ** 2)) / 2
                if least < cost[j, i] - 1e-6:
                    cost[j, i], falling = least, True
        order += 1


def _downhill(cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the direction of descent. It points to the lower neighbour, even on a ridge."""
    padded = np.pad(cost, 1, constant_values=_UNREACHED)
    x, y = (
        np.where(after < before, 1, -1) * np.maximum(cost - np.minimum(before, after), 0)
        for before, after in (
            (padded[1:-1, :-2], padded[1:-1, 2:]),
            (padded[:-2, 1:-1], padded[2:, 1:-1]),
        )
    )
    length = np.maximum(np.hypot(x, y), 1e-12)
    return x / length, y / length
