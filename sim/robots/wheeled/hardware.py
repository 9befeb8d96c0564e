"""A realistic robot's fixed figures, its changing parts, and what it reads in one step."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.robots.conditions import Conditions
from sim.scenario import Scenario, Start

MESSAGE_WORDS = 4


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
    """Each is (robot, lane) unless it says otherwise. A controller writes the last three."""

    noise_key: np.ndarray  # (1, lane): 32 random bits, in the place of a float
    heading: np.ndarray
    fail_step: np.ndarray
    on_air: np.ndarray  # (robot, word, lane): what was sent in the step before
    left: np.ndarray
    right: np.ndarray
    outbox: np.ndarray  # (robot, word, lane)


class Sightings(NamedTuple):
    """Each is (slot, lane), in the robot's own frame: x ahead, y to the left."""

    x: np.ndarray
    y: np.ndarray
    seen: np.ndarray  # 1, or 0 where the slot is empty


class Readings(NamedTuple):
    """All that one robot learns in one step. It is the only thing that a controller is given."""

    counts: np.ndarray  # the slots in use: of targets, then of neighbours
    targets: Sightings
    neighbours: Sightings
    heard: np.ndarray  # (slot, lane): 1 if that neighbour's message arrived
    messages: np.ndarray  # (slot, word, lane), zero unless heard
    rays: np.ndarray  # (ray, lane)


def devices_of(conditions: Conditions) -> Devices:
    settings = {name: getattr(conditions, name) for name in Devices._fields[:-1]}
    for name in ("target_bearing_noise", "neighbour_bearing_noise"):
        settings[name] = math.radians(settings[name])
    angles = math.tau * np.arange(conditions.rays) / conditions.rays
    return Devices(
        **settings, ray_ways=np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)
    )


def new_hardware(starts: list[Start]) -> Hardware:
    """`starts` has one for each lane."""
    robots = len(starts[0].headings)
    heading, fail_step, left, right = lanes.zeros(4, robots)
    heading[:] = np.transpose([start.headings for start in starts])
    fail_step[:] = np.transpose([start.fail_steps for start in starts])
    noise_key = np.array([[start.noise_key for start in starts]], np.uint32).view(np.float32)
    on_air, outbox = lanes.zeros(2, robots, MESSAGE_WORDS)
    return Hardware(noise_key, heading, fail_step, on_air, left, right, outbox)


def new_readings(scenario: Scenario, devices: Devices) -> Readings:
    slots = scenario.most_robots_within(devices.neighbour_range)
    return Readings(
        np.zeros(2, np.int64),
        Sightings(*lanes.zeros(3, len(scenario.arena.targets))),
        Sightings(*lanes.zeros(3, slots)),
        lanes.zeros(slots),
        lanes.zeros(slots, MESSAGE_WORDS),
        lanes.zeros(len(devices.ray_ways)),
    )
