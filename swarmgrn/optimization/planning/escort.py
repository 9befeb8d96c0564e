"""An arena in which the swarm escorts a target along a planned path."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs.errors import InputError, located
from arenas.inputs.values import Point
from arenas.maps.start_area import EASY_AREA
from arenas.parts import MAX_STEPS, Robots, Target
from arenas.scale import USUAL
from sim.world.placement import StartSpots
from swarmgrn.drawing.shapes import outlines

STRAY_COST = 10  # Start area behind a wall is penalised at this multiple of its size.


def escorted(arena: Arena, path: np.ndarray) -> Arena:
    """Return the arena with one target that follows `path`.

    The first target's speed is kept, unless it is 0 or the trip would exceed the step limit.
    """
    with located("the path cannot be a target's"):
        first = arena.targets[0] if arena.targets else None
        task = replace(arena.task, duration=None)
        target = Target(tuple(path), (first.speed if first else 0) or USUAL.target_speed)
        seconds = max(0.99 * MAX_STEPS * task.time_step - task.settle, 1)
        target = replace(target, speed=max(target.speed, target.length / seconds))
        robots = arena.robots
        if first is None or math.dist(target.path[0], first.path[0]) > task.min_distance:
            # A start zone or poses would override the new start area.
            start = _start_area(arena, target.path[0])
            robots = replace(robots, start=start, start_zone=None, poses=())
        result = replace(arena, robots=robots, targets=(target,), task=task)
        StartSpots(result)  # It raises an error if the robots do not fit.
        return result


def _start_area(arena: Arena, start: Point) -> tuple[Point, ...]:
    """The first square with enough floor on the target's side of the walls, or else the best."""
    robots = arena.robots
    needed = robots.count * EASY_AREA * (robots.radius / Robots.radius) ** 2
    best, most = None, -math.inf
    for square, usable_area in _squares(arena, start, needed):
        if usable_area > most:
            best, most = square, usable_area
        if most >= needed:
            break
    if best is None:
        raise InputError("there is no room for the robots at its start")
    corners = np.reshape(best.bounds, (2, 2)).round(3).clip(0, arena.size)
    return tuple((x, y) for x, y in corners.tolist())


def _squares(arena: Arena, start: Point, area: float) -> Iterator[tuple[shapely.Polygon, float]]:
    """Yield ever larger squares at or beside the start, each with its usable floor area."""
    walls, centre = shapely.union_all(outlines(arena.obstacles)), shapely.Point(start)
    taken = centre.buffer(arena.task.min_distance)
    for side in math.sqrt(area + taken.area) * 1.2 ** np.arange(1, 12):
        nearby = walls.intersection(centre.buffer(2 * side)).buffer(2 * arena.robots.radius)
        for shift in itertools.product((0, -0.5, 0.5), repeat=2):
            corners = (start + side * np.add(shift, [[-0.5], [0.5]])).clip(0, arena.size)
            square = shapely.box(*corners.ravel())
            floor = square.difference(nearby)
            if floor.area and not _holds_mover(arena, square):
                pieces = shapely.get_parts(floor)
                areas = shapely.area(shapely.difference(pieces, taken))
                own = areas[shapely.distance(pieces, centre).argmin()]
                yield square, own - STRAY_COST * (areas.sum() - own)


def _holds_mover(arena: Arena, square: shapely.Polygon) -> bool:
    gap = 2 * arena.robots.radius + 0.01
    return any(square.dwithin(shapely.Point(m.path[0]), m.radius + gap) for m in arena.movers)
