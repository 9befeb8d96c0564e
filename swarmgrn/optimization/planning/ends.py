"""Checking the start and goal of a path, and explaining why no path joins them."""

import math

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from sim.checking import tightest_point
from swarmgrn.drawing.shapes import outlines
from swarmgrn.optimization.planning.space import MARGIN

SAME_POINT = 0.001  # metres


class NoPathError(InputError):
    """No path from the start to the goal keeps the clearance."""


def checked_ends(
    arena: Arena, start: Point | None, goal: Point | None, clearance: float
) -> list[Point]:
    """Check the start and goal. Each defaults to that end of the first target's path."""
    path = arena.targets[0].path
    start = values.point("start", path[0] if start is None else start)
    goal = values.point("goal", path[-1] if goal is None else goal)
    for name, end in (("start", start), ("goal", goal)):
        if trouble := _trouble(arena, end, clearance):
            raise InputError(f"{name} {shown(end)} {trouble}")
    if math.dist(start, goal) < SAME_POINT:
        raise InputError(f"start and goal are the same place, {shown(start)}; give two places")
    return [start, goal]


def _trouble(arena: Arena, end: Point, clearance: float) -> str | None:
    if not arena.edge.core.covers(shapely.Point(end)):
        return f"is outside the arena, which runs from (0, 0) to {shown(arena.size)}"
    room = tightest_point(arena, (end,))[0]
    if room >= clearance - 1e-12 and freed(arena, end, clearance):
        return None
    if room <= 0 and arena.obstacles_near(shapely.Point(end), 0).size:
        return "is in a wall"
    if room >= clearance - 1e-12:
        return f"has no room to move with a clearance of {clearance:g} m; lower the clearance"
    return (
        f"is {math.floor(room * 1e4 + 1e-6) / 1e4:g} m from a wall, less than the clearance of "
        f"{clearance:g} m; move it or lower the clearance"
    )


def freed(arena: Arena, end: Point, clearance: float) -> Point | None:
    """Return the point, nudged off a wall if it is just at the clearance; None if it is stuck."""
    hairs = np.append(0, 8 * MARGIN * np.exp(1j * np.linspace(0, math.tau, 32, endpoint=False)))
    points, room = end + np.column_stack([hairs.real, hairs.imag]), clearance + 3 * MARGIN
    free = ((points > room) & (points < np.array(arena.size) - room)).all(axis=1)
    free[arena.obstacles_near(shapely.points(points), room)[:, 0]] = False
    return tuple(points[free.argmax()].tolist()) if free.any() else None


def no_path(arena: Arena, ends: list[Point], clearance: float) -> NoPathError:
    rooms = shapely.get_parts(
        arena.edge.core.difference(shapely.union_all(outlines(arena.obstacles)))
    )
    joined = clearance > 0 and shapely.covers(rooms, shapely.MultiPoint(ends)).any()
    cause = (
        f"every way between them is too narrow for a clearance of {clearance:g} m; lower it"
        if joined
        else "walls part them completely"
    )
    return NoPathError(f"there is no path from {shown(ends[0])} to {shown(ends[1])}: {cause}")


def shown(point: Point) -> str:
    return "({:g}, {:g})".format(*point)
