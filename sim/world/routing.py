"""A waypoint for each robot that cannot drive straight to its target."""

from arenas.geometry.routes import NOWHERE, Routes
from sim.backend.compiling import inlined
from sim.backend.lane_math import locate, pick
from sim.backend.lanes import Lanes, Mask, gather, gather_pairs, load, maximum, store, where
from sim.backend.stages import stage
from sim.state import State
from sim.world.tables import World
from sim.world.walls import is_blocked, is_hidden

BEACONS_AHEAD = 3
ROUTE_EVERY = 5  # steps


@stage
def find_routes(world: World, state: State, step: int) -> None:
    if step % ROUTE_EVERY:
        return
    bodies, senses, field, seen = state.bodies, state.senses, world.field, world.seen_walls
    margin = world.rules.radius
    for robot in range(len(bodies.x)):
        target, length = load(senses.target, robot), load(senses.target_distance, robot)
        store(senses.blocked, robot, 0.0)
        # A way is clear if the free discs about its two ends cover it.
        rooms = load(senses.wall_distance, robot) + pick(state.targets.room, target)
        unsure = rooms - 2 * (field.cell + margin) < length
        if not unsure:
            continue
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        dx, dy = load(senses.target_dx, robot), load(senses.target_dy, robot)
        blocked = is_hidden(
            seen, pick(state.targets.seen_walls, target), x, y, dx, dy, margin, unsure
        )
        far = unsure & ~blocked & (length > seen.reach - margin)
        if far:
            blocked = blocked | is_blocked(field, world.seen_walls, x, y, dx, dy, margin, far)
        if blocked:
            wx, wy = _waypoint(world, x, y, x + dx, y + dy, blocked)
            store(senses.blocked, robot, where(blocked, 1.0, 0.0))
            store(senses.waypoint_x, robot, where(blocked, wx, load(senses.waypoint_x, robot)))
            store(senses.waypoint_y, robot, where(blocked, wy, load(senses.waypoint_y, robot)))


@inlined
def _waypoint(
    world: World, x: Lanes, y: Lanes, tx: Lanes, ty: Lanes, pending: Mask
) -> tuple[Lanes, Lanes]:
    """The furthest beacon ahead that it can drive straight to, or else a point nearer the first."""
    routes = world.routes
    node = _nearest_node(routes, x, y)
    beacon, goal = (
        gather(routes.beacon_at, node),
        gather(routes.beacon_at, _nearest_node(routes, tx, ty)),
    )
    shut_in = (beacon == NOWHERE) | (goal == NOWHERE)
    wx, wy = gather_pairs(routes.ahead, 2 * node, 0)
    wx, wy = where(shut_in, tx, wx), where(shut_in, ty, wy)
    pending, beacon = pending & ~shut_in, maximum(beacon, 0.0)
    for _ in range(BEACONS_AHEAD):
        beacon = gather(routes.next_beacon, maximum(goal, 0.0) * len(routes.beacons) + beacon)
        bx, by = gather_pairs(routes.beacons, 2 * beacon, 0)
        pending = pending & ~is_blocked(
            world.field, world.seen_walls, x, y, bx - x, by - y, world.rules.radius, pending
        )
        if not pending:
            break
        wx, wy = where(pending, bx, wx), where(pending, by, wy)
    return wx, wy


@inlined
def _nearest_node(routes: Routes, x: Lanes, y: Lanes) -> Lanes:
    return locate(routes.beacon_at, 1 / routes.cell, x + routes.cell / 2, y + routes.cell / 2, 1)[0]
