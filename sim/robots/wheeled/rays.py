"""What a robot's range sensors read. Rays start at its centre."""

import numpy as np

from sim.backend.lane_math import clip
from sim.backend.lanes import broadcast, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.infrared import gap_for, proximity
from sim.robots.readings import Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.robot_sets import SET_SIZE, added, own_value, robot_at, take_first
from sim.robots.wheeled.surroundings import (
    Surroundings,
    cast_at_disc,
    own_frame,
    pose_of,
    ray_nearness,
)
from sim.state import State
from sim.world.cells import near
from sim.world.tables import Rules


@robot_stage
def cast_at_robots(
    rules: Rules, devices: Devices, state: State, around: Surroundings, robot: int
) -> None:
    bodies, cells, pose = state.bodies, state.robot_cells, pose_of(around)
    reach, lane_numbers = devices.ray_range + rules.radius, load(around.lane_numbers, 0)
    limit, body = broadcast(reach * reach), broadcast(rules.radius**2)
    nearby = near(cells, pose.x, pose.y, reach, len(bodies.x))
    for first in range(0, nearby, SET_SIZE):
        considered, close = min(SET_SIZE, nearby - first), broadcast(0.0)
        for k in range(np.uint64(first), np.uint64(first + considered)):
            j = cells.found[k]
            dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
            square = dx * dx + dy * dy
            close = added(close, (square < limit) & (square > 0.0))
        while close > 0.0:
            index, rest = take_first(close, considered)
            # A lane with none left takes the robot itself, which no ray meets.
            other, close = where(close > 0.0, robot_at(cells, index + first), robot), rest
            dx = own_value(bodies.x, other, lane_numbers) - pose.x
            dy = own_value(bodies.y, other, lane_numbers) - pose.y
            scale = 1.0 / maximum(dx * dx + dy * dy - body, 1e-12)
            x, y = own_frame(pose, dx * scale, dy * scale)
            cast_at_disc(around, x, y, scale)


@robot_stage
def read_ranges(
    devices: Devices,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """A ray that meets nothing reads exactly its full range."""
    reach, key, rays = broadcast(devices.ray_range), load(hardware.noise_key, 0), readings.rays
    bits = noise.random_bits(key, step - 1, robot, noise.RAY, 0)
    deviation = devices.ray_noise
    for ray in range(len(rays)):
        nearness = ray_nearness(around, ray)
        meets = nearness * reach > 1.0
        if meets:
            stretch = noise.further_normal(bits, ray, deviation)
            length = minimum(maximum(1.0 + stretch, 0.0) / nearness, reach)
            store(rays, ray, where(meets, length, reach))
        else:
            store(rays, ray, reach)


@robot_stage
def read_infrared(
    rules: Rules,
    devices: Devices,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    """Read infrared sensors: add noise to the proximity, then convert it back to a range."""
    key, rays = load(hardware.noise_key, 0), readings.rays
    reach = max(devices.ray_range - rules.radius, 1e-6)
    radius, per_reach, error = (
        broadcast(rules.radius),
        broadcast(1 / reach),
        broadcast(devices.ray_noise),
    )
    # The loops are short so that the processor can overlap their iterations. `rays` holds
    # proximities until the last loop.
    for ray in range(len(rays)):
        store(rays, ray, proximity((1.0 / ray_nearness(around, ray) - radius) * per_reach))
    for first in range(0, len(rays), 4):
        draws = noise.uniforms(key, step - 1, robot, noise.INFRARED, first)
        for k in range(4):
            if first + k < len(rays):
                store(rays, first + k, load(rays, first + k) + ((error + error) * draws[k] - error))
    span, full = broadcast(reach), broadcast(devices.ray_range)
    for ray in range(len(rays)):
        level = clip(load(rays, ray), 0, 1)
        store(rays, ray, where(level > 0.0, radius + span * gap_for(level), full))
