"""Wheeled robots, written to be obvious: float64, tiny time steps and Shapely."""

import math

import numpy as np
import shapely
from slow_step import room

TICKS = 500  # to a step


def wheel_means(commands, time_step, delay, acceleration):
    """Each wheel's mean speed over each step. `commands` has a row for each step."""
    tick, speed, means = time_step / TICKS, np.zeros(np.shape(commands)[1:]), []
    for step in range(len(commands)):
        total = 0
        for time in (step * TICKS + np.arange(TICKS) + 0.5) * tick:
            given = math.floor((time - delay) / time_step)
            wanted = commands[given] if given >= 0 else 0
            change = np.clip(wanted - speed, -acceleration * tick, acceleration * tick)
            total, speed = total + speed + change / 2, speed + change
        means.append(total / TICKS)
    return np.array(means)


def rolled(frame, wheels, wheel_base, time_step):
    """Each robot's next place and heading, if nothing stops it."""
    left, right = wheels.T
    turn, stride = (right - left) / wheel_base * time_step, (left + right) / 2 * time_step
    angle = frame.headings + turn / 2
    ways = np.column_stack([np.cos(angle), np.sin(angle)])
    return frame.robots + stride[:, None] * ways, frame.headings + turn


def sight_margin(arena, conditions, frame, robot, point, reach, other=None):
    """Positive if the robot sees the point; near zero if rounding may decide."""
    place = frame.robots[robot].astype(float)
    line = shapely.LineString([place, point])
    rest = np.delete(frame.robots, [robot] if other is None else [robot, other], axis=0)
    margins = [reach - line.length, 1 if room(arena, line, frame.movers) > 0 else -1]
    if conditions.robots_block_sight:
        margins.append(shapely.distance(line, shapely.points(rest)).min() - conditions.radius)
    if other is None:
        dx, dy = point - place
        aside = abs(math.remainder(math.atan2(dy, dx) - frame.headings[robot], math.tau))
        margins.append(math.radians(conditions.target_field_of_view / 2) - aside)
    return min(margins)


def rays_are_free(arena, conditions, frame, robot, lengths):
    place = frame.robots[robot].astype(float)
    angles = frame.headings[robot] + np.radians(conditions.ray_angles)
    ends = place + lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    lines = shapely.linestrings([[place, end] for end in ends])
    others = shapely.MultiPoint(np.delete(frame.robots, robot, axis=0))
    misses_robots = shapely.distance(lines, others) > conditions.radius
    return (room(arena, lines, frame.movers) > 0) & (
        misses_robots | (not conditions.rays_see_robots)
    )
