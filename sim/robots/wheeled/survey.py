"""Every robot's readings at once, as NumPy arrays: for a user's controller, and for pictures."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import kernel
from sim.backend.lanes import load, store
from sim.robots.wheeled.hardware import (
    MESSAGE_WORDS,
    Devices,
    Hardware,
    Readings,
    new_readings,
)
from sim.robots.wheeled.sensors import read
from sim.robots.wheeled.surroundings import Surroundings, new_surroundings
from sim.scenario import Scenario, World
from sim.state import State

# The columns of a survey's rows. A target has no SENDER, and nothing after it.
ROBOT, LANE, X, Y, SENDER, HEARD, MESSAGE = range(7)
COLUMNS = MESSAGE + MESSAGE_WORDS
NO_SENDER = -1


class Survey(NamedTuple):
    rows: np.ndarray  # one for each thing that a robot sees
    rays: np.ndarray  # (robot, ray, lane)


def survey(
    scenario: Scenario, devices: Devices, state: State, hardware: Hardware, step: int, used: int
) -> Survey:
    """Of the first `used` lanes."""
    robots, readings = scenario.arena.robots.count, new_readings(scenario, devices)
    around = new_surroundings(scenario, len(readings.heard))
    rays, room = lanes.zeros(robots, len(readings.rays)), 32 * robots * used
    while True:
        rows = np.empty((room, COLUMNS), np.float32)
        room = _read_all(
            scenario.world, devices, state, hardware, step, used, readings, around, rows, rays
        )
        if room <= len(rows):
            return Survey(rows[:room], rays[..., :used])


@kernel
def _read_all(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    step: int,
    used: int,
    readings: Readings,
    around: Surroundings,
    rows: np.ndarray,
    rays: np.ndarray,
) -> int:
    """Returns how many rows there are, even if they do not all fit."""
    count = 0
    for robot in range(len(rays)):
        read(world, devices, state, hardware, step, robot, readings, around)
        for ray in range(len(readings.rays)):
            store(rays, (robot, ray), load(readings.rays, ray))
        for kind, sightings in enumerate((readings.targets, readings.neighbours)):
            for slot in range(readings.counts[kind]):
                for lane in range(used):
                    if sightings.seen[slot, lane] and count < len(rows):
                        row = rows[count]
                        row[ROBOT], row[LANE], row[SENDER] = robot, lane, NO_SENDER
                        row[X], row[Y] = sightings.x[slot, lane], sightings.y[slot, lane]
                        if kind:
                            row[SENDER], row[HEARD] = (
                                around.senders[slot],
                                readings.heard[slot, lane],
                            )
                            for word in range(MESSAGE_WORDS):
                                row[MESSAGE + word] = readings.messages[slot, word, lane]
                    count += int(sightings.seen[slot, lane])
    return count
