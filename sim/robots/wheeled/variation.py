"""How robots and episodes differ from the model. No controller is told."""

from collections.abc import Sequence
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

MOST_DEVIATIONS = 3.0  # which bounds the queue that a delay needs


class Biases(LaneStruct, constant=True):
    """One robot's own factors: on its wheels' speeds, and on the ranges that it reads."""

    left: Lanes
    right: Lanes
    rays: Lanes
    targets: Lanes
    neighbours: Lanes


class Quirks(NamedTuple):
    biases: Biases
    delay: np.ndarray  # of each lane
    acceleration: np.ndarray


def draw_quirks(conditions: Conditions, starts: Sequence[Start]) -> Quirks:
    """Every factor is log-normal. `starts` has one for each lane."""
    robots = len(starts[0].headings)
    factors = np.ones((2 + robots * len(Biases.names), len(starts)))
    if conditions.variation:
        draws = [np.random.default_rng(s.noise_key).normal(size=len(factors)) for s in starts]
        deviations = np.transpose(draws).clip(-MOST_DEVIATIONS, MOST_DEVIATIONS)
        factors = np.exp(conditions.variation * deviations)
    biases = Biases(robots)
    biases.array[:] = factors[2:].reshape(biases.array.shape)
    acceleration = conditions.max_acceleration or NO_LIMIT
    return Quirks(biases, conditions.delay * factors[0], acceleration * factors[1])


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
