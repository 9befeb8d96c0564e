"""Whether an arena can be run, and what in it a swarm is likely to find too hard."""

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.catalog import ArenaLike, load_arena
from arenas.geometry.regions import split_floor
from arenas.inputs.errors import located
from arenas.inputs.values import Point
from sim.missions.catalog import mission_for
from sim.robots.conditions import ConditionsLike, check_delay, load_conditions, with_body
from sim.robots.scaling import scale_for
from sim.robots.suitability import robot_warnings
from sim.world.placement import StartSpots
from sim.world.precision import check_precision

ENCLOSED_SHARE = 0.25  # Walls that enclose less than this fraction of the floor may be an obstacle.


def check_arena(arena: ArenaLike, conditions: ConditionsLike = "ideal") -> list[str]:
    """Raise InputError if the arena cannot be run; otherwise list any warnings about it.

    Args:
        arena: An arena, its name or its file.
        conditions: A preset, a `Conditions` or a TOML file. It also warns if that robot's senses
            or speed are not up to the task.
    """
    robot = load_conditions(conditions)
    loaded = load_arena(arena, lambda: scale_for(robot))
    with located(loaded.name if isinstance(arena, Arena) else arena):
        check_delay(loaded, robot)
        loaded = with_body(loaded, robot)
        spots = StartSpots(loaded)
        mission = mission_for(loaded)
    starts = np.concatenate([loaded.robots.posed, spots.spots])
    return [
        *check_precision(loaded),
        *_start_warnings(loaded, spots),
        *_target_warnings(loaded),
        *(mission.robot_warnings(robot) if robot else ()),
        *(robot_warnings(loaded, robot, starts) if robot else ()),
        *mission.warnings(),
        *_floor_warnings(loaded),
        *_mover_warnings(loaded),
    ]


def tightest_point(arena: Arena, path: tuple[Point, ...]) -> tuple[float, Point]:
    """Return the least distance from a path to a wall, and the point of the path that has it."""
    line = shapely.LineString(path) if len(set(path)) > 1 else shapely.Point(path[0])
    shapely.prepare(line)
    cores = [arena.edge.core.exterior, *(obstacle.core for obstacle in arena.obstacles)]
    links = shapely.shortest_line(line, cores)
    clearances = shapely.length(links) - [0, *(obstacle.radius for obstacle in arena.obstacles)]
    return float(clearances.min()), links[clearances.argmin()].coords[0]


def _start_warnings(arena: Arena, spots: StartSpots) -> list[str]:
    warnings = []
    robots = arena.robots
    if len(robots.poses) > robots.count:
        warnings.append(f"only the first {robots.count} of the {len(robots.poses)} poses are used")
    headings = [pose[2] for pose in robots.poses if len(pose) == 3]
    if any(heading % 1 for heading in headings) and max(map(abs, headings)) < 6.3:
        warnings.append("the poses' headings look like radians, but they are read as degrees")
    if not arena.targets:
        return warnings
    if spots.shut_off:
        warnings.append("walls shut the whole start area off from the targets")
    waiting = np.array([target.path[0] for target in arena.targets])
    starts = np.concatenate([arena.robots.posed, spots.spots])
    gap = np.linalg.norm(starts[:, None] - waiting, axis=-1).min() - arena.task.max_distance
    if not arena.score and gap > robots.max_speed * arena.task.settle:
        warnings.append(
            f"no robot can reach a target within settle ({arena.task.settle:g} s); "
            "move start nearer or raise task.settle"
        )
    return warnings


def _target_warnings(arena: Arena) -> list[str]:
    warnings = []
    needed = arena.task.min_distance + arena.task.clearance
    for index, target in enumerate(arena.targets, 1):
        clearance, (x, y) = tightest_point(arena, target.path)
        if clearance < needed - 0.005 and not target.shape:
            warnings.append(
                f"target {index} passes {clearance:.2f} m from a wall at ({x:.2f}, {y:.2f}), "
                f"which is tight for a swarm: a guard needs {needed:g} m (min_distance plus "
                "clearance)"
            )
        if target.shape and not arena.edge.core.covers(
            shapely.MultiPoint(np.add(target.shape, target.path[0]))
        ):
            warnings.append(
                f"target {index}'s shape reaches outside the arena; its vertices are measured "
                "from the target, not from the origin"
            )
        if (target.length > 0 or target.flees) and target.speed > arena.robots.max_speed:
            warnings.append(
                f"target {index} is faster ({target.speed:g} m/s) than the robots "
                f"({arena.robots.max_speed:g} m/s)"
            )
    return warnings


def _floor_warnings(arena: Arena) -> list[str]:
    used, walled_off = split_floor(arena)
    if not (len(walled_off) and arena.targets):
        return []
    warnings = []
    if len(posed := arena.robots.posed):
        lost = np.flatnonzero(shapely.intersects_xy(shapely.union_all(walled_off), *posed.T))
        warnings += [f"walls shut pose {index + 1} off from the targets" for index in lost[:3]]

    rim = arena.edge.core.exterior
    enclosed = shapely.area(walled_off[~shapely.intersects(walled_off, rim)]).max(initial=0)
    is_outside = shapely.union_all(used).covers(rim)
    if is_outside and enclosed >= ENCLOSED_SHARE * shapely.area(used).sum():
        warnings.append(
            f"the targets stay outside walls that enclose {enclosed:,.0f} square metres of floor, "
            "so a score says nothing about the inside"
        )
    return warnings


def _mover_warnings(arena: Arena) -> list[str]:
    warnings = []
    for index, mover in enumerate(arena.movers, 1):
        clearance, (x, y) = tightest_point(arena, mover.path)
        if clearance < mover.radius - 0.005:
            warnings.append(
                f"mover {index} goes {'through' if clearance <= 0 else 'into'} a wall at "
                f"({x:.2f}, {y:.2f}); walls do not stop a mover, so reroute it unless that is meant"
            )
    return warnings
