"""Finding walls with range sensors that sit off centre, or that sometimes give false readings."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.lanes import Lanes, broadcast, load, maximum, store, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import Readings
from sim.robots.wheeled.faulty_rays import ASIDE, WAY_X, WAY_Y, Beams, in_line_with
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point
from swarmgrn.control.mind.perception.walls import DEVIATIONS, Wall, ends_on_robot, sighting_slack

DISPROOF = 0.5  # A wall is forgotten once rays have passed through it for this many seconds.
NEAR_MISS = 0.25  # A ray within this many radii of a point passes through it.


class Doubt(LaneStruct):
    seconds: Lanes  # How long rays have been passing through the remembered wall.


class Echoes(NamedTuple):
    shortfalls: np.ndarray  # (robot, ray, lane): how far short of its range each ray last ended


@robot_stage
def forget_false_wall(
    rules: Rules, beams: Beams, readings: Readings, shift: Shift, wall: Wall, doubt: Doubt
) -> None:
    """Forget a wall that rays keep passing through. A single such reading may be a dropout."""
    x, y = carry_point(shift, wall.x, wall.y)
    beyond = broadcast(0.0)
    for ray in range(len(readings.rays)):
        along, aside = in_line_with(beams, ray, x, y)
        # `find_wall` places a point as if every ray began at the centre.
        on_ray = (along > 0.0) & (abs(aside + beams.lines[ray, ASIDE]) < NEAR_MISS * rules.radius)
        beyond = where(on_ray, maximum(load(readings.rays, ray) - 1.2 * along, beyond), beyond)
    doubt.seconds = where((beyond > 0.0) & (wall.known > 0.0), doubt.seconds + rules.time_step, 0.0)
    disproved = doubt.seconds > DISPROOF - 0.5 * rules.time_step
    wall.known = where(disproved, 0.0, wall.known)
    doubt.seconds = where(disproved, 0.0, doubt.seconds)


@robot_stage
def sift_rays(
    rules: Rules, devices: Devices, beams: Beams, echoes: Echoes, readings: Readings, robot: int
) -> None:
    """Discard the readings that are unlikely to be walls.

    A ray that ends on a neighbour is ignored. A reading that is suddenly shorter than motion and
    noise can explain is accepted only when it is repeated.
    """
    reach, stride = devices.ray_range, rules.max_speed * rules.time_step
    slack = sighting_slack(devices)
    for ray in range(len(readings.rays)):
        length = load(readings.rays, ray)
        if beams.meet_robots and length < reach:
            cos, sin = beams.lines[ray, WAY_X], beams.lines[ray, WAY_Y]
            aside = beams.lines[ray, ASIDE]
            along = math.sqrt(maximum(length * length - aside * aside, 0.0))
            x, y = along * cos - aside * sin, along * sin + aside * cos
            length = where(ends_on_robot(rules, slack, readings, x, y, length), reach, length)
        last = reach - load(echoes.shortfalls, (robot, ray))
        store(echoes.shortfalls, (robot, ray), reach - length)
        sudden = length < last * (1.0 - DEVIATIONS * devices.ray_noise) - 1.5 * stride
        store(readings.rays, ray, where(sudden, last, length))
