"""Robots that drag on each other, and push each other, as wheels of limited force do.

Such a robot holds to its commanded velocity until something pushes it harder than its motors can
resist. All motors are alike, so one robot cannot push another aside, and several together can.
The stage only amends the wanted velocities. Moving still keeps bodies apart.
"""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import TINY, clip, inverse_length
from sim.backend.lanes import Lanes, broadcast, inverse_root, load, maximum, minimum, store, where
from sim.backend.stages import stage
from sim.state import State
from sim.world.tables import Rules


class Pressure(NamedTuple):
    friction: float
    # (robot, [force x, force y, speed x, speed y], lane): sums over the robots that push it
    pushes: np.ndarray


@stage
def press(rules: Rules, state: State, pressure: Pressure) -> None:
    bodies, others, ends = state.bodies, state.neighbours.others, state.neighbours.ends
    pushes, contact = pressure.pushes, 2 * rules.radius + 3 * rules.skin
    touching = broadcast((contact + 2.2 * rules.max_speed * rules.time_step) ** 2)
    for i in range(len(bodies.x)):
        store(bodies.pressed, i, 0.0)
        for part in range(4):
            store(pushes, (i, part), 0.0)
        x, y = load(bodies.x, i), load(bodies.y, i)
        for n in range(ends[i], ends[i + 1]):
            j = others[n]
            dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
            if dx * dx + dy * dy < touching:
                _meet(rules, state, pressure, contact, i, j, dx, dy)
    for i in range(len(bodies.x)):
        strength = inverse_length(load(pushes, (i, 0)), load(pushes, (i, 1)))
        yielding = maximum(1.0 - strength, 0.0) * minimum(strength, 1.0)
        store(bodies.wanted_vx, i, load(bodies.wanted_vx, i) + yielding * load(pushes, (i, 2)))
        store(bodies.wanted_vy, i, load(bodies.wanted_vy, i) + yielding * load(pushes, (i, 3)))


@inlined
def _meet(
    rules: Rules,
    state: State,
    pressure: Pressure,
    contact: float,
    i: int,
    j: int,
    dx: Lanes,
    dy: Lanes,
) -> None:
    """Resolve a contact: each robot stops approaching, and Coulomb friction slows the sliding."""
    bodies, square = state.bodies, dx * dx + dy * dy
    scale = inverse_root(square)
    nx, ny = dx * scale, dy * scale
    vx, vy = load(bodies.wanted_vx, i), load(bodies.wanted_vy, i)
    wx, wy = load(bodies.wanted_vx, j), load(bodies.wanted_vy, j)
    own, its = vx * nx + vy * ny, -(wx * nx + wy * ny)
    room = maximum(square * scale - contact, 0.0) * (1 / rules.time_step)
    excess = maximum(own + its - room, 0.0)
    if not excess > 0.0:
        return
    share = maximum(own, 0.0) / (maximum(own, 0.0) + maximum(its, 0.0) + TINY)
    limit = pressure.friction * excess
    drag = clip((vy - wy) * nx - (vx - wx) * ny, -limit, limit)
    fx, fy = excess * nx - drag * ny, excess * ny + drag * nx
    store(bodies.wanted_vx, i, vx - share * fx)
    store(bodies.wanted_vy, i, vy - share * fy)
    store(bodies.wanted_vx, j, wx + (1.0 - share) * fx)
    store(bodies.wanted_vy, j, wy + (1.0 - share) * fy)
    _push(state, pressure, i, j, share * excess, nx, ny)
    _push(state, pressure, j, i, (1.0 - share) * excess, -nx, -ny)


@inlined
def _push(
    state: State, pressure: Pressure, robot: int, other: int, speed: Lanes, nx: Lanes, ny: Lanes
) -> None:
    """A robot that is held back pushes with all its force, whatever the speed that it lost."""
    pushes, force = pressure.pushes, where(speed > 1e-6, 1.0, 0.0)
    store(state.bodies.pressed, robot, maximum(force, load(state.bodies.pressed, robot)))
    parts = force * nx, force * ny, speed * nx, speed * ny
    for part in range(4):
        store(pushes, (other, part), load(pushes, (other, part)) + parts[part])
