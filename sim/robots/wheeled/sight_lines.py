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

    Bodies do not overlap, so a third robot is between two if theirs is the longest side of the
    triangle, and its height over that side is less than a radius. That is, the side is longer than
    both other sides, and than twice the area over a radius. Each triangle is visited once.
    """
    if robot:
        return
    bodies, distances, limits = state.bodies, around.distances, around.in_sight
    robots, reach = len(bodies.x), broadcast(devices.neighbour_range)
    # Until a pair's turn is over, `limits` holds the greatest distance at which it is in sight.
    for i in range(robots):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for j in range(i + 1, robots):
            dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
            store(distances, (i, j), quick_root(dx * dx + dy * dy))
            store(limits, (i, j), reach)

    per_radius = broadcast(1 / rules.radius)
    for i in range(robots):
        x, y = load(bodies.x, i), load(bodies.y, i)
        for j in range(i + 1, robots):
            base, limit = load(distances, (i, j)), load(limits, (i, j))
            dx, dy = (load(bodies.x, j) - x) * per_radius, (load(bodies.y, j) - y) * per_radius
            offset = dy * x - dx * y
            # If this side is out of range, so is any longer one.
            for k in range(j + 1, robots if base <= reach else 0):
                from_i, from_j = load(distances, (i, k)), load(distances, (j, k))
                area = abs(dx * load(bodies.y, k) + (offset - dy * load(bodies.x, k)))
                limit = minimum(maximum(maximum(from_i, from_j), area), limit)
                area = maximum(base, area)
                store(limits, (i, k), minimum(maximum(area, from_j), load(limits, (i, k))))
                store(limits, (j, k), minimum(maximum(area, from_i), load(limits, (j, k))))
            store(around.in_sight, (i, j), where(base <= limit, 1.0, 0.0))
