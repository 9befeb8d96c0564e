"""What a wheeled robot needs in order to form a shape: a compass, and the anchors' tags."""

from typing import NamedTuple

import numpy as np

from sim.backend.lane_math import HUGE, direction
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import TARGETS, Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.state import State

_AFTER_THE_WHEELS = 2  # The compass takes the random draw that a third wheel would.


class Compass(LaneStruct):
    """The cosine and sine of the robot's heading, anticlockwise from the arena's x axis."""

    cos: Lanes
    sin: Lanes


class Tags(NamedTuple):
    """The anchors' identifying numbers, which a robot reads as it would a printed marker."""

    of_targets: np.ndarray
    seen: np.ndarray  # (slot, lane): the number on each of `Readings.targets`


@robot_stage
def read_compass(
    devices: Devices, hardware: Hardware, compass: Compass, step: int, robot: int
) -> None:
    key = load(hardware.noise_key, 0)
    error = devices.compass_noise * noise.normal(
        key, step - 1, robot, noise.WHEEL, _AFTER_THE_WHEELS
    )
    compass.cos, compass.sin = direction(load(hardware.heading, robot) + error)


@robot_stage
def read_tags(state: State, hardware: Hardware, readings: Readings, tags: Tags, robot: int) -> None:
    """Give each sighting the tag of the target that is nearest to it."""
    cos, sin = direction(load(hardware.heading, robot))
    for slot in range(readings.counts[TARGETS]):
        ahead, left = load(readings.targets.x, slot), load(readings.targets.y, slot)
        x = load(state.bodies.x, robot) + cos * ahead - sin * left
        y = load(state.bodies.y, robot) + sin * ahead + cos * left
        least, tag = broadcast(HUGE), broadcast(0.0)
        for target in range(len(tags.of_targets)):
            dx, dy = load(state.targets.x, target) - x, load(state.targets.y, target) - y
            nearer = dx * dx + dy * dy < least
            least = where(nearer, dx * dx + dy * dy, least)
            tag = where(nearer, tags.of_targets[target], tag)
        store(tags.seen, slot, tag)
