"""What a wheeled robot reads of the floor's paint and of the lamps."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lane_math import direction, inverse_length
from sim.backend.lanes import (
    broadcast,
    load,
    store,
    where,
)
from sim.backend.stages import robot_stage, stage
from sim.robots.readings import Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.blind_spots import is_shaded_by_robots
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import (
    Surroundings,
    is_clear,
    own_frame,
    pose_of,
)
from sim.state import State
from sim.world.ambient import shade_at
from sim.world.tables import World

SHADOW = 0.1  # Only obstacles within this fraction of the distance to a lamp shade a robot.
SENSORS = 3  # The number of floor sensors, which all sample the same point.
_WHITE = 64.0  # A white sample adds this to a tally, and a black one adds 1.


class Votes(NamedTuple):
    recent: np.ndarray  # (robot, step, lane): a ring of each step's tally
    tallies: np.ndarray  # (robot, lane): their sum


def new_votes(robots: int, steps: int) -> Votes:
    return Votes(lanes.zeros(robots, steps), lanes.zeros(robots))


@stage
def sample_floor(
    world: World, devices: Devices, state: State, hardware: Hardware, votes: Votes, step: int
) -> None:
    """Sample the floor's colour under each robot, after the robots have moved."""
    bodies, key, now = state.bodies, load(hardware.noise_key, 0), step % votes.recent.shape[1]
    for robot in range(len(bodies.x)):
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        if devices.floor_offset:
            cos, sin = direction(load(hardware.heading, robot))
            x, y = x + devices.floor_offset * cos, y + devices.floor_offset * sin
        shade, black = shade_at(world.paint, x, y), broadcast(0.0)
        draws = noise.uniforms(key, step, robot, noise.FLOOR, 0)
        for sensor in range(SENSORS):
            black += where(draws[sensor] >= devices.floor_misses, 1.0, 0.0)
        tally = where(shade < 0.0, black, shade * (SENSORS * _WHITE))
        dropped = load(votes.recent, (robot, now))
        store(votes.tallies, robot, load(votes.tallies, robot) + (tally - dropped))
        store(votes.recent, (robot, now), tally)


@robot_stage
def read_floor(votes: Votes, readings: Readings, robot: int) -> None:
    tally, enough = load(votes.tallies, robot), 2 * SENSORS * votes.recent.shape[1] // 3
    white = math.floor(tally * (1 / _WHITE))
    black = tally - white * _WHITE
    readings.ambient.floor = where(black > enough, -1.0, where(white > enough, 1.0, 0.0))


@robot_stage
def read_light(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """Read the light's direction. Nearer lamps weigh more, and the outer wall casts no shadow."""
    pose, light_x, light_y = pose_of(around), broadcast(0.0), broadcast(0.0)
    for lamp in range(len(world.lamps)):
        dx, dy = world.lamps[lamp, 0] - pose.x, world.lamps[lamp, 1] - pose.y
        nearness, (x, y) = inverse_length(dx, dy), own_frame(pose, dx, dy)
        seen = (nearness * world.lamps[lamp, 2] >= 1.0) & is_clear(around, SHADOW * x, SHADOW * y)
        seen = seen & ~is_shaded_by_robots(world.rules, state, pose, SHADOW * dx, SHADOW * dy)
        weight = where(seen, nearness * nearness, 0.0)
        light_x, light_y = light_x + weight * x, light_y + weight * y
    # The noise is a push to the side, which for small angles is a turn.
    key = load(hardware.noise_key, 0)
    turn = devices.light_noise * noise.normal(key, step - 1, robot, noise.LIGHT, 0)
    light_x, light_y = light_x - turn * light_y, light_y + turn * light_x
    scale = inverse_length(light_x, light_y)
    readings.ambient.light_x, readings.ambient.light_y = light_x * scale, light_y * scale
