"""Moving the targets: along their paths, as a mission steers them, or as a user leads them."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store
from sim.state import FOLLOWS_PATH, IS_LED, State
from sim.world.cells import near, sort_into
from sim.world.sight import nearest_obstacle
from sim.world.tables import World
from sim.world.walls import lists_at

LED_SPEED = 0.5  # A led target moves at this fraction of the robots' top speed.


@inlined
def move_targets(world: World, state: State, step: int) -> None:
    targets, tracks = state.targets, world.tracks[step]
    for t in range(len(tracks)):
        if state.target_modes[t] == FOLLOWS_PATH or step == 0:
            store(targets.x, t, tracks[t, 0])
            store(targets.y, t, tracks[t, 1])
            store(targets.vx, t, tracks[t, 2])
            store(targets.vy, t, tracks[t, 3])
        else:
            store(targets.x, t, load(targets.x, t) + world.rules.time_step * load(targets.vx, t))
            store(targets.y, t, load(targets.y, t) + world.rules.time_step * load(targets.vy, t))
        x, y = load(targets.x, t), load(targets.y, t)
        store(targets.room, t, nearest_obstacle(world, state, x, y)[0])
        store(targets.seen_walls, t, lists_at(world.seen_walls, x, y))
    sort_into(state.target_cells, targets.x, targets.y)
    if state.target_cells.side:
        _space_targets(4 * world.rules.max_distance, state)


@inlined
def _space_targets(reach: float, state: State) -> None:
    targets, cells = state.targets, state.target_cells
    for t in range(len(targets.x)):
        x, y, least = load(targets.x, t), load(targets.y, t), broadcast(reach * reach)
        for k in range(near(cells, x, y, reach, len(targets.x))):
            dx, dy = load(targets.x, cells.found[k]) - x, load(targets.y, cells.found[k]) - y
            if cells.found[k] != t:
                least = minimum(dx * dx + dy * dy, least)
        store(targets.alone, t, math.sqrt(least))


@inlined
def lead_targets(world: World, state: State) -> None:
    """Choose the next velocity of each target that a user leads."""
    targets, rules = state.targets, world.rules
    for t in range(len(targets.x)):
        if state.target_modes[t] == IS_LED:
            vx = (load(targets.goal_x, t) - load(targets.x, t)) / rules.time_step
            vy = (load(targets.goal_y, t) - load(targets.y, t)) / rules.time_step
            steer_target(world, state, t, vx, vy, LED_SPEED * rules.max_speed, rules.clearance)


@inlined
def steer_target(
    world: World, state: State, target: int, vx: Lanes, vy: Lanes, speed: float, margin: float
) -> None:
    """Set a target's next velocity, within `speed`, so that it keeps `margin` from obstacles."""
    x, y = load(state.targets.x, target), load(state.targets.y, target)
    room, nx, ny = nearest_obstacle(world, state, x, y)
    rate, cell = 1 / world.rules.time_step, world.field.cell
    scale = minimum(speed * inverse_length(vx, vy), 1.0)
    vx, vy = vx * scale, vy * scale
    away = maximum((max(margin, 3 * cell) - room) * rate - (vx * nx + vy * ny), 0.0)
    vx, vy = vx + away * nx, vy + away * ny
    # No step is as long as the room, so none can end inside a wall.
    limit = minimum(broadcast(speed), maximum(room - cell, 0.25 * room) * rate)
    scale = minimum(maximum(limit, 0.0) * inverse_length(vx, vy), 1.0)
    store(state.targets.vx, target, vx * scale)
    store(state.targets.vy, target, vy * scale)
