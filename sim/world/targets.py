"""Moving the targets: along their paths, towards the widest gap, or where a user leads them."""

from sim.backend.compiling import inlined
from sim.backend.lane_math import direction, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.missions.encircle.guards import find_guards, widest_gap
from sim.scenario import World
from sim.state import FLEES, FOLLOWS_PATH, State
from sim.world.cells import sort_into
from sim.world.sight import nearest_obstacle
from sim.world.walls import lists_at

LED_SPEED = 0.5  # of the robots' top speed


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


@inlined
def steer_targets(world: World, state: State, step: int) -> None:
    """Choose the next velocity of each target that has no path. The senses must be fresh."""
    targets, rules = state.targets, world.rules
    for t in range(len(targets.x)):
        x, y, mode = load(targets.x, t), load(targets.y, t), state.target_modes[t]
        if mode == FOLLOWS_PATH or (mode == FLEES and step < rules.settle_steps):
            continue
        if mode == FLEES:
            speed, margin = world.flights[t, 0], world.flights[t, 1]
            gap = widest_gap(state.watch, find_guards(world, state, t)[0])
            cos, sin = direction(gap)
            # With no guard left, it runs on as it was going.
            vx = where(gap < 0.0, load(targets.vx, t), speed * cos)
            vy = where(gap < 0.0, load(targets.vy, t), speed * sin)
        else:
            speed, margin = LED_SPEED * rules.max_speed, rules.clearance
            vx = (load(targets.goal_x, t) - x) / rules.time_step
            vy = (load(targets.goal_y, t) - y) / rules.time_step
        vx, vy = _keep_off_walls(world, state, x, y, vx, vy, speed, margin)
        store(targets.vx, t, vx)
        store(targets.vy, t, vy)


@inlined
def _keep_off_walls(
    world: World,
    state: State,
    x: Lanes,
    y: Lanes,
    vx: Lanes,
    vy: Lanes,
    speed: float,
    margin: float,
) -> tuple[Lanes, Lanes]:
    """At most `speed`, sliding along whatever is `margin` away. No step is as long as the room."""
    room, nx, ny = nearest_obstacle(world, state, x, y)
    rate, cell = 1 / world.rules.time_step, world.field.cell
    scale = minimum(speed * inverse_length(vx, vy), 1.0)
    vx, vy = vx * scale, vy * scale
    away = maximum((max(margin, 3 * cell) - room) * rate - (vx * nx + vy * ny), 0.0)
    vx, vy = vx + away * nx, vy + away * ny
    limit = minimum(broadcast(speed), maximum(room - cell, 0.25 * room) * rate)
    scale = minimum(maximum(limit, 0.0) * inverse_length(vx, vy), 1.0)
    return vx * scale, vy * scale
