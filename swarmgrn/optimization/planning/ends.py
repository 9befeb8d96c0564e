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

SAME_POINT = 0.001  # A start and goal nearer than this, in metres, count as one point.


class NoPathError(InputError):
    """No path from the start to the goal keeps the clearance."""


def checked_ends(
    arena: Arena, start: Point | None, goal: Point | None, clearance: float
) -> list[Point]:
    """Check the start and goal. Each defaults to that end of the first target's path."""
    if not arena.targets and (start is None or goal is None):
        raise InputError("give a start and a goal, since the arena has no target")
    start = values.point("start", arena.targets[0].path[0] if start is None else start)
    goal = values.point("goal", arena.targets[0].path[-1] if goal is None else goal)
    for name, end in (("start", start), ("goal", goal)):
        if reason := _why_unusable(arena, end, clearance):
            raise InputError(f"{name} {shown(end)} {reason}")
    if math.dist(start, goal) < SAME_POINT:
        raise InputError(f"start and goal are the same place, {shown(start)}; give two places")
    return [start, goal]


def _why_unusable(arena: Arena, end: Point, clearance: float) -> str | None:
    if not arena.edge.core.covers(shapely.Point(end)):
        return f"is outside the arena, which runs from (0, 0) to {shown(arena.size)}"
    to_wall = tightest_point(arena, (end,))[0]
    if to_wall >= clearance - 1e-12 and nudged(arena, end, clearance):
        return None
    if to_wall <= 0 and arena.obstacles_near(shapely.Point(end), 0).size:
        return "is in a wall"
    if to_wall >= clearance - 1e-12:
        return f"has no room to move with a clearance of {clearance:g} m; lower the clearance"
    return (
        f"is {math.floor(to_wall * 1e4 + 1e-6) / 1e4:g} m from a wall, less than the clearance of "
        f"{clearance:g} m; move it or lower the clearance"
    )


def nudged(arena: Arena, end: Point, clearance: float) -> Point | None:
    """Return the point, nudged off a wall if it is just at the clearance; None if it is stuck."""
    nudges = np.append(0, 8 * MARGIN * np.exp(1j * np.linspace(0, math.tau, 32, endpoint=False)))
    points, least = end + np.column_stack([nudges.real, nudges.imag]), clearance + 3 * MARGIN
    free = ((points > least) & (points < np.array(arena.size) - least)).all(axis=1)
    free[arena.obstacles_near(shapely.points(points), least)[:, 0]] = False
    return tuple(points[free.argmax()].tolist()) if free.any() else None


def no_path(arena: Arena, ends: list[Point], clearance: float) -> NoPathError:
    regions = shapely.get_parts(
        arena.edge.core.difference(shapely.union_all(outlines(arena.obstacles)))
    )
    joined = clearance > 0 and shapely.covers(regions, shapely.MultiPoint(ends)).any()
    cause = (
        f"every way between them is too narrow for a clearance of {clearance:g} m; lower it"
        if joined
        else "walls part them completely"
    )
    return NoPathError(f"there is no path from {shown(ends[0])} to {shown(ends[1])}: {cause}")


def shown(point: Point) -> str:
    return "({:g}, {:g})".format(*point)
