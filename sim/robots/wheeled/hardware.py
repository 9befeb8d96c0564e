"""A realistic robot's fixed figures and its changing parts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.records import pack
from sim.robots.conditions import Conditions
from sim.robots.readings import MESSAGE_WORDS, Wheels
from sim.state import Start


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
    message_loss: float
    ray_ways: np.ndarray  # (ray, xy), in the robot's frame


class Hardware(NamedTuple):
    """Each is (robot, lane) unless it says otherwise. A controller writes the last two."""

    noise_key: np.ndarray  # (1, lane): 32 random bits, in the place of a float
    heading: np.ndarray
    fail_step: np.ndarray
    on_air: np.ndarray  # (robot, word, lane): what was sent in the step before
    commands: Wheels
    outbox: np.ndarray  # (robot, word, lane)


def devices_of(conditions: Conditions) -> Devices:
    settings = {name: getattr(conditions, name) for name in Devices._fields[:-1]}
    for name in ("target_bearing_noise", "neighbour_bearing_noise"):
        settings[name] = math.radians(settings[name])
    angles = math.tau * np.arange(conditions.rays) / conditions.rays
    ways = np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)
    return pack(Devices(**settings, ray_ways=ways))


def new_hardware(starts: Sequence[Start]) -> Hardware:
    """`starts` has one for each lane."""
    robots = len(starts[0].headings)
    heading, fail_step = lanes.zeros(2, robots)
    heading[:] = np.transpose([start.headings for start in starts])
    fail_step[:] = np.transpose([start.fail_steps for start in starts])
    noise_key = np.array([[start.noise_key for start in starts]], np.uint32).view(np.float32)
    on_air, outbox = lanes.zeros(2, robots, MESSAGE_WORDS)
    return pack(Hardware(noise_key, heading, fail_step, on_air, Wheels(robots), outbox))
