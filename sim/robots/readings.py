"""One robot's sensor readings in one step. A controller knows nothing else of the world."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lanes import Lanes
from sim.backend.records import pack
from sim.backend.structs import LaneStruct

MESSAGE_WORDS = 4
TARGETS, NEIGHBOURS = range(2)  # the entries of `Readings.counts`
# The parts of the readings that can be left out when nothing reads them.
ALL_PARTS = frozenset(("targets", "neighbours", "rays"))


class Wheels(LaneStruct):
    """Speeds at the rim, in metres a second."""

    left: Lanes
    right: Lanes


class Ambient(LaneStruct):
    """What a robot senses of the paint and the lamps."""

    floor: Lanes  # -1 on black, 0 on grey and 1 on white
    light_x: Lanes  # a unit vector towards the light, or zeros
    light_y: Lanes


class Sightings(NamedTuple):
    """What a robot sees, as (slot, lane). A wheeled robot's frame has x ahead and y to the left."""

    x: np.ndarray
    y: np.ndarray
    seen: np.ndarray  # 1, or 0 where the slot is empty


class Readings(NamedTuple):
    counts: np.ndarray  # the slots in use
    targets: Sightings
    neighbours: Sightings
    heard: np.ndarray  # (slot, lane): 1 if that neighbour's message arrived
    messages: np.ndarray  # (slot, word, lane), zero unless heard
    rays: np.ndarray  # (ray, lane)
    odometry: Wheels  # over the last step
    ambient: Ambient


def new_readings(targets: int, neighbours: int, rays: int) -> Readings:
    readings = Readings(
        np.zeros(2, np.int64),
        Sightings(*lanes.zeros(3, targets)),
        Sightings(*lanes.zeros(3, neighbours)),
        lanes.zeros(neighbours),
        lanes.zeros(neighbours, MESSAGE_WORDS),
        lanes.zeros(rays),
        Wheels(),
        Ambient(),
    )
    return pack(readings)
