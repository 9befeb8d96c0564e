"""What one robot reads in one step. Reading changes nothing, so it can be done again to draw it."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, direction
from sim.backend.lanes import Lanes, Mask, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Readings, Sightings
from sim.robots.wheeled import noise
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.surroundings import Surroundings, gather_walls, is_walled_off
from sim.state import State
from sim.world.cells import near
from sim.world.landmarks import Landmark
from sim.world.movers import is_behind_mover
from sim.world.sight import in_sight
from sim.world.tables import World
from sim.world.walls import is_hidden, lists_at


@robot_stage
def read(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    readings: Readings,
    around: Surroundings,
    step: int,
    robot: int,
) -> None:
    step -= 1  # the readings that lead to a step are of the moment before it
    readings.odometry.left = hardware.commands[robot].left
    readings.odometry.right = hardware.commands[robot].right
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    reach = max(devices.neighbour_range, devices.ray_range)
    walls = gather_walls(world.seen_walls, x, y, reach, around)
    _see_targets(world, devices, state, hardware, step, robot, readings)
    _see_neighbours(world, devices, state, hardware, step, robot, walls, readings, around)
    _cast_rays(world, devices, state, hardware, step, robot, around.walls[:walls], readings.rays)


@robot_stage
def glimpse(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    landmark: Landmark,
    number: int,
    step: int,
    robot: int,
) -> None:
    """Turn the truth about a landmark into a sighting, with a target's range and noise."""
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    seen = (landmark.seen > 0.0) & (landmark.distance <= devices.target_range)
    # Stop short of the edge, which may lie along a wall.
    length = maximum(landmark.distance - world.rules.radius, 0.0)
    unsure = seen & (length > load(state.senses.wall_distance, robot) - world.field.cell)
    if unsure:
        dx, dy, walls = -length * landmark.away_x, -length * landmark.away_y, world.seen_walls
        seen = seen & ~is_hidden(walls, lists_at(walls, x, y), x, y, dx, dy, 0.0, unsure)
    key, item = load(hardware.noise_key, 0), len(state.targets.x) + number
    stretch = devices.target_range_noise * noise.normal(
        key, step - 1, robot, noise.TARGET_RANGE, item
    )
    turn = devices.target_bearing_noise * noise.normal(
        key, step - 1, robot, noise.TARGET_BEARING, item
    )
    cos, sin = direction(load(hardware.heading, robot) - turn)
    landmark.away_x, landmark.away_y = _own_frame(landmark.away_x, landmark.away_y, cos, sin)
    landmark.distance *= maximum(1.0 + stretch, 0.0)
    landmark.seen = where(seen, 1.0, 0.0)


@inlined
def _see_targets(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    step: int,
    robot: int,
    readings: Readings,
) -> None:
    targets, cells, key = state.targets, state.target_cells, load(hardware.noise_key, 0)
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    slot = 0
    for k in range(near(cells, x, y, devices.target_range, len(targets.x))):
        t = cells.found[k]
        dx, dy = load(targets.x, t) - x, load(targets.y, t) - y
        distance = math.sqrt(dx * dx + dy * dy)
        slack = load(state.senses.wall_distance, robot) + load(targets.room, t) - distance
        lists = load(targets.seen_walls, t)
        seen = in_sight(world, state, lists, x, y, dx, dy, slack, distance <= devices.target_range)
        if seen:
            stretch = devices.target_range_noise * noise.normal(
                key, step, robot, noise.TARGET_RANGE, t
            )
            turn = devices.target_bearing_noise * noise.normal(
                key, step, robot, noise.TARGET_BEARING, t
            )
            _note(
                readings.targets, slot, seen, dx, dy, stretch, turn - load(hardware.heading, robot)
            )
            slot += 1
    readings.counts[TARGETS] = slot


@inlined
def _see_neighbours(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    step: int,
    robot: int,
    walls: int,
    readings: Readings,
    around: Surroundings,
) -> None:
    bodies, cells = state.bodies, state.robot_cells
    x, y, key = load(bodies.x, robot), load(bodies.y, robot), load(hardware.noise_key, 0)
    slot = 0
    for k in range(near(cells, x, y, devices.neighbour_range, len(bodies.x))):
        j = cells.found[k]
        if j == robot:
            continue
        dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
        seen = dx * dx + dy * dy <= devices.neighbour_range**2
        if not seen:
            continue
        seen = seen & ~is_walled_off(world.seen_walls, around, walls, x, y, dx, dy, seen)
        seen = seen & ~is_behind_mover(world.patrols.radii, state.movers, x, y, dx, dy)
        if not seen:
            continue
        stretch = devices.neighbour_range_noise * noise.normal(
            key, step, robot, noise.NEIGHBOUR_RANGE, j
        )
        turn = devices.neighbour_bearing_noise * noise.normal(
            key, step, robot, noise.NEIGHBOUR_BEARING, j
        )
        _note(
            readings.neighbours, slot, seen, dx, dy, stretch, turn - load(hardware.heading, robot)
        )

        # At step 0 nothing has been sent yet.
        loss = devices.message_loss if step > 0 else 1.0
        heard = (
            seen
            & (load(bodies.failed, j) == 0.0)
            & (noise.uniform(key, step, robot, noise.RADIO, j) >= loss)
        )
        store(readings.heard, slot, where(heard, 1.0, 0.0))
        for word in range(MESSAGE_WORDS):
            store(
                readings.messages, (slot, word), where(heard, load(hardware.on_air, (j, word)), 0.0)
            )
        around.senders[slot] = j
        slot += 1
    readings.counts[NEIGHBOURS] = slot


@inlined
def _note(
    sightings: Sightings, slot: int, seen: Mask, dx: Lanes, dy: Lanes, stretch: Lanes, turn: Lanes
) -> None:
    cos, sin = direction(turn)
    scale = where(seen, maximum(1.0 + stretch, 0.0), 0.0)
    store(sightings.x, slot, scale * (cos * dx - sin * dy))
    store(sightings.y, slot, scale * (sin * dx + cos * dy))
    store(sightings.seen, slot, where(seen, 1.0, 0.0))


@inlined
def _cast_rays(
    world: World,
    devices: Devices,
    state: State,
    hardware: Hardware,
    step: int,
    robot: int,
    walls: np.ndarray,
    rays: np.ndarray,
) -> None:
    """From the robot's centre. A ray that meets nothing reads exactly its full range."""
    x, y, index = load(state.bodies.x, robot), load(state.bodies.y, robot), world.seen_walls
    cos, sin = direction(load(hardware.heading, robot))
    for ray in range(len(rays)):
        store(rays, ray, HUGE)
    for k in walls:
        ax, ay = _own_frame(index.walls[k, 0] - x, index.walls[k, 1] - y, cos, sin)
        if index.walls[k, 4] > 0:
            _meet_disc(devices, rays, ax, ay, index.walls[k, 4])
        else:
            bx, by = _own_frame(index.walls[k, 2] - x, index.walls[k, 3] - y, cos, sin)
            _meet_segment(devices, rays, ax, ay, bx, by)
    for m in range(len(world.patrols.radii)):
        ax, ay = _own_frame(load(state.movers.x, m) - x, load(state.movers.y, m) - y, cos, sin)
        _meet_disc(devices, rays, ax, ay, world.patrols.radii[m])

    key = load(hardware.noise_key, 0)
    for ray in range(len(rays)):
        true = load(rays, ray)
        stretch = maximum(
            1.0 + devices.ray_noise * noise.normal(key, step, robot, noise.RAY, ray), 0.0
        )
        store(
            rays,
            ray,
            where(
                true < devices.ray_range,
                minimum(true * stretch, devices.ray_range),
                devices.ray_range,
            ),
        )


@inlined
def _own_frame(dx: Lanes, dy: Lanes, cos: Lanes, sin: Lanes) -> tuple[Lanes, Lanes]:
    return cos * dx + sin * dy, cos * dy - sin * dx


@inlined
def _meet_disc(devices: Devices, rays: np.ndarray, x: Lanes, y: Lanes, radius: float) -> None:
    square = x * x + y * y
    close = square < (devices.ray_range + radius) ** 2
    if not close:
        return
    for ray in range(len(rays)):
        along = x * devices.ray_ways[ray, 0] + y * devices.ray_ways[ray, 1]
        depth = along * along + (radius * radius - square)
        meets = close & (along > 0.0) & (depth >= 0.0)
        length = along - math.sqrt(maximum(depth, 0.0))
        store(rays, ray, minimum(where(meets, length, HUGE), load(rays, ray)))


@inlined
def _meet_segment(
    devices: Devices, rays: np.ndarray, ax: Lanes, ay: Lanes, bx: Lanes, by: Lanes
) -> None:
    area, ex, ey = ax * by - ay * bx, bx - ax, by - ay
    close = area * area < devices.ray_range**2 * (ex * ex + ey * ey)
    if not close:
        return
    for ray in range(len(rays)):
        ux, uy = devices.ray_ways[ray, 0], devices.ray_ways[ray, 1]
        side_a, side_b = ux * ay - uy * ax, ux * by - uy * bx
        length = area / (side_b - side_a)
        meets = close & (side_a * side_b <= 0.0) & (length >= 0.0)
        store(rays, ray, minimum(where(meets, length, HUGE), load(rays, ray)))
