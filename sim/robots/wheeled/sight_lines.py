"""Work on lines of sight that is done once a step, for all the robots together.

It is done in the first robot's turn. A stage for the whole swarm would split the group of robot
stages, which share scratch space.
"""

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, quick_root
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import robot_stage
from sim.robots.wheeled.hardware import Devices
from sim.robots.wheeled.surroundings import Surroundings
from sim.state import Bodies, State, Targets
from sim.world.boxes import CENTRE_X, CENTRE_Y, HALF_WIDTH, WAY_X, WAY_Y
from sim.world.tables import Rules, World

MAX_SCREENS_TESTED = 32  # With more walls, most are far from the robots, and testing all is waste.


@robot_stage
def find_screens(world: World, state: State, around: Surroundings, robot: int) -> None:
    """Mark the walls that have a robot or a target behind them. No other can hide anything."""
    if robot:
        return
    for wall in range(len(world.screens)):
        if world.screens[wall]:
            box = world.boxes[wall]
            least = minimum(_least_across(box, state.bodies), _least_across(box, state.targets))
            around.screens[wall] = bool(least < box[HALF_WIDTH])


@inlined
def _least_across(box: np.ndarray, bodies: Bodies | Targets) -> Lanes:
    """Return the least signed distance of these bodies in front of the line through a wall."""
    way_x, way_y, least = broadcast(box[WAY_X]), broadcast(box[WAY_Y]), broadcast(HUGE)
    for body in range(len(bodies.x)):
        least = minimum(load(bodies.y, body) * way_x - load(bodies.x, body) * way_y, least)
    return least - (box[CENTRE_Y] * way_x - box[CENTRE_X] * way_y)


@robot_stage
def find_sight_lines(
    rules: Rules, devices: Devices, state: State, around: Surroundings, robot: int
) -> None:
    """Mark in `around.in_sight` the pairs that are in range with no robot between them.

    Bodies do not overlap, so of three robots only the two furthest apart can be hidden from each
    other. They are hidden if their triangle is thinner than a radius. Each triangle is tested once.
    """
    if robot:
        return
    bodies, distances, in_sight = state.bodies, around.distances, around.in_sight
    robots, reach = len(bodies.x), broadcast(devices.neighbour_range)
    for i in range(robots):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for j in range(i + 1, robots):
            dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
            distance = quick_root(dx * dx + dy * dy)
            store(distances, (i, j), distance)
            store(in_sight, (i, j), where(distance <= reach, 1.0, 0.0))

    per_radius = broadcast(1 / rules.radius)
    for i in range(robots):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for j in range(i + 1, robots - 1):
            base = load(distances, (i, j))
            if not base <= reach:  # The longest side is then out of range anyway.
                continue
            dx, dy = (load(bodies.x, j) - x) * per_radius, (load(bodies.y, j) - y) * per_radius
            offset, hidden = dy * x - dx * y, base < 0.0
            for k in range(j + 1, robots):
                from_i, from_j = load(distances, (i, k)), load(distances, (j, k))
                longest = maximum(maximum(from_i, from_j), base)
                # Twice the triangle's area, over a radius.
                area = abs(dx * load(bodies.y, k) + (offset - dy * load(bodies.x, k)))
                cut = where(area < longest, longest, 0.0)
                hidden = hidden | (cut == base)
                store(in_sight, (i, k), where(cut == from_i, 0.0, load(in_sight, (i, k))))
                store(in_sight, (j, k), where(cut == from_j, 0.0, load(in_sight, (j, k))))
            store(in_sight, (i, j), where(hidden, 0.0, load(in_sight, (i, j))))
