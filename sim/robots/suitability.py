"""Whether a wheeled robot's senses and speed are up to an arena's task."""

import math
from collections.abc import Iterator

import numpy as np

from arenas.arena import Arena
from sim.robots.conditions import Conditions

FASTEST_TARGET = 0.6  # A fraction of the robots' top speed. They need the rest to spread and dodge.
FEWEST_IN_SIGHT = 2  # With fewer robots in sight of a target, the others are unlikely to find it.


def robot_warnings(arena: Arena, conditions: Conditions, starts: np.ndarray) -> list[str]:
    """List the warnings for a robot. `starts` has a row (x, y) for each possible start."""
    return [*_sense_warnings(arena, conditions, starts), *_speed_warnings(arena, conditions)]


def _sense_warnings(arena: Arena, conditions: Conditions, starts: np.ndarray) -> Iterator[str]:
    task, robots, sight = arena.task, arena.robots, conditions.target_range
    waiting = np.array([target.path[0] for target in arena.targets])
    if arena.targets:
        share = np.mean(np.linalg.norm(starts[:, None] - waiting, axis=-1).min(axis=1) <= sight)
        if share < min(FEWEST_IN_SIGHT / robots.count, 0.5):
            who = "hardly any" if share else "no"
            yield (
                f"{who} robot starts within sight of a target ({sight:g} m), so they must search "
                "for it; unless that is meant, draw the start area closer round it"
            )
    if conditions.ray_range <= robots.radius:
        yield (
            f"the rays end inside the robot: ray_range ({conditions.ray_range:g} m) counts from "
            f"its centre, and its radius is {robots.radius:g} m"
        )
    elif arena.targets and conditions.ray_range <= task.clearance:
        yield (
            f"robots sense a wall from {conditions.ray_range:g} m (ray_range), so they cannot keep "
            f"a clearance of {task.clearance:g} m"
        )


def _speed_warnings(arena: Arena, conditions: Conditions) -> Iterator[str]:
    top = arena.robots.max_speed
    target_speed = max((t.speed for t in arena.targets if t.length > 0 or t.flees), default=0.0)
    if FASTEST_TARGET * top < target_speed <= top:  # A faster target has another warning.
        yield f"a target at {target_speed:g} m/s leaves robots of {top:g} m/s little speed to spare"
    target_speed = min(target_speed, top)
    braking = target_speed**2 / (2 * (conditions.max_acceleration or math.inf))
    stopping = target_speed * conditions.delay + braking
    if 0 < (ray_reach := conditions.ray_range - arena.robots.radius) < stopping:
        yield (
            f"at the target's speed a robot needs {stopping:.2g} m to stop, but its rays reach "
            f"only {ray_reach:.2g} m beyond its body"
        )
