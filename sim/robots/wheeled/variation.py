"""Random differences between robots, and between episodes, which no controller is told."""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, load, minimum, store, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.conditions import Conditions
from sim.robots.readings import NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled.hardware import NO_LIMIT, Devices
from sim.state import Start
from sim.world.landmarks import Landmark

MOST_DEVIATIONS = 3.0  # Draws are clipped to this many deviations, which bounds the delay's queue.


class Biases(LaneStruct, constant=True):
    """One robot's own factors: on its wheels' speeds, and on the ranges that it reads."""

    left: Lanes
    right: Lanes
    rays: Lanes
    targets: Lanes
    neighbours: Lanes


class Quirks(NamedTuple):
    """The random variation drawn for one episode."""

    biases: np.ndarray  # (robot, field of Biases)
    delay: float
    acceleration: float


def draw_quirks(conditions: Conditions, start: Start) -> Quirks:
    """Draw an episode's variation. Every factor is log-normal."""
    factors = np.ones(2 + len(start.headings) * len(Biases.names))
    if conditions.variation:
        deviations = np.random.default_rng(start.noise_key).normal(size=len(factors))
        factors = np.exp(conditions.variation * deviations.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS))
    acceleration = conditions.max_acceleration or NO_LIMIT
    biases = factors[2:].reshape(-1, len(Biases.names))
    return Quirks(biases, conditions.delay * factors[0], acceleration * factors[1])


def longest_delay(conditions: Conditions) -> float:
    return conditions.delay * np.exp(conditions.variation * MOST_DEVIATIONS)


@robot_stage
def misjudge_ranges(devices: Devices, biases: Biases, readings: Readings) -> None:
    _stretch(readings.targets, readings.counts[TARGETS], biases.targets)
    _stretch(readings.neighbours, readings.counts[NEIGHBOURS], biases.neighbours)
    for ray in range(len(readings.rays)):
        length, reach = load(readings.rays, ray), devices.ray_range
        store(
            readings.rays, ray, where(length < reach, minimum(length * biases.rays, reach), reach)
        )


@robot_stage
def misjudge_landmark(biases: Biases, landmark: Landmark) -> None:
    landmark.distance *= biases.targets


@inlined
def _stretch(sightings: Sightings, count: int, factor: Lanes) -> None:
    for slot in range(count):
        store(sightings.x, slot, load(sightings.x, slot) * factor)
        store(sightings.y, slot, load(sightings.y, slot) * factor)
