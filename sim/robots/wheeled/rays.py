"""What a robot's range sensors read. Rays start at its centre."""

from sim.backend.lane_math import clip
from sim.backend.lanes import broadcast, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.infrared import gap_for, proximity
from sim.robots.readings import Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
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
    bodies, cells, pose, count = state.bodies, state.robot_cells, pose_of(around), 0
    reach = devices.ray_range + rules.radius
    limit = broadcast(reach * reach)
    for k in range(near(cells, pose.x, pose.y, reach, len(bodies.x))):
        j = around.near[count] = cells.found[k]  # kept only if the count moves on
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        count += bool(dx * dx + dy * dy < limit) & (j != robot)
    for k in range(count):
        j = around.near[k]
        dx, dy = load(bodies.x, j) - pose.x, load(bodies.y, j) - pose.y
        scale = 1.0 / maximum(dx * dx + dy * dy - rules.radius**2, 1e-12)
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
    for ray in range(len(rays)):
        nearness = ray_nearness(around, ray)
        meets = nearness * reach > 1.0
        if meets:
            stretch = devices.ray_noise * noise.normal(key, step - 1, robot, noise.RAY, ray)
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
    """The noise is in the proximity, and the range that is read is the one which that implies."""
    key, rays, error = load(hardware.noise_key, 0), readings.rays, devices.ray_noise
    reach = max(devices.ray_range - rules.radius, 1e-6)
    for first in range(0, len(rays), 4):
        draws = noise.uniforms(key, step - 1, robot, noise.INFRARED, first)
        for k in range(4):
            if first + k < len(rays):
                gap = (1.0 / ray_nearness(around, first + k) - rules.radius) * (1 / reach)
                level = clip(proximity(gap) + (2 * error * draws[k] - error), 0, 1)
                length = rules.radius + reach * gap_for(level)
                store(rays, first + k, where(level > 0.0, length, devices.ray_range))
