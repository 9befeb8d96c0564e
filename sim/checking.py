"""Whether an arena can be run, and what in it a swarm is likely to find too hard."""

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.catalog import ArenaLike, load_arena
from arenas.inputs.errors import located
from arenas.inputs.values import Point
from sim.world.placement import StartSpots


def check_arena(arena: ArenaLike) -> list[str]:
    """Raise InputError if the arena cannot be run; otherwise list any warnings about it."""
    loaded = load_arena(arena)
    with located(loaded.name if isinstance(arena, Arena) else arena):
        spots = StartSpots(loaded)
    return [*_start_warnings(loaded, spots), *_target_warnings(loaded)]


def tightest_place(arena: Arena, path: tuple[Point, ...]) -> tuple[float, Point]:
    """The least distance from a path to a wall, and the point of the path where it is."""
    line = shapely.LineString(path) if len(set(path)) > 1 else shapely.Point(path[0])
    shapely.prepare(line)
    cores = [arena.edge.core.exterior, *(obstacle.core for obstacle in arena.obstacles)]
    links = shapely.shortest_line(line, cores)
    rooms = shapely.length(links) - [0, *(obstacle.radius for obstacle in arena.obstacles)]
    return float(rooms.min()), links[rooms.argmin()].coords[0]


def _start_warnings(arena: Arena, spots: StartSpots) -> list[str]:
    warnings = []
    if arena.robots.count < 4:
        warnings.append("it takes at least 4 robots to entrap a target")
    if spots.shut_off:
        warnings.append("walls shut the whole start area off from the targets")
    waiting = np.array([target.path[0] for target in arena.targets])
    starts = np.concatenate([arena.robots.posed, spots.spots])
    gap = np.linalg.norm(starts[:, None] - waiting, axis=-1).min() - arena.task.max_distance
    if gap > arena.robots.max_speed * arena.task.settle:
        warnings.append(
            f"no robot can reach a target within settle ({arena.task.settle:g} s); "
            "move start nearer or raise task.settle"
        )
    return warnings


def _target_warnings(arena: Arena) -> list[str]:
    warnings = []
    needed = arena.task.min_distance + arena.task.clearance
    for index, target in enumerate(arena.targets, 1):
        room, (x, y) = tightest_place(arena, target.path)
        if room < needed - 0.005:
            warnings.append(
                f"target {index} passes {room:.2f} m from a wall at ({x:.2f}, {y:.2f}), which is "
                f"tight for a swarm: a guard needs {needed:g} m (min_distance plus clearance)"
            )
        if (target.length > 0 or target.flees) and target.speed > arena.robots.max_speed:
            warnings.append(
                f"target {index} is faster ({target.speed:g} m/s) than the robots "
                f"({arena.robots.max_speed:g} m/s)"
            )
    return warnings
