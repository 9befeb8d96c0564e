"""A realistic robot's fixed parameters and its changing state."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.records import pack
from sim.robots.conditions import Conditions, ray_bearings
from sim.robots.readings import MESSAGE_WORDS, Wheels
from sim.state import Starts
from sim.world.tables import Rules

NO_LIMIT = 1e6  # metres a second squared


class Devices(NamedTuple):
    """`Conditions` as compiled code reads them, with angles in radians."""

    max_turn_rate: float
    wheel_noise: float
    target_range: float
    target_range_noise: float
    target_bearing_noise: float
    ray_range: float
    ray_noise: float
    neighbour_range: float
    neighbour_range_noise: float
    neighbour_bearing_noise: float
    compass_noise: float
    message_loss: float
    half_base: float  # from the centre to a wheel
    max_acceleration: float
    delay: float
    floor_offset: float
    floor_misses: float
    light_noise: float
    view_cos: float  # the cosine of half the target camera's field of view
    ray_ways: np.ndarray  # (ray, xy), in the robot's frame
    ray_sides: np.ndarray  # (ray, 2): the next ray clockwise, and anticlockwise


class Hardware(NamedTuple):
    """The robots' changing state. Each array is (robot, lane) unless noted.

    A controller writes `commands` and `outbox`.
    """

    noise_key: np.ndarray  # (1, lane): 32 random bits, stored as a float
    heading: np.ndarray
    fail_step: np.ndarray
    on_air: np.ndarray  # (robot, word, lane): what was sent in the step before
    commands: Wheels
    outbox: np.ndarray  # (robot, word, lane)


def devices_of(conditions: Conditions, rules: Rules) -> Devices:
    settings = {name: getattr(conditions, name, None) for name in Devices._fields}
    for name in ("target_bearing_noise", "neighbour_bearing_noise", "compass_noise", "light_noise"):
        settings[name] = math.radians(getattr(conditions, name))
    angles = ray_bearings(conditions)
    order = np.argsort(angles % math.tau, kind="stable")
    sides = np.column_stack([np.roll(order, 1), np.roll(order, -1)])[np.argsort(order)]
    settings |= {
        "half_base": conditions.wheel_base / 2 if conditions.wheel_base else rules.radius,
        "max_acceleration": conditions.max_acceleration or NO_LIMIT,
        "view_cos": math.cos(math.radians(conditions.target_field_of_view / 2)),
        "ray_ways": np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32),
        "ray_sides": sides,
    }
    return pack(Devices(**settings))  # type: ignore[arg-type]


def new_hardware(robots: int, starts: Starts) -> Hardware:
    heading, fail_step = lanes.zeros(2, robots)
    noise_key = lanes.zeros(1)
    starts.fill(heading, lambda start: start.headings)
    starts.fill(fail_step, lambda start: start.fail_steps)
    starts.fill(noise_key.view(np.uint32), lambda start: start.noise_key)
    on_air, outbox = lanes.zeros(2, robots, MESSAGE_WORDS)
    return pack(Hardware(noise_key, heading, fail_step, on_air, Wheels(robots), outbox))
